"""A plan's failure log, read and counted by phase."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare, given
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Milestones, PhaseEnd, PlannedFixes
from relgrowth_compile.logs.failure_log import FailureLog, Interval
from relgrowth_compile.logs.options import LogOptions
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.diagnostics import Problem, file_error
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.tracking.phase_ends import PhaseEnds, index_of, no_such_phase, phase_ends, phase_fault


@dataclass
class PhaseCount:
    scheduled: ScheduledPhase
    time: float = 0.0
    """As it was really run, which can be more or less than planned."""
    failures: int = 0
    complete: bool = False
    """Whether it is known to have ended, or has run its planned length."""


def read_actuals(solved: SolvedPlan) -> FailureLog | None:
    plan, measure = solved.plan, solved.measure
    actuals, files = plan.actuals, plan.attachments
    if actuals is None:
        return None
    if (file := files.get("actuals.file")) is None:
        raise plan.source.error([Problem(("actuals", "file"), "unreadable", "the log was not loaded", "use load_plan")])
    from relgrowth_compile.logs.reading.reader import read_log  # Most plans have no log, and need not load the reader.

    tables = {name: files.get(f"actuals.{name}") for name in ("modes", "readings")}
    log = read_log(file, LogOptions.of(actuals, unit=measure.unit, **tables))
    if log.one_shot and not measure.one_shot:
        raise file_error(log.name, "log-kind", "this log counts trials, but the plan is for an MTBF", "log test time")
    if measure.one_shot and not log.one_shot:
        mend = "give it the columns `trials` and `failures`, or `trial` and `result`, and optionally `phase`"
        raise file_error(log.name, "log-kind", "the plan is for a one-shot system, but this log has no trials", mend)
    return log


def count_by_phase(solved: SolvedPlan, history: FailureHistory) -> list[PhaseCount]:
    """Return the test time and the failures of each phase that has begun."""
    ends = phase_ends(solved, history.log, _through(history.log))
    counts = _by_interval(solved, history.log, ends) if history.log.intervals else _by_time(solved, history, ends)
    for count in (count for count in counts if count.failures and count.time <= 0):
        message = f"{count.scheduled.name} has failures, but no test time"
        raise file_error(history.log.name, "phase", message, "give the end of each phase in actuals.phase_ends")
    begun = [count for count in counts if count.time > 0]
    for count in begun:
        ended = count is not begun[-1] or compare(ends.ends[counts.index(count)], _through(history.log)) <= 0
        count.complete = ended or compare(count.time, count.scheduled.length) >= 0
    return begun


def actuals_findings(solved: SolvedPlan, history: FailureHistory) -> list[Finding]:
    """Warn of phases that the log skips, and of what had to be assumed to place its failures."""
    log, begun = history.log, [count.scheduled for count in count_by_phase(solved, history)]
    ends = phase_ends(solved, log, _through(log))
    named = {index for index, _ in ends.labeled}
    findings = ends.findings
    for index, phase in enumerate(solved.schedule[: solved.schedule.index(begun[-1])]):
        if phase not in begun:
            findings.append(
                Finding.warning(
                    "phase-skipped",
                    phase_path(phase.name),
                    f"the log reaches {begun[-1].name}, but has no test time in {phase.name}",
                    "add its results to the log or, if it was not run, remove it from the plan",
                )
            )
        elif named and index not in named:
            findings.append(
                Finding.warning(
                    "phase-skipped",
                    phase_path(phase.name),
                    f"no row of the log names {phase.name}, so it is taken to have run with no failures",
                    "add its failures to the log, or an end row that names it",
                )
            )
    if len(log.runs) > 1 and not named and solved.plan.actuals and not solved.plan.actuals.clock:
        findings.append(
            Finding.note(
                "side-by-side",
                "actuals.file",
                "to place their failures in phases, the systems are taken to have run side by side",
                "if they were used in turn, write `clock: in_turn` under actuals",
            )
        )
    return findings


def _through(log: FailureLog) -> float:
    """One system's times are cumulative test time even where the log leaves a part out."""
    ends = [row.end for row in log.intervals[-1:]] or [run.end for run in log.runs.values()]
    return ends[0] if len(ends) == 1 else log.total_time


