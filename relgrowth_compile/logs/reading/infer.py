"""The readings that a table may have, each with its support.

A reading is built from one answer to each of a few questions, and its support is the sum of theirs. The first question
is here: how the table is laid out.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

import numpy as np

from relgrowth_compile.logs.options import Answer, Level, Setting, key_of
from relgrowth_compile.logs.reading import questions as ask
from relgrowth_compile.logs.reading import vocabulary as known
from relgrowth_compile.logs.reading.columns import NO_TIME, RANGE, Column
from relgrowth_compile.logs.reading.evidence import FAMILIAR, NAMED, Draft, Evidence, by_headers, use
from relgrowth_compile.logs.reading.questions import Answers
from relgrowth_compile.logs.reading.vocabulary import RESULTS, is_remark, system_key, system_label, unit_in

_BEAM, _KEPT = 14.0, 200
"""After each question, drafts this far behind the best are dropped, and so are all but this many."""
_COUNTS = ["failures", "cumulative_failures"]
_WIDE = {
    "system_rows": "each row lists one system's failure times",
    "system_columns": "each column lists one system's failure times",
    "meters": "each row is one failure, with every system's meter",
}


def infer(e: Evidence) -> list[Draft]:
    """Return the complete drafts, best first."""
    # A layout that the user states must still be reached by the answers, but only their word may show one of units.
    blank, found = Draft(e, e.said if e.said.layout == "units" else replace(e.said, layout=None)), []
    for propose, questions in _OPENINGS:
        drafts = [blank.then("layout", answer) for answer in propose(e)]
        settled = any(draft.support >= NAMED for draft in drafts)
        for question in questions:
            drafts = [new for old in drafts for new in [old.then(question.__name__, a) for a in question(old)] or [old]]
            drafts.sort(key=lambda draft: -draft.support)
            drafts = [draft for draft in drafts[:_KEPT] if draft.support > drafts[0].support - _BEAM]
        found += (fitting := [draft for draft in drafts if e.said.layout in (None, draft.layout)])
        if settled and fitting:
            break
    return sorted(found, key=lambda draft: -draft.support)


def _wide(layout: str, times: list[Column], support: float, **roles: Column | None) -> Answer:
    settings = [("layout", layout), *(("column", "times", column.header) for column in times)]
    return Answer(support, _WIDE[layout], settings, use(**roles), "" if support > NAMED - 1 else "open")


def _labels(e: Evidence) -> Column | None:
    """Return the first column, if it labels rows as starts and ends, and each other column is a system."""
    first, *rest = e.table.columns
    systems = len(rest) > 1 and all(c.could_be_times and (not e.role(c) or system_label(c.label)[1]) for c in rest)
    return first if systems and any(known.edge_label(text) != "failure" for text in first.codes) else None


def _column_for_each_system(e: Evidence) -> Answers:
    numeric, clock = [column for column in e.free if column.could_be_times], e.said.clock
    if e.said.times:
        yield _wide("system_columns", [], NAMED, event=_labels(e))
        yield from (_wide(layout, [], NAMED, system=e.one("system")) for layout in ("system_rows", "meters"))
    if e.said.times or "time" in e.named or e.said.readings or len(numeric) < 2:
        return
    if labels := _labels(e):
        # Such a table gives its starts and ends first. An End further down may be one system's event.
        sure = (
            e.said.layout
            or any(system_label(c.label)[1] for c in numeric)
            or known.edge_label(labels.cells[0]) != "failure"
        )
        yield _wide("system_columns", [c for c in numeric if c is not labels], NAMED if sure else 3, event=labels)
        return
    for failed in [*e.best("system"), *(c for c in e.free if not (is_remark(c.label) or "system" in e.said.columns))]:
        names = {system_key(text) for text in failed.codes} - {"", "0"}
        meters = [c for c in numeric if c is not failed and (system_key(c.header) in names or system_label(c.label)[1])]
        matched = names & {system_key(c.header) for c in meters if not known.numbers_a_failure(c.label)}
        if len(meters) > 1 and matched and (matched == names or failed in e.best("system")):
            yield _wide("meters", meters, NAMED, system=failed)
            return
    systems = [column for column in numeric if system_label(column.label)[1]]
    if not (headed := len(systems) > 1 and e.one("time") in (None, *systems)):
        systems = [column for column in numeric if not (e.one("time", "date") or column.numbers_rows)]
    full = all(all(column.cells) for column in systems)
    lists = (not (e.role(c) or e.order(c).falls or (np.diff(np.isnan(c.values) * 1) < 0).any()) for c in systems)
    if headed or (len(systems) > 1 and all(lists)):
        support = NAMED if headed else 0.5 if full else 4
        yield from [_wide("system_columns", systems, support)] * (clock != "meters")
        yield from [_wide("meters", systems, support - 0.1)] * (clock == "meters" or (full and not clock))


def _row_for_each_system(e: Evidence) -> Answers:
    """Find columns side by side whose headers are one series, or whose values rise along each row and then stop."""
    system, extra = e.one("system"), e.table.overflow
    usable = [c for c in e.table.columns if c in extra or c in e.free or c is e.named.get("time")]
    usable = [c for c in usable if c.could_be_times and c is not system and e.role(c) not in ("start", "end")]
    names = system or next((c for c in e.free if len(c.distinct) == e.rows and not (c.numeric or c.dated)), None)

    def rises(a: Column, b: Column) -> bool:
        return bool((np.isnan(b.values) | (b.values >= a.values)).all())

    def alike(a: Column, b: Column) -> bool:
        stems = {re.sub(r"[\W\d_]", "", column.label.casefold()) for column in (a, b)}
        return not b.label or len(stems) == 1 or (not a.label and _is_ragged([a]) and e.role(b) == "time")

    for series in _runs(usable, alike) if e.rows and not e.said.readings else ():
        numbered = system and all(known.numbers_a_failure(c.label) for c in series) and 0 not in series[0].values
        rising, ragged = all(map(rises, series, series[1:])), _is_ragged(series)
        repeated, clock = system and len(system.distinct) < e.rows, series[1].label and e.one("time", "date")
        listing = (rising and (ragged or not clock)) or (ragged and not all(column.label for column in series))
        if (numbered and ragged) or (not repeated and (numbered or listing)):
            # Past the end of the header, 1,200 is more likely one number than two failures.
            beyond = [text for column in series if column in extra for text in column.sample]
            unsure = not (rising or numbered) or (beyond and all(re.fullmatch(r"\d{3}(\.\d*)?", t) for t in beyond))
            if names or not beyond:
                sure = not unsure and (numbered or ragged or not series[1].label or series[2:])
                yield _wide("system_rows", series, NAMED if sure else 3 if rising else 10, system=names)
                return
    for series in _runs([c for c in usable if not (e.role(c) or c in extra)], rises) if e.rows > 1 else ():
        whole = sum(all(column.cells) for column in series)
        # Where a familiar column names the systems, each must have one row, and no header but `Age` may name a clock.
        listed = not system or (len(system.distinct) == e.rows and all(map(_is_age, e.best("time"))))
        support = (6 if _is_ragged(series) else 0.5 + 2 * bool(system and series[3:])) + FAMILIAR * bool(system)
        for skipped in range(min(3, whole, len(series) - 2 + _is_ragged(series)) * listed):
            yield _wide("system_rows", series[skipped:], support - skipped, system=names)


def _is_age(column: Column) -> bool:
    """A column headed `Age` is as often a trait of the unit as its clock."""
    return column.words == ["age"]


def _is_ragged(columns: list[Column]) -> bool:
    return any(text in column.distinct for column in columns for text in NO_TIME)


def _runs(columns: list[Column], follows: Callable[[Column, Column], bool]) -> list[list[Column]]:
    runs: list[list[Column]] = []
    for column in columns:
        if not (runs and runs[-1][-1].index == column.index - 1 and follows(runs[-1][-1], column)):
            runs.append([])
        runs[-1].append(column)
    return [run for run in runs if run[1:]]


def _mode_summary(e: Evidence) -> Answers:
    if e.one("first") and e.one("mode", "class") and e.one("failures") and not (e.one("time") or e.said.readings):
        yield from by_headers(e, NAMED, ["first", "failures"], [("layout", "modes")])


def _trials(e: Evidence) -> Answers:
    """Find a column of results, where each row is one trial."""
    number = e.named.get("trial") or next((c for c in e.free if known.numbers_trials(c.label) and c.integers), None)
    time, size = e.one("time", "gap", "end", "length"), e.one("trials", "cumulative_trials")
    named = e.named.get("result")
    if e.said.readings or (not named and (size not in (None, number) or "time" in e.named)):
        return
    headed = [*e.best("result"), *e.best("event"), *(e.best("failures") + e.best("successes") if number else [])]
    counting = time and not (unit_in(time.label) or e.one("system")) and time.cells[:1] == ["1"] and time.numbers_rows
    measured = (c for c in e.free if c.numeric and not (e.role(c) or is_remark(c.label) or c.numbers_rows or c.flags))
    for column in dict.fromkeys([*headed, *e.free]):
        meanings = {RESULTS.get(key) for key in column.keys}
        worded = "success" in meanings and (column in headed or None not in meanings)
        flagged = column in headed and (len(column.flags) == 2 or "success" in e.said.values.values())
        in_sequence = counting and worded and sum(RESULTS.get(key_of(text)) == "success" for text in column.sample) > 1
        untimed = time in (None, number) and (number or not e.one("date") or column in e.best("result"))
        order = use(trial=number or (time if in_sequence else None)) or use(date=e.one("date"))
        answer = Answer(NAMED, "each row is one trial", use(result=column), [("layout", "trials"), *order])
        if named or in_sequence or ((worded or flagged) and untimed):
            sure = named or number or not any(measured) or e.role(column) == "result"
            yield answer if sure else answer._replace(support=2)
            return
        if untimed and column is not number and ("success" in meanings or len(column.keys) == 2):
            support = 3 if number and number.numbers_rows else -2
            yield from [answer._replace(support=support, level="open")] * (not is_remark(column.label))


def _batches(e: Evidence) -> Answers:
    counts, size = e.one(*_COUNTS, "successes"), e.one("trials", "cumulative_trials")
    if counts and size and not e.one("end", "length"):
        roles = ["trials" if e.one("trials") else "cumulative_trials", *(_COUNTS if e.one(*_COUNTS) else ["successes"])]
        yield from by_headers(e, NAMED, roles, [("layout", "batches")])
    elif not e.one("time", "date", "end", "length"):
        whole = [c for c in e.matches if c.integers and not (c.numbers_rows or is_remark(c.label))]
        for trials, failed in permutations(whole if len(whole) == 2 else (), 2):
            if size in (None, trials) and counts in (None, failed) and (failed.values <= trials.values).all():
                when, roles_of = f"{trials} counts trials and {failed} failures", use(trials=trials, failures=failed)
                yield Answer(-1 + bool(size or counts), when, roles_of, [("layout", "batches")], "open")


def _rsrat(e: Evidence) -> Answers:
    """In Rsrat, `time` is an interval's length, `fault` its count, and `type` 1 where it ends in a failure."""
    time, fault, kind = map(e.table.named, ("time", "fault", "type"))
    if time and fault and kind and fault.integers and kind.keys <= {"0", "1"} and not (e.said.columns or e.said.ignore):
        zero = "end" if kind.cells.count("0") == 1 and kind.cells[-1] == "0" and not any(fault.integers) else "ignore"
        flags: list[Setting] = [*use(event=kind), ("value", "1", "failure"), ("value", "0", zero)]
        if any(fault.integers):
            yield Answer(NAMED, implied=[("layout", "lengths"), *use(length=time, failures=fault), *flags])
        else:
            level: Level = "" if e.said.between else "open"
            yield Answer(NAMED, ask.BETWEEN, [("between",)], use(time=time) + flags, level, "between")


