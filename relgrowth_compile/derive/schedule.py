"""The one timeline that every model runs on: phases in cumulative test time, and on the calendar."""

import calendar
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from relgrowth_compile.derive.goals import check_length
from relgrowth_compile.methods.timeline import CalendarPeriod, accrued_after
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem
from relgrowth_compile.spec.plan import Phase
from relgrowth_compile.spec.scalars import calendar_span, days

_OVERLAP_ALLOWED = 3
"""Days. Months differ in length, so a start may fall this far before the previous end."""


@dataclass(frozen=True)
class PhaseDates:
    """A phase's place on the calendar, as far as the plan gives it. Each end date is the first day after."""

    length: float
    days: float | None
    idle_before: float
    """Days since the previous phase stopped testing."""
    cap_days: float
    start: date | None
    end: date | None
    cap_end: date | None
    overlaps: bool


def weekly_rate(phase: Phase) -> float | None:
    """Return the test time that the phase's resources deliver in a week."""
    if not (phase.units and phase.hours_per_week and phase.efficiency):
        return None
    return phase.units * phase.hours_per_week * phase.efficiency * (phase.usage_per_hour or 1.0)


def date_after(start: date | None, span: str | None) -> date | None:
    """Return the date that a person would count to: whole months land on the same day of the month."""
    if start is None or span is None:
        return start
    amount, unit = calendar_span(span)
    months = amount * {"month": 1, "year": 12}.get(unit, math.nan)
    if not months.is_integer():
        return start + timedelta(days=round(days(span)))
    year, month = divmod(start.year * 12 + start.month - 1 + int(months), 12)
    return date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def place(phases: Sequence[Phase], lengths: Sequence[float]) -> list[PhaseDates]:
    all_dates: list[PhaseDates] = []
    last_day: float | None = None
    for index, (phase, length) in enumerate(zip(phases, lengths, strict=True)):
        previous = all_dates[-1] if all_dates else None
        rate = weekly_rate(phase)
        duration = phase.duration or (f"{7 * length / rate:.10f} days" if rate else None)
        span = days(duration) if duration else None
        cap_duration = phase.cap.duration if phase.cap else None
        free_from = previous.cap_end if previous else None
        start = phase.start or free_from
        _check_dates(index, phase, span, start, previous)
        idle = previous.cap_days if previous else 0.0
        if phase.start and last_day is not None:
            idle = max(idle, phase.start.toordinal() - last_day)
        first_day = last_day + idle if last_day is not None else phase.start.toordinal() if phase.start else None
        last_day = first_day + span if first_day is not None and span is not None else None
        end = date_after(start, duration) if duration else None
        overlaps = bool(start and free_from and (free_from - start).days > _OVERLAP_ALLOWED)
        all_dates.append(
            PhaseDates(length, span, idle, days(cap_duration), start, end, date_after(end, cap_duration), overlaps)
        )
    return all_dates


def _check_dates(index: int, phase: Phase, span: float | None, start: date | None, previous: PhaseDates | None) -> None:
    if span is not None and not 1e-6 <= span <= 36525:
        message = f"{phase.name} would last {'no time at all' if span < 1 else 'over 100 years'}"
        raise ImpossibleError(Problem(("phases", index, "duration"), "range", message, "check its duration and rate"))
    if start and start.year > 2200:
        message = f"{phase.name} would start after the year 2200"
        raise ImpossibleError(Problem(("phases", index), "range", message, "check the durations above it"))
    if phase.start and previous and previous.start and phase.start < previous.start:
        message = f"{phase.name} starts before the phase above it"
        mend = f"list the phases in order, or start it on {previous.cap_end or previous.start} or later"
        raise ImpossibleError(Problem(("phases", index, "start"), "phase-order", message, mend))


def lag_for_delay(phases: Sequence[Phase], all_dates: Sequence[PhaseDates], index: int) -> float:
    """Return the test time that accrues within the fix delay before the end of a phase and its CAP."""
    cutoff = all_dates[index].cap_days - days(phases[index].fix_delay)
    periods, last_day = [], 0.0
    for earlier in range(index, -1, -1):
        dates = all_dates[earlier]
        if last_day <= cutoff + 1e-9:
            break
        if dates.days is None:
            message = (
                f"the fix delay of {phases[index].name} reaches back to {phases[earlier].name}, which has no duration"
            )
            raise ImpossibleError(
                Problem(("phases", earlier), "missing-key", message, "add, say, `duration: 6 months`")
            )
        periods.append(CalendarPeriod(last_day - dates.days, last_day, dates.length))
        last_day -= dates.days + dates.idle_before
    return accrued_after(cutoff, periods)


