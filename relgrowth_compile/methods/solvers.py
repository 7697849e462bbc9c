"""Root finding and integration. They stand in for scipy.optimize and scipy.integrate, which double start-up time."""

from collections.abc import Callable

_GAUSS_LEGENDRE = (
    (0.1834346424956498, 0.3626837833783620),
    (0.5255324099163290, 0.3137066458778873),
    (0.7966664774136267, 0.2223810344533745),
    (0.9602898564975363, 0.1012285362903763),
)


def bisect(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Return the least value at which a condition holds, given that it fails at `low` and holds at `high`."""
    for _ in range(200):
        middle = (low + high) / 2
        if not low < middle < high:
            break
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def first_whole(holds: Callable[[int], bool], start: int = 0) -> int:
    """Return the least whole number from `start` at which a condition holds. It must hold from there on."""
    low, step = start - 1, 1
    while not holds(low + step):
        low, step = low + step, step * 2
    high = low + step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def integrate(function: Callable[[float], float], low: float, high: float) -> float:
    """Integrate a smooth function over 0 ≤ low ≤ high, on panels that halve toward zero, where growth is steepest."""
    total, floor = 0.0, high * 2.0**-30
    while high > low:
        left = max(low, high / 2 if high > floor else 0.0)
        center, half = (left + high) / 2, (high - left) / 2
        total += half * sum(w * (function(center - half * x) + function(center + half * x)) for x, w in _GAUSS_LEGENDRE)
        high = left
    return total
