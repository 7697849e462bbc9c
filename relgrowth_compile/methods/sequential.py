"""Wald's sequential test of an MTBF, truncated as MIL-HDBK-781 is reported to do, with its exact risks.

The truncation and the factor (D + 1)/2D are unconfirmed: they could not be checked against that handbook. Times and
MTBFs are in any one unit.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relgrowth_compile.methods.solvers import bisect, first_whole

Array = NDArray[np.float64]
_OVERSHOOT = 0.998
"""Each widening aims a little under a limit, which it would otherwise only approach."""


class Endings(NamedTuple):
    """The probability that a test ends with each count of failures."""

    accepted: Array
    rejected: Array


@dataclass(frozen=True)
class Boundaries:
    """With r failures, accept at `accept_at[r]`. Reject if failure r + 1 comes by `reject_by[r]`. Neither falls."""

    mtbf: float
    """The requirement."""
    accept_at: Array
    reject_by: Array

    def endings(self, true: float) -> Endings:
        """From one boundary time to the next, convolve the undecided counts with a Poisson; remove those decided."""
        size = len(self.accept_at)
        times = np.unique(np.concatenate([self.accept_at, self.reject_by[self.reject_by > 0]]))
        fatal = np.searchsorted(self.reject_by, times, "left") + 1
        passed = np.searchsorted(self.accept_at, times, "right")

        @cache
        def poisson(expected: float) -> Array:
            counts = np.arange(min(size, int(expected + 12 * math.sqrt(expected)) + 20))  # The rest is under 1e-25.
            terms: Array = np.exp(special.xlogy(counts, expected) - expected - special.gammaln(counts + 1))
            return terms

        accepted, rejected, undecided, least = np.zeros(size), np.zeros(size + 1), np.ones(1), 0
        for step, limit, done in zip(
            np.diff(times, prepend=0.0).tolist(), fatal.tolist(), passed.tolist(), strict=True
        ):
            if not len(undecided):
                break
            before, undecided = undecided.sum(), np.convolve(undecided, poisson(step / true))[: limit - least]
            rejected[limit] += before - undecided.sum()
            leaving = undecided[: done - least]
            accepted[least : least + len(leaving)] = leaving
            undecided, least = undecided[done - least :], done
        return Endings(accepted, rejected)

    @cached_property
    def _accepted(self) -> Array:
        return self.endings(self.mtbf).accepted

    def acceptance(self, true: float) -> float:
        """Return the probability of acceptance.

        Every path to r failures at time t has the likelihood ratio (MR/M)^r·exp(t/MR − t/M), so one pass at MR serves
        for every true MTBF M.
        """
        (counts,) = np.nonzero(self._accepted)
        ratios = counts * math.log(self.mtbf / true) + self.accept_at[counts] * (1 / self.mtbf - 1 / true)
        return min(float(np.exp(np.log(self._accepted[counts]) + ratios).sum()), 1.0)

    def mtbf_for_acceptance(self, probability: float) -> float:
        """Return the true MTBF that is accepted with the given probability."""
        return self.mtbf * math.exp(
            bisect(lambda log: self.acceptance(self.mtbf * math.exp(log)) >= probability, -60, 60)
        )

    def mean_length(self, true: float) -> float:
        """Return the expected length, which is the true MTBF times the expected failures (Wald's identity)."""
        accepted, rejected = self.endings(true)
        mean = true * float(accepted @ np.arange(len(accepted)) + rejected @ np.arange(len(rejected)))
        return float(np.clip(mean, accepted @ self.accept_at, self.accept_at[-1]))  # Against rounding, at a vast D.

    def stopped(self, time: float, failures: int) -> "Boundaries":
        """Return the test that accepts each outcome at least as good as this one.

        Its operating characteristic gives confidence bounds that allow for the stopping rule (stagewise ordering).
        """
        accept_at = np.minimum(self.accept_at[: failures + 1], time)
        reject_by = np.minimum(self.reject_by[: failures + 1], accept_at)
        return Boundaries(self.mtbf, accept_at, np.append(reject_by[:-1], accept_at[-1]))


def truncation(ratio: float, producer: float, consumer: float) -> int:
    """Return r0, the least r with χ²(α; 2r)/χ²(1 − β; 2r) ≥ 1/D."""
    return first_whole(lambda r: ratio * special.gammaincinv(r, producer) >= special.gammainccinv(r, consumer), 1)


def wald(mtbf: float, true: float, producer: float, consumer: float) -> Boundaries:
    """Return the boundaries for nominal risks α and β, whose sum is under 1. The exact risks are usually higher.

    With D = true/mtbf, k = 1 − 1/D, B = β/(1 − α) and A = (1 − β)(D + 1)/(2αD), they are (r·ln D − ln B)/k and
    (r·ln D − ln A)/k, in multiples of `mtbf`. The test ends at r0 failures, or at D·χ²(α; 2·r0)/2.
    """
    ratio = true / mtbf
    most, scale = truncation(ratio, producer, consumer), mtbf / (1 - 1 / ratio)
    steps, longest = np.arange(most + 1) * math.log(ratio), true * special.gammaincinv(most, producer)
    accept_at = np.minimum(scale * (steps[:-1] - math.log(consumer / (1 - producer))), longest)
    reject_by = scale * (steps[1:] - math.log((1 - consumer) * (ratio + 1) / (2 * producer * ratio)))
    return Boundaries(mtbf, accept_at, np.append(np.clip(reject_by, 0, accept_at)[:-1], accept_at[-1]))


def widened(mtbf: float, true: float, producer: float, consumer: float, most: int) -> Boundaries | None:
    """Return boundaries whose exact risks meet both limits, or None if they would allow over `most` failures.

    While a risk exceeds its limit, its nominal value is lowered in proportion, which widens the boundaries and extends
    the truncation. That rule is ours. Times are first rounded, so that the risks are those of the printed table.
    """
    limits = nominal = np.array([producer, consumer])
    places = max(0, 2 - math.floor(math.log10(mtbf)))
    while truncation(true / mtbf, *nominal) <= most + 1:
        exact = wald(mtbf, true, *nominal)
        least = 10.0**-places  # A test of no length would accept every system.
        test = Boundaries(mtbf, np.maximum(exact.accept_at.round(places), least), exact.reject_by.round(places))
        test.reject_by[-1] = test.accept_at[-1]
        risks = np.array([max(1 - test.acceptance(true), 1e-300), test.acceptance(mtbf)])
        if all(risks <= limits):
            return test
        nominal = np.where(risks > limits, nominal * _OVERSHOOT * limits / np.maximum(risks, limits), nominal)
    return None
