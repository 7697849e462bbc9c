import json
import shutil
from pathlib import Path

import pytest

from relgrowth_compile import InputError, compile_plan, diff_plans, load_plan, parse_plan, render, replan
from tests.support import HOSTILE, KINDS, PLANS, changed, example, grouped_results, random_system, with_results, write

GENERATOR = changed(example("generator"), {"actuals": None})


def replanned(plan, times, failures):
    old = load_plan(grouped_results(plan, times, failures))
    baseline = replan(old)
    return compile_plan(old), compile_plan(load_plan(write("new.yaml", baseline.text))), baseline


def test_a_red_program_starts_again_from_today_and_cannot_hide_its_slip():
    old, new, baseline = replanned(GENERATOR, [1000, 2000, 700], [20, 30, 5])
    assert [(row.name, row.length, row.cap) for row in new.phases] == [
        ("DT-2", 1700, "CAP 3"),
        ("DT-3", 1600, "CAP 4"),
        ("PQT", 1000, None),
    ]
    assert 2000 / 30 < new.goals.initial < 700 / 5
    assert new.forecast.final == pytest.approx(old.tracking.outlook.final, rel=0.005)
    assert (new.goals.goal_met, new.goals.goal_assumed, baseline.goal_in_reach) == (False, False, False)
    assert "out of reach" in baseline.remarks[0] and baseline.remarks[-1].startswith("- Raise MI")
    assert {"growth.initial_mtbf", "growth.management_strategy", "growth.pm2_beta"} <= set(new.plan.rationale)
    page = " ".join(render(changed_profile(new), "html").decode().split())
    assert "This is a new baseline" in page and "After 55 failures in 3,700 hours, its flag was <strong>red" in page
    assert diff_plans(old, new).worse[0].startswith("a new baseline replaces a plan whose flag was red")
    erased = changed(new.plan, {"baselines": None, "growth.goal_mtbf": 120})
    assert "earlier baseline is changed or removed" in diff_plans(new, erased).worse[0]


def changed_profile(derived):
    return compile_plan(changed(derived.plan, {"document.profile": "appendix", "document.omit": ["results"]}))


def test_results_exactly_on_a_long_plan_give_back_its_own_curve():
    """With θ = 1/2 corrected, the intensity is 1 − 0.665/2 of the first, and half of the B-modes' share remains."""
    growth = {"growth.discovery_beta": None, "growth.pm2_beta": 1e-6, "rationale": {}}
    phases = [{"name": name, "length": 1e6, "cap": True} for name in "ABC"]
    plan = changed(GENERATOR, {**growth, "phases": phases})
    _, new, _ = replanned(plan, [1e6, 5e5], [round(1e6 / 75), round(5e5 * 0.6675 / 75)])
    assert new.goals.initial == pytest.approx(75 / 0.6675, rel=0.005)
    assert new.plan.growth.management_strategy == pytest.approx(0.475 / 0.6675, rel=0.01)
    assert new.forecast.final == pytest.approx(75 / (1 - 0.665 * 0.75), rel=0.01)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("seed", "share", "multiple"), [(0, 1, 3), (1, 0.5, 0.3), (2, 0.95, 1)])
def test_a_new_baseline_leaves_the_outlook_within_three_points(kind, seed, share, multiple):
    plan = random_system(seed, kind)
    first = compile_plan(plan).phases[0]
    time = round(first.length * share) if kind == "one_shot" else first.length * share
    old, new, _ = replanned(plan, [time], [min(round(first.expected_failures * share * multiple), int(time))])
    assert new.outlook.acceptance_probability == pytest.approx(old.outlook.acceptance_probability, abs=0.03)
    assert new.phases[-1].end == pytest.approx(old.phases[-1].end - time)
    assert new.baselines[0].failures == old.tracking.log.failures


def test_a_second_baseline_keeps_the_first():
    _, second, _ = replanned(GENERATOR, [1000], [20])
    _, third, _ = replanned(second.plan, [2000], [25])
    assert [(item.revision, item.replaced_at) for item in third.baselines] == [("D", 1000), ("E", 3000)]


