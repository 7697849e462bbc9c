"""Crow's exact confidence bounds on current MTBF under the power-law process (MIL-HDBK-189)."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from relgrowth_compile.methods.solvers import bisect


def h_share(count: int, z: float) -> float:
    """Return H(n|z): the share of Σ z^k/(k!(k − 1)!) that lies in k = 1…n. The terms peak near k = √z.

    It has no unit. Source: MIL-HDBK-189.
    """
    peak = math.sqrt(z)
    spread = 10 * math.sqrt(peak) + 30
    k = np.arange(max(1, int(peak - spread)), int(peak + spread) + 1)
    logs = k * math.log(z) - special.gammaln(k + 1) - special.gammaln(k)
    terms = np.exp(logs - logs.max())
    return float(terms[k <= count].sum() / terms.sum())


@lru_cache(maxsize=4096)
def z_at(count: int, share: float) -> float:
    """Return the z at which H(count|z) = share.

    It has no unit. Source: MIL-HDBK-189.
    """
    top = 2 * math.log(count + 12 * math.sqrt(count) + 40)
    return math.exp(bisect(lambda log_z: h_share(count, math.exp(log_z)) <= share, -40.0, top))


def time_terminated(failures: int, tail: float) -> tuple[float, float | None]:
    """Return the multipliers that turn the MTBF estimate into bounds, each with `tail` outside it.

    They have no unit: n²/z, where H(n|z) = tail for the lower and H(n − 1|z) = 1 − tail for the upper. Source: MIL-
    HDBK-189.
    """
    upper = failures**2 / z_at(failures - 1, 1 - tail) if failures > 1 else None
    return failures**2 / z_at(failures, tail), upper


@lru_cache(maxsize=4096)
def failure_terminated(failures: int, tail: float) -> tuple[float, float]:
    """Return the multipliers for two or more failures: estimate/truth is distributed as Gamma(n)·Gamma(n − 1)/n².

    They have no unit. Source: MIL-HDBK-189.
    """
    n = failures
    logs = np.linspace(math.log(special.gammaincinv(n, 1e-14)), math.log(special.gammainccinv(n, 1e-14)), 600)
    log_density = n * logs - np.exp(logs)
    weights = np.exp(log_density - log_density.max())
    weights /= weights.sum()

    def multiplier(share: float) -> float:
        def covers(log_product: float) -> bool:
            return bool(weights @ special.gammainc(n - 1, np.exp(log_product - logs)) >= share)

        return n**2 / math.exp(bisect(covers, -60.0, 60.0))

    return multiplier(1 - tail), multiplier(tail)


def demonstration_probability(expected_failures: float, final_over_required: float, confidence: float) -> float:
    """Return the probability that a growth test's own lower bound reaches the requirement (SPLAN, MIL-HDBK-189C).

    It is Σ Poisson(n; μ)·P(χ²(2n) ≥ 2z(n)/(μr))/(1 − e^−μ) over n ≥ 1. For large μ the terms vary slowly, and are
    sampled at even steps.
    """
    mean, spread = expected_failures, 7 * math.sqrt(expected_failures) + 8
    counts = np.arange(max(1, int(mean - spread)), int(mean + spread) + 1, max(1, int(math.sqrt(mean) / 3)))
    logs = counts * math.log(mean) - special.gammaln(counts + 1)
    weights = np.exp(logs - logs.max())
    z = np.array([z_at(int(count), 1 - confidence) for count in counts])
    return float(weights @ special.gammaincc(counts, z / (mean * final_over_required)) / weights.sum())
