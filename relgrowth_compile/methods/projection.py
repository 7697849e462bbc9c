"""The Crow extended projection: what the delayed fixes should deliver (MIL-HDBK-189C)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgrowth_compile.methods.crow_amsaa import conditional_beta


class DelayedMode(NamedTuple):
    """A BD mode: one whose fix waits until the test is over."""

    first_time: float
    failures: int
    effectiveness: float


class Intensities(NamedTuple):
    potential: float
    projected: float | None
    """None with too few modes to tell how fast new ones arrive."""
    discovery_beta: float | None


def project(demonstrated: float, modes: Sequence[DelayedMode], end: float) -> Intensities:
    """Return potential = demonstrated − Σ dᵢNᵢ/T, and projected = potential + mean(d)·K·β/T."""
    potential = demonstrated - sum(mode.effectiveness * mode.failures for mode in modes) / end
    if not modes:
        return Intensities(potential, potential, None)
    beta = conditional_beta(np.array([mode.first_time / end for mode in modes]))
    unseen = None if beta is None else sum(mode.effectiveness for mode in modes) * beta / end
    return Intensities(potential, None if unseen is None else potential + unseen, beta)
