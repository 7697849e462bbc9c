"""Where each phase really ended: by the plan's `actuals`, by the log's own rows, or else as planned."""

import math
from dataclasses import dataclass, field

from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare, given, listed
from relgrowth_compile.logs.failure_log import FailureLog, PhaseStretch
from relgrowth_compile.logs.reading.vocabulary import folded
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.diagnostics import InputError, Problem, file_error, quoted
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.yaml_tree import normal_key

Labeled = list[tuple[int, PhaseStretch]]
"""Each stretch that names a phase of the plan, after that phase's index."""


@dataclass
class PhaseEnds:
    ends: list[float] = field(default_factory=list)
    """Of each phase. The last is infinite."""
    labeled: Labeled = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def index_of(solved: SolvedPlan, name: str) -> int | None:
    """Find a phase by its name: exactly, or else whatever the letter case, spaces and hyphens."""

    def key(text: str) -> str:
        return folded(text).replace(" ", "")

    names = [scheduled.name for scheduled in solved.schedule]
    return names.index(name) if name in names else next((i for i, n in enumerate(names) if key(n) == key(name)), None)


def phase_fault(log: FailureLog, line: int, message: str, mend: str) -> InputError:
    return file_error(log.name, "phase", f"row {line}: {message}", mend, line)


def no_such_phase(solved: SolvedPlan, name: str) -> tuple[str, str]:
    return f"the plan has no phase {quoted(name)}", f"write {listed([each.name for each in solved.schedule], 'or')}"


def phase_ends(solved: SolvedPlan, log: FailureLog, through: float) -> PhaseEnds:
    """A phase whose end is not known runs for its planned length, as far as the log's rows allow."""
    found = PhaseEnds()
    found.labeled = _labeled(solved, log, found.findings)
    stated, start = _stated(solved, log, through), 0.0
    for index, scheduled in enumerate(solved.schedule[:-1]):
        low, high = _bracket(log, found.labeled, index, through)
        if index in stated and not compare(low, stated[index]) <= 0 <= compare(high, stated[index]):
            message = f"by the log's phase column, {scheduled.name} ended between {given(low)} and {given(high)}"
            raise _stated_fault(solved, scheduled.name, message, "make them agree")
        end = stated[index] if index in stated else _unstated(solved, found, scheduled, start, (low, high), through)
        if later := [other for other, time in stated.items() if other > index and compare(time, end) < 0]:
            name = solved.schedule[later[0]].name
            message = f"{name} cannot end at {given(stated[later[0]])}, before {scheduled.name} ends at {given(end)}"
            raise _stated_fault(solved, name, message, "give the end of each phase, in cumulative test time")
        found.ends.append(start := end)
    found.ends.append(math.inf)
    return found


def _unstated(
    solved: SolvedPlan,
    found: PhaseEnds,
    scheduled: ScheduledPhase,
    start: float,
    bracket: tuple[float, float],
    through: float,
) -> float:
    (low, high), planned, index = bracket, start + scheduled.length, len(found.ends)
    named = {other for other, _ in found.labeled}
    followed = any(other > index for other in named)
    if index not in named and followed:
        return planned if low <= planned < high else max(start, low)
    if low == high or (compare(low, planned) <= 0 and (planned < high or not followed)):
        return planned if low < high else max(start, low)
    end = through if not followed else low if planned < low else (max(start, low) + high) / 2
    if followed:
        between = f"between {given(low)} and {solved.measure.time(high)}"
        message = f"the log shows only that {scheduled.name} ended {between}; its end is taken as {given(end)}"
        advice = "give its end in actuals.phase_ends, or add an end row for it to the log"
        found.findings.append(Finding.warning("phase-end-assumed", phase_path(scheduled.name), message, advice))
    return end


def _bracket(log: FailureLog, labeled: Labeled, index: int, through: float) -> tuple[float, float]:
    """Return the least and the most total time that can have been run by the end of a phase."""
    if not labeled:
        return 0.0, math.inf
    by_system: dict[str, Labeled] = {system: [] for system in log.runs}
    for entry in labeled:
        by_system[entry[1].system].append(entry)
    low, slack, unseen, closed = 0.0, 0.0, 0.0, []
    for system, own in by_system.items():
        before = max((stretch for other, stretch in own if other <= index), key=lambda s: s.last, default=None)
        after = min((stretch for other, stretch in own if other > index), key=lambda s: s.first, default=None)
        reached = before.last if before else 0.0
        limit = after.first if after else log.runs[system].observed if len(log.runs) > 1 else through
        if before and after and compare(after.first, before.last) < 0:
            message = f"{after.name} has a row at {given(after.first)}, before {before.name} ends"
            raise phase_fault(log, after.line, message, "correct the phase or the time; times must be cumulative")
        current = before is not None and (index, before) in own
        if after and after.opened and not (current and before and before.closed):
            reached = limit
        elif current and before and before.closed:
            limit = reached
        low += reached
        slack += (limit - reached) * bool(before)
        unseen += (limit - reached) * (not before)
        closed += [limit == reached] if before else []
    return low, low + slack + (0.0 if closed and all(closed) else unseen)


def _labeled(solved: SolvedPlan, log: FailureLog, findings: list[Finding]) -> Labeled:
    indexed = [(index_of(solved, stretch.name), stretch) for stretch in log.phase_stretches if stretch.name]
    labeled = [(index, stretch) for index, stretch in indexed if index is not None]
    for stretch in (stretch for index, stretch in indexed if index is None):
        message, mend = no_such_phase(solved, stretch.name)
        mend += ", or use `columns: {phase: none}` under actuals"
        if labeled:
            raise phase_fault(log, stretch.line, message, mend)
        findings.append(
            Finding.warning(
                "phase-unknown",
                "actuals.file",
                f"{message}, nor any other that the log names, so failures are placed in phases by their times",
                mend,
            )
        )
        break
    return labeled


def _stated(solved: SolvedPlan, log: FailureLog, through: float) -> dict[int, float]:
    """Return, by index, the ends that unnamed marks in the log give in order, and those that the plan gives."""
    marks = [mark for mark in log.phase_ends if not mark.name]
    if len(marks) > len(solved.schedule):
        mend = "add the phase to the plan, or delete the row"
        raise phase_fault(log, marks[-1].line, "the log ends more phases than the plan has", mend)
    stated = {index: mark.time for index, mark in enumerate(marks)}
    for name, time in solved.plan.actuals.phase_ends.items() if solved.plan.actuals else ():
        if (index := index_of(solved, name)) is None:
            raise _stated_fault(solved, name, *no_such_phase(solved, name))
        if compare(time, through) > 0:
            message = f"{solved.schedule[index].name} ends at {given(time)}, but the log runs only to {given(through)}"
            raise _stated_fault(solved, name, message, "list only phases that have ended, or give actuals.through")
        stated[index] = time
    return stated


def _stated_fault(solved: SolvedPlan, name: str, message: str, mend: str) -> InputError:
    return solved.plan.source.error([Problem(("actuals", "phase_ends", normal_key(name)), "phase", message, mend)])
