"""Reading a log that has a row for each event, or that can be brought to that form."""

import math
import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, repeat

from relgrowth_compile.formatting import counted, given, listed
from relgrowth_compile.logs.failure_log import (
    Failure,
    FailureLog,
    PhaseEnd,
    PhaseStretch,
    RowName,
    Run,
    Shape,
    mode_key,
)
from relgrowth_compile.logs.options import key_of
from relgrowth_compile.logs.reading.clocks import Events, History, combined, observed_by, own_history, side_by_side
from relgrowth_compile.logs.reading.columns import NO_TIME, Column, Number
from relgrowth_compile.logs.reading.counts import read_counts
from relgrowth_compile.logs.reading.evidence import filled_down
from relgrowth_compile.logs.reading.meters import metered_history
from relgrowth_compile.logs.reading.modes import Mode, read_effectiveness, read_modes
from relgrowth_compile.logs.reading.view import View, other_systems, select
from relgrowth_compile.logs.reading.vocabulary import edge_label, folded, system_key
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.diagnostics import quoted


def read_events(view: View, **how: object) -> FailureLog:
    """`how` holds what the layout itself says of the log's shape and clock."""
    events, counts = _events(view)
    options, kinds = view.options, events.kinds
    rows = [row for row, kind in enumerate(kinds) if kind == "failure"]
    selection = select(view, rows)
    selection.non_relevant.update(row for row, kind in enumerate(kinds) if kind == "non_relevant")
    if selection.non_relevant or selection.filtered:
        rows = [row for row in rows if row not in selection]
    events = replace(events, failed=rows, left_out=other_systems(view, events.systems, "end" in kinds))
    fixes = [row for row, kind in enumerate(kinds) if kind == "fix"]
    modes = read_modes(view, rows + fixes)
    _refuse_time_zero(events, () if events.dated else events.times)
    history = _history(events)
    _refuse_time_zero(events, () if history.times is events.times else history.times)
    failures = [row for row in rows for _ in range(counts[row])] if counts else rows
    times, systems, names, classes = history.times, history.systems, view.cells("mode"), view.cells("class")
    log = FailureLog(view.table.name, runs=history.runs, row_names=partial(_row_names, events))
    lines, named = view.lines, [*map(modes.get, zip(names, classes, strict=True), repeat(("", None)))]
    timely = sorted(failures, key=times.__getitem__)  # Numbers sort faster than rows, which then settle only the ties.
    log.failures = sorted(map(Failure._make, ((times[r], systems[r], *named[r], lines[r]) for r in timely)))
    if view.has("fef"):
        read_effectiveness(view, {row: name for row in rows if (name := named[row][0])}, log.effectiveness)
    _add_marks(events, history, log)
    if fixes or view.has("fix_time"):
        _add_fixes(events, history, log, fixes, {row: named[row] for row in rows + fixes})
    log.phase_stretches = _stretches(events, history, failures) if view.has("phase") else []
    shape: Shape = "counts_at_times" if counts else "times_between" if options.between else "failure_times"
    found = {"shape": shape, "clock": history.clock, "combined_systems": history.combined, "origin": history.origin}
    return selection.close(view, log, counts, **(found | {"values": _event_words(view)} | how))


def _events(view: View) -> tuple[Events, list[int] | None]:
    """Read each row's time, system and meaning, and its count of failures where that need not be one."""
    role = "end" if view.options.layout == "spans" else "time" if view.has("time") else "date"
    dated = role == "date" or view.roles[role].dated
    blanks = (role != "end" and view.has("end")) or bool(view.options.readings and not dated)
    times = [math.nan if time is None else time for time in (view.days if dated else view.times)(role, blanks)]
    systems = view.systems(filled_down(view.cells("system"), times))
    lasts, summed = dict.fromkeys(systems, 0.0), view.options.between and not dated
    for row, system in enumerate(systems):
        if summed:
            times[row] += lasts[system]
        if times[row] > lasts[system]:
            lasts[system] = times[row]
    kinds: list[Meaning] = ["failure"] * len(times)
    if view.has("event"):
        kinds = view.kinds("event", ("failure", "end", "ignore"))
    counts = read_counts(view, times, systems) if view.has("count", "failures", "cumulative_failures") else None
    if counts and sum(counts) > limits.LOG_ROWS:
        message = f"the log counts more than {limits.LOG_ROWS:,} failures at exact times"
        view.stop(None, "count", "limit", message, "group it as start, end, failures")
    events = Events(view, role, times, systems, kinds, dated, lasts)
    _settle(events, counts)
    return events, counts