def _lengths(e: Evidence) -> Answers:
    counts, length, time, end, date = e.one(*_COUNTS), e.one("length"), e.one("time"), e.one("end"), e.one("date")
    if not (counts and length) or "count" in e.named or e.said.readings:
        return
    axis, words, named = time or date, set(length.words), "length" in e.named
    period = time is None or unit_in(time.label) in known.CALENDAR_UNITS or e.rank(time) == -2
    beside = date and not time and "interval" not in words and counts.keys == {"1"}
    # Beside scattered dates that all have failures, a `Duration` may be the outage's and not the test's.
    outage = "duration" in words and not {"interval", "test"} & words and "0" not in counts.distinct and not named
    if named or (period and not beside and (not end or end.dated)):
        for answer in by_headers(e, NAMED, ["length", *_COUNTS], [("layout", "lengths")]):
            doubtful = Answer(4, f"{length} is test time", use(length=length), answer.implied, "open")
            yield doubtful if outage and axis and e.rows > 2 and not e.timeline(axis).even else answer


def _intervals(e: Evidence) -> Answers:
    time, start, end, layout = e.one("time"), e.one("start"), e.one("end"), [("layout", "intervals")]
    if not e.one(*_COUNTS) or "count" in e.named or e.said.readings:
        return
    if not end and (ranges := [c for c in e.matches if c.sample and all(map(RANGE.fullmatch, c.sample))]):
        yield from by_headers(e, NAMED, _COUNTS, [*layout, *use(end=ranges[0])])
    worded = any({"failure", "end"} == {known.EVENTS.get(key) for key in column.keys} for column in e.table.columns)
    if not end or ("end" not in e.named and (worded or (time and (end.dated or len(end.distinct) < e.rows)))):
        return
    if "end" not in e.named and any(len(column.flags) == 2 for column in e.best("event") if e.rank(column) >= 1):
        return
    if start and start.cells == end.cells and e.one("failures"):
        yield Answer(NAMED, implied=[*use(time=end, count=e.one("failures")), ("column", "start", "none")])
    elif e.said.between and not start:
        yield from by_headers(e, NAMED, _COUNTS, [("layout", "lengths"), *use(length=end)])
    else:
        edges = ["start", "end"] if start and start.dated == end.dated else ["end"]
        # For several systems, counts of 0 and 1 may only say which stretches end in a failure.
        flagged = start and e.one("system") and all(column.flags for column in e.best("failures")) and not e.said.clock
        yield from by_headers(e, NAMED - 1 if flagged else NAMED, edges + _COUNTS, layout)