def _by_time(solved: SolvedPlan, history: FailureHistory, found: PhaseEnds) -> list[PhaseCount]:
    log, ends = history.log, np.array(found.ends)
    run = next(iter(log.runs.values()))
    windows = run.windows if len(log.runs) == 1 and run.windows else [(0.0, log.total_time)]
    tallies = [
        PhaseCount(
            scheduled,
            sum(
                min(end, shut) - max(start, opened)
                for opened, shut in windows
                if _overlap((start, end), (opened, shut))
            ),
        )
        for scheduled, start, end in zip(solved.schedule, [0.0, *found.ends], found.ends, strict=False)
    ]
    unlabeled = [stretch for stretch in log.phase_stretches if stretch.failures and not stretch.name]
    if found.labeled and not unlabeled:
        for index, stretch in found.labeled:
            tallies[index].failures += stretch.failures
    elif found.labeled and len(log.runs) > 1:
        raise phase_fault(log, unlabeled[0].line, "the failure names no phase", "name its phase")
    elif log.mode_totals:
        begun = [tally for tally in tallies if tally.time > 0]
        if len(begun) > 1:
            message = "a summary by mode does not show which phase each failure was in"
            raise file_error(log.name, "log-kind", message, "give a row for each failure, or for each phase")
        begun[0].failures = log.count
    else:
        times = history.times if len(log.runs) == 1 else history.total_times
        counts = np.bincount(np.searchsorted(ends * (1 + 1e-9), times), minlength=len(tallies))
        for tally, count in zip(tallies, counts.tolist(), strict=True):
            tally.failures = count
    return tallies


def _overlap(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return compare(min(one[1], other[1]), max(one[0], other[0])) > 0


def _by_interval(solved: SolvedPlan, log: FailureLog, found: PhaseEnds) -> list[PhaseCount]:
    tallies = [PhaseCount(scheduled) for scheduled in solved.schedule]
    for interval in log.intervals:
        for part in _split(interval, found.ends):
            tally = tallies[_phase_of(solved, log, part, found.ends)]
            tally.time += part.end - part.start
            tally.failures += part.failures
    return tallies


def _split(interval: Interval, ends: list[float]) -> list[Interval]:
    """Divide an unnamed interval that has no failures among the phases that it spans."""
    if interval.failures or interval.phase:
        return [interval]
    cuts = [end for end in ends if compare(interval.start, end) < 0 < compare(interval.end, end)]
    edges = zip([interval.start, *cuts], [*cuts, interval.end], strict=True)
    return [interval._replace(start=start, end=end) for start, end in edges]


def _phase_of(solved: SolvedPlan, log: FailureLog, interval: Interval, ends: list[float]) -> int:
    if interval.phase:
        if (named := index_of(solved, interval.phase)) is None:
            raise phase_fault(log, interval.line, *no_such_phase(solved, interval.phase))
        return named
    index = next(index for index, end in enumerate(ends) if compare(interval.end, end) <= 0)
    if index and compare(interval.start, ends[index - 1]) < 0:
        message = f"this row spans the start of {solved.schedule[index].name}, at {given(ends[index - 1])}"
        mend = "split it there, name its phase in a `phase` column, or give the real ends in actuals.phase_ends"
        raise phase_fault(log, interval.line, message, mend)
    return index


_STEPS = 100
"""A phase that fixes during test does so in this many equal steps."""


def milestones_of(tallies: Sequence[PhaseCount]) -> Milestones:
    """Each phase's lag stays as planned."""
    ends, fixes, start = [], [], 0.0
    for tally in tallies:
        scheduled, end = tally.scheduled, start + tally.time
        if tally.complete:
            ends.append(PhaseEnd(scheduled.name, end))
        if scheduled.lag is not None:
            during = np.linspace(start, end, _STEPS + 1)[1:-1].tolist() if scheduled.phase.fix_during_test else []
            fixes += [PlannedFixes(time, time - scheduled.lag) for time in during + [end] * tally.complete]
        start = end
    return Milestones(tuple(ends), tuple(fixes))