@dataclass(frozen=True)
class ScheduledPhase:
    """A phase in cumulative test time."""

    phase: Phase
    dates: PhaseDates
    start: float
    end: float
    lag: float | None
    """In test time; None where the phase makes no fixes."""
    fixed_before: float
    fixed_through: float
    """The test time whose modes have been fixed once this phase and its CAP are over."""
    cap_name: str | None

    @property
    def name(self) -> str:
        return self.phase.name

    @property
    def length(self) -> float:
        return self.dates.length

    @property
    def fixes(self) -> bool:
        return self.lag is not None

    def fixed_at(self, time: float) -> float:
        """Return the time that the actual curve has reached, at a time within the phase."""
        return self.fixed_before + (self.fixed_through - self.fixed_before) * (time - self.start) / self.length


def lay_out(measure: Measure, phases: Sequence[Phase], carried_over: float = 0.0) -> tuple[ScheduledPhase, ...]:
    all_dates = place(phases, _lengths(measure, phases))
    schedule = []
    problems: list[Problem] = []
    start, fixed, caps = 0.0, 0.0, 0
    for index, (phase, dates) in enumerate(zip(phases, all_dates, strict=True)):
        end, lag = start + dates.length, None
        if phase.cap or phase.fix_during_test:
            try:
                lag = lag_for_delay(phases, all_dates, index) if phase.fix_delay else phase.lag or 0.0
            except ImpossibleError as error:
                problems += error.problems
        through = _fixed_through(fixed, end, lag, carried_over)
        caps += phase.cap is not None
        cap_name = phase.cap.name or f"CAP {caps}" if phase.cap else None
        schedule.append(ScheduledPhase(phase, dates, start, end, lag, fixed, through, cap_name))
        start, fixed = end, through
    if problems:
        raise ImpossibleError(*problems)
    return tuple(schedule)


def _lengths(measure: Measure, phases: Sequence[Phase]) -> list[float]:
    lengths = [phase.length or _delivered(measure, phase) for phase in phases]
    total, problems = sum(lengths), []
    for index, (phase, length) in enumerate(zip(phases, lengths, strict=True)):
        at = ("phases", index, "length")
        if not max(limits.SMALLEST, 1e-9 * total) <= length <= limits.LARGEST:
            message = f"{phase.name} comes to {measure.time(length)}, out of all scale with a test program"
            problems.append(Problem(at, "range", message, "check the lengths, durations and rates of the phases"))
        try:
            check_length(measure, at, length)
        except ImpossibleError as error:
            problems += error.problems
    if problems:
        raise ImpossibleError(*problems)
    return lengths


def _delivered(measure: Measure, phase: Phase) -> float:
    length = (weekly_rate(phase) or 0.0) * days(phase.duration) / 7
    return float(math.floor(length * (1 + 1e-12))) if measure.one_shot else length


class PhaseRun(NamedTuple):
    """A phase that has begun, by its results."""

    name: str
    time: float
    failures: int
    complete: bool


def retimed(
    schedule: Sequence[ScheduledPhase], lengths: Sequence[float], carried_over: float
) -> tuple[ScheduledPhase, ...]:
    """Return a schedule with other lengths. Each lag stays as it is."""
    phases, start, fixed = [], 0.0, 0.0
    least = 1e-9 * sum(lengths)  # A phase that is skipped keeps its place, and every curve divides by a length.
    for scheduled, length in zip(schedule, lengths, strict=True):
        dates = replace(scheduled.dates, length=max(length, least))
        end = start + dates.length
        through = _fixed_through(fixed, end, scheduled.lag, carried_over)
        phases.append(replace(scheduled, dates=dates, start=start, end=end, fixed_before=fixed, fixed_through=through))
        start, fixed = end, through
    return tuple(phases)


def _fixed_through(before: float, end: float, lag: float | None, carried_over: float) -> float:
    """It never goes backwards."""
    through = before if lag is None else carried_over + end - lag
    return through if through > before + 1e-12 * end else before