def _clocks(e: Evidence) -> Answers:
    """Propose each column that could hold the time of each row."""
    said, dates = e.said, e.days() if e.said.readings else e.best("date")
    if said.readings:
        own = next((column for column in e.best("time") if column not in dates), None)
        yield from (Answer(FAMILIAR, f"{c} is the date", use(date=c), use(time=own)) for c in dates)
        yield from [Answer(0, implied=use(time=own))] * bool(own and not dates)
        return
    named = e.named.get("time") or (e.named.get("end") if said.layout in ("spans", "intervals") else None)
    headers = dict.fromkeys(dates if said.clock == "calendar" else (), FAMILIAR)
    headers = headers or ({named: FAMILIAR} if named else _header_supports(e))
    supports = {column: support + _clock_structure(e, column) for column, support in headers.items()}
    ordered = any(headers[c] >= FAMILIAR and (supports[c] >= FAMILIAR + 1.5 or e.one(*_COUNTS)) for c in headers)
    for column, support in supports.items():
        guessed = headers[column] <= 0 and not e.role(column) and column not in dates
        support -= 3 * (guessed and ordered)  # A familiar clock that runs forward leaves little room for a guess.
        if support < max(supports.values()) - (4 if column in dates else 9):
            continue
        years = column.could_be_years and not e.one(*_COUNTS) and (guessed or unit_in(column.label) == "year")
        level: Level = "" if not guessed else "open" if is_remark(column.label) else "guessed"
        answer = Answer(support, level=level, code="no-header" * guessed)
        if column in dates or years:
            unused = [("column", "time", "none")]
            yield answer._replace(when=f"{column} is the date", settings=use(date=column), implied=unused)
        if column not in dates and (guessed or not years):
            yield answer._replace(support=support - years, when=f"{column} is the test time", settings=use(time=column))


