"""Rules of thumb for test resources (RADC-TR-84-20, section 6)."""

import math
from collections.abc import Sequence

TYPICAL_EFFICIENCY = 0.5
UNIT_HOURS_A_YEAR = 2500
"""One unit rarely logs more."""
LEAST_MULTIPLES = 5
"""A growth test runs at least this many MTBFs."""
SYSTEMATIC_TIME_CONSTANT = 400
"""Hours, under severe environmental cycling."""


def systematic_share(hours_on_one_unit: float) -> float:
    """Return the share of systematic failures that this much time on one unit reveals: 1 − e^(−t/z)."""
    return -math.expm1(-hours_on_one_unit / SYSTEMATIC_TIME_CONSTANT)


def allocate(total_time: float, mtbfs: Sequence[float]) -> list[float]:
    """Split test time evenly, drop each subsystem that gets under five MTBFs of it, and split again.

    If the first split drops everything, the time goes to as many of the least reliable subsystems as it can serve.
    """

    def served(mtbf: float, sharers: int) -> bool:
        return total_time / sharers >= LEAST_MULTIPLES * mtbf * (1 - 1e-9)

    kept = [index for index, mtbf in enumerate(mtbfs) if served(mtbf, len(mtbfs))]
    if not kept:
        weakest_first = sorted(range(len(mtbfs)), key=mtbfs.__getitem__)
        kept = [index for rank, index in enumerate(weakest_first, 1) if served(mtbfs[index], rank)]
    return [total_time / len(kept) if index in kept else 0.0 for index in range(len(mtbfs))]


def series_mtbf(mtbfs: Sequence[float]) -> float:
    return 1 / sum(1 / mtbf for mtbf in mtbfs)
