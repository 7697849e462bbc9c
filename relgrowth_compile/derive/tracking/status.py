"""Test results against the plan: each phase, the program's flag, and the outlook."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relgrowth_compile.derive.records import Finding, Record, warning
from relgrowth_compile.derive.schedule import Window
from relgrowth_compile.derive.solution import Solution
from relgrowth_compile.derive.tracking.analysis import analyze, estimate
from relgrowth_compile.derive.tracking.growth import History
from relgrowth_compile.derive.tracking.records import Estimate, LogAnalysis
from relgrowth_compile.formatting import compare, counted, given, listed
from relgrowth_compile.spec.diagnostics import InputError, Problem, file_error, quoted
from relgrowth_compile.spec.logs.reader import read_log
from relgrowth_compile.spec.logs.records import FailureLog, Interval, LogOptions
from relgrowth_compile.spec.paths import phase_path

_EVIDENCE = 5
"""The outlook rests on the latest phases that together expect, or show, this many failures."""
_LEAST_EVIDENCE = 3


class PhaseResult(Record):
    """A phase that has begun. Its levels are averages over the time run, in the phase's own environment."""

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
    """One of the three signs of trouble in RADC-TR-84-20, section 6.5."""

    id: Literal["instantaneous", "cumulative", "projection"]
    holds: bool
    value: float | None
    """The upper bound, or the projected final level. Null where the log gives none."""
    planned: float


class Outlook(Record):
    """Where the plan ends if the rest of it runs from where the system is."""

    phases: tuple[str, ...]
    """The phases that it rests on."""
    ratio: float
    """The system's level over the planned one, on the models' scale. With no failures it is the lower bound."""
    final: float
    goal_met: bool
    acceptance_probability: float | None
    acceptance_low: float | None
    """At the two-sided bounds on the ratio."""
    acceptance_high: float | None


class Tracking(Record):
    """Results against the plan."""

    through: float
    flag: Literal["green", "yellow", "red"]
    conditions: tuple[Condition, ...]
    phases: tuple[PhaseResult, ...]
    outlook: Outlook | None
    """Null while the results are too few."""
    log: LogAnalysis


@dataclass
class _Tally:
    window: Window
    time: float = 0.0
    failures: int = 0


def tracking_of(solution: Solution) -> Tracking | None:
    log = _read(solution)
    if log is None:
        return None
    history, measure = History(log), solution.measure
    analysis = analyze(
        history, measure.confidence, None if measure.one_shot else solution.chain.goal, solution.chain.effectiveness
    )
    tallies = [tally for tally in (_by_interval if log.intervals else _by_time)(solution, history) if tally.time > 0]
    phases = tuple(_result(solution, tally) for tally in tallies)
    outlook = _outlook(solution, phases)
    conditions = tuple(_conditions(solution, analysis, tallies[-1].window, phases, outlook))
    held = sum(condition.holds for condition in conditions)
    return Tracking(
        through=log.total_time,
        flag="green" if held == 0 else "red" if held == len(conditions) else "yellow",
        conditions=conditions,
        phases=phases,
        outlook=outlook,
        log=analysis,
    )


def _read(solution: Solution) -> FailureLog | None:
    plan, measure = solution.plan, solution.measure
    actuals, file = plan.actuals, plan.attachments.get("actuals.file")
    if actuals is None:
        return None
    if file is None:
        raise plan.source.error([Problem(("actuals", "file"), "unreadable", "the log was not loaded", "use load_plan")])
    columns = actuals.columns.model_dump(by_alias=True, exclude_none=True)
    options = LogOptions(actuals.through, columns, actuals.between, actuals.sheet, actuals.decimal, measure.unit, True)
    log = read_log(file, plan.attachments.get("actuals.modes"), options)
    if log.one_shot and not measure.one_shot:
        raise file_error(log.name, "log-kind", "this log counts trials, but the plan is for an MTBF", "log test time")
    if measure.one_shot and not log.one_shot:
        mend = "give it the columns `trials` and `failures`, and optionally `phase`"
        raise file_error(log.name, "log-kind", "the plan is for a one-shot system, but this log has no trials", mend)
    return log


def _by_time(solution: Solution, history: History) -> list[_Tally]:
    windows, through = solution.windows, history.log.total_time
    ends = np.array([window.end for window in windows[:-1]]) * (1 + 1e-9)
    counts = np.bincount(np.searchsorted(ends, history.total_times), minlength=len(windows))
    return [
        _Tally(window, (through if window is windows[-1] else min(through, window.end)) - window.start, int(count))
        for window, count in zip(windows, counts, strict=True)
        if compare(through, window.start) > 0
    ]


def _by_interval(solution: Solution, history: History) -> list[_Tally]:
    tallies = {window.name: _Tally(window) for window in solution.windows}
    for interval in history.log.intervals:
        tally = tallies[_window_of(solution, history.log.name, interval).name]
        tally.time += interval.end - interval.start
        tally.failures += interval.failures
    return list(tallies.values())


