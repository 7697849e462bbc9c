"""The Crow extended projection, with continuous evaluation: what the corrective actions still to come should deliver.

With no BD mode fixed yet, it is the projection of MIL-HDBK-189C. The terms for fixed modes are unconfirmed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgrowth_compile.methods.crow_amsaa import Array, conditional_beta


class DelayedModes(NamedTuple):
    """The BD modes seen so far: those whose corrective actions come some time after their first failures."""

    first_times: Array
    failures: Array
    effectiveness: Array
    unfixed: NDArray[np.bool_]


class Intensities(NamedTuple):
    """The projected and the potential failure intensity."""

    potential: float | None
    projected: float | None
    """None with too few modes to tell how fast new ones arrive."""
    discovery_beta: float | None


def project(demonstrated: float, modes: DelayedModes, end: float) -> Intensities:
    """Return projected = demonstrated − Σ dᵢNᵢ/T + d·p·h, and potential = projected − d·h.

    Of M modes a share p is unfixed. The sum and the mean d are over those, and new modes arrive at h = M·β/T. Times are
    in any one unit, and intensities in failures for each. Source: MIL-HDBK-189C; ReliaSoft.
    """
    count, unfixed = len(modes.first_times), modes.unfixed
    if not count:
        return Intensities(demonstrated, demonstrated, None)
    remaining = demonstrated - float(modes.effectiveness[unfixed] @ modes.failures[unfixed]) / end
    beta, share = conditional_beta(modes.first_times / end), float(unfixed.mean())
    if beta is None:
        return Intensities(remaining if share == 1 else None, None if share else remaining, None)
    unseen = float(modes.effectiveness[unfixed if share else ~unfixed].mean()) * count * beta / end
    return Intensities(remaining - (1 - share) * unseen, remaining + share * unseen, beta)
