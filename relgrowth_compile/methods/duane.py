"""The idealized growth curve of MIL-HDBK-189, which rests on Duane's postulate."""

import math
from dataclasses import dataclass

from relgrowth_compile.methods.solvers import bisect


@dataclass(frozen=True)
class IdealizedCurve:
    """MTBF averages MI up to t1, and then grows at the rate α.

    Times and MTBFs are in any one unit. Source: MIL-HDBK-189.
    """

    initial_mtbf: float
    initial_time: float
    growth_rate: float

    def mtbf(self, time: float) -> float:
        """Return M(t): MI up to t1, then MI·(t/t1)^α/(1 − α)."""
        if time <= self.initial_time:
            return self.initial_mtbf
        return float(self.initial_mtbf * (time / self.initial_time) ** self.growth_rate / (1 - self.growth_rate))

    def failures(self, time: float) -> float:
        """Return the failures expected by `time`: t/MI up to t1, then (t1/MI)(t/t1)^(1 − α)."""
        if time <= self.initial_time:
            return time / self.initial_mtbf
        return float(self.initial_time / self.initial_mtbf * (time / self.initial_time) ** (1 - self.growth_rate))

    def average_mtbf(self, start: float, end: float) -> float:
        """Return a phase's length over its expected failures."""
        if end - start < 1e-7 * end:
            return self.mtbf(end)
        return (end - start) / (self.failures(end) - self.failures(start))

    def time_to_goal(self, goal_mtbf: float) -> float | None:
        """Return t1·(MG·(1 − α)/MI)^(1/α), but no less than t1; None if that is beyond any real test."""
        if goal_mtbf <= self.initial_mtbf:
            return 0.0
        if self.growth_rate == 0:
            return None
        exponent = math.log(goal_mtbf * (1 - self.growth_rate) / self.initial_mtbf) / self.growth_rate
        return self.initial_time * math.exp(max(exponent, 0.0)) if exponent < 200 else None


def solve_growth_rate(initial_mtbf: float, initial_time: float, goal_mtbf: float, total_time: float) -> float | None:
    """Return the α at which M(total_time) = MG exactly, or None if the test ends by t1.

    It solves MI·(T/t1)^α/(1 − α) = MG by bisection. Times and MTBFs are in any one unit. Source: MIL-HDBK-189.
    """
    if goal_mtbf <= initial_mtbf:
        return 0.0

    def reaches(rate: float) -> bool:
        return IdealizedCurve(initial_mtbf, initial_time, rate).mtbf(total_time) >= goal_mtbf

    steepest = 1 - 1e-6
    return bisect(reaches, 0.0, steepest) if reaches(steepest) else None
