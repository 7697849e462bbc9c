"""The rows of a log, placed on one clock."""

import math
from dataclasses import dataclass
from datetime import date

from relgrowth_compile.formatting import compare, given, listed
from relgrowth_compile.logs.failure_log import Clock, Run
from relgrowth_compile.logs.reading import clocks
from relgrowth_compile.logs.reading.calendar import Calendar, calendar_of
from relgrowth_compile.logs.reading.dates import holds_dates
from relgrowth_compile.logs.reading.edges import edges_of
from relgrowth_compile.logs.reading.readings import days_of
from relgrowth_compile.logs.reading.runs import Trace, close_runs, is_observed
from relgrowth_compile.logs.reading.timeline import Timeline
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.diagnostics import quoted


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


def own_history(timeline: Timeline, kinds: list[Meaning], failed: list[int], left_out: set[str]) -> History:
    """Place each row at its own system's time. `failed` lists the rows that hold counted failures."""
    table, options, systems, times = timeline.table, timeline.table.options, timeline.systems, timeline.times
    traces = {system: Trace() for system in timeline.lasts or [""] if system not in left_out}
    edges, calendar = edges_of(timeline, kinds), None
    if timeline.dated:
        starts = {s: min((e.time for e in edges.get(s, ()) if e.opens), default=None) for s in traces}
        calendar = calendar_of(table, timeline.numbers, timeline.role, starts)
        times = list(map(calendar.age, systems, times))
        edges = {s: [edge._replace(time=calendar.age(s, edge.time)) for edge in own] for s, own in edges.items()}
    shared_end = None if options.in_plan and timeline.several else options.end
    for system, trace in traces.items():
        trace.edges, trace.stated_end = edges.get(system, []), shared_end
        if calendar and options.end_date:
            trace.stated_end = calendar.age(system, options.end_date.toordinal())
    for row, (system, time) in enumerate(zip(systems, times, strict=True)):
        if system in traces and time >= traces[system].latest and kinds[row] != "fix":
            traces[system].latest, traces[system].latest_row = time, row
    for row in failed:
        trace = traces[systems[row]]
        trace.last_failure = max(times[row], trace.last_failure or 0.0)
    for trace in traces.values() if calendar and options.end_date else ():
        if (
            trace.stated_end is not None
            and calendar
            and 0 < trace.latest - trace.stated_end < 1 / calendar.days_in_unit
        ):
            trace.stated_end += 1 / calendar.days_in_unit
    runs = close_runs(table, timeline.role, traces)
    table.stop_on_errors()
    if calendar or len(runs) < len(traces) or any(run.windows for run in runs.values()):
        for row in failed:
            if times[row] < 0 or not is_observed(runs.get(systems[row]), times[row]):
                mend = "correct it or the start, or score the failure as non-relevant"
                table.error(row, timeline.role, "not-observed", "the test was not running at this time", mend)
        table.stop_on_errors()
    clock: Clock = "own_age" if timeline.several else "calendar" if calendar else "test_time"
    return History(times, systems, runs, clock, calendar=calendar)


def choose_clock(timeline: Timeline) -> Clock | None:
    """Return the way to put several systems on one clock, or None to leave each at its own age."""
    table, choice = timeline.table, timeline.table.options.clock
    if not timeline.several or choice in ("own_age", "calendar"):
        return None
    if choice == "side_by_side" or choice == "in_turn":
        return choice
    if choice is None and not table.options.in_plan:
        return None
    if timeline.dated:
        return "readings" if choice else None
    if clocks.take_turns(timeline.systems, dates_beside(timeline)):
        return "in_turn"
    if choice is None:
        table.roles.pop("date", None)
    return None if choice is None else "readings" if table.has("date") else "side_by_side"


def dates_beside(timeline: Timeline) -> list[float | None]:
    """Read the dates beside the times, if they are all sound."""
    table = timeline.table
    if timeline.dated:
        return [*timeline.times]
    if not table.has("date") or not holds_dates(table.roles["date"], numbers_too=True):
        return []
    faults, table.faults = table.faults, {}
    days = days_of(table, blanks=True)
    faulty, table.faults = bool(table.faults), faults
    return [] if faulty else days


def combined(timeline: Timeline, history: History, clock: Clock) -> History:
    """Put systems at their own ages on the clock of the equivalent single system."""
    runs, table = history.runs, timeline.table
    if clock == "in_turn":
        order = clocks.turns(runs, history.systems, dates_beside(timeline))
        times = clocks.in_turn(runs, order, history.systems, history.times)
        names = listed([quoted(system) for system in order[:8]] + ["the others"] * (len(order) > 8))
        table.remark("note", table.line(None), "in-turn", f"the systems are taken to run in turn: {names}")
    elif clock == "readings" and history.calendar:
        starts, unit = history.calendar.origins, history.calendar.days_in_unit
        spans = {
            system: tuple(
                (starts[system] / unit + a, starts[system] / unit + b) for a, b in run.windows or [(0, run.end)]
            )
            for system, run in runs.items()
        }
        dated = {system: runs[system]._replace(windows=own) for system, own in spans.items()}
        times, clock = clocks.side_by_side(dated, [day / unit for day in timeline.times]), "side_by_side"
    else:
        times = clocks.side_by_side(runs, history.times)
    open_ended = any(run.termination == "failure" for run in runs.values())
    total = sum(run.observed for run in runs.values())
    last = max((time for time in times if not math.isnan(time)), default=0.0)
    ended = {s for s, time in zip(history.systems, times, strict=True) if compare(time, total) == 0 and s in runs}
    by_failure = open_ended and compare(last, total) == 0 and all(runs[s].termination == "failure" for s in ended)
    run = Run(total, "failure" if by_failure and ended else "time")
    times = [min(time, total) for time in times]
    return History(times, [""] * len(times), {"": run}, clock, len(runs), history.calendar)


def check_through(timeline: Timeline, history: History, closed: bool) -> None:
    """Hold the total time of several systems to a plan's `through`. One clock with an open end runs on to it."""
    table, stated = timeline.table, timeline.table.options.end
    total = sum(run.observed for run in history.runs.values())
    if not stated or not table.options.in_plan or not (timeline.several or history.combined):
        return
    if history.combined and not closed and stated >= total:
        history.runs[""] = Run(stated, "time")
    elif abs(total / stated - 1) > 1e-6:
        message = f"the systems ran for {given(total)} in all, but actuals.through is {given(stated)}"
        mend = (
            f"give each system an end row or, if times are totals, use {table.options.how('column', 'system', 'none')}"
        )
        table.stop(None, "system", "two-ends", message, mend)
