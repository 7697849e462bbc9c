"""Reading a log that counts failures: in intervals of time, or in trials."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from relgrowth_compile.formatting import compare, given
from relgrowth_compile.logs.failure_log import FailureLog, Interval
from relgrowth_compile.logs.options import Choices
from relgrowth_compile.logs.reading.clocks import calendar_of
from relgrowth_compile.logs.reading.columns import RANGE
from relgrowth_compile.logs.reading.view import View, other_systems, select
from relgrowth_compile.logs.reading.vocabulary import CALENDAR_UNITS, SCORING, is_cumulative, unit_in
from relgrowth_compile.spec.diagnostics import quoted

_Edges = tuple[list[float | None], list[float]]
"""Each row's start, where it is given, and its end."""


class _Row(NamedTuple):
    end: float
    row: int
    start: float | None
    failures: int


def read_counts(view: View, times: Sequence[float], systems: Sequence[str]) -> list[int]:
    """Where the log has both columns, they must agree."""
    role = next(filter(view.has, ("count", "failures")), None)
    blanks = view.has("event") or (view.has("start") and "*" in view.cells("end"))
    default = int(view.has("event"))
    counts = view.read(role, lambda t: default if blanks and t in ("", "*") else view.numbers.count(t)) if role else []
    steps = differences(view, "cumulative_failures", times, systems) if view.has("cumulative_failures") else []
    view.stop_on_errors()
    for row in (row for row, (count, step) in enumerate(zip(counts, steps, strict=False)) if count != step):
        column = view.roles["cumulative_failures"]
        message = f"the running total rises by {steps[row]:,}, but the row counts {counts[row]:,}"
        mend = f"correct one, or if {column} is wrong use {view.options.how('ignore', column.header)}"
        view.stop(row, column, "two-counts", message, mend)
    return [count or 0 for count in counts] if role else steps


def differences(view: View, role: str, times: Sequence[float], systems: Sequence[str]) -> list[int]:
    """Return each row's rise in a running total, over the row before it in time on its system."""
    totals, steps, reached = view.read(role, view.numbers.count), [0] * len(times), dict[str, int]()
    view.stop_on_errors()
    for row in sorted(range(len(times)), key=lambda row: (times[row], totals[row] or 0)):
        total, before = totals[row] or 0, reached.get(systems[row], 0)
        if total < before:
            message = f"the running total falls from {before:,} to {total:,}"
            view.error(row, role, "range", message, "correct it, or put the rows in the order of the test")
        steps[row], reached[systems[row]] = total - before, total
    return steps


def read_grouped(view: View) -> FailureLog:
    if not view.lines:
        view.stop(None, None, "no-test-time", "the log has no rows", "add a row for each interval or batch")
    systems, how = view.systems(view.cells("system")), dict[str, object](shape="grouped", clock="test_time")
    starts: list[float | None] = [None] * len(systems)
    if view.has("length"):
        reached, ends, how["shape"] = dict.fromkeys(systems, 0.0), [], "interval_lengths"
        for system, length in zip(systems, view.times("length"), strict=True):
            reached[system] += length or 0.0
            ends.append(reached[system])
    else:
        starts, ends = _dated_edges(view, how) if view.roles["end"].dated else _edges(view)
    counts = read_counts(view, ends, systems)
    if view.has("event"):  # Rsrat flags an interval that ends in one more failure.
        kinds = view.kinds("event", ("failure", "ignore"))
        counts = [count + (kind == "failure") for count, kind in zip(counts, kinds, strict=True)]
    selection = select(view, [row for row, count in enumerate(counts) if count])
    left_out = other_systems(view, systems, has_ends=False)
    by_system: dict[str, list[_Row]] = {}
    for row, (system, start, end) in enumerate(zip(systems, starts, ends, strict=True)):
        if system not in left_out:
            by_system.setdefault(system, []).append(_Row(end, row, start, 0 if row in selection else counts[row]))
    each = [_intervals(view, sorted(rows)) for rows in by_system.values()]
    view.stop_on_errors()
    intervals = each[0] if len(each) == 1 else _combined(view, each, how)
    if not intervals:
        view.stop(None, None, "no-test-time", "the log shows no test time", "give each interval's end")
    log = FailureLog(view.table.name, intervals=_to_the_end(view, intervals))
    return selection.close(view, log, counts, **how)


