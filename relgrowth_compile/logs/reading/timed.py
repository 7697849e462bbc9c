"""A log with a row for each event."""

import math
import re
from functools import partial
from itertools import pairwise

from relgrowth_compile.logs.failure_log import Failure, FailureLog, RowName, Shape
from relgrowth_compile.logs.reading.clocks import take_turns
from relgrowth_compile.logs.reading.events import read_events
from relgrowth_compile.logs.reading.history import History, check_through, choose_clock, combined, own_history
from relgrowth_compile.logs.reading.marks import add_fixes, add_marks
from relgrowth_compile.logs.reading.metered import metered_history
from relgrowth_compile.logs.reading.modes import Mode, read_effectiveness, read_modes
from relgrowth_compile.logs.reading.phases import mark_phase_ends, question_restarts, stretches_of
from relgrowth_compile.logs.reading.runs import remark_on_open_ends
from relgrowth_compile.logs.reading.selection import Selection, other_systems, select
from relgrowth_compile.logs.reading.timeline import Timeline
from relgrowth_compile.logs.reading.vocabulary import SCORING
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.attachments import Attachment

_ROLES = ("event", "system", "mode", "class", "fef", "fix_time", "start", "end", "phase", "count", *SCORING)


def read_timed(timeline: Timeline, counts: list[int] | None, readings: Attachment | None) -> FailureLog:
    """Read the rows. `counts` gives the failures on each, where a row is not simply one failure."""
    table = timeline.table
    clock = "readings" if readings else choose_clock(timeline)
    dates = ("date", "time_of_day") if timeline.dated or clock in ("readings", "in_turn") else ()
    counted = [role for role in ("failures", "cumulative_failures") if counts]
    table.keep(timeline.role, *_ROLES, *dates, *counted)
    kinds, values = read_events(timeline)
    _settle(timeline, kinds, counts, bool(readings))
    question_restarts(timeline)
    mark_phase_ends(timeline, kinds)
    rows, selection, left_out = _failed_rows(timeline, kinds)
    fixes = [row for row, kind in enumerate(kinds) if kind == "fix"]
    modes = read_modes(table, rows + fixes)
    table.stop_on_errors()
    if clock == "readings" and (readings or not timeline.dated):
        history, closed = metered_history(timeline, kinds, rows, left_out, readings), True
    else:
        history = own_history(timeline, kinds, rows, left_out)
        remark_on_open_ends(table, history.runs, timeline.dated)
        closed = all(run.termination == "time" for run in history.runs.values())
        history = combined(timeline, history, clock) if clock else history
    check_through(timeline, history, closed)
    log = FailureLog(table.name, runs=history.runs)
    failures = [row for row in rows for _ in range(counts[row])] if counts else rows
    _add_failures(timeline, history, log, failures, modes)
    add_marks(timeline, history, log, kinds)
    add_fixes(timeline, history, log, rows, fixes, modes)
    log.phase_stretches = stretches_of(timeline, history, kinds, failures)
    _remark_on_order(timeline, log, kinds)
    log.failures.sort()
    shape: Shape = "counts_at_times" if counts else "times_between" if table.options.between else "failure_times"
    how = {"clock": history.clock, "combined_systems": history.combined, "origin": history.origin, "values": values}
    return selection.close(table, log, timeline.numbers.unit, counts, shape=shape, **how)


def _settle(timeline: Timeline, kinds: list[Meaning], counts: list[int] | None, metered: bool) -> None:
    """Give their meaning to rows that have no time, or a count of 0."""
    table, times, systems = timeline.table, timeline.times, timeline.systems
    if counts and sum(counts) > limits.LOG_ROWS:
        message = f"the log counts more than {limits.LOG_ROWS:,} failures at exact times"
        table.stop(None, "count", "limit", message, "group it as start, end, failures")
    for row in (row for row, time in enumerate(times) if math.isnan(time) and not metered and not table.faults):
        if not table.cells("end")[row] or table.cells("mode")[row]:
            table.error(row, timeline.role, "number", "the cell is empty", "write a plain number, or delete the row")
        kinds[row] = "ignore"
    empty = [row for row, count in enumerate(counts or ()) if not count and kinds[row] == "failure"]
    first_day = min(times) if empty and timeline.dated and not table.options.start else None
    for row in empty:
        last = times[row] == timeline.lasts[systems[row]]
        kinds[row] = "start" if times[row] == first_day else "end" if last else "ignore"


