"""Fixed-length tests of a system with a constant failure rate (MIL-HDBK-189C)."""

from typing import Any

import numpy as np
from scipy import special

from relgrowth_compile.methods.solvers import first_whole

_SLACK = 1 + 1e-12


def acceptance_probability(max_failures: int, length: float, mtbf: Any) -> Any:
    """Return PoissonCDF(c; length/mtbf), the operating characteristic. `mtbf` may be an array.

    Times and MTBFs are in any one unit. Source: MIL-HDBK-189C.
    """
    return special.gammaincc(max_failures + 1, length / mtbf)


def allowed_failures(length: float, mtbf: float, confidence: float) -> int | None:
    """Return the largest c with PoissonCDF(c; length/mtbf) ≤ 1 − confidence, or None if even 0 is too many.

    Times and MTBFs are in any one unit. Source: MIL-HDBK-189C.
    """
    too_many = first_whole(lambda count: acceptance_probability(count, length, mtbf) > (1 - confidence) * _SLACK)
    return too_many - 1 if too_many else None


def shortest_test(max_failures: int, mtbf: float, confidence: float) -> float:
    """Return the shortest test that shows `mtbf` at `confidence` while allowing `max_failures`.

    It is mtbf·χ²(confidence; 2c + 2)/2, in the unit of `mtbf`. Source: MIL-HDBK-189C.
    """
    return mtbf * float(special.gammaincinv(max_failures + 1, confidence))


def mtbf_for_acceptance(max_failures: int, length: float, probability: float) -> float:
    """Return the true MTBF that passes the test with the given probability.

    It is 2·length/χ²(1 − probability; 2c + 2), in the unit of `length`. Source: MIL-HDBK-189C.
    """
    return length / float(special.gammainccinv(max_failures + 1, probability))


def quantile(expected: float, confidence: float) -> int:
    """Return the least count k with PoissonCDF(k; expected) ≥ confidence."""
    return first_whole(lambda count: special.gammaincc(count + 1, expected) >= confidence)


def mtbf_bounds(failures: int, length: float, tail: float) -> tuple[float, float | None]:
    """Return chi-square bounds on MTBF from a time-terminated test, each with `tail` outside it.

    There is no upper bound without a failure. They are 2T/χ²(1 − tail; 2n + 2) and 2T/χ²(tail; 2n), in the unit of
    `length`. Source: MIL-HDBK-189C.
    """
    lower = mtbf_for_acceptance(failures, length, tail)
    return lower, mtbf_for_acceptance(failures - 1, length, 1 - tail) if failures else None


def tail(failures: Any, expected: float) -> Any:
    """Return the probability of `failures` or more. `failures` may be an array."""
    return np.where(failures > 0, special.gammainc(np.maximum(failures, 1), expected), 1.0)
