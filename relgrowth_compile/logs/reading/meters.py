"""A dated log, put on test time by dated meter readings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relgrowth_compile.formatting import compare, given, listed
from relgrowth_compile.logs.failure_log import Run
from relgrowth_compile.logs.reading.clocks import Events, History
from relgrowth_compile.logs.reading.evidence import Evidence
from relgrowth_compile.logs.reading.load import Sought, load
from relgrowth_compile.logs.reading.view import View
from relgrowth_compile.logs.reading.vocabulary import is_remark, system_key, system_label
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import quoted

_READINGS = Sought("a date, and a meter reading for each system", ({"system", "time"},), ({"date"}, {"time"}))


class MeterReading(NamedTuple):
    day: float
    hours: float
    system: str
    view: View
    row: int


@dataclass(frozen=True)
class Meter:
    """One system's dated readings, in order. It stands still before the first and after the last."""

    days: list[float]
    hours: list[float]

    def run_by(self, days: Sequence[float]) -> "np.ndarray[tuple[int], np.dtype[np.float64]]":
        """Return the time run since the first reading."""
        return np.asarray(np.interp(days, self.days, self.hours) - self.hours[0])


def by_dates(
    meters: dict[str, Meter], systems: Sequence[str], days: Sequence[float], own: Sequence[float | None]
) -> list[float]:
    """Add up the meters on each row's date. A row's own reading, where it has one, is exact."""
    total, names = np.zeros(len(days)), np.asarray(systems)
    exact = np.array([np.nan if hours is None else hours for hours in own])
    for system, meter in meters.items():
        total += np.where((names == system) & ~np.isnan(exact), exact - meter.hours[0], meter.run_by(days))
    return list(total.tolist())


def metered_history(events: Events) -> History:
    """Interpolate each system's meter at each row's date. Rows that have a reading of their own are readings too."""
    view, options, failed = events.view, events.view.options, events.failed
    days = [day or 0.0 for day in view.days("date")]
    view.stop_on_errors()
    own = [None if events.role == "date" or math.isnan(time) else time for time in events.times]
    readings = _read_table(options.readings, view) if options.readings else []
    systems = _matched(view, {reading.system for reading in readings}, any(hours is not None for hours in own))
    readings += [MeterReading(days[r], hours, systems[r], view, r) for r, hours in enumerate(own) if hours is not None]
    dropped = set(map(system_key, events.left_out))
    started = {systems[row] for row, kind in enumerate(events.kinds) if kind == "start"}
    meters = _meters(view, [reading for reading in readings if reading.system not in dropped], started)
    if (options.systems or len(meters)) != len(meters):
        message = f"there are meter readings for {len(meters):,} systems, but the fleet has {options.systems:,}"
        view.stop(None, None, "fleet-size", message, "give the readings of every system")
    last_day = options.end_date.toordinal() if options.end_date else math.inf
    last_day += any(0 < days[row] - last_day < 1 for row in failed)
    _check_dates(view, meters, systems, days, failed, last_day)
    first_day = min((meter.days[0] for meter in meters.values()), default=0.0)
    for row in (row for row in failed if own[row] is None and days[row] == first_day):
        days[row] += 0.5
        view.remark("note", row, "first-day", "a failure in the test's first day is put at noon")
    ends = {system: float(meter.run_by([min(last_day, meter.days[-1])])[0]) for system, meter in meters.items()}
    if options.clock == "own_age" and len(meters) > 1:
        if not view.has("system"):
            view.stop(None, None, "no-system", "the log does not name the systems", "add a `system` column")
        rows = zip(systems, days, own, strict=True)
        times = [by_dates({s: meters[s]}, [s], [day], [hours])[0] if s in meters else 0.0 for s, day, hours in rows]
        runs = {system.upper(): Run(end, "time") for system, end in ends.items() if end}
        return History(times, [system.upper() for system in systems], runs, "own_age")
    times, total = by_dates(meters, systems, days, own), sum(ends.values())
    if not total:
        view.stop(None, None, "no-test-time", "the meters show no test time", "add a later reading")
    if options.end and compare(options.end, total):
        message = f"the meters add up to {given(total)}, but the end is given as {given(options.end)}"
        view.stop(None, None, "two-ends", message, f"give the last date with {options.how('end_date', 'DATE')}")
    open_ended = not (options.readings or options.end_date or "end" in events.kinds)
    run = Run(total, "failure" if open_ended and any(compare(times[row], total) == 0 for row in failed) else "time")
    return History([min(time, total) for time in times], [""] * len(times), {"": run}, "readings", len(meters))