def _settle(events: Events, counts: list[int] | None) -> None:
    """Give their meaning to rows that have no time or a count of 0, and to an end row that only ends a phase."""
    view, times, systems, kinds = events.view, events.times, events.systems, events.kinds
    for row in () if view.options.readings or view.faults else (row for row, time in enumerate(times) if time != time):
        if not view.cells("end")[row] or view.cells("mode")[row]:
            view.error(row, events.role, "number", "the cell is empty", "write a plain number, or delete the row")
        kinds[row] = "ignore"
    empty = [row for row, count in enumerate(counts or ()) if not count and kinds[row] == "failure"]
    first_day = min(times) if empty and events.dated and not view.options.start else None
    for row in empty:
        last = times[row] == events.lasts[systems[row]]
        kinds[row] = "start" if times[row] == first_day else "end" if last else "ignore"
    if view.has("phase"):
        rows = list(zip(systems, times, kinds, view.cells("phase"), strict=True))
        restarts = {system for system, time, kind, _ in rows if kind == "start" and time > 0}
        finals = {system: phase for system, time, _, phase in rows if time == events.lasts[system]}
        for row, (system, time, kind, phase) in enumerate(rows):
            if kind == "end" and time != events.lasts[system] and phase not in ("", finals.get(system)):
                kinds[row] = "end" if system in restarts else "phase_end"


def _refuse_time_zero(events: Events, times: Sequence[float]) -> None:
    mend = "give its test time, or score it as non-relevant if it was found before the test"
    for row in (row for row in events.failed if times[row] == 0) if 0 in times else ():
        events.view.error(row, events.role, "range", "a failure at time 0 cannot be fitted", mend)
    events.view.stop_on_errors()


def _history(events: Events) -> History:
    """Put the rows on the clock that the reading names, and hold several systems to the total that a plan gives."""
    view, options = events.view, events.view.options
    several = len(events.lasts) > 1 or (options.systems or 1) > 1
    if options.readings or (several and options.clock == "equivalent" and view.has("date") and not events.dated):
        history, closed = metered_history(events), True
    else:
        history = own_history(events)
        closed = all(run.termination == "time" for run in history.runs.values())
        if several and options.clock in ("equivalent", "side_by_side", "in_turn"):
            history = combined(events, history)
    total = sum(run.observed for run in history.runs.values())
    if options.through and history.combined and not closed and options.through >= total:
        history.runs[""] = Run(options.through, "time")
    elif options.through and (several or history.combined) and abs(total / options.through - 1) > 1e-6:
        message = f"the systems ran for {given(total)} in all, but actuals.through is {given(options.through)}"
        mend = f"give each system an end row; if they ran equally long, use {options.how('systems', 'N')}; "
        mend += f"if times are totals, use {options.how('column', 'system', 'none')}"
        view.stop(None, "system", "two-ends", message, mend)
    return history


def _event_words(view: View) -> dict[str, str]:
    """Return the meaning that was given to each word or code, unless each is its own."""
    column = view.roles.get("event")
    texts = [text for text in column.distinct if text] if column and not column.sources else []
    shown = {text: str(view.meanings[key_of(text)]) for text in texts if key_of(text) in view.meanings}
    return {} if all(text.lower() == meaning for text, meaning in shown.items()) else shown


def _row_names(events: Events) -> dict[int, RowName]:
    view = events.view
    numbered = re.compile(r"\b(report|tir|ticket|incident|fracas|ref|reference|id|no|number)\b|#", re.IGNORECASE)
    unused = [c for c in view.table.columns if c not in view.roles.values() and numbered.search(folded(c.header))]
    unique = (c.cells for c in unused if len(set(filter(None, c.cells))) == sum(map(bool, c.cells)) > 0)
    rows = zip(view.lines, next(unique, view.cells("")), events.systems, view.cells(events.role), strict=True)
    named = view.options.layout != "units"
    return {line: RowName(report, f"{time} on {one}" if one and named else time) for line, report, one, time in rows}


def _totals(history: History, times: dict[int, float]) -> dict[int, float]:
    """Turn each row's time into the total over all systems."""
    several = len(history.runs) > 1 and times
    return dict(zip(times, side_by_side(history.runs, [*times.values()]), strict=True)) if several else times


