"""Duane's fit: least squares of ln cumulative MTBF on ln time."""

import math
from typing import NamedTuple

import numpy as np

from relgrowth_compile.methods.crow_amsaa import Array


class DuaneLine(NamedTuple):
    """The line ln(t/N) = a + α·ln t.

    Times and MTBFs are in any one unit. Source: RADC-TR-84-20.
    """

    growth_rate: float
    intercept: float
    """ln cumulative MTBF at time 1."""
    r_squared: float | None

    def cumulative_mtbf(self, time: float) -> float:
        return math.exp(min(300.0, self.intercept + self.growth_rate * math.log(time)))

    def mtbf(self, time: float) -> float | None:
        """Return the instantaneous MTBF, cumulative/(1 − α)."""
        return self.cumulative_mtbf(time) / (1 - self.growth_rate) if self.growth_rate < 1 - 1e-9 else None


def fit(times: Array, failures_by_then: Array) -> DuaneLine | None:
    """Fit the line. It takes two distinct times.

    Times and MTBFs are in any one unit. Source: RADC-TR-84-20.
    """
    if len(times) < 2 or times.max() < times.min() * (1 + 1e-6):
        return None
    x, y = np.log(times), np.log(times / failures_by_then)
    dx, dy = x - x.mean(), y - y.mean()
    slope, spread = float(dx @ dy / (dx @ dx)), float(dy @ dy)
    r_squared = slope**2 * float(dx @ dx) / spread if spread > 1e-20 else None
    return DuaneLine(slope, float(y.mean() - slope * x.mean()), r_squared)
