"""The one timeline that every model runs on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from relgrowth_compile.derive.solving.calendar import PhaseDates, lag_for_delay, place, weekly_rate
from relgrowth_compile.derive.solving.goals import check_length
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem
from relgrowth_compile.spec.plan import Phase
from relgrowth_compile.spec.scalars import days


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
