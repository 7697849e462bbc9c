import json

import pytest

from relgrowth_compile import diff_plans, load_plan, render
from tests.support import KINDS, changed, example, grouped_results, random_system, scaled, with_results, write

PLAN = changed(example(), {"rationale": {}})
SOLVED = changed(PLAN, {"growth.discovery_beta": None})
GENERATOR = changed(example("generator"), {"actuals": None})
GIVEN_MI = {"growth.potential_ratio": None, "growth.initial_mtbf": 103}
NO_LAST_CAP = {"phases[DT-3].cap": None, "phases[DT-3].lag": None}
LOWER = "Worse: on the same system, the forecast probability of acceptance falls from"


def first_line(old, new):
    return render(diff_plans(old, new), "text").decode().partition("\n")[0]


def results(plan, failures):
    return load_plan(grouped_results(plan, [650, 1280], failures))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (SOLVED, scaled(SOLVED, 0.5), [f"{LOWER} 60.8% to 51.0%"]),
        (
            PLAN,
            changed(PLAN, {"demonstration.length": 1800, **NO_LAST_CAP}),
            [f"{LOWER} 44.7% to 32.4%", "the derived growth.initial_mtbf"],
        ),
        (
            PLAN,
            changed(scaled(PLAN, 0.5), {**GIVEN_MI, "growth.fix_effectiveness": 0.8}),
            [f"{LOWER} 44.7% to 34.1%", "to 51.8%: growth.fix_effectiveness"],
        ),
        (
            PLAN,
            changed(scaled(PLAN, 0.5), {"growth.discovery_beta": 0.5}),
            [f"{LOWER} 44.7% to 34.1%", "growth.discovery_beta"],
        ),
        (PLAN, changed(scaled(PLAN, 0.5), {"growth.discovery_beta": None}), [LOWER, "to 51.0%: growth.discovery_beta"]),
        (
            PLAN,
            changed(scaled(PLAN, 0.5), {"growth.model": "duane", "growth.growth_rate": 0.3}),
            [LOWER, "growth.growth_rate"],
        ),
        (PLAN, changed(PLAN, {"phases[DT-3].length": 3000, "phases[DT-3].lag": 2990}), [LOWER]),
        (PLAN, changed(PLAN, {"phases[DT-2].length": 400, "phases[Soak]": {"length": 3000}}), [LOWER]),
        (
            PLAN,
            changed(PLAN, {**GIVEN_MI, "requirement.mtbf": 120}),
            ["Worse: the requirement is lowered from 148 to 120 hours"],
        ),
        (
            PLAN,
            changed(PLAN, {**GIVEN_MI, "requirement.confidence": 0.7}),
            ["Worse: the confidence is lowered from 80% to 70%"],
        ),
        (PLAN, changed(PLAN, {**GIVEN_MI, "demonstration": None}), ["Worse: the demonstration is removed"]),
        (PLAN, changed(PLAN, {"requirement.unit": "minutes"}), ["Worse: the requirement is restated", "148 minutes"]),
        (
            PLAN,
            changed(PLAN, {**GIVEN_MI, "demonstration.degradation": 0}),
            ["stays at 44.7%", "assumptions raise", "demonstration.degradation"],
        ),
        (PLAN, changed(PLAN, {"requirement.metric": "MTBCF"}), ["metric changes from MTBSA to MTBCF"]),
        (PLAN, changed(PLAN, {"phases[DT-2].target": 150}), ["committed MTBSA of DT-2 is lowered"]),
        (PLAN, changed(PLAN, {"risk.largest_jump": {"level": "low", "reason": "None."}}), ["rates largest_jump low"]),
    ],
)
def test_the_first_line_gives_away_a_hidden_weakening(old, new, words):
    line = first_line(old, new)
    assert [text for text in words if text not in line] == [], line


def test_the_first_line_gives_away_bad_or_hidden_results():
    green, red = results(PLAN, [6, 9]), results(PLAN, [15, 25])
    assert first_line(green, red).startswith("Worse: the flag turns red")
    assert first_line(red, PLAN).startswith("Worse: the test results are removed")
    assert "no longer counts 25 failures" in first_line(red, green)
    assert diff_plans(red, results(PLAN, [15, 26])).worse == ()


