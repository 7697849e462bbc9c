"""The growth potential, which the Crow extended and PM2 models share (MIL-HDBK-189C).

`reach` is MS·d: the share of the initial failure intensity that fixing every B-mode would remove.
"""

from collections.abc import Sequence


def mtbf_after(initial_mtbf: float, reach: float, surfaced: float) -> float:
    """Return M = MI/(1 − MS·d·θ), once the share θ of the B-mode intensity has been found and fixed.

    MTBFs are in any one unit. Source: MIL-HDBK-189C.
    """
    return initial_mtbf / (1 - reach * surfaced)


def growth_potential(initial_mtbf: float, reach: float) -> float:
    """Return MGP = MI/(1 − MS·d).

    MTBFs are in any one unit. Source: MIL-HDBK-189C.
    """
    return mtbf_after(initial_mtbf, reach, 1.0)


def initial_for_ratio(goal_mtbf: float, reach: float, potential_ratio: float) -> float:
    """Return the MI at which MG/MGP equals `potential_ratio`.

    It is MG·(1 − MS·d)/ratio, in the unit of MG. Source: MIL-HDBK-189C.
    """
    return (1 - reach) * goal_mtbf / potential_ratio


def share_needed(initial_mtbf: float, reach: float, goal_mtbf: float) -> float:
    """Return the θ at which the goal is reached: (1 − MI/MG)/(MS·d).

    MTBFs are in any one unit. Source: MIL-HDBK-189C.
    """
    return (1 - initial_mtbf / goal_mtbf) / reach


def harmonic_mean(mtbfs: Sequence[float]) -> float:
    """Return one over the mean failure intensity."""
    return mtbfs[0] if len(mtbfs) == 1 else len(mtbfs) / sum(1 / mtbf for mtbf in mtbfs)
