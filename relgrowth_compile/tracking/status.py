"""Test results against the plan: each phase, the program's flag, and the outlook."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal

from relgrowth_compile.derive.schedule import PhaseRun, ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.outlook import Outlook, outlook_of
from relgrowth_compile.formatting import compare, counted, number, percent
from relgrowth_compile.logs.analysis.analyze import analyze, estimate
from relgrowth_compile.logs.analysis.estimates import Estimate, LogAnalysis
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.methods import poisson
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.tracking.actuals import PhaseCount, actuals_findings, count_by_phase, milestones_of, read_actuals
from relgrowth_compile.tracking.flag import (
    RED,
    YELLOW,
    Color,
    FalseAlarms,
    color_of,
    false_alarms,
    planned_counts,
    tail_probability,
)


class PhaseResult(Record):
    """A phase that has begun. Its figures are averages over the time run, in the phase's own environment."""

    name: str
    start: float
    time_run: float
    complete: bool
    failures: int
    expected_failures: float
    max_failures: int
    """The threshold for the time run."""
    planned: float
    observed: Estimate
    status: Literal["ahead", "on_plan", "behind"]


class Condition(Record):
    """One of the three indicators in RADC-TR-84-20, section 6.5."""

    id: Literal["instantaneous", "cumulative", "projection"]
    holds: bool
    value: float | None
    """The upper bound, or the outlook's final MTBF. Null where the log gives none."""
    planned: float


class TrackingSummary(Record):
    """The conclusions from a plan's test results."""

    through: float
    flag: Color
    tail_probability: float | None = None
    """Of this many failures or more, on plan: the least over the flag's three windows."""
    false_alarms: FalseAlarms | None = None
    outlook: Outlook | None


class Tracking(TrackingSummary):
    """Results against the plan."""

    conditions: tuple[Condition, ...]
    """They do not set the flag."""
    phases: tuple[PhaseResult, ...]
    log: LogAnalysis


def implausibly_few(failures: int, expected: float) -> bool:
    """Whether a log may be incomplete: at most a fifth of the planned failures, as 1 program in 10,000 would have."""
    return failures <= expected / 5 and bool(poisson.tail(failures + 1, expected) >= 1 - 1e-4)


def runs_of(phases: Iterable[PhaseResult]) -> tuple[PhaseRun, ...]:
    return tuple(PhaseRun(phase.name, phase.time_run, phase.failures, phase.complete) for phase in phases)


def tracking_of(solved: SolvedPlan) -> tuple[Tracking | None, list[Finding]]:
    log = read_actuals(solved)
    if log is None:
        return None, []
    history, measure, parameters = FailureHistory(log), solved.measure, solved.parameters
    counts, goal = count_by_phase(solved, history), None if measure.one_shot else parameters.goal
    analysis = analyze(history, measure.confidence, goal, parameters.effectiveness, milestones=milestones_of(counts))
    phases = tuple(_result(solved, count) for count in counts)
    planned = planned_counts(solved, runs_of(phases))
    outlook, tail = outlook_of(replace(solved, runs=runs_of(phases))), tail_probability(measure, planned)
    tracking = Tracking(
        through=log.total_time,
        flag=color_of(tail),
        tail_probability=tail,
        false_alarms=false_alarms(measure, planned),
        conditions=tuple(_conditions(solved, analysis, counts[-1].scheduled, phases, outlook)),
        phases=phases,
        outlook=outlook,
        log=analysis,
    )
    return tracking, [*_findings(solved, tracking), *actuals_findings(solved, history), *analysis.findings]


def _result(solved: SolvedPlan, count: PhaseCount) -> PhaseResult:
    measure, scheduled = solved.measure, count.scheduled
    expected = solved.expected_failures(scheduled, scheduled.start + count.time)
    threshold, planned = measure.threshold(expected, count.time), measure.average(expected, count.time)
    so_few = measure.acceptance(count.failures, count.time, measure.to_scale(max(planned, 1e-300)))
    return PhaseResult(
        name=scheduled.name,
        start=scheduled.start,
        time_run=count.time,
        complete=count.complete,
        failures=count.failures,
        expected_failures=expected,
        max_failures=threshold,
        planned=planned,
        observed=estimate(measure, count.failures, count.time),
        status="behind" if count.failures > threshold else "ahead" if so_few <= 1 - measure.confidence else "on_plan",
    )


def _conditions(
    solved: SolvedPlan,
    log: LogAnalysis,
    scheduled: ScheduledPhase,
    phases: tuple[PhaseResult, ...],
    outlook: Outlook,
) -> Iterator[Condition]:
    def condition(name: Literal["instantaneous", "cumulative"], upper: float | None, planned: float) -> Condition:
        return Condition(id=name, holds=upper is not None and upper < planned, value=upper, planned=planned)

    measure, latest = solved.measure, phases[-1]
    if log.crow_amsaa.mtbf is None:
        yield condition("instantaneous", latest.observed.upper, latest.planned)
    else:
        now = solved.planned(scheduled, min(scheduled.start + latest.time_run, scheduled.end)) * solved.retained(
            scheduled
        )
        yield condition("instantaneous", log.crow_amsaa.two_sided_upper, now)
    yield condition(
        "cumulative", log.cumulative.upper, measure.average(sum(p.expected_failures for p in phases), log.end)
    )
    goal = measure.from_scale(solved.parameters.goal)
    yield Condition(id="projection", holds=not outlook.goal_met, value=outlook.final, planned=goal)


def _findings(solved: SolvedPlan, tracking: Tracking) -> Iterator[Finding]:
    time = solved.measure.time
    if tracking.flag != "green" and (alarms := tracking.false_alarms):
        red, tail = tracking.flag == "red", percent(tracking.tail_probability, apart_from=(RED, YELLOW))
        yield Finding.warning(
            "flag-red" if red else "flag-yellow",
            "actuals",
            f"the flag is {tracking.flag}: on plan, the probability of this many failures or more is {tail}; "
            f"the false-alarm rate is {percent(alarms.red if red else alarms.yellow_or_red)}",
            "review the leading failure modes" + "; `relgrowth replan` writes a new baseline" * red,
        )
    failures, expected = tracking.log.failures, sum(phase.expected_failures for phase in tracking.phases)
    if implausibly_few(failures, expected):
        yield Finding.warning(
            "few-failures",
            "actuals",
            f"the log has {counted(failures, 'failure')} in {time(tracking.through)}, where the plan expects "
            f"{number(expected, 3)}, so the outlook may rest on a faulty log",
            "check that the log is complete, that any filter matches, and that its time is in the plan's unit",
        )
    for phase in tracking.phases:
        if phase.status == "behind":
            yield Finding.warning(
                "phase-behind",
                phase_path(phase.name),
                f"{phase.name} is behind, with {counted(phase.failures, 'failure')} in {time(phase.time_run)} against "
                f"a threshold of {number(phase.max_failures)}",
                "review its failure modes before the next decision",
            )
    if compare(tracking.through, solved.inputs.total) > 0:
        excess = time(tracking.through - solved.inputs.total)
        yield Finding.warning(
            "log-past-plan",
            "actuals.through",
            f"the log runs {excess} past the end of the plan",
            "lengthen a phase, or add one",
        )
