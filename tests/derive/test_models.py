"""Expected values are worked by hand from docs/methods.md."""

import pytest

from relgrowth_compile import InputError, compile_plan
from tests.support import derived, plan_of

SHARES = {"management_strategy": 0.95, "fix_effectiveness": 0.7}
PM2 = {"model": "pm2", "initial_mtbf": 50, **SHARES}


def phases_of(*phases, growth=PM2, **more):
    return compile_plan(plan_of({"mtbf": 100}, growth, phases, **more)).phases


def test_a_duane_phase_is_its_length_over_its_failures():
    growth = {"model": "duane", "initial_mtbf": 50, "growth_rate": 0.25}
    phases = phases_of({"length": 100}, {"length": 1500}, growth=growth)
    # By 1,600 hours the curve expects 2 × 16^0.75 = 16 failures.
    assert [(p.at_start, p.expected_failures) for p in phases] == [
        pytest.approx((50, 2)),
        pytest.approx((1500 / 14, 14)),
    ]
    assert phases[-1].after_fixes == pytest.approx(50 * 2 / 0.75)


@pytest.mark.parametrize("model", ["pm2", "crow_extended", "duane"])
def test_no_growth_needed_stays_flat(model):
    plan = compile_plan(
        plan_of({"mtbf": 100}, {**PM2, "model": model, "initial_mtbf": 120}, [{"length": 900, "cap": True}])
    )
    assert (plan.goals.final, plan.goals.growth_needed, plan.demonstration) == (120, False, None)
    assert {row.id for row in plan.risks if row.level is None} >= {"producer_risk", "cap_count", "largest_jump"}


@pytest.mark.parametrize(
    ("length", "case"), [(100, "after_plan"), (4000, "in_last_phase"), (9000, "before_last_phase")]
)
def test_when_crow_extended_meets_its_goal(length, case):
    growth = {**SHARES, "design_margin": 1.35, "discovery_beta": 0.7}
    phases = [{"length": size, "fix_during_test": True} for size in (length, 1000)]
    crow = compile_plan(plan_of({"mtbf": 56}, growth, phases)).models.crow_extended
    # The published nominal time to goal is 4,578.
    assert (crow.goal_case, crow.test_still_needed) == (case, pytest.approx(max(0, 3578 - length), abs=1))
    assert (crow.actual_time_to_goal is None) == (case == "after_plan")


def test_an_unsolvable_beta_is_an_error_only_where_it_governs():
    phases = [{"length": 20, "cap": True}]
    plan = compile_plan(plan_of({"mtbf": 100}, PM2, phases))
    assert plan.models.crow_extended.final is None
    assert "crow-extended-not-fitted" in {finding.code for finding in plan.findings}
    with pytest.raises(InputError, match="no-discovery-beta"):
        compile_plan(plan_of({"mtbf": 100}, {**PM2, "model": "crow_extended"}, phases))


def test_one_shot_degradation_is_on_the_log_scale():
    goals = derived("munition").goals
    assert goals.development_goal == pytest.approx(goals.demonstration_goal**0.9)
    assert goals.growth_potential == pytest.approx(0.9 ** (1 - 0.9 * 0.75))
    assert derived("munition").phases[0].expected_failures == pytest.approx(6)


@pytest.mark.parametrize(
    "changes", [{"phases[DT-1].length": 120.5}, {"growth.model": "duane"}, {"growth.round_up": True}]
)
def test_what_has_no_meaning_in_trials_is_refused(changes):
    with pytest.raises(InputError, match=r"whole number|one-shot"):
        derived("munition", changes)
