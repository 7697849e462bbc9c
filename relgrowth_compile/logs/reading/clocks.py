"""When each system's test began and ended, and the clock that its failures are put on."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from relgrowth_compile.formatting import compare, given, listed
from relgrowth_compile.logs.failure_log import Clock, Run
from relgrowth_compile.logs.options import year_of, year_start
from relgrowth_compile.logs.reading.view import View
from relgrowth_compile.methods import crow_amsaa
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.diagnostics import quoted
from relgrowth_compile.spec.scalars import DAYS_IN, unit_name

_DAYS_IN = {**DAYS_IN, "hour": 1 / 24, "minute": 1 / 1440}


class Edge(NamedTuple):
    """A start or an end of observation."""

    time: float
    opens: bool
    row: int


@dataclass
class _Trace:
    """What the rows say of one system."""

    edges: list[Edge]
    latest: float = 0.0
    latest_row: int | None = None
    last_failure: float | None = None
    stated_end: float | None = None


@dataclass(frozen=True)
class Calendar:
    """Dates as time since the test began. A point on it is a day number or, with `years`, a decimal year."""

    origins: dict[str, float]
    step: float
    """One unit of test time."""
    years: bool

    @property
    def origin(self) -> date | None:
        first, *others = set(self.origins.values())
        return None if others else year_start(first) if self.years else date.fromordinal(int(first))

    def age(self, system: str, point: float) -> float:
        return round((point - self.origins.get(system, math.nan)) / self.step, 8)


def calendar_of(view: View, role: str, starts: dict[str, float | None], first: float) -> Calendar:
    """Count time from each system's own start, or else from the date that the user gives."""
    options, years = view.options, not view.roles[role].could_be_dates
    if years and not view.roles[role].could_be_years:
        view.stop(None, role, "date", "these are not dates", f"name it with {options.how('column', 'time', 'HEADER')}")
    view.numbers.unit = view.numbers.unit or ("years" if years else "days")
    unit, readings = unit_name(view.numbers.unit), options.how("readings", "FILE")
    if unit not in DAYS_IN and not (unit in _DAYS_IN and options.clock == "calendar"):
        mend = f"if you have dated meter readings, use {readings}"
        mend += f"; if the test ran around the clock, use {options.how('clock', 'calendar')}" * (unit in _DAYS_IN)
        view.stop(None, role, "unit", f"the log has dates, but the plan is in {view.numbers.unit}", mend)
    stated = options.start and (year_of(options.start) if years else options.start.toordinal())
    origins = {system: point for system, start in starts.items() if (point := start or stated)}
    if len(origins) < len(starts):
        day = year_start(int(first)) if years else date.fromordinal(int(first))
        mend = f"give the date on which the test began with {options.how('start', 'DATE')}; to count operating time "
        mend += f"and not days, give dated meter readings with {readings}"
        choice = {f"the test began on {day}, as late as the log allows": [("start", day)]}
        view.ask(None, role, "no-start", "when the test began", choice, mend)
    return Calendar(origins, _DAYS_IN[unit] / (DAYS_IN["year"] if years else 1), years)


@dataclass(frozen=True)
class Events:
    """A log's rows: when each happened, to which system, and what it records."""

    view: View
    role: str
    """Of the column that the times come from."""
    times: list[float]
    """NaN where a row has none."""
    systems: list[str]
    kinds: list[Meaning]
    dated: bool
    lasts: dict[str, float]
    """Each system's latest time."""
    failed: list[int] = field(default_factory=list)
    """The rows that hold counted failures."""
    left_out: set[str] = field(default_factory=set)
    """The systems that a filter leaves out."""


@dataclass
class History:
    times: list[float]
    """Of each row."""
    systems: list[str]
    runs: dict[str, Run]
    clock: Clock
    combined: int | None = None
    calendar: Calendar | None = None

    @property
    def origin(self) -> date | None:
        return self.calendar.origin if self.calendar else None


