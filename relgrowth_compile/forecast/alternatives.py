"""The plan's fixed-length demonstration, beside a sequential one and one that takes credit for growth test."""

from itertools import takewhile
from typing import Literal

from relgrowth_compile.derive.goals import SizedDemonstration
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare
from relgrowth_compile.methods.assurance import DEVIATION_SHARE, Prior, has_beta
from relgrowth_compile.methods.sequential import widened
from relgrowth_compile.results.record import Record

MOST_FAILURES = 500
"""A larger test would take a noticeable part of a document's build to size. `demonstrate` sizes it."""


class Alternative(Record):
    """One form of the demonstration."""

    kind: Literal["fixed", "sequential", "credited"]
    mean_length: float
    """At the true MTBF."""
    longest_length: float
    max_failures: int
    consumer_risk: float
    """The probability of acceptance of a system that is exactly at the requirement."""
    producer_risk: float


class FinalTest(Record):
    """The growth test that follows the last corrective action."""

    phases: tuple[str, ...]
    time: float
    failures: int
    """Those that were logged, and those that are expected in the test not yet run, to the nearest whole."""
    complete: bool
    risk_without_test: float
    """The probability that the operational MTBF is under MR, by this credit alone."""


class Alternatives(Record):
    """Forms of the demonstration with the plan's confidence and desired probability. The goals do not use them."""

    true_level: float
    """The operational MTBF for which they are sized: MR+, unless another is given."""
    tests: tuple[Alternative, ...]
    """A form that would allow over 500 failures is left out. The credited test keeps the plan's length where it would
    otherwise be shorter than the classical test that allows no failures."""
    credit: FinalTest | None
    """Null where no test follows the last corrective action."""


def alternatives_of(
    solved: SolvedPlan, test: SizedDemonstration, final: float, true_level: float | None = None
) -> Alternatives | None:
    """`final` is the developmental MTBF at which test that is not yet run is taken to fail. None for trials."""
    measure, demonstration = solved.measure, solved.plan.demonstration
    assert demonstration
    true, required, desired = true_level or test.goal, measure.required, demonstration.acceptance_probability
    if measure.one_shot or compare(true, required) <= 0 or compare(desired + measure.confidence, 1) <= 0:
        return None

    def of_length(kind: Literal["fixed", "credited"], count: int, length: float) -> Alternative:
        return Alternative(
            kind=kind,
            mean_length=length,
            longest_length=length,
            max_failures=count,
            consumer_risk=float(measure.acceptance(count, length, required)),
            producer_risk=1 - float(measure.acceptance(count, length, true)),
        )

    tests = [of_length("fixed", test.max_failures, test.length)]
    if sequential := widened(required, true, 1 - desired, 1 - measure.confidence, MOST_FAILURES):
        tests.append(
            Alternative(
                kind="sequential",
                mean_length=sequential.mean_length(true),
                longest_length=float(sequential.accept_at[-1]),
                max_failures=len(sequential.accept_at) - 1,
                consumer_risk=sequential.acceptance(required),
                producer_risk=1 - sequential.acceptance(true),
            )
        )
    credit, prior = _credit(solved, final) or (None, None)
    if prior and (credited := _credited(test, prior, true, desired)):
        tests.append(of_length("credited", *credited))
    return Alternatives(true_level=true, tests=tuple(tests), credit=credit)


def _credited(test: SizedDemonstration, prior: Prior, true: float, desired: float) -> tuple[int, float] | None:
    """Return the allowed failures and the length.

    Strong credit sizes a test of a few hours, or none, which is no demonstration. The planned length is then kept.
    """
    required, confidence = test.measure.required, test.measure.confidence
    count = prior.least_failures(required, confidence, true, desired, MOST_FAILURES)
    if count is None:
        return None
    if (length := prior.shortest_test(count, required, confidence)) >= test.measure.shortest_test(0):
        return count, length
    count = prior.allowed_failures(test.length, required, confidence)
    return None if count is None or count > MOST_FAILURES else (count, test.length)


def _credit(solved: SolvedPlan, final: float) -> tuple[FinalTest, Prior] | None:
    loss, runs = solved.plan.degradation, {run.name: run for run in solved.runs}
    phases = list(takewhile(lambda each: not each.fixes, reversed(solved.schedule)))[::-1]
    over = {each.name for each in solved.schedule[: solved.completed]}
    times, developmental, failures, to_run = {}, 0.0, 0.0, 0.0
    for each in phases:
        run, logged = (runs[each.name].time, runs[each.name].failures) if each.name in runs else (0.0, 0)
        left = 0.0 if each.name in over else max(each.length - run, 0.0)
        times[each.name], to_run = run + left, to_run + left
        developmental += (run + left) / solved.retained(each)  # An operational phase is not to be degraded twice.
        failures += logged + left / solved.retained(each) / final
    if not developmental:
        return None
    spread = DEVIATION_SHARE * (loss if has_beta(loss, loss * DEVIATION_SHARE) else 1 - loss)
    prior = Prior.of(round(failures), developmental, loss, spread)
    credit = FinalTest(
        phases=tuple(name for name, time in times.items() if time),
        time=sum(times.values()),
        failures=round(failures),
        complete=not to_run,
        risk_without_test=float(prior.risk(0, 0.0, solved.measure.required)),
    )
    return credit, prior