def test_the_document_goes_with_it():
    shutil.copytree(PLANS / "appendix", ".", dirs_exist_ok=True)
    plan = changed(load_plan("carrier.yaml"), {"program.name": HOSTILE})
    first = compile_plan(plan).phases[0]
    quoting = changed(plan, {"document.narrative.fracas": f"At most {{{{ phases[{first.name}].max_failures }}}}."})
    old, new, _ = replanned(quoting, [first.length], [9])
    assert (new.plan.program.name, new.plan.document.markings) == (HOSTILE, plan.document.markings)
    assert new.files["document.logo"] == old.files["document.logo"]
    assert f"At most {first.max_failures}." in [section.markdown for section in new.prose.sections]
    assert new.phases[0].first_day == old.phases[1].first_day
    Path("elsewhere").mkdir()
    moved = replan(old.plan, folder="elsewhere")
    assert "document.logo is left out" in moved.remarks[-1]
    assert len(compile_plan(parse_plan(moved.text)).prose.sections) == len(old.prose.sections)


def test_it_needs_results_and_phases_that_remain():
    with pytest.raises(InputError, match="no test results"):
        replan(example())
    with pytest.raises(InputError, match="no test remains"):
        replanned(GENERATOR, [phase.length for phase in GENERATOR.phases], [9] * 5)


def test_the_plan_is_overwritten_only_when_asked(run):
    path = grouped_results(GENERATOR, [1000], [13])
    before = path.read_text()
    assert parse_plan(run("replan", path).out).baselines[0].flag == "green"
    assert (run("replan", path, "--out", path).status, json.loads(path.read_text())) == (2, json.loads(before))
    assert (run("replan", path, "--out", path, "--force").status, len(load_plan(path).baselines)) == (0, 1)


@pytest.mark.parametrize(("times", "failures"), [([500, 2000, 1400, 1900], [14, 30, 16, 20]), ([500, 1950], [8, 19])])
def test_a_duane_baseline_plans_no_more_than_its_forecast(times, failures):
    old, new, baseline = replanned(example("avionics"), times, failures)
    assert new.goals.final == pytest.approx(new.forecast.final, rel=1e-3)
    assert new.outlook.acceptance_probability == pytest.approx(old.outlook.acceptance_probability, abs=0.03)
    assert baseline.goal_in_reach == (new.forecast.final >= new.goals.development_goal)


def test_modes_already_found_are_corrected_at_the_next_cap():
    plan = changed(example(), {"rationale": {}, "phases": example().data()["phases"][:2], "phases[DT-1].length": 4000})
    old, new, _ = replanned(plan, [650, 3950], [6, 27])
    assert new.plan.baselines[0].carried_over == 4600 - 450
    assert new.forecast.final == pytest.approx(old.tracking.outlook.final, rel=0.02)


@pytest.mark.parametrize(
    ("times", "failures", "edits"),
    [
        ([1000, 2000, 2400, 1600, 500], [13, 18, 16, 9, 3], {"phases[PQT].cap": True}),
        ([1000, 2000, 2370], [16, 24, 22], {"phases[DT-3].length": 5000}),
    ],
)
def test_a_change_does_as_much_for_a_new_baseline_as_for_the_old_outlook(times, failures, edits):
    _, new, _ = replanned(GENERATOR, times, failures)
    outlook = compile_plan(with_results(changed(GENERATOR, edits), times, failures)).tracking.outlook
    assert compile_plan(changed(new.plan, edits)).forecast.final == pytest.approx(outlook.final, rel=0.03)


def test_a_degradation_that_was_measured_goes_into_the_new_baseline():
    plan = changed(GENERATOR, {"phases[DT-2].environment": "operational"})
    old, new, _ = replanned(plan, [1000, 2000, 2400], [13, 19, 34])
    assert new.plan.uncertainty.degradation.high > old.outlook.degradation > 0.2
    assert new.outlook.acceptance_probability == pytest.approx(old.outlook.acceptance_probability, abs=0.03)
