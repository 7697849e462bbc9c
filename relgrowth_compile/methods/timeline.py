"""Test time against calendar time, and against the test time whose modes have been fixed."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple


class CalendarPeriod(NamedTuple):
    """A phase on the calendar. Test time accrues evenly in it, and not at all between phases."""

    first_day: float
    last_day: float
    length: float


def accrued_after(day: float, periods: Sequence[CalendarPeriod]) -> float:
    """Return the test time that accrues after `day`: the lag, when `day` is the last on which a mode can be found.

    Days are calendar days, and the result is in test time. Source: AMSAA, PM2 briefing.
    """
    return sum(
        length if day <= first else length * (last - day) / (last - first)
        for first, last, length in periods
        if day < last
    )


def actual_time(fixed_time: float, knots: Sequence[tuple[float, float]]) -> float | None:
    """Return the test time at which modes through `fixed_time` have been fixed, or None if they never are.

    `knots` holds each phase's (end, fixed_through); the path runs straight between them from (0, 0). All times are
    cumulative test time. Source: ReliaSoft, Continuous Reliability Growth Planning.
    """
    if fixed_time <= 0:
        return 0.0
    for (start, fixed_before), (end, fixed) in pairwise([(0.0, 0.0), *knots]):
        if fixed > fixed_before and fixed_time <= fixed * (1 + 1e-9):
            return min(end, start + (end - start) * (fixed_time - fixed_before) / (fixed - fixed_before))
    return None
