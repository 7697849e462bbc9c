"""The error of a planning curve, given the failures so far. The model is this tool's own.

On a curve λc(t) that starts at λ0 = 1/MI, the true failure intensity is

    ln λ(t) = ln(λ0 − g·(λ0 − λc(t))) + x(t) + δ·[the phase is operational]

g is the share of the growth that is achieved. x starts as the error in MI, and drifts as a random walk whose variance
over the whole test is q². δ is the degradation. For each curve, g and q of a grid, (x, δ) is held as a normal
distribution, whose first two moments are matched after each phase (assumed density filtering).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]

_DRIFTS, _DRIFT_WEIGHTS = np.array([0.2, 1.0]), np.array([0.75, 0.25])
"""q. Most programs drift little, and one in four meets wear, a new configuration or other conditions."""
_SHARES = 32
"""Values of g. With four times as many, no reference probability moves by 0.001."""
_NODES = np.arange(-4.8, 4.9, 0.8)
"""In deviations from a mode. On a bell-shaped integrand the trapezoid rule is as good as Gauss-Hermite's."""
_X, _DELTA, _X0 = range(3)
"""The filter's states. x(0) is kept only to tell how much of the doubt is about MI."""


class Normal(NamedTuple):
    mean: float
    deviation: float


class Priors(NamedTuple):
    """Of x(0), g and δ."""

    initial: Normal
    growth: Normal
    degradation: Normal


class Observation(NamedTuple):
    """One phase, as it was run."""

    intensities: Array
    """Each curve's mean intensity over the time run, before degradation."""
    drift: float
    """The share of all test between the middle of the previous phase and the middle of this one."""
    operational: bool
    log_likelihood: Callable[[Array], Array]
    """Of the phase's count, at true intensities."""


@dataclass(frozen=True)
class Mixture:
    """A weighted mixture of normal distributions."""

    weights: Array
    means: Array
    deviations: Array

    @property
    def moments(self) -> Normal:
        mean = float(self.weights @ self.means)
        return Normal(mean, math.sqrt(self.weights @ (self.deviations**2 + (self.means - mean) ** 2)))

    def below(self, values: Array) -> Array:
        """Return the distribution function."""
        return np.asarray(special.ndtr((values[:, None] - self.means) / self.deviations) @ self.weights)

    def quantiles(self, shares: Sequence[float]) -> Array:
        """Invert the distribution function by Newton's method, within a bracket that each step narrows."""
        wanted = np.array(shares)
        each = self.means + special.ndtri(wanted)[:, None] * self.deviations
        low, high, values = each.min(axis=1), each.max(axis=1), each @ self.weights
        for _ in range(100):
            scores = (values[:, None] - self.means) / self.deviations
            error = special.ndtr(scores) @ self.weights - wanted
            if np.abs(error).max() < 1e-11:
                break
            density = np.exp(-(scores**2) / 2) @ (self.weights / self.deviations) / math.sqrt(2 * math.pi)
            low, high = np.where(error < 0, values, low), np.where(error > 0, values, high)
            values = values - error / np.maximum(density, 1e-100)
            values = np.where((low <= values) & (values <= high), values, (low + high) / 2)
        return np.asarray(values)

    def acceptance(self, passes_at: Callable[[float], float]) -> float:
        """Return the mean probability of acceptance, for a mixture of ln λ.

        `passes_at(p)` is the ln λ that passes with probability p. The mean is then ∫ F(passes_at(p)) dp, taken over
        normal scores of p, in steps fine enough for a mixture that is narrow beside the test's own spread.
        """
        spread = (passes_at(0.16) - passes_at(0.84)) / 2
        step = min(max(self.deviations.min() / max(spread, 1e-9), 0.02), 0.6)
        scores = np.arange(-6, 6.001, step)
        weights = np.exp(-(scores**2) / 2)
        return float(self.below(np.array([passes_at(p) for p in special.ndtr(scores)])) @ weights / weights.sum())


