import json

import pytest

from relgrowth_compile import diff_plans, parse_plan
from tests.support import VEHICLE, changed, example, random_plan, swapped

PLAN = example()


def inputs(changes):
    return [(item.path, item.kind, item.before, item.after) for item in diff_plans(PLAN, changed(PLAN, changes)).inputs]


def causes(change, path):
    return {cause.path: cause.contribution for item in change.derived if item.path == path for cause in item.causes}


def test_spelling_is_no_change():
    respelled = swapped(VEHICLE, "confidence: 80%", "confidence: 0.8  # why", "length: 2400", "length: 2,400 hours")
    for text in (respelled, json.dumps(PLAN.data(), sort_keys=True)):
        change = diff_plans(PLAN, parse_plan(text))
        assert (change.status, change.inputs, change.derived) == ("unchanged", (), ())


def test_phases_match_by_name():
    phases = PLAN.data()["phases"]
    added = {"name": "LUT", "length": 500}
    assert inputs({"phases": [phases[0], added, *phases[1:]]}) == [("phases[LUT]", "added", None, {"length": 500})]
    assert inputs({"phases": [phases[3], *phases[:3]]}) == [("phases[DT-3]", "moved", 4, 1)]
    assert inputs({"phases[DT-1].name": "DT A"}) == [("phases[DT A].name", "renamed", "DT-1", "DT A")]
    assert inputs({"phases[DT-1].length": 900}) == [("phases[DT-1].length", "changed", 1280, 900)]


def test_two_causes_are_the_mean_of_both_orders():
    old = changed(PLAN, {"growth.round_up": False})
    change = diff_plans(
        old, changed(old, {"growth.fix_effectiveness": 0.6, "growth.potential_ratio": 0.7, "program.revision": "C"})
    )

    def initial(fef, ratio):
        return 244.7336 * (1 - 0.95 * fef) / ratio

    by_fef = (initial(0.6, 0.8) - initial(0.7, 0.8) + initial(0.6, 0.7) - initial(0.7, 0.7)) / 2
    by_ratio = initial(0.6, 0.7) - initial(0.7, 0.8) - by_fef
    expected = {"growth.fix_effectiveness": by_fef, "growth.potential_ratio": by_ratio, "program.revision": 0}
    assert causes(change, "goals.initial") == pytest.approx(expected, rel=1e-6)


def test_an_input_with_no_effect_gets_exactly_zero():
    change = diff_plans(PLAN, changed(PLAN, {"demonstration.length": 1800, "phases[DT-1].lag": 300}))
    assert causes(change, "goals.demonstration_goal") == {"demonstration.length": 29, "phases[DT-1].lag": 0}


@pytest.mark.parametrize("seed", range(6))
def test_causes_add_up_however_much_changes(seed):
    change = diff_plans(random_plan(seed), random_plan(seed + 100))
    explained = [item for item in change.derived if item.causes]
    assert len(explained) >= 4
    for item in explained:
        assert sum(cause.contribution for cause in item.causes) == pytest.approx(item.after - item.before)
    assert any(cause.grouped for item in explained for cause in item.causes)


def test_an_invalid_mixture_is_attributed_to_its_group():
    change = diff_plans(PLAN, changed(PLAN, {"growth.potential_ratio": None, "growth.initial_mtbf": 120}))
    [cause] = next(item for item in change.derived if item.path == "goals.initial").causes
    assert (cause.grouped, cause.contribution) == ("invalid_mixture", pytest.approx(17))
    assert cause.inputs == ("growth.initial_mtbf", "growth.potential_ratio")


@pytest.mark.parametrize(
    ("changes", "worse"),
    [
        ({"growth.model": "crow_extended"}, "the goal is now missed"),
        ({"demonstration.acceptance_probability": 0.69}, "the probability of acceptance as planned falls"),
        ({"growth.fix_effectiveness": 0.75}, "fix_effectiveness rises to medium"),
        ({"demonstration.acceptance_probability": 0.75, "growth.potential_ratio": 0.75}, None),
    ],
)
def test_what_counts_as_worse(changes, worse):
    reasons = diff_plans(PLAN, changed(PLAN, changes)).worse
    assert any(reason.startswith(worse) for reason in reasons) if worse else reasons == ()


def test_a_stale_rationale_and_an_override_are_pointed_out():
    edits = {"demonstration.degradation": 0.05, "risk.largest_jump": {"level": "low", "reason": "Why."}}
    notices = {(item.code, item.path) for item in diff_plans(PLAN, changed(PLAN, edits)).notices}
    assert notices >= {("stale-rationale", "demonstration.degradation"), ("override", "risk.largest_jump")}
    explained = changed(PLAN, {**edits, "rationale.demonstration.degradation": "New evidence."})
    assert "demonstration.degradation" not in {item.path for item in diff_plans(PLAN, explained).notices}


@pytest.mark.parametrize("other", ["munition", "avionics", "generator"])
def test_plans_of_different_kinds_can_be_compared(other):
    assert diff_plans(PLAN, example(other)).status == "changed"