def _edges(view: View) -> _Edges:
    column = view.roles["end"]
    if column.sample and all(map(RANGE.fullmatch, column.sample)):
        ranges = [match.groups() if (match := RANGE.fullmatch(text)) else (text, text) for text in column.cells]
        starts, ends = (view.times(replace(column, cells=list(cells))) for cells in zip(*ranges, strict=True))
    elif view.has("start"):
        starts, ends = view.times("start", blanks=True), view.times("end", blanks=True)
    else:
        starts, ends = [None] * len(view.lines), view.times(replace(column, cells=_periods(view) or column.cells))
    for row in (row for row, end in enumerate(ends) if end is None and not view.faults):
        if starts[row] is None or view.cells("failures")[row] not in ("0", "*", ""):
            view.error(row, "end", "number", "the cell is empty", "give the end of the interval, or delete the row")
    view.stop_on_errors()
    known = [end if end is not None else start or 0.0 for start, end in zip(starts, ends, strict=True)]
    if _inclusive(starts, known) and min(start or 0 for start in starts) in (0, 1) and not view.options.gaps:
        starts = [start and start - 1 for start in starts]
    return starts, known


def _inclusive(starts: list[float | None], ends: list[float]) -> bool:
    """Whether the intervals run as 1 to 7, 8 to 14 and so on."""
    pairs = sorted({(start, end) for start, end in zip(starts, ends, strict=True) if start is not None})
    return len(pairs) > 2 and all(later[0] - earlier[1] == 1 for earlier, later in pairwise(pairs))