def _add_marks(events: Events, history: History, log: FailureLog) -> None:
    kinds, names, lines = events.kinds, events.view.cells("phase"), events.view.lines
    rows = (row for row, kind in enumerate(kinds) if kind != "failure" and kind in ("phase_end", "analysis_point"))
    marks = _totals(history, {row: history.times[row] for row in rows}).items()
    log.analysis_points = sorted({time for row, time in marks if kinds[row] == "analysis_point"})
    ends = {names[r] or time: PhaseEnd(time, names[r], lines[r]) for r, time in marks if kinds[r] == "phase_end"}
    log.phase_ends = sorted(ends.values())


def _add_fixes(events: Events, history: History, log: FailureLog, fixes: list[int], modes: dict[int, Mode]) -> None:
    """Take each BD mode's fix time from its I event, or from a column of fix times."""
    view, delayed = events.view, [row for row in events.failed if modes[row][1] == "BD"]
    times = _totals(history, {row: history.times[row] for row in fixes})
    if delayed and (column := view.roles.get("fix_time")):
        stated: list[float | None] = []
        if history.calendar and not history.combined and column.dated:
            days = zip(history.systems, view.days("fix_time", blanks=True), strict=True)
            stated = [day and history.calendar.age(system, day) for system, day in days]
        elif column.dated or events.role == "date":
            view.stop(None, column, "fix-time", "fix times must be on the clock of the log", "give them in test time")
        else:
            stated = view.times("fix_time", blanks=True)
        found = {row: time for row in delayed if (time := stated[row]) is not None}
        times |= _totals(history, found) if history.clock in ("own_age", "test_time", "calendar") else found
    firsts: dict[str, float] = {}
    for row, time in _totals(history, {row: history.times[row] for row in delayed}).items():
        firsts[mode_key(modes[row][0])] = min(time, firsts.get(mode_key(modes[row][0]), time))
    for row, time in times.items():
        name, kind = modes[row]
        if not name or time < firsts.get(key := mode_key(name), 0.0):
            message = f"mode {quoted(name)} is fixed before its first failure" if name else "the fix names no mode"
            view.error(row, "fix_time" if row not in fixes else "mode", "fix-time", message, "correct the row")
        elif key in firsts and kind == "BD":
            log.fix_times[key] = max(time, log.fix_times.get(key, time))


def _stretches(events: Events, history: History, failures: list[int]) -> list[PhaseStretch]:
    """Sum up each system's rows in each phase. `failures` has a row's number once for each failure on it."""
    view, kinds, times, phases = events.view, events.kinds, history.times, events.view.cells("phase")
    names = {text: folded(text) for text in set(phases)}
    groups: dict[tuple[str, str], list[int]] = {}
    for row, text in enumerate(phases):
        if history.systems[row] in history.runs and times[row] >= 0 and kinds[row] != "fix":
            groups.setdefault((history.systems[row], names[text]), []).append(row)
    counts, stretches = Counter((history.systems[row], names[phases[row]]) for row in failures), []
    for (system, name), rows in groups.items():
        first, last = min(times[row] for row in rows), max(times[row] for row in rows)
        opened = any(kinds[row] == "start" and times[row] == first for row in rows)
        closed = any(kinds[row] in ("end", "phase_end") and times[row] == last for row in rows)
        if len(history.runs) > 1:
            first, last = observed_by(history.runs[system], first), observed_by(history.runs[system], last)
        label, line = phases[rows[0]], view.lines[rows[0]]
        stretches.append(PhaseStretch(label, system, first, last, counts[system, name], opened, closed, line))
    return stretches


def _reshaped(view: View, rows: list[int], kept: Container[str], **made: Column) -> View:
    """Return a view of these rows, which may repeat, with some of its roles and some new columns."""
    columns = {column: column.at(rows) for column in view.table.columns}
    table = replace(view.table, columns=[*columns.values()], lines=[view.lines[row] for row in rows])
    roles = {role: columns[column] for role, column in view.roles.items() if role in kept}
    return View(table, view.options, roles | made, (), view.remarks, view.faults)


def read_units(view: View) -> FailureLog:
    """Read a row for each unit, or with a count for each group of like units."""
    counts = view.read("count", view.numbers.count) if view.has("count") else [1] * len(view.lines)
    if sum(filter(None, counts)) > limits.LOG_ROWS:
        view.stop(None, "count", "limit", f"the log counts more than {limits.LOG_ROWS:,} units", "check the counts")
    view.stop_on_errors()
    rows = [row for row, count in enumerate(counts) for _ in range(count or 0)]
    names = Column("system", 0, [f"unit {number + 1}" for number in range(len(rows))])
    return read_events(_reshaped(view, rows, view.roles.keys() - {"count"}, system=names), shape="unit_rows")


