"""A fixed-length test that takes credit for earlier test: Bayesian assurance, after Wayne and Modarres.

The formulas are unconfirmed: they could not be checked against that source. Times and MTBFs are in any one unit.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relgrowth_compile.methods.solvers import bisect, first_whole

Array = NDArray[np.float64]
DEVIATION_SHARE = 0.5
"""The degradation's standard deviation over its mean, where none is stated. It is a judgment."""
_REACH = 7.5
"""Normal scores. Beyond them lies under 1e-13 of the degradation's distribution."""
_NEGLIGIBLE = 1e-16
"""After many failures, most values of γ have less weight than this. Passing over them saves most of the time."""
_BLOCK = 128
"""Counts that are tried at once. Most searches end in the first block."""


def has_beta(mean: float, deviation: float) -> bool:
    """Whether a Beta distribution has this mean and deviation: σ² < μ(1 − μ). With no deviation, γ is its mean."""
    return deviation == 0 or deviation**2 < mean * (1 - mean) * (1 - 1e-9)


@dataclass(frozen=True)
class Prior:
    """The operational failure intensity: Gamma(a, rate b·(1 − γ)), averaged over the degradation γ."""

    shape: float
    rates: Array
    log_weights: Array

    @staticmethod
    def of(failures: float, time: float, mean: float = 0.0, deviation: float = 0.0) -> "Prior":
        """Return the prior from earlier test, with a = failures + 1, b = time and γ ~ Beta by its mean and deviation.

        That a is ours: with no degradation it gives the classical bound on the pooled data.
        """
        if deviation < 1e-6:
            return Prior(failures + 1, np.array([time * (1 - mean)]), np.zeros(1))
        # The trapezoid rule on normal scores. Many failures, or a U-shaped Beta, make the integrand sharper.
        size = mean * (1 - mean) / deviation**2 - 1
        sharpness = math.sqrt(failures + 1) * deviation / (1 - mean) + 2 / size
        scores = np.linspace(-_REACH, _REACH, 1 + int(60 * min(max(2.0, sharpness), 20.0)))
        kept = np.maximum(special.betaincinv((1 - mean) * size, mean * size, special.ndtr(scores)), 1e-200)
        return Prior(failures + 1, time * kept, special.log_softmax(-(scores**2) / 2))

    def _log_joint(self, failures: Any, length: Any) -> Array:
        """Return ln of each γ's weight times NB(n; a, b/(b + T)), but for the factor that does not depend on γ."""
        log: Array = self.shape * np.log(self.rates) - (self.shape + failures) * np.log(self.rates + length)
        return self.log_weights + log

    def risk(self, failures: Any, length: Any, mtbf: float) -> Any:
        """Return qₙ, the probability that the MTBF is under `mtbf` after n failures. Both may be arrays.

        For each γ the intensity is then Gamma(a + n, b(1 − γ) + T).
        """
        count, time = np.asarray(failures)[..., None], np.asarray(length)[..., None]
        weights = special.softmax(self._log_joint(count, time), axis=-1)
        shapes, rates = np.broadcast_arrays(self.shape + count, self.rates + time, weights)[:2]
        under, matters = np.zeros_like(weights), weights > _NEGLIGIBLE
        under[matters] = special.gammaincc(shapes[matters], rates[matters] / mtbf)
        return np.sum(weights * under, axis=-1)

    def tails(self, failures: int, length: float) -> tuple[float, float]:
        """Return the predictive probabilities of this many failures or fewer, and of this many or more."""
        weights, whole = np.exp(self.log_weights), self.rates + length
        fewer = weights @ special.betainc(self.shape, failures + 1, self.rates / whole)
        more = weights @ special.betainc(failures, self.shape, length / whole) if failures else 1.0
        return min(float(fewer), 1.0), min(float(more), 1.0)

    def lower_bound(self, failures: int, length: float, confidence: float) -> float:
        """Return the MTBF at which qₙ = 1 − confidence."""
        ends = (self.rates + length) / special.gammaincinv(self.shape + failures, confidence)
        return bisect(lambda mtbf: self.risk(failures, length, mtbf) > 1 - confidence, ends.min(), ends.max())

    def allowed_failures(self, length: float, mtbf: float, confidence: float) -> int | None:
        """Return the largest n with qₙ ≤ 1 − confidence, or None if even 0 is too many."""
        too_many = first_whole(lambda count: self.risk(count, length, mtbf) > 1 - confidence)
        return too_many - 1 if too_many else None

    def shortest_test(self, max_failures: int, mtbf: float, confidence: float) -> float:
        """Return the least T with q at `max_failures` ≤ 1 − confidence. It is 0 where the credit is enough."""

        def shows(length: float) -> bool:
            return bool(self.risk(max_failures, length, mtbf) <= 1 - confidence)

        without_time = mtbf * float(special.gammaincinv(self.shape + max_failures, confidence))
        return 0.0 if shows(0.0) else bisect(shows, 0.0, without_time)

    def least_failures(self, mtbf: float, confidence: float, true: float, desired: float, most: int) -> int | None:
        """Return the allowed failures of the shortest test that a system at `true` passes with the desired probability.

        A count serves if the longest test that such a system passes also meets the confidence. With strong credit a
        count can serve where the next does not, so each is tried in turn, up to `most`.
        """
        for first in range(0, most + 1, _BLOCK):
            counts = np.arange(first, min(first + _BLOCK, most + 1))
            serves = self.risk(counts, true * special.gammainccinv(counts + 1, desired), mtbf) <= 1 - confidence
            if serves.any():
                return int(counts[serves][0])
        return None

    def posterior_risks(self, max_failures: int, length: float, mtbf: float, true: float) -> tuple[float, float | None]:
        """Return P(MTBF < `mtbf` | pass) = Σwₙqₙ/Σwₙ over n ≤ c, and P(MTBF > `true` | fail).

        The second is None where a failure is too improbable to divide by. Source: IDA NS 3000024.
        """
        counts = np.arange(max_failures + 1)
        ways = special.gammaln(self.shape + counts) - special.gammaln(self.shape) - special.gammaln(counts + 1)
        logs = special.logsumexp(self._log_joint(counts[:, None], length), axis=1) + ways + counts * math.log(length)
        consumer = float(special.softmax(logs) @ self.risk(counts, length, mtbf))
        failing = self.tails(max_failures + 1, length)[1]
        good = 1 - self.risk(0, 0.0, true) - np.exp(logs) @ (1 - self.risk(counts, length, true))
        return consumer, min(max(float(good) / failing, 0.0), 1.0) if failing > 1e-6 else None
