"""The Crow extended planning model, as ReliaSoft's reliability growth reference gives it."""

import math
from dataclasses import dataclass
from functools import cached_property

from relgrowth_compile.methods.solvers import bisect

_BETA_RANGE = (1e-3, 1 - 1e-9)


@dataclass(frozen=True)
class CrowDiscovery:
    """New B-modes arrive as a power-law process: λt^β of them by time t.

    Times are in any one unit, and intensities in failures for each. Source: ReliaSoft, Continuous Reliability Growth
    Planning.
    """

    b_intensity: float
    beta: float

    @cached_property
    def scale(self) -> float:
        """λ = (λB·Γ(1 + 1/β))^β, so that the mean time to the first B-mode is 1/λB."""
        return math.exp(self.beta * (math.log(self.b_intensity) + math.lgamma(1 + 1 / self.beta)))

    @cached_property
    def onset(self) -> float:
        """The initialization time t0 = (λB/(λβ))^(1/(β − 1)), at which growth begins."""
        return math.exp(_log_discovery_factor(self.beta) / (1 - self.beta)) / self.b_intensity

    def unseen(self, time: float) -> float:
        """Return 1 − θ(t) = h(t)/λB, which is 1 up to t0."""
        return 1.0 if time <= self.onset else float((time / self.onset) ** (self.beta - 1))

    def modes(self, time: float) -> float:
        """Return the expected number of distinct B-modes, λt^β."""
        return float(self.scale * time**self.beta)

    def time_to_surface(self, share: float) -> float | None:
        """Return the time at which θ reaches `share`, or None if that is beyond any real test."""
        if share <= 0:
            return 0.0
        log_time = math.log(self.onset) + math.log1p(-share) / (self.beta - 1)
        return math.exp(log_time) if log_time < 200 else None


def solve_beta(b_intensity: float, time: float, share: float) -> float | None:
    """Return the β at which θ(time) = share, or None if no β finds modes so fast.

    It solves 1 − (t/t0)^(β − 1) = share by bisection. Times are in any one unit, and intensities in failures for each.
    Source: ReliaSoft, Continuous Reliability Growth Planning.
    """

    def too_slow(beta: float) -> bool:
        return _log_discovery_factor(beta) + (beta - 1) * math.log(b_intensity * time) > math.log1p(-share)

    low, high = _BETA_RANGE
    return None if time <= 0 or too_slow(low) else bisect(too_slow, low, high)


def least_time(b_intensity: float, share: float) -> float:
    """Return the shortest time in which any β surfaces `share`.

    It is t0·(1 − share)^(1/(β − 1)) at the least β, in the unit of 1/λB. Source: ReliaSoft, Continuous Reliability
    Growth Planning.
    """
    return CrowDiscovery(b_intensity, _BETA_RANGE[0]).time_to_surface(share) or 0.0


def _log_discovery_factor(beta: float) -> float:
    return math.log(beta) + beta * math.lgamma(1 + 1 / beta)
