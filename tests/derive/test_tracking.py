import math

import numpy as np
import pytest
from scipy import stats

from relgrowth_compile import InputError, compile_plan, load_plan, track
from tests.support import EXAMPLES, VEHICLE, write


def times(*values):
    return "time\n" + "".join(f"{value}\n" for value in values)


def against(log, through=None, text=VEHICLE):
    write("log.csv", log)
    return compile_plan(load_plan(write("plan.yaml", text + f"actuals: {{file: log.csv, through: {through or ''}}}")))


def evenly(start, end, count):
    return np.linspace(start, end, count + 2)[1:-1]


def test_no_failures_give_only_a_lower_bound():
    log = track(write("log.csv", "time\n"), end=500, goal=100)
    assert (log.crow_amsaa.beta, log.cumulative.value, log.cumulative.upper, log.duane) == (None,) * 4
    assert log.crow_amsaa.lower_bound == pytest.approx(-500 / math.log(0.2))


def test_one_failure_fits_no_curve():
    log = track(write("log.csv", times(100)), end=500)
    assert (log.crow_amsaa.mtbf, log.cumulative.value, log.trend.verdict) == (None, 500, "untested")
    assert log.crow_amsaa.lower_bound == pytest.approx(1000 / stats.chi2.ppf(0.8, 4))


@pytest.mark.parametrize(("power", "verdict"), [(2.5, "growth"), (1.1, "none"), (0.4, "deterioration")])
def test_a_time_to_goal_needs_a_trend(power, verdict):
    log = track(write("log.csv", times(*(1000 * evenly(0, 1, 30) ** power))), end=1000, goal=200)
    fit = log.crow_amsaa
    expected = pytest.approx((200 * fit.scale * fit.beta) ** (1 / (1 - fit.beta))) if verdict == "growth" else None
    assert (log.trend.verdict, fit.time_to_goal) == (verdict, expected)


@pytest.mark.parametrize(
    ("end", "kind", "factor"), [(None, "failure_terminated", 3 / 5), (99, "time_terminated", 4 / 5)]
)
def test_the_unbiased_beta(end, kind, factor):
    log = track(write("log.csv", times(2, 9, 20, 45, 80)), end=end)
    assert (log.kind, log.crow_amsaa.unbiased_beta) == (kind, pytest.approx(factor * log.crow_amsaa.beta))


def test_a_change_of_rate_is_not_fitted_in_silence():
    log = track(write("log.csv", times(*evenly(400, 500, 40), 20, 990)), end=1000)
    assert (log.crow_amsaa.fit, "poor-fit" in [item.code for item in log.findings]) == ("rejected", True)


def test_each_phase_against_its_threshold():
    # The thresholds are 8 and 12, and 7 for the first 1,070 hours of the third phase.
    phases = against(times(*evenly(0, 650, 9), *evenly(650, 1930, 12), 2500), 3000).tracking.phases
    assert [(p.failures, p.max_failures, p.status) for p in phases] == [
        (9, 8, "behind"),
        (12, 12, "on_plan"),
        (1, 7, "ahead"),
    ]
    seen = phases[0].observed
    bounds = 1300 / stats.chi2.ppf(0.9, 20), 1300 / stats.chi2.ppf(0.1, 18)
    assert (seen.value, seen.lower, seen.upper) == pytest.approx((650 / 9, *bounds))


@pytest.mark.parametrize(("failures", "flag"), [(6, "green"), (11, "yellow"), (30, "red")])
def test_the_flag_and_the_outlook(failures, flag):
    tracking = against(times(*evenly(0, 650, 6), *evenly(650, 1930, failures)), 1930).tracking
    final = 245.556 * 9.309 / failures
    assert (tracking.flag, tracking.outlook.final) == (flag, pytest.approx(final, rel=1e-4))
    assert tracking.outlook.acceptance_probability == pytest.approx(stats.poisson.cdf(12, 2400 / 0.9 / final), abs=1e-3)


def test_a_bd_mode_without_a_fef_takes_the_plans_with_a_warning():
    plan = against("time,mode,class\n10,a,BD\n50,b,BD\n90,a,BD\n", 600)
    assert "fef-assumed" in [item.code for item in plan.findings if item.severity == "warning"]
    assert plan.tracking.log.projection.growth_potential == pytest.approx(600 / (3 * 0.3))


def test_trials_get_exact_binomial_bounds():
    text = EXAMPLES["munition"].read_text("utf-8")
    first, second = against("phase,trials,failures\nEngineering firings,60,9\nDT-1,30,0\n", text=text).tracking.phases
    assert (first.status, second.observed.value, second.observed.upper) == ("behind", 1, 1)
    assert (first.observed.lower, first.observed.upper) == pytest.approx(
        tuple(stats.binomtest(51, 60).proportion_ci(0.8))
    )
    with pytest.raises(InputError, match="has no trials"):
        against(times(5, 9), text=text)


def test_an_interval_cannot_span_two_phases():
    with pytest.raises(InputError, match="row 3: this row spans the start of DT-1"):
        against("start,end,failures\n0,500,4\n500,1000,3\n")


def test_a_long_log_is_read_whole():
    drawn = 1e7 * np.random.default_rng(0).random(100_000) ** (1 / 0.7) + 1e-3
    log = track(write("log.csv", times(*drawn)), end=1.0001e7)
    assert (log.failures, log.crow_amsaa.beta) == (100_000, pytest.approx(1e5 / np.log(1.0001e7 / drawn).sum()))
