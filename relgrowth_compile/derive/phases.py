"""The phase table."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Literal

from relgrowth_compile.derive.schedule import ScheduledPhase, weekly_rate
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import number
from relgrowth_compile.methods.resources import systematic_share
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record


class PhaseRow(Record):
    """One phase. Times are cumulative, and each MTBF is before degradation unless it says otherwise."""

    name: str
    length: float
    start: float
    end: float
    lag: float | None
    """In test time, given or worked out from the fix delay. Null where the phase makes no fixes."""
    fixed_through: float
    """The test time whose modes have been fixed once the phase and its CAP are over."""
    cap: str | None
    """The name of the CAP that follows."""
    fix_during_test: bool
    environment: Literal["developmental", "operational"]
    at_start: float
    at_end: float
    after_fixes: float
    target: float | None
    """The author's commitment. It replaces the model's MTBF in the curve, the failures and the threshold."""
    operational_at_start: float | None
    """The planned MTBF after degradation, in an operational phase."""
    operational_at_end: float | None
    expected_failures: float
    max_failures: int
    """The exit threshold: more failures than this put the phase behind its plan."""
    expected_modes: float | None
    """Distinct B-modes by the end of the phase."""
    new_modes: float | None
    """Distinct B-modes first seen in the phase."""
    new_mode_rate: float | None
    """B-modes for each unit of test, at the end of the phase."""
    share_surfaced: float | None
    """The share of the initial B-mode intensity that has been seen by the end of the phase."""
    days: float | None
    first_day: date | None
    last_day: date | None
    cap_last_day: date | None
    weekly_rate: float | None
    """The test time that the phase's resources deliver in a week."""
    hours_per_unit: float | None
    systematic_share: float | None
    """The share of systematic failures that the hours on one unit in this phase would reveal."""


PHASE_COLUMNS: dict[str, Callable[[Measure, PhaseRow], str]] = {
    "After corrective actions": lambda measure, row: measure.cell(row.after_fixes),
    "Expected failures": lambda _, row: number(row.expected_failures, places=1, apart_from=[0, 1]),
}
"""What the document prints between a phase's planned MTBF and its threshold. The data tables have every field."""


def hours_per_unit(solved: SolvedPlan, scheduled: ScheduledPhase) -> float | None:
    usage = scheduled.phase.usage_per_hour or (1.0 if solved.measure.in_hours else None)
    return scheduled.length / usage / scheduled.phase.units if usage and scheduled.phase.units else None


def last_day(end: date | None, first: date | None) -> date | None:
    """Turn the first day after a period into its own last day."""
    return max(first, end - timedelta(days=1)) if end and first else None


def phase_rows(solved: SolvedPlan) -> tuple[PhaseRow, ...]:
    measure, discovery, metric = solved.measure, solved.model.discovery, solved.measure.from_scale
    rows = []
    for scheduled, step in zip(solved.schedule, solved.steps, strict=True):
        phase, dates = scheduled.phase, scheduled.dates
        start, end = solved.surfacing_time(scheduled.start), solved.surfacing_time(scheduled.end)
        expected, hours = solved.expected_failures(scheduled, scheduled.end), hours_per_unit(solved, scheduled)
        degraded = [
            metric(solved.planned(scheduled, time) * solved.retained(scheduled))
            if phase.environment == "operational"
            else None
            for time in (scheduled.start, scheduled.end)
        ]
        rows.append(
            PhaseRow(
                name=scheduled.name,
                length=scheduled.length,
                start=scheduled.start,
                end=scheduled.end,
                lag=scheduled.lag,
                fixed_through=scheduled.fixed_through,
                cap=scheduled.cap_name,
                fix_during_test=phase.fix_during_test,
                environment=phase.environment,
                at_start=metric(step.at_start),
                at_end=metric(step.at_end),
                after_fixes=metric(step.after_fixes),
                target=phase.target,
                operational_at_start=degraded[0],
                operational_at_end=degraded[1],
                expected_failures=expected,
                max_failures=measure.threshold(expected, scheduled.length),
                expected_modes=discovery.modes(end) if discovery else None,
                new_modes=discovery.modes(end) - discovery.modes(start) if discovery else None,
                new_mode_rate=discovery.b_intensity * discovery.unseen(end) if discovery else None,
                share_surfaced=1 - discovery.unseen(end) if discovery else None,
                days=dates.days,
                first_day=dates.start,
                last_day=last_day(dates.end, dates.start),
                cap_last_day=last_day(dates.cap_end, dates.end) if dates.cap_days else None,
                weekly_rate=weekly_rate(phase),
                hours_per_unit=hours,
                systematic_share=systematic_share(hours) if hours and not measure.one_shot else None,
            )
        )
    return tuple(rows)