def test_a_duane_plan_cannot_drop_its_corrective_actions():
    plan = changed(example("avionics"), {"costs": None})
    edits = {f"phases[{phase.name}].{key}": None for phase in plan.phases for key in ("cap", "fix_during_test")}
    change = diff_plans(plan, changed(plan, edits))
    assert change.worse[0] == "no phase makes corrective actions now"
    assert ("no-corrective-actions", "warning") in [(item.code, item.severity) for item in change.findings_gained]


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_that_moves_the_forecast_trips_and_more_test_is_never_headlined_as_worse(kind):
    tripped = 0
    for seed in range(8):
        plan = changed(random_system(seed, kind), {"growth.initial_time": None})
        phase = plan.phases[seed % len(plan.phases)]
        longer = changed(plan, {f"phases[{phase.name}].length": phase.length * 3})
        cut = diff_plans(longer, plan)
        before, *after = (figures.acceptance_probability for _, figures in cut.forecast)
        if before - min(after) >= 0.005:
            tripped += 1
            assert "forecast" in cut.worse[0]
        assert "worse" not in first_line(plan, longer).lower()
    assert tripped >= 4


def test_a_rating_that_rises_with_more_test_is_for_review(run):
    longer = changed(PLAN, {"phases[DT-3].length": 5000})
    files = [write(name, json.dumps(plan.data())) for name, plan in (("old.json", PLAN), ("new.json", longer))]
    ran = run("diff", *files, "--fail-on", "review")
    assert ran.out.startswith("On the same system, the forecast probability of acceptance rises from 44.7%")
    assert "rises to high" in ran.out.partition("\n")[0] and ran.out.endswith("1 plan changed; 1 is for review.\n")
    assert (ran.status, run("diff", *files, "--fail-on", "worse").status) == (1, 0)


@pytest.mark.parametrize(("length", "worse"), [(950, False), (300, True)])
def test_without_a_demonstration_one_percent_of_the_final_mtbf_counts(length, worse):
    plan = changed(PLAN, {**GIVEN_MI, "demonstration": None, "growth.goal_mtbf": 245})
    reasons = diff_plans(plan, changed(plan, {"phases[DT-3].length": length})).worse
    assert any("forecast final MTBSA falls" in reason for reason in reasons) == worse


def test_the_causes_keep_the_program_apart_from_the_assumptions():
    change = diff_plans(PLAN, changed(scaled(PLAN, 0.5), {**GIVEN_MI, "growth.fix_effectiveness": 0.8}))
    causes = next(item for item in change.derived if item.path == "forecast.acceptance_probability").causes
    sums = [sum(cause.contribution for cause in causes if cause.group == group) for group in ("program", "assumption")]
    assert sums == pytest.approx([0.34070 - 0.44688, 0.51779 - 0.34070], abs=2e-5)
    assert [cause.path for cause in causes if cause.group == "assumption"] == ["growth.fix_effectiveness"]


def test_added_test_excuses_only_what_it_causes():
    lags = {"phases[Customer Test].lag": 650, "phases[DT-1].lag": 1280, "phases[DT-3].length": 977}
    assert first_line(PLAN, changed(PLAN, lags)).startswith("Worse")
    renamed = {"phases[Customer Test].length": 6500, "demonstration.name": "IOTE"}
    assert first_line(PLAN, changed(PLAN, renamed)).startswith("On the same system")


def test_a_worse_line_still_gives_the_same_system_and_the_assumption():
    line = first_line(PLAN, changed(PLAN, {"demonstration.length": 4800}))
    assert "On the same system, the forecast probability of acceptance rises from 44.7%" in line
    assert "assumptions lower the forecast" in line and "the derived growth.initial_mtbf" in line


def test_a_cut_that_lowers_only_the_outlook_trips_the_gate():
    old = with_results(changed(GENERATOR, {"growth.initial_mtbf": 140}), [1000, 2000, 700], [20, 30, 4])
    change = diff_plans(old, changed(old, {"phases[DT-2].length": 900, "phases[DT-3].length": 250}))
    assert change.forecast.before.acceptance_probability - change.forecast.after.acceptance_probability < 0.005
    assert change.weakened and "the outlook’s probability of acceptance falls" in change.worse[0]


def test_rewriting_a_phase_that_is_over_is_named():
    old = with_results(GENERATOR, [1000, 2000, 700], [20, 30, 4])
    line = first_line(old, changed(old, {f"phases[{name}].environment": "ot" for name in ("Contractor test", "DT-1")}))
    assert "Contractor test and DT-1, already run, is changed" in line


def test_a_duane_phase_cannot_drop_its_corrective_actions_unseen():
    change = diff_plans(example("avionics"), changed(example("avionics"), {"phases[Combined].fix_during_test": False}))
    assert change.worse[0].startswith("Combined no longer makes corrective actions")
    assert "growth-without-fixes" in [finding.code for finding in change.findings_gained]
