"""The Planning Model based on Projection Methodology (AMSAA; MIL-HDBK-189C)."""

import math
from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Pm2Discovery:
    """The share of B-mode intensity that has surfaced by time t is θ = βt/(1 + βt).

    Times are in any one unit, and β and λB are rates for each. Source: AMSAA, PM2 briefing; MIL-HDBK-189C.
    """

    b_intensity: float
    beta: float
    onset: float = 0.0

    def unseen(self, time: float) -> float:
        """Return 1 − θ(t) = h(t)/λB."""
        return 1 / (1 + self.beta * time)

    def modes(self, time: float) -> float:
        """Return the expected number of distinct B-modes, (λB/β)·ln(1 + βt)."""
        return self.b_intensity / self.beta * math.log1p(self.beta * time)

    def time_to_surface(self, share: float) -> float:
        """Return the time at which θ reaches `share`."""
        return share / ((1 - share) * self.beta)


@dataclass(frozen=True)
class Pm2DiscreteDiscovery(Pm2Discovery):
    """PM2-Discrete: the same θ over trials, with n = 1/β and `b_intensity` = −MS·ln RI.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """

    def modes(self, time: float) -> float:
        """Return the expected number of distinct B-modes, −n·MS·ln RI·(ψ(n + k) − ψ(n))."""
        if self.beta < 1e-9:
            return super().modes(time)
        n = 1 / self.beta
        return n * self.b_intensity * float(special.psi(n + time) - special.psi(n))


def solve_beta(time: float, share: float) -> float:
    """Return the β at which θ(time) = share.

    It is share/((1 − share)·time), a rate for each unit of `time`. Source: AMSAA, PM2 briefing; MIL-HDBK-189C.
    """
    return share / ((1 - share) * time)