def own_history(events: Events) -> History:
    """Place each row at its own system's time."""
    view, systems, times = events.view, events.systems, events.times
    edges, calendar = _spans(events) if events.role == "end" else _edges(events), None
    traces = {system: _Trace(edges.get(system, [])) for system in events.lasts or [""] if system not in events.left_out}
    named = len(traces)
    traces |= _unlisted(view, named)
    if events.dated:
        starts = {s: min((e.time for e in trace.edges if e.opens), default=None) for s, trace in traces.items()}
        calendar = calendar_of(view, events.role, starts, min((t for t in times if t == t), default=1e3))
        times = _on_the_calendar(events, calendar, traces)
    for row, (system, time) in enumerate(zip(systems, times, strict=True)):
        if system in traces and time >= traces[system].latest and events.kinds[row] != "fix":
            traces[system].latest, traces[system].latest_row = time, row
    for row in events.failed:
        if times[row] >= ((trace := traces[systems[row]]).last_failure or 0.0):
            trace.last_failure = times[row]
    _give_ends(events, calendar, traces, named)
    runs = _close_runs(view, events.role, traces)
    for row in events.failed if calendar or len(runs) < len(traces) or any(r.windows for r in runs.values()) else ():
        run = runs.get(systems[row])
        if not (run and any(start <= times[row] <= end for start, end in run.windows or [(0, math.inf)])):
            mend = "correct it or the start, or score the failure as non-relevant"
            view.error(row, events.role, "not-observed", "the test was not running at this time", mend)
    view.stop_on_errors()
    _remark_on_ends(events, runs, ended=any(not edge.opens for own in edges.values() for edge in own))
    clock: Clock = "own_age" if max(len(events.lasts), len(traces)) > 1 else "calendar" if calendar else "test_time"
    return History(times, systems, runs, clock, calendar=calendar)


def _unlisted(view: View, named: int) -> dict[str, _Trace]:
    """Add the systems of the fleet that have no row. No log can give their names."""
    size = view.options.systems or named
    if size < named:
        message = f"the log has {named:,} systems, but the fleet's size is given as {size:,}"
        view.stop(None, "system", "fleet-size", message, "count every system, with or without a failure")
    return {f"unlisted {number + 1}": _Trace([]) for number in range(size - named)}


def _on_the_calendar(events: Events, calendar: Calendar, traces: dict[str, _Trace]) -> list[float]:
    """A date stands for its first moment. No model can fit a failure at time 0, so that one is put in mid-period."""
    times = list(map(calendar.age, events.systems, events.times))
    for system, trace in traces.items():
        trace.edges = [edge._replace(time=calendar.age(system, edge.time)) for edge in trace.edges]
    if first := [row for row in events.failed if times[row] == 0]:
        whole = calendar.years and bool(events.view.roles[events.role].integers)
        for row in first:
            times[row] = (0.5 if whole or not calendar.years else 0.5 / DAYS_IN["year"]) / calendar.step
        message = f"a failure in the test's first {'year is put at midyear' if whole else 'day is put at noon'}"
        events.view.remark("note", first[0], "first-day", message, "give its time of day, if that is known")
    return times


def _give_ends(events: Events, calendar: Calendar | None, traces: dict[str, _Trace], named: int) -> None:
    """Tell each system the end that the user gives. The first `named` have rows in the log."""
    view, options, every = events.view, events.view.options, list(traces.values())
    # A unit that has one row for its whole life does not run on after its failure.
    lives = options.layout == "units"
    ongoing = every[named:] + [t for t in every[:named] if not lives and not (t.edges and not max(t.edges).opens)]
    end, last = options.end, options.end_date
    if calendar and calendar.years and end and end > max(calendar.origins.values()):
        last, end = year_start(end), None
    if options.through and len(every) == 1:
        end = options.through
    elif options.through and options.systems and ongoing:
        edges = (edge[:2] for trace in every for edge in trace.edges)
        spent = sum(-time if opens else time for time, opens in edges)
        spent += sum(trace.latest for trace in every[:named] if lives and all(edge.opens for edge in trace.edges))
        end = (options.through - spent) / len(ongoing)
    elif not (end or last) and every[named:]:
        ends = {edge.time for trace in every for edge in trace.edges if not edge.opens}
        if len(ends) != 1:
            mend = f"give it with {options.how('end_date', 'DATE') if calendar else options.how('end', 'TIME')}"
            view.stop(None, None, "no-test-time", "the log does not show how long the unlisted systems ran", mend)
        end, ongoing = ends.pop(), every[named:]
    for trace in ongoing if every[1:] else every:
        trace.stated_end = end
    if calendar and last:
        point = year_of(last) if calendar.years else last.toordinal()
        # An event during the last day shows that the test ran through it, for every system.
        point += not calendar.years and any(0 < time - point < 1 for time in events.times)
        for system, trace in traces.items():
            trace.stated_end = None if lives and trace.latest_row is not None else calendar.age(system, point)