class Posterior:
    """The grid after the observations. Intensities are failures for each unit of test, or −ln R.

    With no FEF nothing bounds g but 1, so the intensity is λ0·(λc/λ0)^g, with g between 0 and 2.
    """

    def __init__(
        self,
        initial_intensity: float,
        effectiveness: float | None,
        priors: Priors,
        curves: int,
        observations: Sequence[Observation],
    ) -> None:
        self._initial, self._bounded = initial_intensity, effectiveness is not None
        most = min(1 / effectiveness if effectiveness else 2, priors.growth.mean + 6 * priors.growth.deviation)
        shares = (np.arange(_SHARES) + 0.5) * most / _SHARES
        self._curve, share, drift = np.indices((curves, _SHARES, len(_DRIFTS))).reshape(3, -1)
        self._share, self._drift = shares[share], _DRIFTS[drift] ** 2
        logs = np.log(_DRIFT_WEIGHTS[drift]) - ((self._share - priors.growth.mean) / priors.growth.deviation) ** 2 / 2
        start, delta = priors.initial, priors.degradation
        covariance = np.outer([1, 0, 1], [1, 0, 1]) * start.deviation**2 + np.diag([0, delta.deviation**2, 0])
        self._mean = np.tile([start.mean, delta.mean, start.mean], (len(logs), 1))
        self._covariance = np.tile(covariance, (len(logs), 1, 1))
        for observation in observations:
            logs = logs + self._observe(observation)
        weights = np.exp(logs - logs.max())
        self.weights: Array = weights / weights.sum()

    def log_intensity(self, intensities: Array, drift: float, operational: bool = False) -> Mixture:
        """Return ln λ where each curve has the given intensity, after a further share of the drift."""
        mean, variance, _ = self._state(operational)
        return Mixture(self.weights, self._on_curve(intensities) + mean, np.sqrt(variance + self._drift * drift))

    @property
    def degradation(self) -> Normal:
        return Mixture(self.weights, self._mean[:, _DELTA], np.sqrt(self._covariance[:, _DELTA, _DELTA])).moments

    def mean_by_curve(self, values: Array) -> float:
        return float(self.weights @ values[self._curve])

    def explained(self, intensities: Array, operational: bool) -> tuple[float, float, float]:
        """Return the variance of ln λ that knowing x(0), g or δ would remove: Cov(ln λ, it)²/Var(it)."""
        mean, _, within = self._state(operational)
        level = self._on_curve(intensities) + mean

        def removed(values: Array, covariance: Array | float, variance: Array | float) -> float:
            centered = values - self.weights @ values
            own = float(self.weights @ (centered**2 + variance))
            return float(self.weights @ (centered * level + covariance)) ** 2 / max(own, 1e-12)

        start, delta = (removed(self._mean[:, i], within[:, i], self._covariance[:, i, i]) for i in (_X0, _DELTA))
        return start, removed(self._share, 0.0, 0.0), delta

    def _on_curve(self, intensities: Array) -> Array:
        left = intensities[self._curve] / self._initial
        left = 1 - self._share * (1 - left) if self._bounded else left**self._share
        return np.asarray(np.log(self._initial * np.maximum(left, 1e-9)))

    def _state(self, operational: bool) -> tuple[Array, Array, Array]:
        """Return the mean and the variance of x, or of x + δ, and its covariance with each state."""
        seen = np.array([1.0, operational, 0.0])
        within = self._covariance @ seen
        return self._mean @ seen, within @ seen, within

    def _observe(self, observation: Observation) -> Array:
        """Take in one phase, and return the log probability of its count in each cell, but for a constant."""
        self._covariance[:, _X, _X] += self._drift * observation.drift
        mean, variance, within = self._state(observation.operational)
        mean = mean + self._on_curve(observation.intensities)
        evidence, new_mean, new_variance = _updated(mean, variance, observation.log_likelihood)
        gain = within / variance[:, None]
        self._mean += gain * (new_mean - mean)[:, None]
        self._covariance += gain[:, :, None] * gain[:, None, :] * (new_variance - variance)[:, None, None]
        return evidence


def _updated(mean: Array, variance: Array, log_likelihood: Callable[[Array], Array]) -> tuple[Array, Array, Array]:
    """Return the log evidence, the mean and the variance of a normal ln λ, given one count.

    The nodes stand around the posterior's mode. Nodes around the prior would miss a count that is far from the plan.
    """

    def log_density(values: Array) -> Array:
        return np.asarray(log_likelihood(np.exp(values)) - (values - mean) ** 2 / (2 * variance))

    mode, step = mean, 1e-3
    for _ in range(100):
        below, at, above = log_density(mode + step * np.array([[-1.0], [0.0], [1.0]]))
        curvature = np.maximum((2 * at - below - above) / step**2, 1 / variance)
        move = np.clip((above - below) / (2 * step) / curvature, -1, 1)
        mode = mode + move
        if np.max(move**2 * curvature) < 1e-3:
            break
    offsets = _NODES[:, None] / np.sqrt(curvature)
    logs = log_density(mode + offsets)
    weights = np.exp(logs - logs.max(axis=0))
    total = weights.sum(axis=0)
    shift = (weights * offsets).sum(axis=0) / total
    evidence = logs.max(axis=0) + np.log(total) - np.log(curvature * variance) / 2
    return evidence, mode + shift, (weights * (offsets - shift) ** 2).sum(axis=0) / total
