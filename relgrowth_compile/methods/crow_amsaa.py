"""The Crow-AMSAA (power-law) tracking model: λt^β failures by time t (MIL-HDBK-189; AMSAA TR-138)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relgrowth_compile.methods.solvers import bisect

Array = NDArray[np.float64]
_LOG_BETA_RANGE = (math.log(1e-4), math.log(1e3))


@dataclass(frozen=True)
class PowerLaw:
    """A maximum-likelihood fit, held as the failures that one system expects by `end`, so that nothing overflows.

    Times and MTBFs are in any one unit. Source: AMSAA TR-138.
    """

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


def fit_times(times: Array, ends: Sequence[float], starts: Sequence[float] | None = None) -> PowerLaw | None:
    """Fit failure times that were observed in windows, each from its start (or 0) to its end.

    With one window from 0, β = N/Σ ln(T/tᵢ). Times and MTBFs are in any one unit. Source: AMSAA TR-138.
    """
    count, last = len(times), max(ends)
    windows = _Windows.of(np.zeros(len(ends)) if starts is None else np.array(starts), np.array(ends))
    log_sum = float(np.log(last / times).sum())
    beta = _root(lambda beta: -log_sum - count * windows.mean(beta)) if count > 1 else None
    if beta is None:
        return None
    variance = float(windows.shares(beta) @ (windows.variances(beta) + (windows.means(beta) - windows.mean(beta)) ** 2))
    log_variance = (1 + windows.mean(beta) ** 2 / max(variance, 1e-12 / beta**2)) / count
    return PowerLaw(beta, last, count / float(windows.weights(beta).sum()), log_variance)


def fit_groups(edges: Array, counts: Array, starts: Array | None = None) -> PowerLaw | None:
    """Fit counts in the intervals that end at `edges`. There is no fit if all lie in the first, or all in the last.

    Without `starts`, each interval begins where the one before it ends. Times and MTBFs are in any one unit. Source:
    MIL-HDBK-189.
    """
    total = float(counts.sum())
    if total < 2 or total in (counts[0], counts[-1]):
        return None
    windows = _Windows.of(np.append(0.0, edges[:-1]) if starts is None else starts, edges)
    beta = _root(lambda beta: float((counts - total * windows.shares(beta)) @ windows.means(beta)))
    if beta is None:
        return None
    information = total * float(windows.shares(beta) @ (windows.means(beta) - windows.mean(beta)) ** 2)
    log_variance = 1 / total + windows.mean(beta) ** 2 / max(information, 1e-12 / beta**2)
    return PowerLaw(beta, float(edges[-1]), total / float(windows.weights(beta).sum()), log_variance)


def interval_shares(starts: Array, ends: Array, beta: float) -> Array:
    """Return the share of all failures that each interval expects.

    That is (endᵢ^β − startᵢ^β) over the sum of the same, for times in any one unit. Source: MIL-HDBK-189.
    """
    return _Windows.of(starts, ends).shares(beta)


class _Windows(NamedTuple):
    """Stretches of observed time, with the moments of u = ln(t/T) for a failure in each. T is the last end."""

    log_ends: Array
    widths: Array
    """ln(end/start), and in effect infinite for a start at 0."""

    @classmethod
    def of(cls, starts: Array, ends: Array) -> "_Windows":
        widths = np.log(ends / np.where(starts > 0, starts, ends))
        return cls(np.log(ends / ends.max()), np.where(starts > 0, np.maximum(widths, 1e-15), 1e12))

    def weights(self, beta: float) -> Array:
        """Return (end^β − start^β)/T^β."""
        return np.asarray(-np.exp(beta * self.log_ends) * np.expm1(-beta * self.widths))

    def shares(self, beta: float) -> Array:
        weights = self.weights(beta)
        return np.asarray(weights / weights.sum())

    def means(self, beta: float) -> Array:
        return np.asarray(self.log_ends - 1 / beta + self.widths / np.expm1(np.minimum(beta * self.widths, 700)))

    def variances(self, beta: float) -> Array:
        return np.asarray(beta**-2 - (self.widths / (2 * np.sinh(np.minimum(beta * self.widths / 2, 300)))) ** 2)

    def mean(self, beta: float) -> float:
        return float(self.shares(beta) @ self.means(beta))


def observed_by(times: Array, starts: Array, ends: Array) -> Array:
    """Return the time observed, over all the windows, by each of `times`."""

    def capped_sum(limits: Array) -> Array:
        ordered = np.sort(limits)
        passed = np.searchsorted(ordered, times)
        return np.asarray(np.append(0.0, ordered.cumsum())[passed] + times * (len(ordered) - passed))

    return np.asarray(capped_sum(ends) - capped_sum(starts))


def conditional_beta(fractions: Array) -> float | None:
    """Return the unbiased β, (M − 1)/Σ ln(T/tᵢ), from M failure times as fractions of their system's end.

    A failure that ends its system's test is left out of `fractions`, which gives (N − 2)/N of the plain estimate. Each
    time is a fraction of its system's end, so there is no unit. Source: AMSAA TR-138.
    """
    log_sum = -float(np.log(fractions).sum())
    return (len(fractions) - 1) / log_sum if len(fractions) > 1 and log_sum > 1e-9 else None


def _root(score: Callable[[float], float]) -> float | None:
    low, high = _LOG_BETA_RANGE
    if not score(math.exp(low)) > 0 > score(math.exp(high)):
        return None
    return math.exp(bisect(lambda log_beta: score(math.exp(log_beta)) <= 0, low, high))
