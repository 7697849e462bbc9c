"""The Crow-AMSAA (power-law) tracking model: λt^β failures by time t (MIL-HDBK-189; AMSAA TR-138)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relgrowth_compile.methods.solvers import bisect

Array = NDArray[np.float64]
_LOG_BETA_RANGE = (math.log(1e-4), math.log(1e3))


@dataclass(frozen=True)
class PowerLaw:
    """A maximum-likelihood fit, held as the failures that one system expects by `end`, so that nothing overflows."""

    beta: float
    end: float
    expected: float
    log_variance: float
    """The Fisher-matrix variance of ln MTBF at `end`."""

    @property
    def scale(self) -> float | None:
        """λ, or None where it is beyond the range of a float."""
        log_scale = math.log(self.expected) - self.beta * math.log(self.end)
        return math.exp(log_scale) if abs(log_scale) < 700 else None

    @property
    def mtbf(self) -> float:
        """The instantaneous MTBF at `end`: T/(Nβ) for one system."""
        return self.end / (self.expected * self.beta)

    def cumulative_mtbf(self, time: float) -> float:
        return self.end / self.expected * math.exp(min(300.0, (1 - self.beta) * math.log(time / self.end)))

    def time_to_reach(self, mtbf: float) -> float | None:
        """Return the time at which a growing system's MTBF is `mtbf`; None if that is beyond any real test."""
        exponent = math.log(mtbf / self.mtbf) / (1 - self.beta) if self.beta < 1 else math.inf
        return self.end * math.exp(exponent) if exponent < 30 else None

    def normal_multipliers(self, tail: float) -> tuple[float, float]:
        """Return approximate multipliers for bounds on MTBF, taking ln MTBF to be normal."""
        spread = min(300.0, max(-300.0, float(special.ndtri(1 - tail)) * math.sqrt(self.log_variance)))
        return math.exp(-spread), math.exp(spread)


def fit_times(times: Array, ends: Sequence[float]) -> PowerLaw | None:
    """Fit the failure times of systems that each ran from 0 to one of `ends`. With one, β = N/Σ ln(T/tᵢ)."""
    count, last = len(times), max(ends)
    log_ends = np.log(np.array(ends) / last)
    log_sum = float(np.log(last / times).sum())

    def moments(beta: float) -> tuple[float, float, float]:
        weights = np.exp(beta * log_ends)
        mean = float(weights @ log_ends / weights.sum())
        return float(weights.sum()), mean, float(weights @ (log_ends - mean) ** 2 / weights.sum())

    beta = _root(lambda beta: count / beta - log_sum - count * moments(beta)[1]) if count > 1 else None
    if beta is None:
        return None
    systems, mean, variance = moments(beta)
    log_variance = (1 + (1 / beta - mean) ** 2 / (beta**-2 + variance)) / count
    return PowerLaw(beta, last, count / systems, log_variance)


def fit_groups(edges: Array, counts: Array) -> PowerLaw | None:
    """Fit counts in the intervals that end at `edges`. There is no fit if all lie in the first, or all in the last."""
    total = float(counts.sum())
    if total < 2 or total in (counts[0], counts[-1]):
        return None
    logs, widths = np.log(edges / edges[-1]), np.diff(np.log(edges))

    def slopes(beta: float) -> Array:
        """Return d ln p/dβ for each interval's share p of the failures."""
        return np.asarray(logs + np.append(0.0, widths / np.expm1(np.minimum(beta * widths, 700))))

    beta = _root(lambda beta: float(counts @ slopes(beta)))
    if beta is None:
        return None
    information = total * float(interval_shares(edges, beta) @ slopes(beta) ** 2)
    return PowerLaw(beta, float(edges[-1]), total, 1 / total + 1 / max(beta**2 * information, 1e-12))


def interval_shares(edges: Array, beta: float) -> Array:
    """Return the share of all failures that each interval expects."""
    return np.asarray(np.diff((edges / edges[-1]) ** beta, prepend=0.0))


def conditional_beta(fractions: Array) -> float | None:
    """Return the unbiased β, (M − 1)/Σ ln(T/tᵢ), from M failure times as fractions of their system's end.

    A failure that ends its system's test is left out of `fractions`, which gives (N − 2)/N of the plain estimate.
    """
    log_sum = -float(np.log(fractions).sum())
    return (len(fractions) - 1) / log_sum if len(fractions) > 1 and log_sum > 1e-9 else None


def _root(score: Callable[[float], float]) -> float | None:
    low, high = _LOG_BETA_RANGE
    if not score(math.exp(low)) > 0 > score(math.exp(high)):
        return None
    return math.exp(bisect(lambda log_beta: score(math.exp(log_beta)) <= 0, low, high))