def _read_table(file: Attachment, log: View) -> list[MeterReading]:
    """Read a row for each reading, or a row for each date with a column for each system."""
    options = log.options.for_another_file(log.numbers.unit)
    evidence = Evidence(load(file, options, _READINGS), options)
    dates, time, system = next(iter(evidence.days()), None), evidence.one("time"), evidence.one("system")
    meters = [time] if system and time and time is not dates else [c for c in evidence.table.columns if c.numeric]
    meters = [
        c for c in meters if c is not dates and (not is_remark(c.header) or system_label(c.header)[1] or not meters[1:])
    ]
    view = View(evidence.table, options, {"date": dates} if dates else {}, meters)
    view.check_whole()
    if not dates:
        view.stop(None, None, "no-header", "the readings have no dates", "add a `date` column")
    if dates.could_be_dates != log.roles["date"].could_be_dates and log.lines:
        view.stop(None, "date", "date", "the log and the readings count days differently", "give dates in both")
    days = view.days("date")
    found = [
        MeterReading(day, hours, system_key(system.cells[row] if system else column.header), view, row)
        for column in meters
        for row, (day, hours) in enumerate(zip(days, view.times(column, blanks=True), strict=True))
        if day is not None and hours is not None
    ]
    if not found and not view.faults:
        view.error(None, None, "no-test-time", "the table has no meter readings", "add a column such as `hours`")
    view.stop_on_errors()
    log.numbers.unit = view.numbers.unit
    return found


def _meters(log: View, readings: list[MeterReading], started: set[str]) -> dict[str, Meter]:
    """Gather each system's readings. A meter is at 0 on the start date, unless it was read by then."""
    by_system: dict[str, list[MeterReading]] = {}
    for reading in sorted(readings, key=lambda reading: reading[:2]):
        by_system.setdefault(reading.system, []).append(reading)
    meters, late, start, how = {}, [], log.options.start, log.options.how
    for system, own in by_system.items():
        for earlier, later in (pair for pair in pairwise(own) if pair[1].hours < pair[0].hours):
            where = f"row {earlier.view.line(earlier.row)} of {earlier.view.table.name}"
            message = f"the meter falls to {given(later.hours)}, from {given(earlier.hours)} on {where}"
            mend = "correct the reading or its date; give running totals, and add on the time of a replaced meter"
            later.view.stop(later.row, None, "meter-falls", message, mend)
        first, points = own[0], [reading[:2] for reading in own]
        if first.hours and system not in started:
            if start and start.toordinal() < first.day:
                points.insert(0, (start.toordinal(), 0.0))
            elif first.view is log:
                mend = f"add a start row for it; if all systems began on one date, use {how('start', 'DATE')}"
                choice = {"the systems ran at the same rate": [("clock", "side_by_side")]}
                log.ask(first.row, "date", "no-start", "when this system began its test", choice, mend)
            else:
                late.append(f"{given(first.hours)} for {quoted(system.upper())}")
        meters[system] = Meter(*map(list, zip(*points, strict=True)))
    if late and not start:
        message = f"test time is counted from the first meter readings: {listed(late[:5])}"
        mend = f"if the meters were at 0 when the test began, give that date with {how('start', 'DATE')}"
        log.remark("warning", None, "meter-start", message, mend)
    return meters


def _matched(view: View, known: set[str], has_own: bool) -> list[str]:
    """Return each row's system, as the readings name it."""
    keys = {text: system_key(text) for text in set(view.cells("system"))}
    if len(known) == 1 and len(set(keys.values())) == 1:
        return [next(iter(known))] * len(view.lines)
    if has_own and not view.has("system") and known:
        mend = f"add a `system` column, or use {view.options.how('column', 'time', 'none')}"
        view.stop(None, "time", "no-system", "the log does not say whose meter this is", mend)
    for row, text in enumerate(view.cells("system")):
        if text and known and keys[text] not in known:
            mend = f"add them, or write one of {listed([quoted(name.upper()) for name in sorted(known)[:8]], 'or')}"
            view.error(row, "system", "no-readings", f"there are no meter readings for {quoted(text)}", mend)
    view.stop_on_errors()
    return [keys[text] for text in view.cells("system")]


def _check_dates(
    view: View, meters: dict[str, Meter], systems: list[str], days: list[float], failed: list[int], last_day: float
) -> None:
    spans = {system: (meter.days[0], meter.days[-1]) for system, meter in meters.items()}
    whole = min((span[0] for span in spans.values()), default=0), max((span[1] for span in spans.values()), default=0)
    for row in failed:
        first, last = spans.get(systems[row], whole)
        if days[row] > last_day:
            view.error(row, "date", "after-end", "this is after the end of the test", "correct it, or the end")
        elif days[row] >= math.floor(last) + 1:
            view.error(row, "date", "no-readings", "this is after the last meter reading", "add a later reading")
        elif days[row] < first:
            mend = f"add an earlier reading, or give the date of the start with {view.options.how('start', 'DATE')}"
            view.error(row, "date", "no-readings", "this is before the first meter reading", mend)
    view.stop_on_errors()
