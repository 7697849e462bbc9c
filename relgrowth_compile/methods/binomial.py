"""Tests of a one-shot system, where each trial succeeds or fails (MIL-HDBK-189C).

Functions take the probability of failure, 1 − reliability, which keeps its precision at high reliability.
"""

from typing import Any

import numpy as np
from scipy import special

from relgrowth_compile.methods.solvers import first_whole

_SLACK = 1 + 1e-12


def acceptance_probability(max_failures: int, trials: float, failure_probability: Any) -> Any:
    """Return BinomialCDF(c; trials, failure_probability). `failure_probability` may be an array.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """
    if max_failures >= trials:
        return 1.0 + 0 * failure_probability
    return special.betaincc(max_failures + 1, trials - max_failures, failure_probability)


def allowed_failures(trials: float, failure_probability: float, confidence: float) -> int | None:
    """Return the largest c with BinomialCDF(c) ≤ 1 − confidence, or None if even 0 is too many.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """
    risk = (1 - confidence) * _SLACK
    too_many = first_whole(lambda count: acceptance_probability(count, trials, failure_probability) > risk)
    return too_many - 1 if too_many else None


def shortest_test(max_failures: int, failure_probability: float, confidence: float) -> int:
    """Return the fewest trials that show the reliability at `confidence` while allowing `max_failures`.

    It is the least n with BinomialCDF(c; n, 1 − R) ≤ 1 − confidence. Source: MIL-HDBK-189C.
    """
    risk = (1 - confidence) * _SLACK
    return first_whole(
        lambda trials: acceptance_probability(max_failures, trials, failure_probability) <= risk, max_failures
    )


def failure_probability_for_acceptance(max_failures: int, trials: float, probability: float) -> float:
    """Return the true probability of failure that passes the test with the given probability.

    It solves BinomialCDF(c; trials, f) = probability by the inverse beta function. Source: MIL-HDBK-189C.
    """
    return float(special.betainccinv(max_failures + 1, trials - max_failures, probability))


def quantile(trials: float, failure_probability: float, confidence: float) -> int:
    """Return the least count k with BinomialCDF(k) ≥ confidence.

    Lengths are in trials. Source: MIL-HDBK-189C.
    """
    return first_whole(lambda count: acceptance_probability(count, trials, failure_probability) >= confidence)


def reliability_bounds(failures: int, trials: float, tail: float) -> tuple[float, float]:
    """Return the exact (Clopper-Pearson) bounds on reliability, each with `tail` outside it.

    The lower solves BinomialCDF(failures) = tail, and the upper BinomialCDF(failures − 1) = 1 − tail. Source: Clopper
    and Pearson (1934).
    """
    lower = 1 - failure_probability_for_acceptance(failures, trials, tail) if failures < trials else 0.0
    upper = 1 - failure_probability_for_acceptance(failures - 1, trials, 1 - tail) if failures else 1.0
    return lower, upper


def tail(failures: Any, trials: float, failure_probability: float) -> Any:
    """Return the probability of `failures` or more. `failures` may be an array.

    It is the regularized beta function I_f(k, trials − k + 1).
    """
    count = np.clip(failures, 1, trials)
    return np.where(
        failures > 0, special.betainc(count, trials - count + 1, failure_probability) * (failures <= trials), 1.0
    )