def _header_supports(e: Evidence) -> dict[Column, float]:
    """Rank the headers: a cumulative time, then any time, then a date or an end, and then one that is not known."""
    gaps, best, dates = e.best("gap"), e.best("time"), e.best("date")
    if gaps and (e.said.between or not (best or (dates and e.rank(gaps[0]) < 0))):
        return dict.fromkeys(gaps, FAMILIAR)
    top = e.rank(best[0]) if best else -9
    aged = bool(best) and _is_age(best[0])
    lead = FAMILIAR if top >= 0 and not aged else 3.0
    supports = dict.fromkeys(dates, -2.0 if best else FAMILIAR) | dict.fromkeys(gaps, 3.0 if aged else 0.5)
    supports |= dict.fromkeys(e.best("end"), -4.0 if dates or (best and not aged) else 3.0)
    for column in () if "time" in e.said.columns else e.free:
        behind = (top - e.rank(column)) * (1 + _is_age(column))
        if e.role(column) == "time":
            supports[column] = lead - (0 if not behind else 2 if behind <= 1 else 8 if e.rank(column) == -2 else 4)
        elif column.numeric and not (e.role(column) or known.measures_no_test(column.label)):
            few = len(column.distinct) <= max(2, e.rows / 2) < e.rows
            supports[column] = -2.5 * is_remark(column.label) - 4 * few - 4 * column.numbers_rows
    return supports