def _edges(events: Events) -> dict[str, list[Edge]]:
    """Gather the starts and ends that the log gives, in rows or in columns of their own."""
    view, found = events.view, dict[tuple[str, float, bool], int]()
    for row, kind in enumerate(events.kinds):
        if kind != "failure" and kind in ("start", "end") and not math.isnan(events.times[row]):
            found.setdefault((events.systems[row], events.times[row], kind == "start"), row)
    for role in filter(view.has, ("start", "end")):
        for row, time in enumerate((view.days if events.dated else view.times)(role, blanks=True)):
            if time is not None:
                found.setdefault((events.systems[row], time, role == "start"), row)
    edges: dict[str, list[Edge]] = {}
    for (system, time, opens), row in found.items():
        edges.setdefault(system, []).append(Edge(time, opens, row))
    return edges


def _spans(events: Events) -> dict[str, list[Edge]]:
    """Read rows that each cover a stretch of observation, and end in a failure or not."""
    view, edges, reached = events.view, dict[str, list[Edge]](), dict[str, float]()
    starts = (view.days if events.dated else view.times)("start", blanks=True)
    view.stop_on_errors()
    for row in sorted(range(len(starts)), key=lambda row: (events.times[row], starts[row] or 0.0)):
        system, start, end = events.systems[row], starts[row] or 0.0, events.times[row]
        own = edges.setdefault(system, [])
        if start < reached.get(system, 0.0) or start > end:
            mend = "start each row at or after the end of the one before it"
            view.error(row, "start", "interval", "this stretch overlaps another, or ends before it starts", mend)
        elif system not in reached or start > reached[system]:
            own += [Edge(reached[system], False, row)] if system in reached else []
            own.append(Edge(start, True, row))
        reached[system] = end
        if end == events.lasts[system] and events.kinds[row] != "failure":
            own.append(Edge(end, False, row))
    return edges


def _close_runs(view: View, role: str, traces: dict[str, _Trace]) -> dict[str, Run]:
    runs = {}
    for system, trace in traces.items():
        windows = list(_windows(view, role, trace))
        stated, (start, own) = trace.stated_end, windows[-1]
        end = own if own is not None else stated
        if own is not None and stated and len(traces) == 1 and compare(own, stated):
            message = f"the log ends at {given(own)}, but its end is given as {given(stated)}"
            view.error(max(trace.edges).row, role, "two-ends", message, "make them agree, or give only one")
        elif end is not None and compare(end, trace.latest) < 0:
            message = f"{given(trace.latest)} is after the end of the test, {given(end)}"
            view.error(trace.latest_row, role, "after-end", message, "correct this time, or end the test after it")
        elif max(end or 0.0, trace.latest) <= start and not (len(traces) > 1 and own is not None) and not windows[1:]:
            mend = f"say how long the test ran with {view.options.how('end', 'TIME')}, or with an end row"
            view.error(trace.latest_row, None, "no-test-time", "the log shows no test time", mend)
        last = max(end or 0.0, trace.latest)
        closed = [(opened, last if shut is None else shut) for opened, shut in windows]
        spans = tuple((opened, shut) for opened, shut in closed if shut > opened)
        if spans:
            timed = end is not None or trace.last_failure != trace.latest
            whole = len(spans) == 1 and spans[0][0] == 0
            runs[system] = Run(spans[-1][1], "time" if timed else "failure", () if whole else spans)
    if not runs and not view.faults:
        view.error(None, None, "no-test-time", "the log shows no test time", "give each system an end after its start")
    return runs


def _windows(view: View, role: str, trace: _Trace) -> Iterator[tuple[float, float | None]]:
    """Pair starts with ends. A window that starts where the last one ends is part of it."""
    edges = sorted({edge[:2]: edge for edge in reversed(trace.edges)}.values())
    start, end = edges[0].time if edges and edges[0].opens else 0.0, None
    if len(edges) == 2 and edges[0].time == edges[1].time:
        edges, start = edges[:1], edges[0].time
    for before, edge in zip([None, *edges], edges, strict=False):
        if before and before.opens == edge.opens:
            what, code = ("starts", "two-starts") if edge.opens else ("ends", "two-ends")
            message = f"row {view.lines[before.row]} already {what} this test, at another time"
            view.error(edge.row, "event" if view.has("event") else role, code, message, _one_each(view, edge))
        elif edge.opens and end is not None and compare(edge.time, end):
            yield start, end
            start = edge.time
        end = None if edge.opens else edge.time
    yield start, end


