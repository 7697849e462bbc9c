"""What a demonstration showed, once it has been run."""

import math

from relgrowth_compile.formatting import counted, given, given_percent
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record


class Verdict(Record):
    """A demonstration that has been run. Its own time decides, whatever was planned."""

    time: float
    failures: int
    max_failures: int | None
    """The most with which a test of that time passes. Null where it is too short to pass with none."""
    estimate: float | None
    """Time over failures, or the share of trials that succeeded. Null for an MTBF with no failures."""
    lower_bound: float
    """One-sided, at the requirement's confidence. For a mission reliability it is an MTBF."""
    confidence_reached: float
    """The confidence at which the result demonstrates the requirement."""
    passed: bool
    mission_estimate: float | None = None
    """The estimate as the reliability over one mission. Null where the requirement has no mission time."""
    mission_lower_bound: float | None = None

    @staticmethod
    def of(
        measure: Measure, time: float, failures: int, allowed: int | None, lower_bound: float, reached: float
    ) -> "Verdict":
        estimate = measure.average(failures, time) if failures or measure.one_shot else None

        def over_mission(mtbf: float | None) -> float | None:
            return math.exp(-measure.mission_time / mtbf) if measure.mission_time and mtbf else None

        return Verdict(
            time=time,
            failures=failures,
            max_failures=allowed,
            estimate=estimate,
            lower_bound=lower_bound,
            confidence_reached=reached,
            passed=allowed is not None and failures <= allowed,
            mission_estimate=over_mission(estimate),
            mission_lower_bound=over_mission(lower_bound),
        )


def judge(measure: Measure, time: float, failures: int) -> Verdict:
    """Judge a fixed-length test by itself."""
    reached = 1 - float(measure.acceptance(failures, time, measure.to_scale(measure.required)))
    return Verdict.of(
        measure, time, failures, measure.allowed_failures(time), measure.lower_bound(failures, time), reached
    )


def observed(measure: Measure, time: float, failures: int) -> str:
    return f"{counted(failures, 'failure') if failures else 'no failures'} in {measure.in_units(given(time))}"


def outcome_phrase(measure: Measure, name: str, verdict: Verdict) -> str:
    outcome = (
        f"{name} {'passed' if verdict.passed else 'failed'}, with {observed(measure, verdict.time, verdict.failures)}"
    )
    return outcome + ", which is too short a test to pass" * (verdict.max_failures is None)


def bound_phrase(measure: Measure, verdict: Verdict) -> str:
    bound, required = verdict.lower_bound, measure.required
    return (
        f"the {given_percent(measure.confidence)} lower bound on {measure.metric} is "
        f"{measure.amount(bound, [required])}, against a requirement of {measure.amount(required, [bound])}"
    )


def verdict_phrase(measure: Measure, name: str, verdict: Verdict) -> str:
    return f"{outcome_phrase(measure, name, verdict)}: {bound_phrase(measure, verdict)}"