def _clock_structure(e: Evidence, axis: Column) -> float:
    """Times rise, over all rows or for each system. A column that never changes for a system is not its clock."""
    labels, others = [c for c in e.labels if c is not axis], [c for c in e.matches if c.numeric and c is not axis]
    groupings = [None, *(by for by in labels if e.role(by) == "system" or e.restarts(axis, by))]
    units = (by for by in labels if e.rows - len(by.distinct) >= 2 and not e.order(axis, by).steps)
    constant = any(
        _is_age(axis) or e.role(by) == "system" or any(e.restarts(c, by) for c in others if c is not by) for by in units
    )
    constant = (constant or (e.rows > 2 and len(axis.distinct) == 1)) and not e.one(*_COUNTS)
    summed = not e.role(axis) and e.rows > 2 and any(np.allclose(axis.values.cumsum(), c.values) for c in others)
    return min(3.0, max(e.order(axis, by).evidence for by in groupings) / 2) - 7 * constant - 3 * summed


_MEANINGS = (ask.events, ask.counts, ask.starts, ask.ends, ask.phases, ask.dates, ask.withdrawn)
_OPENINGS: tuple[tuple[Callable[[Evidence], Answers], tuple[Callable[[Draft], Answers], ...]], ...] = (
    (_rsrat, ()),
    (_column_for_each_system, (ask.roles, *_MEANINGS)),
    (_row_for_each_system, (ask.starts, ask.ends)),
    (_mode_summary, (ask.roles,)),
    (_trials, (ask.roles, ask.results)),
    (_batches, (ask.roles, ask.running_totals)),
    (_lengths, (ask.roles, ask.systems, ask.running_totals)),
    (_intervals, (ask.roles, ask.systems, ask.running_totals)),
    (_clocks, (ask.roles, ask.systems, ask.gaps, ask.spans, *_MEANINGS)),
)
"""Each way to propose a layout, with the questions that follow. Once headers name a layout, no later one is tried."""
