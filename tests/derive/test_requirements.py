"""Requirements and starting points other than a plain MTBF, and figures that must stay in range."""

import math

import pytest

from relgrowth_compile import InputError, compile_plan
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.methods.resources import allocate
from tests.support import KINDS, changed, derived, example, plan_of, random_system, scaled, words

GROWTH = {"model": "pm2", "management_strategy": 0.95, "fix_effectiveness": 0.7, "potential_ratio": 0.75}


def patrol_boat(**requirement):
    requirement = {"reliability": 0.9, "confidence": 0.8, **requirement}
    demonstration = {"length": 1000, "acceptance_probability": 0.8}
    return plan_of(requirement, GROWTH, [{"length": 3000, "cap": True}], demonstration=demonstration)


def test_a_mission_reliability_is_planned_as_an_mtbf():
    plan = compile_plan(patrol_boat(mission_time="24 hours"))
    assert (plan.goals.requirement, plan.demonstration.max_failures) == (pytest.approx(-24 / math.log(0.9)), 2)
    page = words(plan)
    assert "reliability of 0.9 over a mission of 24 hours" in page and "MTBF is 227.8 hours" in page


@pytest.mark.parametrize(
    "unit", ["hours", "Hrs", "flight hours", "miles", "km", "days", "nautical miles", "hours (engine)"]
)
def test_a_time_or_a_distance_is_not_a_trial(unit):
    with pytest.raises(InputError, match="mission_time: 24"):
        patrol_boat(unit=unit)


@pytest.mark.parametrize("unit", ["rounds", "missions", "24-hour missions", "launches"])
def test_a_count_is_a_trial(unit):
    assert compile_plan(patrol_boat(unit=unit)).demonstration.max_failures == 91


def test_a_mission_time_needs_a_reliability():
    with pytest.raises(InputError, match="already an MTBF"):
        changed(example(), {"requirement.mission_time": 24})


def test_duane_solves_for_mi_from_a_given_rate():
    plan = compile_plan(
        plan_of({"mtbf": 200}, {"model": "duane", "growth_rate": 0.3}, [{"length": 500}, {"length": 4500}])
    )
    assert (plan.goals.initial, plan.goals.final) == pytest.approx((200 * 0.7 * 0.1**0.3, 200))
    assert plan.goals.initial_derived and plan.goals.goal_assumed
    assert "200 × (1 − 0.3)" in words(plan)
    with pytest.raises(InputError, match="cannot grow"):
        compile_plan(plan_of({"mtbf": 200}, {"model": "duane", "growth_rate": 0.3}, [{"length": 500}]))


@pytest.mark.parametrize("kind", KINDS[:3])
@pytest.mark.parametrize("factor", [0.002, 100])
def test_no_share_leaves_its_range(kind, factor):
    plan = scaled(changed(random_system(1, kind), {"growth.initial_time": None}), factor)
    shares = [row.value for row in compile_plan(plan).risks if RISK_RULES[row.id].style == "percent" and row.value]
    assert shares and all(0 <= share <= 1 for share in shares)


def test_near_equal_subsystems_are_dropped_one_at_a_time():
    assert allocate(6000, [199, 201, 202, 203, 204, 205]) == [1200] * 5 + [0]


def test_the_derived_initial_note_does_not_ask_for_a_rationale_that_is_there():
    [finding] = [finding for finding in derived().findings if finding.code == "derived-initial"]
    assert (finding.severity, finding.mend) == ("note", "")
