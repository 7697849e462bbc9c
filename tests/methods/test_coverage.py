"""Seeded simulations of a known power-law process: the bounds cover, and the tests reject, as often as they claim."""

import csv
from functools import cache

import numpy as np
import pytest

from relgrowth_compile.methods import crow_amsaa, crow_bounds, fit_tests
from tests.support import data

BETA, EXPECTED, RUNS = 0.6, 25, 1500
TRUTH = 1 / (EXPECTED * BETA)
"""The MTBF at time 1."""
NOISE = 3 * (0.8 * 0.2 / RUNS) ** 0.5


def history(random, end=1.0):
    return np.sort(end * random.random(random.poisson(EXPECTED * end**BETA)) ** (1 / BETA))


def test_time_terminated_bounds_cover_at_least_as_claimed():
    random, lower, both = np.random.default_rng(1), 0, 0
    for _ in range(RUNS):
        times = history(random)
        estimate = np.log(1 / times).sum() / len(times) ** 2
        low, high = crow_bounds.time_terminated(len(times), 0.1)
        lower += estimate * low <= TRUTH
        both += estimate * low <= TRUTH <= estimate * high
    # The count is a whole number, so exact bounds are a little conservative.
    assert 0.9 - NOISE < lower / RUNS < 0.94
    assert 0.8 - NOISE < both / RUNS < 0.86


def test_failure_terminated_bounds_cover_as_claimed():
    times = (np.random.default_rng(2).standard_exponential((20_000, 8)).cumsum(axis=1) / EXPECTED) ** (1 / BETA)
    end = times[:, -1]
    ratio = end ** (1 - BETA) * TRUTH / (end * np.log(end[:, None] / times).sum(axis=1) / 64)
    low, high = crow_bounds.failure_terminated(8, 0.1)
    assert ((ratio < low).mean(), (ratio > high).mean()) == pytest.approx((0.1, 0.1), abs=0.007)


def _grouped(random):
    edges = np.linspace(0.2, 1, 5)
    return crow_amsaa.fit_groups(edges, np.histogram(history(random), [0, *edges])[0].astype(float))


def _unequal_systems(random):
    return crow_amsaa.fit_times(np.concatenate([history(random, end) for end in (0.3, 1.0)]), [0.3, 1.0])


@pytest.mark.parametrize("fitted", [_grouped, _unequal_systems])
def test_approximate_bounds_cover_nearly_as_claimed(fitted):
    random, covered = np.random.default_rng(3), 0
    for _ in range(600):
        fit = fitted(random)
        low, high = fit.normal_multipliers(0.1)
        covered += fit.mtbf * low <= TRUTH <= fit.mtbf * high
    assert covered / 600 == pytest.approx(0.8, abs=0.05)


def test_a_true_model_and_a_steady_rate_are_rejected_one_time_in_ten():
    random, critical = np.random.default_rng(4), cache(fit_tests.cramer_von_mises_critical)
    misfits = trends = 0
    for _ in range(RUNS):
        times = history(random)
        statistic = fit_tests.cramer_von_mises(times, crow_amsaa.conditional_beta(times))
        misfits += statistic > critical(len(times), 0.1)
        trends += fit_tests.two_sided_p(fit_tests.laplace(times**BETA, np.ones(len(times)))) < 0.1
    assert (misfits / RUNS, trends / RUNS) == pytest.approx((0.1, 0.1), abs=NOISE)


def test_critical_values_match_the_handbook():
    rows = list(csv.DictReader(data("cvm_critical_values.csv").read_text().splitlines()))
    ours = [fit_tests.cramer_von_mises_critical(int(row["m"]), 0.1) for row in rows]
    assert ours == pytest.approx([float(row["alpha_0.10"]) for row in rows], abs=0.004)