def _one_each(view: View, edge: Edge) -> str:
    mend = "keep one end row for each system, or put a start row between two ends"
    if view.has("event") and not edge.opens and (text := view.cells("event")[edge.row]):
        mend += f"; if {quoted(text)} only shows test time, use {view.options.how('value', text, 'ignore')}"
    return mend


def observed_by(run: Run, time: float) -> float:
    """Return how long a system had been observed, at one of its own times."""
    if not run.windows:
        return min(time, run.end)
    return sum(max(0.0, min(time, end) - start) for start, end in run.windows)


def _remark_on_ends(events: Events, runs: dict[str, Run], ended: bool) -> None:
    view, options, several = events.view, events.view.options, len(runs) > 1
    how = options.how
    if options.layout == "units":
        return
    if open_ended := [quoted(system) for system, run in runs.items() if run.termination == "failure"]:
        mend = f"if it ran on, add an end row or use {how('end_date', 'DATE') if events.dated else how('end', 'TIME')}"
        message = "no end is given, so the test is taken to stop at its last failure (failure-terminated)"
        if several:
            message = f"times are taken as each system's own, and for {listed(open_ended[:5])} {message}"
            mend += f"; if times are totals over all systems, use {how('column', 'system', 'none')}"
        view.remark("warning" if several else "note", None, "failure-terminated", message, mend)
    if several and not (ended or options.systems or options.layout != "events"):
        message = f"the log has no end rows, so a system that never failed would be missing from these {len(runs):,}"
        mend = f"give the size of the fleet with {how('systems', 'N')}"
        view.remark("note" if options.in_plan else "warning", None, "systems-missing", message, mend)


def combined(events: Events, history: History) -> History:
    """Put systems at their own ages on the clock of the equivalent single system."""
    runs, view, calendar = history.runs, events.view, history.calendar
    clock: Clock = "in_turn" if view.options.clock == "in_turn" else "side_by_side"
    if clock == "in_turn":
        days = events.times if events.dated else view.roles["date"].values.tolist() if view.has("date") else []
        order = _turns(runs, history.systems, days)
        before = dict(zip(order, accumulate((runs[system].observed for system in order), initial=0.0), strict=False))
        rows = zip(history.systems, history.times, strict=True)
        times = [before[system] + observed_by(runs[system], time) if system in runs else 0.0 for system, time in rows]
        names = listed([quoted(system) for system in order[:8]] + ["the others"] * (len(order) > 8))
        view.remark("note", None, "in-turn", f"the systems are taken to run in turn: {names}")
    elif calendar and view.options.clock == "equivalent":
        shifts = {system: origin / calendar.step for system, origin in calendar.origins.items()}
        moments = [shifts.get(system, 0.0) + time for system, time in zip(history.systems, history.times, strict=True)]
        times = side_by_side(runs, moments, shifts)
    else:
        times = side_by_side(runs, history.times)
    total = sum(run.observed for run in runs.values())
    ended = {s for s, time in zip(history.systems, times, strict=True) if s in runs and compare(time, total) == 0}
    run = Run(total, "failure" if ended and all(runs[system].termination == "failure" for system in ended) else "time")
    return History([min(time, total) for time in times], [""] * len(times), {"": run}, clock, len(runs), calendar)


def side_by_side(runs: dict[str, Run], times: Sequence[float], shifts: Mapping[str, float] = {}) -> list[float]:
    """Take every system to be as old as the one that failed, or with `shifts` to have begun at its own time."""
    own = ((shifts.get(system, 0.0), run.windows or [(0.0, run.end)]) for system, run in runs.items())
    spans = [(shift + start, shift + end) for shift, windows in own for start, end in windows]
    return list(crow_amsaa.observed_by(np.asarray(times, dtype=float), *np.transpose(spans)).tolist())


def _turns(runs: dict[str, Run], systems: Sequence[str], days: Sequence[float]) -> list[str]:
    """Order systems by their dates; or as the log lists them, if it lists each whole; or by their names."""
    dated = sorted((day, system) for day, system in zip(days, systems, strict=False) if not math.isnan(day))
    firsts = {system: day for day, system in reversed(dated)}
    if firsts.keys() >= runs.keys():
        return sorted(runs, key=firsts.__getitem__)
    as_listed = [system for system, _ in groupby(systems) if system in runs]
    if len(as_listed) == len(runs):
        return as_listed
    return sorted(runs, key=lambda name: [part.zfill(20) for part in re.split(r"(\d+)", name)])
