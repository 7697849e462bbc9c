"""Rules of thumb for test resources (RADC-TR-84-20, section 6)."""

import math
from collections.abc import Sequence

DEVELOPMENT_GROWTH_RATES = (0.29, 0.30, 0.34, 0.35, 0.35, 0.35, 0.39, 0.40, 0.43, 0.48, 0.48, 0.49, 0.49)
"""The Duane growth rates α seen in development tests (table 6-2)."""
TYPICAL_EFFICIENCY = 0.5
UNIT_HOURS_A_YEAR = 2500
"""One unit rarely logs more."""
LEAST_MULTIPLES = 5
"""A growth test runs at least this many MTBFs."""
SYSTEMATIC_TIME_CONSTANT = 400
"""Hours, under severe environmental cycling."""


def systematic_share(hours_on_one_unit: float) -> float:
    """Return the share of systematic failures that this much time on one unit reveals: 1 − e^(−t/z).

    t and z are in hours. Source: RADC-TR-84-20, section 6.
    """
    return -math.expm1(-hours_on_one_unit / SYSTEMATIC_TIME_CONSTANT)


def allocate(total_time: float, mtbfs: Sequence[float]) -> list[float]:
    """Split test time evenly. While any subsystem gets under five MTBFs, drop the worst served and split again.

    Times and MTBFs are in any one unit. Source: RADC-TR-84-20, section 6.
    """
    kept = sorted(range(len(mtbfs)), key=mtbfs.__getitem__)
    while kept and total_time / len(kept) < LEAST_MULTIPLES * mtbfs[kept[-1]] * (1 - 1e-9):
        kept.pop()
    return [total_time / len(kept) if index in kept else 0.0 for index in range(len(mtbfs))]


def series_mtbf(mtbfs: Sequence[float]) -> float:
    """Return 1/Σ(1/MTBFᵢ).

    MTBFs are in any one unit. Source: RADC-TR-84-20, section 6.
    """
    return 1 / sum(1 / mtbf for mtbf in mtbfs)
