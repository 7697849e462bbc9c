import pytest
from scipy import stats

from relgrowth_compile import advise, compile_plan
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.forecast.advice import advice_for
from tests.support import EXAMPLES, changed, example, random_plan, studied


def addressed(plan, target):
    after = compile_plan(plan)
    if target in ("forecast", "outlook"):
        return getattr(after, target).acceptance_probability >= plan.demonstration.acceptance_probability - 1e-9
    return after.goals.goal_met if target == "goal" else next(r.level for r in after.risks if r.id == target) == "low"


@pytest.mark.parametrize("case", [*EXAMPLES, *range(9)])
def test_every_option_addresses_its_target_and_none_lowers_the_forecast(case):
    plan = example(case) if case in EXAMPLES else random_plan(case)
    before, advice = compile_plan(plan), studied(case).advice if case in EXAMPLES else advise(plan)
    targets = {row.id for row in before.risks if row.level in ("medium", "high")}
    targets |= {
        target for target in ("goal", "outlook" if before.tracking else "forecast") if not addressed(plan, target)
    }
    assert {item.target for item in (*advice.remedies, *advice.unmended)} == targets
    assert advice.remedies or targets == {"management_strategy"}
    for option in advice.remedies:
        after = changed(plan, {edit.path: edit.value for edit in option.changes})
        assert addressed(after, option.target), option.summary
        assert option.forecast.acceptance_probability >= before.forecast.acceptance_probability - 1e-9
    for target in targets:
        groups = [option.group for option in advice.remedies if option.target == target]
        assert groups == sorted(groups, reverse=True)


def test_advice_is_judged_on_the_same_system():
    options = {(option.target, option.kind): option for option in advise(example()).remedies}
    assert options["producer_risk", "acceptance_probability"].group == "assumption"
    longer = options["forecast", "demonstration_length"]
    edits = {edit.path: edit.value for edit in longer.changes}
    assert edits == {"demonstration.length": 7164, "growth.potential_ratio": None, "growth.initial_mtbf": 103}
    passing = stats.poisson.cdf(42, 7164 / 0.9 / 202.812)
    assert (longer.group, longer.forecast.acceptance_probability) == ("program", pytest.approx(passing, abs=1e-4))


def test_a_phase_that_is_over_is_not_changed():
    paths = [edit.path for option in advise(example("generator")).remedies for edit in option.changes]
    assert paths and not [path for path in paths if "Contractor test" in path or "DT-1" in path]


def test_an_option_is_the_smallest_of_its_kind():
    plan = changed(example(), {"growth.model": "crow_extended", "growth.discovery_beta": 0.56})
    found = {remedy.kind: remedy.changes[-1] for remedy in advise(plan).remedies if remedy.target == "goal"}
    assert not addressed(changed(plan, {found["test_time"].path: found["test_time"].value - 1}), "goal")
    assert not addressed(
        changed(plan, {"growth.potential_ratio": None, "growth.initial_mtbf": found["initial"].value - 0.1}), "goal"
    )


def test_advice_on_length_follows_the_sawtooth():
    # At 2,517 hours c is still 12; one more hour allows a thirteenth failure.
    growth = {"growth.potential_ratio": None, "growth.initial_mtbf": 103, "growth.goal_mtbf": 262}
    advice = advise(changed(example(), {**growth, "demonstration.length": 2517}))
    [remedy] = [
        item for item in advice.remedies if (item.target, item.kind) == ("producer_risk", "demonstration_length")
    ]
    assert remedy.changes[0].value == 2518


def test_a_caller_can_hold_the_search_before_any_trial(monkeypatch):
    steps, solved = [], compile_plan(example()).solved()
    monkeypatch.setattr("relgrowth_compile.forecast.advice.solve", lambda plan: steps.append("trial") or solve(plan))
    advice_for(solved, None, lambda: steps.append("give way"))
    assert steps[:2] == ["give way", "trial"]
    assert ("trial",) * 3 not in zip(steps, steps[1:], steps[2:], strict=False)  # An option's last check is its own.
