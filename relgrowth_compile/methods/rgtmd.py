"""The Reliability Growth Tracking Model, Discrete (MIL-HDBK-189C): the power law for one-shot systems.

Configuration i has nᵢ trials, which end at the running total Tᵢ. Each fails with fᵢ = λ(Tᵢ^β − Tᵢ₋₁^β)/nᵢ.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.methods.solvers import bisect

LEAST_CONFIGURATIONS = 3
"""Two parameters fit any two configurations exactly."""
_MOST_CONFIGURATIONS = 2000
"""More are pooled, which bounds the time of the fit."""
_LOG_BETA_RANGE = (math.log(1e-3), math.log(20))


class DiscreteFit(NamedTuple):
    """λ and β, with each configuration's probability of failure.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """

    scale: float
    beta: float
    failure_probabilities: Array


def pooled(totals: Array, failures: Array) -> tuple[Array, Array]:
    """Join the first configurations until they hold a success, since failures alone would drive λ to 1.

    In a very long log, join neighbors as well.
    """
    running = failures.cumsum()
    first = int(np.argmax(running < totals))
    kept = np.arange(len(totals) - 1, first - 1, -math.ceil(len(totals) / _MOST_CONFIGURATIONS))[::-1]
    return totals[kept], np.diff(running[kept], prepend=0.0)


def fit(totals: Array, failures: Array) -> DiscreteFit | None:
    """Maximize the binomial likelihood. There is no fit if all failures lie in the first or the last configuration.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """
    trials, count = np.diff(totals, prepend=0.0), float(failures.sum())
    if len(totals) < LEAST_CONFIGURATIONS or count < 2 or count in (failures[0], failures[-1], totals[-1]):
        return None
    successes = trials - failures

    def probabilities(log_beta: float) -> Array:
        weights = np.diff((totals / totals[-1]) ** math.exp(log_beta), prepend=0.0) / trials
        weights /= weights.max()
        highest = bisect(lambda top: float(successes @ (top * weights / (1 - top * weights))) >= count, 0, 1 - 1e-12)
        return np.asarray(highest * weights)

    def log_likelihood(log_beta: float) -> float:
        failing = probabilities(log_beta)
        return float(special.xlogy(failures, failing).sum() + successes @ np.log1p(-failing))

    def falling(log_beta: float) -> bool:
        return log_likelihood(log_beta + 1e-5) <= log_likelihood(log_beta - 1e-5)

    low, high = _LOG_BETA_RANGE
    if falling(low) or not falling(high):
        return None
    while high - low > 1e-8:
        middle = (low + high) / 2
        low, high = (low, middle) if falling(middle) else (middle, high)
    failing, beta = probabilities(high), math.exp(high)
    return DiscreteFit(float(failing @ trials / totals[-1] ** beta), beta, failing)


def lower_bound(failure_probability: float, failures: int, confidence: float) -> float:
    """Return 1 − f·χ²(confidence; n + 2)/n, for n failures in all. The formula is approximate, and unconfirmed.

    It is a reliability for one trial. Source: MIL-HDBK-189C.
    """
    return max(0.0, 1 - failure_probability * float(special.chdtri(failures + 2, 1 - confidence)) / failures)


def bound_is_optimistic(totals: Array, fitted: DiscreteFit) -> bool:
    """Tell whether the variance of ln f, for the last configuration, is well above the 2/n that the bound assumes.

    That is so when one early configuration holds most of the trials.
    """
    failing, fractions = fitted.failure_probabilities, totals / totals[-1]
    expected, powers = np.diff(totals, prepend=0.0) * failing, fractions**fitted.beta
    slopes = np.diff(powers * np.log(fractions), prepend=0.0) / np.maximum(np.diff(powers, prepend=0.0), 1e-300)
    weights = expected / (1 - failing)
    offsets = slopes - weights @ slopes / weights.sum()
    return bool(1 / weights.sum() + offsets[-1] ** 2 / (weights @ offsets**2) > 3 / expected.sum())


def chi_square(totals: Array, failures: Array, failing: Array) -> tuple[float, float]:
    """Return Pearson's statistic over the configurations, and the fewest failures that any of them expects.

    It is Σ(mᵢ − nᵢfᵢ)²/(nᵢfᵢ(1 − fᵢ)). Source: MIL-HDBK-189C.
    """
    expected = np.maximum(np.diff(totals, prepend=0.0) * failing, 1e-12)
    return float(((failures - expected) ** 2 / (expected * (1 - failing))).sum()), float(expected.min())
