"""Shapley values: each player's share of a change, averaged over every order in which the players could act."""

import math
from collections.abc import Sequence


def shapley(worth: Sequence[float]) -> list[float]:
    """Return the values for n players, where `worth[mask]` is the outcome with the players whose bits are set.

    Player i gets Σ |S|!(n − |S| − 1)!/n!·(worth[S + i] − worth[S]) over the sets S without it, in the unit of `worth`.
    Source: Shapley (1953).
    """
    players = len(worth).bit_length() - 1
    weights = [1 / (players * math.comb(players - 1, size)) for size in range(players)]
    return [
        math.fsum(
            weights[mask.bit_count()] * (worth[mask | 1 << player] - worth[mask])
            for mask in range(len(worth))
            if not mask >> player & 1
        )
        for player in range(players)
    ]