def _failed_rows(timeline: Timeline, kinds: list[Meaning]) -> tuple[list[int], Selection, set[str]]:
    """Return the rows whose failures count, those whose failures do not, and the systems that are filtered out."""
    table = timeline.table
    rows = [row for row, kind in enumerate(kinds) if kind == "failure"]
    selection = select(table, rows)
    selection.non_relevant.update(row for row, kind in enumerate(kinds) if kind == "non_relevant")
    left_out = other_systems(table, timeline.systems, "end" in kinds)
    if selection.non_relevant or selection.filtered:
        rows = [row for row in rows if row not in selection]
    for row in rows if not timeline.dated and timeline.role != "date" else ():
        if timeline.times[row] == 0:
            _at_zero(timeline, row)
    return rows, selection, left_out


def _at_zero(timeline: Timeline, row: int) -> None:
    mend = "give its test time, or score it as non-relevant if it was found before the test"
    if timeline.dated:
        mend = "give its time of day or an earlier start, or score it as non-relevant if it was found before the test"
    timeline.table.error(row, timeline.role, "range", "a failure at time 0 cannot be fitted", mend)


def _add_failures(
    timeline: Timeline, history: History, log: FailureLog, rows: list[int], modes: dict[tuple[str, str], Mode]
) -> None:
    table, times, systems = timeline.table, history.times, history.systems
    names, classes, lines = table.cells("mode"), table.cells("class"), table.lines
    for row in rows if times is not timeline.times else ():
        if times[row] == 0:
            _at_zero(timeline, row)
    log.failures = [Failure(times[row], systems[row], *modes[names[row], classes[row]], lines[row]) for row in rows]
    log.row_names = partial(_row_names, timeline)
    if table.has("fef"):
        values = table.cells("fef")
        firsts = {(names[row], classes[row], values[row]): row for row in reversed(rows)}
        named = {row: name for row in sorted(firsts.values()) if (name := modes[names[row], classes[row]][0])}
        read_effectiveness(table, timeline.numbers, named, log.effectiveness)


def _row_names(timeline: Timeline) -> dict[int, RowName]:
    table = timeline.table
    numbered = re.compile(r"\b(report|tir|ticket|incident|fracas|ref|reference|id|no|number)\b|#", re.IGNORECASE)
    unused = [c for c in table.columns if c not in table.roles.values() and numbered.search(c.header.replace("_", " "))]
    unique = (c.cells for c in unused if len(set(filter(None, c.cells))) == sum(map(bool, c.cells)) > 0)
    rows = zip(table.lines, next(unique, table.cells("")), timeline.systems, table.cells(timeline.role), strict=True)
    return {line: RowName(report, f"{time} on {system}" if system else time) for line, report, system, time in rows}


def _remark_on_order(timeline: Timeline, log: FailureLog, kinds: list[Meaning]) -> None:
    """Warn of times that look like something other than what they are read as."""
    table, options, line = timeline.table, timeline.table.options, timeline.table.line(None)
    if options.between or timeline.dated or table.has("date"):
        return
    steps = [b.time < a.time for a, b in pairwise(log.failures) if a.system == b.system]
    fits_end = ("end" not in kinds and not options.end) or sum(f.time for f in log.failures) <= 1.02 * log.total_time
    if len(steps) >= 3 and 0.25 <= sum(steps) / len(steps) < 0.9 and fits_end and not options.clock:
        message = "the times rise and fall like times between failures; they are read as cumulative, and sorted"
        table.remark(
            "warning", log.failures[0].line, "looks-between", message, f"if they are, use {options.how('between')}"
        )
    unwindowed = not any(run.windows for run in log.runs.values())
    enough = 1 < len(log.runs) <= len(log.failures) / 3
    if enough and unwindowed and not options.clock and take_turns(timeline.systems, timeline.times):
        message = "each system's times begin where another's end, but they are read as each system's own"
        mend = f"if they are totals over systems used in turn, use {options.how('column', 'system', 'none')}"
        table.remark("warning", line, "looks-in-turn", message, mend)