def _periods(view: View) -> list[str] | None:
    """Number from 1 the periods that are named by the calendar, such as 2019 or week 32."""
    column = view.roles["end"]
    unit, labels = unit_in(column.label), column.integers
    steady = bool(labels) and len(set(labels)) == max(labels) - min(labels) + 1
    unit = unit or ("year" if steady and len(labels) > 2 and column.could_be_years else None)
    if unit not in CALENDAR_UNITS or is_cumulative(column.label) or not labels:
        return None
    if months := all(190_001 <= label <= 220_012 and 1 <= label % 100 <= 12 for label in labels):
        labels = [label // 100 * 12 + label % 100 for label in labels]
    first, named = min(labels), months or (unit == "year" and column.could_be_years)
    counts = view.roles["failures"].integers if view.has("failures") and not view.has("cumulative_failures") else []
    if not (named or (counts and steady and labels[1:] and (first > 2 or (first == 0 and counts[labels.index(0)])))):
        return None
    message = f"the test is taken to begin with {unit} {quoted(column.cells[labels.index(first)])}"
    mend = "if it began earlier, add a row for each period before"
    view.remark("note" if named or not first else "warning", None, "first-period", message, mend)
    return [str(label - first + 1) for label in labels]


def _dated_edges(view: View, how: dict[str, object]) -> _Edges:
    starts: list[float | None] = view.days("start") if view.has("start") else [None] * len(view.lines)
    ends = [day or 0.0 for day in view.days("end")]
    view.stop_on_errors()
    first, earliest = min(filter(None, starts), default=None), min(ends)
    if _inclusive(starts, ends):
        ends = [end + 1 for end in ends]
    elif first is None and (later := _ends_of_periods(view, ends)):
        first, ends = earliest, later
    calendar = calendar_of(view, "end", {"": None if view.options.start else first}, earliest)
    how |= {"clock": "calendar", "origin": calendar.origin}
    return [start and calendar.age("", start) for start in starts], [calendar.age("", end) for end in ends]


def _ends_of_periods(view: View, days: list[float]) -> list[float] | None:
    """Return the end of each row's period, where its date is the first day of it."""
    words, start = view.roles["end"].words, view.options.start
    said = bool({"starting", "beginning", "commencing"} & set(words)) or words in (["week", "of"], ["month", "of"])
    counted = view.cells("failures")[days.index(min(days))] not in ("0", "")
    steps = {later - earlier for earlier, later in pairwise(sorted(set(days)))}
    if not steps or not (said or (counted and start and start.toordinal() == min(days))):
        return None
    dates = [date.fromordinal(int(day)) for day in days]
    if steps <= {28, 29, 30, 31} and {one.day for one in dates} == {1}:
        return [date(one.year + one.month // 12, one.month % 12 + 1, 1).toordinal() for one in dates]
    return [day + min(steps) for day in days] if min(steps) in (1, 7, 14, 28) else None


def _intervals(view: View, rows: list[_Row]) -> list[Interval]:
    """Chain one system's rows. Where the log has a row for each mode, those of one interval are added together."""
    intervals: list[Interval] = []
    reached, phases, role = 0.0, view.cells("phase"), "length" if view.has("length") else "end"
    by_mode = role == "end" and (view.has("mode", "class", *SCORING) or view.options.where or view.options.exclude)
    for end, row, stated, failures in rows:
        if by_mode and intervals and end == reached and stated in (None, intervals[-1].start):
            intervals[-1] = intervals[-1]._replace(failures=intervals[-1].failures + failures)
            continue
        start = reached if stated is None or compare(stated, reached) == 0 else stated
        if start < reached:
            message = f"a start of {given(start)} overlaps the time up to {given(reached)}"
            view.error(row, "start", "interval", message, "start each interval where the last one ends")
        elif start > reached and view.options.gaps is None:
            choices: Choices = {
                "the test ran without a failure in the intervals that are left out": [("gaps", "no_failures")],
                "the intervals that are left out were not observed": [("gaps", "unobserved")],
            }
            view.ask(row, "start", "interval", f"what happened from {given(reached)} to {given(start)}", choices)
        elif start > reached and view.options.gaps == "no_failures":
            intervals.append(Interval(reached, start, 0, phases[row], view.lines[row]))
        if compare(end, start) > 0:
            intervals.append(Interval(start, end, failures, phases[row], view.lines[row]))
        elif failures or end < start or (role == "end" and stated is None and end):
            mend = "give its end in cumulative time, after the start of the test"
            if stated is None and role == "end" and not view.roles[role].dated:
                mend += f"; if these are lengths, use {view.options.how('column', 'length', view.roles[role].header)}"
            view.error(row, role, "interval", "the interval has no length", mend)
        reached = max(end, start)
    return intervals


def _combined(view: View, each: list[list[Interval]], how: dict[str, object]) -> list[Interval]:
    """Add up the intervals of several systems, as the equivalent single system."""
    clock, longest = view.options.clock, max(each, key=len)
    aligned = all(a[:2] == b[:2] for own in each for a, b in zip(own, longest, strict=False))
    parts = [[interval] for own in each for interval in own] * (clock == "in_turn")
    if not parts and (aligned or (view.has("length") and len(set(map(len, each))) == 1)):
        parts = [[own[index] for own in each if index < len(own)] for index in range(len(longest))]
    if not parts or clock not in ("equivalent", "side_by_side", "in_turn"):
        choices: Choices = {
            "the systems ran side by side": [("clock", "equivalent")],
            "the systems ran in turn": [("clock", "in_turn")],
        }
        view.ask(None, "system", "grouped-systems", "how to put the systems' counts on one clock", choices)
    how |= {"clock": "in_turn" if clock == "in_turn" else "side_by_side", "combined_systems": len(each)}
    edges = accumulate((sum(row.end - row.start for row in part) for part in parts), initial=0.0)
    return [
        Interval(start, end, sum(row.failures for row in part), part[0].phase, part[0].line)
        for (start, end), part in zip(pairwise(edges), parts, strict=True)
    ]


def _to_the_end(view: View, intervals: list[Interval]) -> list[Interval]:
    end, last, options = view.options.total, intervals[-1], view.options
    if end and compare(end, last.end) > 0 and options.gaps == "no_failures":
        return [*intervals, last._replace(start=last.end, end=end, failures=0)]
    if end and compare(end, last.end) > 0 and not options.gaps:
        choice = {"the rest ran without a failure": [("gaps", "no_failures")]}
        view.ask(-1, None, "two-ends", f"what happened from {given(last.end)} to the end, {given(end)}", choice)
    if end and compare(end, last.end):
        message = f"the rows cover {given(last.end)}, but the end of the log is given as {given(end)}"
        view.error_on(last.line, None, "two-ends", message, "make them agree")
    return intervals


def read_results(view: View) -> FailureLog:
    """Read a result for each trial, in the order of their numbers or dates."""
    if "" in view.roles["result"].distinct and "0" not in view.meanings:
        view.stop(view.cells("result").index(""), "result", "keyword", "the cell is empty", "write success or failure")
    kinds, rows = view.kinds("result", ("failure", "success", "ignore")), list(range(len(view.lines)))
    selection = select(view, [row for row in rows if kinds[row] == "failure"])
    selection.non_relevant.update(row for row in rows if kinds[row] == "non_relevant")
    order: Sequence[float] = [day or 0.0 for day in view.days("date")] if view.has("date") else rows
    if view.has("trial") and len(set(numbers := view.roles["trial"].integers)) == len(rows) > 0:
        order = numbers
        if max(numbers) - min(numbers) >= len(rows):
            message = "the trial numbers skip; only the trials that have a row are counted"
            view.remark("warning", None, "trials-skipped", message, "add a row for each trial that counts")
    rows = [row for row in rows if kinds[row] in ("failure", "success") and row not in selection.non_relevant]
    names, phases = view.cells("configuration"), view.cells("phase")
    ordered = sorted(rows, key=order.__getitem__)
    groups = [list(group) for _, group in groupby(ordered, lambda row: (names[row] or row, phases[row]))]
    failures = [sum(kinds[row] == "failure" and row not in selection for row in group) for group in groups]
    log = _batches(view, [group[0] for group in groups], list(map(len, groups)), failures)
    values = {text: view.meanings[key] for text, key in view.roles["result"].codes.items() if key in view.meanings}
    shape = "configurations" if len(groups) < len(rows) else "trial_results"
    return selection.close(view, log, None, shape=shape, clock="trials", values=values)


def read_batches(view: View) -> FailureLog:
    size = "trials" if view.has("trials") else "cumulative_trials"
    if view.options.between:
        mend = f"remove {view.options.how('between')}"
        view.stop(None, size, "between", "a log of trials has no times between failures", mend)
    rows, unnamed = list(range(len(view.lines))), [""] * len(view.lines)
    order = rows if size == "trials" else view.roles[size].integers or rows
    read = view.read(size, view.numbers.count) if size == "trials" else differences(view, size, order, unnamed)
    sizes = [count or 0 for count in read]
    if view.has("successes"):
        failures = [n - (s or 0) for n, s in zip(sizes, view.read("successes", view.numbers.count), strict=True)]
    else:
        failures = read_counts(view, order, unnamed)
    view.stop_on_errors()
    selection = select(view, [row for row in rows if failures[row]])
    rows = sorted(rows, key=order.__getitem__)
    log = _batches(view, rows, [sizes[r] for r in rows], [0 if r in selection else failures[r] for r in rows])
    shape = "mixed_trials" if size != "trials" and view.has("failures") and 1 in sizes else "configurations"
    return selection.close(view, log, failures, shape=shape, clock="trials")


def _batches(view: View, rows: list[int], sizes: list[int], failures: list[int]) -> FailureLog:
    batches, start, phases = [], 0.0, view.cells("phase")
    role = next(filter(view.has, ("trials", "cumulative_trials", "result")))
    for row, trials, failed in zip(rows, sizes, failures, strict=True):
        if trials == 0 or not 0 <= failed <= trials:
            message = f"{failed} failures in {trials} trials cannot be" if failed else "the batch has no trials"
            view.error(row, role, "range", message, "correct the counts, or delete the row")
        batches.append(Interval(start, start + trials, failed, phases[row], view.lines[row]))
        start += trials
    view.stop_on_errors()
    if not batches:
        view.stop(None, None, "no-test-time", "the log has no trials", "add a row for each trial or batch")
    if (end := view.options.total) and compare(end, start):
        message = f"the rows cover {given(start)}, but the end of the log is given as {given(end)}"
        view.stop(rows[-1], None, "two-ends", message, "make them agree; trials with no failures need a row too")
    return FailureLog(view.table.name, intervals=batches, one_shot=True)
