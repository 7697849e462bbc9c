"""What a history of failure modes says about the system that entered the test.

Under PM2's own assumption, the B-modes' rates are many draws from a gamma distribution of scale β. A mode with Nᵢ
failures, Rᵢ of them after a corrective action of effectiveness d, has the exposure Eᵢ = beforeᵢ + (1 − d)·afterᵢ.
With the rates integrated out, m modes in a test of length T have the likelihood

    ln(1 + βT)^−m · Π (1 − d)^Rᵢ / (1/β + Eᵢ)^Nᵢ.

This allows for the modes that were seen being the ones that failed early, which makes a plain comparison of rates
before and after a corrective action overstate d. The priors are uniform in d and in ln(1 + βT).
"""

from typing import NamedTuple

import numpy as np

from relgrowth_compile.methods.crow_amsaa import Array

_DRAWS, _STEPS = 20_000, 60
_LOG_RANGE = (-7.0, 14.0)
"""Of βT."""


class ModeExposures(NamedTuple):
    """For each B-mode, the test time and the failures before and after its corrective action."""

    time_before: Array
    failures_before: Array
    time_after: Array
    failures_after: Array


class Draws(NamedTuple):
    """Seeded draws from the posterior distribution."""

    a_intensity: Array
    b_intensity: Array
    """Of this system's B-modes, seen and unseen, before any corrective action."""
    effectiveness: Array
    beta: Array


def infer(modes: ModeExposures, a_failures: int, end: float) -> Draws:
    """Draw λA, λB, β and d from the posterior of the likelihood above.

    Times are in any one unit, and intensities in failures for each. Source: this tool's own.
    """
    random = np.random.default_rng(0)
    ranges = [_LOG_RANGE, (0.0, 1.0)]
    for _ in range(2):
        edges = [np.linspace(low, high, _STEPS + 1) for low, high in ranges]
        weights, mean, variance = _grid(modes, end, *((edge[:-1] + edge[1:]) / 2 for edge in edges))
        ranges = [_occupied(edge, weights.sum(axis=1 - axis)) for axis, edge in enumerate(edges)]
    cells = np.unravel_index(random.choice(weights.size, _DRAWS, p=weights.ravel()), weights.shape)
    log_y, effectiveness = (random.uniform(edge[at], edge[at + 1]) for edge, at in zip(edges, cells, strict=True))
    b_intensity = random.gamma(mean[cells] ** 2 / variance[cells], variance[cells] / mean[cells])
    a_intensity = random.gamma(a_failures + 0.5, size=_DRAWS)
    return Draws(a_intensity / end, b_intensity / end, effectiveness, np.exp(log_y) / end)


def _grid(modes: ModeExposures, end: float, log_y: Array, effectiveness: Array) -> tuple[Array, Array, Array]:
    """Return, by βT and d, the posterior probability, and the mean and the variance of λB·T."""
    y, failures, count = np.exp(log_y), modes.failures_before + modes.failures_after, len(modes.time_before)
    span, unseen = np.log1p(y), y / (1 + y)
    common = log_y - span - count * np.log(span)
    columns = []
    for d in effectiveness:
        scales = 1 / (1 / y[:, None] + (modes.time_before + (1 - d) * modes.time_after) / end)
        log_weight = common + np.log(scales) @ failures + np.log1p(-d) * modes.failures_after.sum()
        mean = scales @ failures + unseen * count / span
        columns.append((log_weight, mean, scales**2 @ failures + unseen**2 * count / span * (1 + 1 / span)))
    log_weights, means, variances = np.transpose(columns, (1, 2, 0))
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum(), means, variances


def _occupied(edges: Array, weights: Array) -> tuple[float, float]:
    """Return the part of an axis that holds nearly all the probability, with a cell to spare on each side."""
    held = np.flatnonzero(weights > 1e-7)
    return float(edges[max(held[0] - 1, 0)]), float(edges[min(held[-1] + 2, len(edges) - 1)])