def _window_of(solution: Solution, file: str, interval: Interval) -> Window:
    def fault(message: str, mend: str) -> InputError:
        return file_error(file, "phase", f"row {interval.line}: {message}", mend, interval.line)

    windows = solution.windows
    if interval.phase:
        named = [window for window in windows if window.name.casefold() == interval.phase.casefold()]
        if not named:
            raise fault(
                f"the plan has no phase {quoted(interval.phase)}", f"write {listed([w.name for w in windows], 'or')}"
            )
        return next((window for window in named if window.name == interval.phase), named[0])
    window = next((window for window in windows if compare(interval.end, window.end) <= 0), windows[-1])
    if compare(interval.start, window.start) < 0:
        message = f"this row spans the start of {window.name}, at {given(window.start)}"
        raise fault(message, "split it there, or name its phase in a `phase` column")
    return window


def _result(solution: Solution, tally: _Tally) -> PhaseResult:
    measure, window = solution.measure, tally.window
    expected = solution.expected_failures(window, window.start + tally.time)
    threshold, planned = measure.threshold(expected, tally.time), measure.average(expected, tally.time)
    so_few = measure.acceptance(tally.failures, tally.time, measure.to_scale(max(planned, 1e-300)))
    return PhaseResult(
        name=window.name,
        start=window.start,
        time_run=tally.time,
        complete=compare(tally.time, window.length) >= 0,
        failures=tally.failures,
        expected_failures=expected,
        max_failures=threshold,
        planned=planned,
        observed=estimate(measure, tally.failures, tally.time),
        status="behind" if tally.failures > threshold else "ahead" if so_few <= 1 - measure.confidence else "on_plan",
    )


def _outlook(solution: Solution, phases: tuple[PhaseResult, ...]) -> Outlook | None:
    measure, test = solution.measure, solution.test
    used: list[PhaseResult] = []
    failures, expected, time = 0, 0.0, 0.0
    for phase in reversed(phases):
        if max(failures, expected) < _EVIDENCE:
            used.insert(0, phase)
            failures, expected, time = (
                failures + phase.failures,
                expected + phase.expected_failures,
                time + phase.time_run,
            )
    if max(failures, expected) < _LEAST_EVIDENCE:
        return None

    def scale(level: float) -> float:
        return float(measure.to_scale(min(max(level, 1e-12), 1 - 1e-15) if measure.one_shot else level))

    def acceptance(level: float | None) -> float | None:
        if test is None:
            return None
        return 1.0 if level is None else test.acceptance(solution.final * scale(level) / planned)

    planned, seen = scale(measure.average(expected, time)), estimate(measure, failures, time)
    level = seen.value if failures and seen.value is not None else seen.lower
    final = solution.final * scale(level) / planned
    return Outlook(
        phases=tuple(phase.name for phase in used),
        ratio=scale(level) / planned,
        final=measure.from_scale(final),
        goal_met=compare(final, solution.chain.goal) >= 0,
        acceptance_probability=acceptance(level),
        acceptance_low=acceptance(seen.lower),
        acceptance_high=acceptance(seen.upper),
    )


def _conditions(
    solution: Solution, log: LogAnalysis, window: Window, phases: tuple[PhaseResult, ...], outlook: Outlook | None
) -> Iterator[Condition]:
    def condition(name: Literal["instantaneous", "cumulative"], upper: float | None, planned: float) -> Condition:
        return Condition(id=name, holds=upper is not None and upper < planned, value=upper, planned=planned)

    measure, latest = solution.measure, phases[-1]
    if log.crow_amsaa.mtbf is None:
        yield condition("instantaneous", latest.observed.upper, latest.planned)
    else:
        now = solution.planned(window, min(window.start + latest.time_run, window.end)) * solution.retained(window)
        yield condition("instantaneous", log.crow_amsaa.two_sided_upper, now)
    yield condition(
        "cumulative", log.cumulative.upper, measure.average(sum(p.expected_failures for p in phases), log.end)
    )
    goal, misses = measure.from_scale(solution.chain.goal), outlook is not None and not outlook.goal_met
    yield Condition(id="projection", holds=misses, value=outlook.final if outlook else None, planned=goal)


SIGNS = {
    "instantaneous": "the upper bound on the current level is under the plan",
    "cumulative": "the upper bound on the cumulative level is under the plan",
    "projection": "the outlook misses the goal",
}


def reasons(tracking: Tracking) -> list[str]:
    """Say why the flag is not green."""
    return [SIGNS[condition.id] for condition in tracking.conditions if condition.holds]


def status_findings(solution: Solution, tracking: Tracking) -> Iterator[Finding]:
    time = solution.measure.time
    if tracking.flag != "green":
        message = f"the program is {tracking.flag}: {listed(reasons(tracking))}"
        yield warning(
            f"flag-{tracking.flag}", "actuals", message, "review the leading modes, or plan again from today's level"
        )
    for phase in tracking.phases:
        if phase.status == "behind":
            message = (
                f"{phase.name} is behind, with {counted(phase.failures, 'failure')} in {time(phase.time_run)} "
                f"against a threshold of {phase.max_failures:,}"
            )
            yield warning("phase-behind", phase_path(phase.name), message, "review its modes before the next decision")
    if compare(tracking.through, solution.brief.total) > 0:
        message = f"the log runs {time(tracking.through - solution.brief.total)} past the end of the plan"
        yield warning("log-past-plan", "actuals.through", message, "lengthen a phase, or add one")
    yield from tracking.log.findings
