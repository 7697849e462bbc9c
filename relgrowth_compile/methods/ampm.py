"""The AMSAA Maturity Projection Model and its Stein form, for many modes (MIL-HDBK-189C)."""

import math
from typing import NamedTuple

import numpy as np

from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.methods.solvers import bisect

_LOG_RANGE = (math.log(1e-6), math.log(1e15))
"""Of βT."""


class AmpmFit(NamedTuple):
    """The fitted β and λB, and the projection that follows.

    Times are in any one unit, and intensities in failures for each. Source: MIL-HDBK-189C.
    """

    beta: float
    b_intensity: float
    potential: float
    """The failure intensity with every B-mode corrected."""
    projected: float
    """The failure intensity with the B-modes that were seen corrected."""


class SteinFit(NamedTuple):
    """The shrinkage θ, and the projection that follows.

    Times are in any one unit, and intensities in failures for each. Source: MIL-HDBK-189C.
    """

    shrinkage: float
    projected: float


def fit(first_times: Array, a_failures: int, effectiveness: float, end: float) -> AmpmFit | None:
    """Fit h(t) = λB/(1 + βt) to the first occurrences of m B-modes. There is no fit if their mean is T/2 or more.

    β solves m/β − mT/((1 + βT)·ln(1 + βT)) = Σ tᵢ/(1 + βtᵢ), and λB = mβ/ln(1 + βT). The intensity is NA/T + (1 − d)·λB
    + d·λB/(1 + βT). Times are in any one unit, and intensities in failures for each. Source: MIL-HDBK-189C.
    """
    fractions = first_times / end

    def too_fast(log_y: float) -> bool:
        y = math.exp(log_y)
        return float(np.mean(1 / (1 + y * fractions))) <= y / ((1 + y) * math.log1p(y))

    low, high = _LOG_RANGE
    if fractions.mean() >= 0.5 or too_fast(low) or not too_fast(high):
        return None
    y = math.exp(bisect(too_fast, low, high))
    b_intensity = len(fractions) * y / (end * math.log1p(y))
    potential = a_failures / end + (1 - effectiveness) * b_intensity
    return AmpmFit(y / end, b_intensity, potential, potential + effectiveness * b_intensity / (1 + y))


def stein(failures: Array, a_failures: int, effectiveness: Array, end: float) -> SteinFit | None:
    """Shrink each B-mode's count by θ = y/(1 + y), where N·ln(1 + y) = m·y. It takes a mode that failed twice.

    The intensity is (NA + θ·Σ(1 − dᵢ)Nᵢ + (1 − θ)·N)/T. All corrective actions must follow the test. Times are in any
    one unit, and intensities in failures for each. Source: MIL-HDBK-189C.
    """
    total, modes = float(failures.sum()), len(failures)
    if total <= modes:
        return None
    y = math.exp(bisect(lambda log_y: total * math.log1p(math.exp(log_y)) <= modes * math.exp(log_y), *_LOG_RANGE))
    theta = y / (1 + y)
    return SteinFit(theta, (a_failures + theta * float((1 - effectiveness) @ failures) + (1 - theta) * total) / end)