def _stacked(view: View, cells: list[tuple[int, Column, str, str]], shape: Shape) -> FailureLog:
    """Make a row of each cell, which is given with its row, column, system and event."""
    cells = [cell for cell in cells if cell[1].cells[cell[0]] not in NO_TIME or cell[3] == "ignore"]
    rows, sources, systems, kinds = (list(part) for part in zip(*cells, strict=True)) if cells else ([], [], [], [])
    times = ["0" if kind == "ignore" else column.cells[row] for row, column, _, kind in cells]
    made = {"time": times, "system": systems, "event": kinds}
    columns = {role: Column(role, 0, texts, "", sources) for role, texts in made.items()}
    stacked = _reshaped(view, rows, (), **columns)
    stacked.meanings = {kind: kind for kind in ("start", "end", "failure", "ignore")}
    return read_events(stacked, shape=shape)


def read_system_columns(view: View) -> FailureLog:
    """An empty column is a system with no failure, where the end of its test is given."""
    kinds, options = [edge_label(text) for text in view.cells("event")], view.options
    cells = [(row, column, column.header, kind) for column in view.spread for row, kind in enumerate(kinds)]
    idle = [(0, c, c.header, "ignore") for c in view.spread if not c.sample and (options.end or options.systems)]
    return _stacked(view, cells + idle * bool(kinds), "system_columns")


def read_system_rows(view: View) -> FailureLog:
    """A row with no times is a system with no failure."""
    names = view.cells("system") if view.has("system") else [f"row {line}" for line in view.lines]
    sources = [(view.roles[role], role) for role in ("start", "end") if view.has(role)]
    sources += [(column, "failure") for column in view.spread]
    sources.append((view.spread[0], "ignore"))
    cells = [(row, column, name, kind) for row, name in enumerate(names) for column, kind in sources]
    return _stacked(view, cells, "system_columns")


def read_meters(view: View) -> FailureLog:
    """Read rows that give every system's meter. One that names no failed system is only a reading."""
    if view.options.clock == "own_age" or (view.options.systems or len(view.spread)) != len(view.spread):
        mend = "give each system a column, and remove the choice of clock or of the fleet's size"
        view.stop(None, "system", "no-meters", "a log of every system's meter has one clock", mend)
    failed, names = [system_key(text) for text in view.cells("system")], {system_key(c.header) for c in view.spread}
    meters = {column: view.times(column, blanks=True) for column in view.spread}
    totals = [sum(filter(None, row)) for row in zip(*meters.values(), strict=True)]
    order = sorted(range(len(totals)), key=totals.__getitem__)
    for column, own in meters.items():
        first = next((row for row, value in enumerate(own) if value is not None), len(own))
        for row in (row for row, text in enumerate(column.cells) if not text):
            if row > first or failed[row] == system_key(column.header):
                view.error(row, column, "number", "the cell is empty", "give this system's meter on every row")
        for earlier, later in () if view.faults else pairwise(order):
            if (own[later] or 0) < (own[earlier] or 0):
                message = f"this meter is lower than on row {view.lines[earlier]}, where the others add up to less"
                view.error(later, column, "meter-falls", message, "give each meter's running total")
    made = {"time": Column("time", 0, [Number(repr(total)) for total in totals], "", [view.spread[0]] * len(totals))}
    idle = {row for row, name in enumerate(failed) if name not in names} if view.has("system") else set()
    for row in sorted(idle):
        if key_of(text := view.cells("system")[row]) not in ("", "0", "none", "na", "end", "endoftest", "all"):
            mend = f"write {listed([quoted(name.upper()) for name in sorted(names)], 'or')}"
            view.error(row, "system", "no-readings", f"no column has the meter of {quoted(text)}", mend)
    view.stop_on_errors()
    summed = View(view.table, replace(view.options, systems=None), made, (), view.remarks)
    if idle and not view.has("event"):
        if early := sorted(idle - {order[-1]}):
            message = f"no failure is counted on {counted(len(early), 'row')} with no failed system"
            view.remark("warning", early[0], "no-system", message, "name the system, if one failed")
        kinds = ["ignore" if row in idle else "failure" for row in range(len(totals))]
        made["event"] = Column("event", 0, kinds, "", [view.roles["system"]] * len(totals))
        summed.meanings = {"ignore": "ignore", "failure": "failure"}
    made |= {role: column for role, column in view.roles.items() if role != "system"}
    summed.numbers = view.numbers
    return read_events(summed, clock="meters", combined_systems=len(meters))
