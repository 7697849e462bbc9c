"""The triangular distribution that a plan's range stands for: its moments, and the limits that have given moments."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from relgrowth_compile.methods.outlook_filter import Array, Normal

Scale = Callable[[Any], Any]
"""A function of an array, such as −ln MI, whose moments are wanted."""

_STEPS = (np.arange(48) + 0.5) / 48


def moments(low: float, peak: float, high: float, scale: Scale) -> Normal:
    """Return the mean and the standard deviation of `scale(X)`, by the midpoint rule on each side of the peak."""
    peak = min(max(peak, low), high)
    values = scale(np.concatenate([low + (peak - low) * _STEPS, high - (high - peak) * _STEPS]))
    weights = np.concatenate([(peak - low) * _STEPS, (high - peak) * _STEPS]) if low < high else None
    mean = float(np.average(values, weights=weights))
    return Normal(mean, math.sqrt(np.average((values - mean) ** 2, weights=weights)))


def limits(peak: float, wanted: Normal, scale: Scale, least: float, most: float) -> tuple[float, float]:
    """Return the limits, between `least` and `most`, whose triangle has the wanted moments on a scale.

    A triangle spans about five deviations, and 80% bounds span 2.6, so bounds used as limits would halve the doubt.
    Where no triangle has both moments, the deviation comes first.
    """
    from scipy.optimize import least_squares  # It is slow to import, and `check` has no use for it.

    def ends(shares: Array) -> tuple[float, float]:
        return float(peak - shares[0] * (peak - least)), float(peak + shares[1] * (most - peak))

    def misses(shares: Array) -> list[float]:
        low, high = ends(shares)
        mean, deviation = moments(low, peak, high, scale)
        return [(mean - wanted.mean) / wanted.deviation, 5 * (deviation / wanted.deviation - 1)]

    shares = least_squares(misses, [0.1, 0.1], bounds=(0, 1), x_scale="jac").x
    return ends(np.where(shares > 0.999, 1.0, shares))  # The solver stops just short of a bound that it runs into.
