"""Expected values are worked by hand from docs/methods.md."""

import pytest

from relgrowth_compile import compile_plan
from tests.support import derived, plan_of

SHARES = {"management_strategy": 0.95, "fix_effectiveness": 0.7}
PM2 = {"model": "pm2", "initial_mtbf": 50, **SHARES}


def test_an_operational_phase_is_judged_after_degradation():
    phase = derived(changes={"phases[Customer Test].environment": "operational"}).phases[0]
    assert (phase.at_start, phase.operational_at_start, phase.expected_failures) == pytest.approx(
        (103, 92.7, 650 / 92.7)
    )


def test_a_target_sets_the_phase_but_not_the_end():
    plan = derived(changes={"phases[DT-1].target": 128})
    assert (plan.phases[1].expected_failures, plan.goals.final) == pytest.approx((10, 221 / 0.9))
    assert {level for _, level in plan.curves.planned[1]} == {128}


def test_costs():
    prices = {"per_test_unit": 10, "per_cap": 1000, "per_fix": 0, "per_failure": 500, "fleet_usage": 100_000}
    costs = compile_plan(plan_of({"mtbf": 100}, PM2, [{"length": 2000, "cap": True}], costs=prices)).costs
    # Failures in service fall from 2,000 to 1,000, which saves 5 an hour.
    assert (costs.growth_cost, costs.support_saved, costs.break_even_usage) == pytest.approx((21_000, 500_000, 4200))


def test_subsystems_in_series_and_the_second_split():
    allocation = derived("avionics").subsystems
    assert allocation.series_mtbf == pytest.approx(1 / (1 / 330 + 1 / 380 + 1 / 1900))
    assert [row.test_time for row in allocation.subsystems] == [3000, 3000, 0]
