"""Expected values are worked by hand from docs/methods.md."""

import pytest

from tests.support import EXAMPLES, derived


def warnings_of(plan):
    return {finding.code for finding in plan.findings if finding.severity == "warning"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_meet_their_goals_without_a_warning(name):
    plan = derived(name)
    assert (plan.goals.goal_met, warnings_of(plan)) == (True, set())


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("vehicle", {"growth.model": "crow_extended"}, "goal-not-met"),
        ("vehicle", {"growth.goal_mtbf": 148}, "goal-not-above-requirement"),
        ("vehicle", {"growth.goal_mtbf": 200}, "goal-below-demonstration"),
        ("vehicle", {"demonstration.degradation": None, "rationale.demonstration.degradation": None}, "no-degradation"),
        ("vehicle", {"rationale.growth.initial_mtbf": None}, "derived-initial"),
        ("vehicle", {"phases[DT-3].length": 3000}, "cumulative-lengths"),
        ("vehicle", {"phases[DT-3].lag": 976}, "lag-swallows-phase"),
        ("vehicle", {"phases[DT-2].length": 150, "phases[DT-2].lag": 0}, "phase-too-short"),
        ("vehicle", {"phases[DT-1].target": 60}, "target-strays"),
        ("vehicle", {"phases[DT-1].units": 1, "phases[DT-1].duration": "3 months"}, "test-rate"),
        ("vehicle", {"phases[DT-3].length": 100, "phases[DT-3].lag": 0}, "fixes-unverified"),
        ("vehicle", {"phases": [{"name": "DT", "length": 700, "cap": True}]}, "test-too-short"),
        ("avionics", {"phases[Vibration].duration": "2 weeks"}, "test-rate"),
        ("avionics", {"growth.growth_rate": 0.35}, "growth-rate-high"),
        ("avionics", {"growth.growth_rate": 0.45}, "growth-rate-unrealistic"),
        ("avionics", {"subsystems[Modem].mtbf": 200}, "subsystems-short"),
        ("truck", {"phases[LUT].start": "2028-01-01"}, "phases-overlap"),
    ],
)
def test_warnings(name, changes, code):
    assert code in warnings_of(derived(name, changes))


def test_missing_rationales_are_one_note():
    [note] = [item for item in derived(changes={"rationale": {}}).findings if item.code == "no-rationale"]
    assert (note.severity, note.message[:31]) == ("note", "5 assumptions have no rationale")
