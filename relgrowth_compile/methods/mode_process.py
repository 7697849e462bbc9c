"""Failure modes in their order of discovery: a stick-breaking (Pitman-Yor) process, simulated many times at once.

With an unseen share u, the k-th new mode arrives at the rate λB·u and takes a share Beta(1 − σ, a + kσ) of u.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.methods.solvers import bisect

EFFECTIVENESS_SPREAD = 0.15
"""The standard deviation of one fix's effectiveness. Its variance is held to half of d(1 − d)."""


class Shape(NamedTuple):
    """σ and a, which have no unit."""

    tail: float
    """σ."""
    concentration: float
    """a."""


def mean_unseen(shape: Shape, exposure: float) -> float:
    """Return the mean unseen share once λB·t is `exposure`: ₁F₁(1 − σ; a + 1; −λB·t).

    It has no unit. Source: this tool's own.
    """
    return float(special.hyp1f1(1 - shape.tail, shape.concentration + 1, -exposure))


def solve_shape(tail: float, exposure: float, unseen: float) -> Shape:
    """Return the shape whose mean unseen share is `unseen`, or the nearest to it. None gets below e^(−λB·t)."""

    def shape(log_excess: float) -> Shape:
        return Shape(tail, math.exp(log_excess) - tail)

    return shape(bisect(lambda log_excess: mean_unseen(shape(log_excess), exposure) >= unseen, -14.0, 25.0))


def simulate(
    random: np.random.Generator, shape: Shape, b_intensity: Array, effectiveness: Array, fixed_through: Array
) -> tuple[Array, Array]:
    """Return, by phase and run, the share of λB that the phase's fixes remove, and the number of those fixes.

    Times are in any one unit, and intensities in failures for each. Source: this tool's own.
    """
    runs = len(b_intensity)
    removed, fixes = np.zeros((2, len(fixed_through) * runs))
    run, unseen, time = np.arange(runs), np.ones(runs), np.zeros(runs)
    order = 0
    while True:
        order += 1
        time = time + random.standard_exponential(len(run)) / (b_intensity[run] * np.maximum(unseen, 1e-200))
        in_time = time <= fixed_through[-1]
        run, unseen, time = run[in_time], unseen[in_time], time[in_time]
        if not len(run):
            return removed.reshape(-1, runs), fixes.reshape(-1, runs)
        share = unseen * _next_share(random, shape, order, len(run))
        cell = np.searchsorted(fixed_through, time) * runs + run
        removed[cell] += share * _own_effectiveness(random, effectiveness[run])
        fixes[cell] += 1
        unseen = unseen - share


def _next_share(random: np.random.Generator, shape: Shape, order: int, count: int) -> Array:
    if shape.tail == 0:
        return np.asarray(-np.expm1(-random.standard_exponential(count) / shape.concentration))
    return random.beta(1 - shape.tail, shape.concentration + order * shape.tail, count)


def _own_effectiveness(random: np.random.Generator, mean: Array) -> Array:
    mean = np.minimum(mean, 1 - 1e-12)
    size = np.maximum(mean * (1 - mean) / EFFECTIVENESS_SPREAD**2, 2) - 1
    return np.asarray(random.beta(mean * size, (1 - mean) * size))
