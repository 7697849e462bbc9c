"""Tests of fit and of trend for a failure history (MIL-HDBK-189)."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from relgrowth_compile.methods.crow_amsaa import Array, interval_shares

_NULL_RUNS = 40_000
"""Enough to match the handbook's table to about 0.002."""
_LARGEST_SAMPLE = 60
"""The null distribution of the Cramér-von Mises statistic no longer changes, to three decimals, beyond this size."""


def cramer_von_mises(fractions: Array, beta: float) -> float:
    """Return C² = 1/(12M) + Σ((tᵢ/T)^β − (2i − 1)/(2M))², with the unbiased β.

    Each time is a fraction of its system's end, so there is no unit. Source: MIL-HDBK-189.
    """
    return float(_statistic(np.sort(fractions) ** beta))


def cramer_von_mises_critical(count: int, significance: float) -> float:
    """Return the value that C² passes with probability `significance` when the model is true, by seeded simulation.

    It stands in for the handbook's table, at any count. Source: MIL-HDBK-189.
    """
    return _critical(min(count, _LARGEST_SAMPLE), significance)


@lru_cache(maxsize=512)
def _critical(count: int, significance: float) -> float:
    spacings = np.random.default_rng(count).standard_exponential((_NULL_RUNS, count + 1)).cumsum(axis=1)
    logs = spacings[:, :-1] / spacings[:, -1:]
    np.log(logs, out=logs)
    logs *= (count - 1) / -logs.sum(axis=1, keepdims=True)
    statistics = _statistic(np.exp(logs, out=logs))
    return float(np.quantile(statistics, 1 - significance))


def _statistic(ordered: Array) -> Array:
    count = ordered.shape[-1]
    return np.asarray(1 / (12 * count) + ((ordered - (np.arange(count) + 0.5) / count) ** 2).sum(axis=-1))


def chi_square(edges: Array, counts: Array, starts: Array, beta: float) -> tuple[float, float]:
    """Return Σ(observed − expected)²/expected over the intervals, and the least that any interval expects.

    Times are in any one unit. Source: MIL-HDBK-189.
    """
    expected = np.maximum(counts.sum() * interval_shares(starts, edges, beta), 1e-12)
    return float(((counts - expected) ** 2 / expected).sum()), float(expected.min())


def chi_square_critical(intervals: int, significance: float) -> float:
    """Return the critical value for three or more intervals. The fit uses up two degrees of freedom.

    It is χ²(1 − significance; intervals − 2). Source: MIL-HDBK-189.
    """
    return float(special.chdtri(intervals - 2, significance))


def handbook_trend(fractions: Array) -> tuple[float, float]:
    """Return 2·Σ ln(T/tᵢ) and its two-sided p, as χ² on two degrees for each failure that did not end a test.

    A statistic above its degrees of freedom points to growth. Each time is a fraction of its system's end, so there is
    no unit. Source: MIL-HDBK-189.
    """
    statistic, degrees = -2 * float(np.log(fractions).sum()), 2 * len(fractions)
    tail = min(special.chdtr(degrees, statistic), special.chdtrc(degrees, statistic))
    return abs(statistic), float(2 * tail)


def laplace(times: Array, ends: Array) -> float:
    """Return the Laplace statistic for failure times, each with its system's end. Below 0 means growth.

    It is Σ(tᵢ − Tᵢ/2)/√(ΣTᵢ²/12), for times in any one unit. Source: Laplace's centroid test.
    """
    return float((times - ends / 2).sum() / math.sqrt((ends**2).sum() / 12))


def laplace_grouped(edges: Array, counts: Array) -> float:
    """Return the Laplace statistic for two or more intervals, with each failure at the middle of its interval.

    Times are in any one unit. Source: Laplace's centroid test.
    """
    widths = np.diff(edges, prepend=0.0) / edges[-1]
    offsets = edges / edges[-1] - widths / 2 - 0.5
    return float(counts @ offsets / math.sqrt(counts.sum() * (widths @ offsets**2)))


def two_sided_p(statistic: float) -> float:
    """Return the probability of a standard normal value at least this far from 0."""
    return float(2 * special.ndtr(-abs(statistic)))
