import json
import math
import re

import numpy as np
import pytest
from scipy import special, stats

from relgrowth_compile import compile_plan
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.forecast.forecast import GrowthCurves
from tests.support import (
    EXAMPLES,
    KINDS,
    changed,
    derived,
    example,
    grouped_results,
    plan_of,
    random_system,
    scaled,
    write,
)

RATES = np.array([0.29, 0.30, 0.34, 0.35, 0.35, 0.35, 0.39, 0.40, 0.43, 0.48, 0.48, 0.49, 0.49])


def improvements(plan):
    growth, first = plan.growth, plan.phases[0]
    for phase in plan.phases:
        path = f"phases[{phase.name}]"
        yield {f"{path}.length": phase.length * 2}
        yield {f"{path}.lag": phase.lag / 2} if phase.lag else {f"{path}.cap": True}
    yield {"phases[Added]": {"length": first.length, "cap": True}}
    yield (
        {"growth.initial_mtbf": growth.initial_mtbf * 1.1}
        if growth.initial_mtbf
        else {"growth.initial_reliability": growth.initial_reliability**0.9}
    )
    yield {"growth.management_strategy": growth.management_strategy + 0.02}
    yield {"growth.fix_effectiveness": growth.fix_effectiveness + 0.05}


@pytest.mark.parametrize("kind", KINDS)
def test_no_improvement_lowers_the_forecast(kind):
    gains = []
    for plan in (random_system(seed, kind) for seed in range(12)):
        before = GrowthCurves.as_forecast(solve(plan))
        for changes in improvements(plan):
            after = GrowthCurves.as_forecast(solve(changed(plan, changes)))
            gains.append(after.final / before.final - 1)
            assert gains[-1] > -1e-12 and after.acceptance > before.acceptance - 1e-12, changes
    assert np.mean(np.array(gains) > 1e-4) > 0.5


@pytest.mark.parametrize(
    ("growth", "model", "rate"),
    [
        ({"pm2_beta": 0.001}, "pm2", 0.001),
        ({"pm2_beta": 0.001, "model": "crow_extended"}, "crow_extended", 0.7),
        ({"pm2_beta": 0.001, "model": "crow_extended", "discovery_beta": None}, "pm2", 0.001),
        ({"growth_rate": 0.3, "discovery_beta": None}, "crow_extended", None),
        ({"growth_rate": 0.3, "model": "duane"}, "duane", 0.3),
        ({"model": "duane"}, "crow_extended", 0.7),
        ({"model": "duane", "discovery_beta": None}, "crow_extended", None),
    ],
)
def test_the_rate_is_the_first_that_the_plan_has(growth, model, rate):
    forecast = derived(changes={f"growth.{key}": value for key, value in growth.items()}).forecast
    assert (forecast.model, forecast.rate, forecast.basis) == (model, rate, "given" if rate else "historical")


@pytest.mark.parametrize(("first", "start"), [(500, 500), (50, 150)])
def test_a_duane_forecast_holds_t1_and_stops_at_the_potential(first, start):
    growth = {"model": "duane", "initial_mtbf": 50}
    capped = growth | {"management_strategy": 0.95, "fix_effectiveness": 0.8, "growth_rate": 0.49}
    phases = [{"length": length, "fix_during_test": True} for length in (first, 4000 - first)]
    finals = 50 * (4000 / start) ** RATES / (1 - RATES)
    assert compile_plan(plan_of({"mtbf": 120}, capped, phases)).forecast.final == pytest.approx(50 / 0.24)
    plan = compile_plan(plan_of({"mtbf": 120}, growth, phases))
    assert (plan.forecast.final, plan.forecast.final_high) == pytest.approx((stats.hmean(finals), finals.max()))
    implied = plan.models.duane.implied_growth_rate
    assert 50 * (4000 / start) ** implied / (1 - implied) == pytest.approx(120)


def test_a_one_shot_forecast_is_on_the_logarithmic_scale():
    b_intensity, beta = -0.9 * math.log(0.9), 1 - RATES
    unseen = (b_intensity * special.gamma(1 + 1 / beta)) ** beta * beta * 300 ** (beta - 1) / b_intensity
    intensities = -math.log(0.9) * (1 - 0.9 * 0.75 * (1 - unseen))
    forecast = derived("munition").forecast
    assert forecast.final == pytest.approx(math.exp(-intensities.mean()))
    assert forecast.acceptance_probability == pytest.approx(
        stats.binom.cdf(3, 54, -np.expm1(-intensities / 0.9)).mean()
    )


def test_a_given_pm2_beta_can_miss_the_goal():
    plan = derived(changes={"growth.pm2_beta": 0.0005})
    needed = (1 - 103 / (221 / 0.9)) / 0.665
    assert plan.goals.final == pytest.approx(103 / (1 - 0.665 * 2.553 / 3.553))
    assert plan.goals.test_still_needed == pytest.approx(needed / (1 - needed) / 0.0005 - 5106)
    assert (plan.goals.goal_met, plan.goals.goal_assumed) == (False, False)
    assert "pm2-beta-high" in [finding.code for finding in derived(changes={"growth.pm2_beta": 0.7}).findings]


def test_check_says_what_a_solved_plan_requires_and_gives_three_answers(run):
    path = write("plan.json", json.dumps(scaled(example(), 0.1).data()))
    line = run("check", path).out
    assert "requires growth from 103 to 245.6 hours" in line and "meets" not in line
    assert re.search(r"70\.4% as planned \(.+\), 10\.7% forecast \(.+\), [\d.]+% outlook \(.+\)", line)
    assert line.count("%") == 3


def test_a_low_forecast_is_a_note(run):
    ran = run("check", EXAMPLES["vehicle"], "--fail-on", "warning")
    assert (ran.status, "note[forecast-below-plan]" in ran.err) == (0, True)


def test_the_least_forecast_is_a_gate(run):
    assert [run("check", EXAMPLES["vehicle"], "--min-forecast", least).status for least in ("44%", "0.45", "45")] == [
        0,
        1,
        2,
    ]
    assert run("check", grouped_results(example(), [650, 1280], [15, 25]), "--min-forecast", "44%").status == 1
    bare = write("bare.json", json.dumps(changed(example(), {"demonstration": None, "rationale": {}}).data()))
    ran = run("check", bare, "--min-forecast", "1%")
    assert (ran.status, "has no demonstration" in ran.err) == (1, True)
