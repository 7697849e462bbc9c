import json
import shutil

import pytest
from lxml import html

from relgrowth_compile import compile_plan, diff_plans, load_plan
from relgrowth_compile.report.pages.page import text_of
from relgrowth_compile.report.preview.panel import Panel
from relgrowth_compile.spec.files import Folder
from relgrowth_compile.spec.revising import PlanFile
from tests.support import EXAMPLES, HOSTILE, PLANS, VEHICLE, swapped, write


def panel_of(path):
    return Panel(PlanFile(path.read_bytes(), str(path), Folder(path.parent)), compile_plan(load_plan(path)))


def results(answer):
    assert answer["errors"] == {}
    return html.fromstring(answer["results"])


def tiles(answer, row=2):
    """Return the saved, same-system and what-if figures of the forecast, or of another answer."""
    return [text_of(value) for value in results(answer).xpath(f"//table[@class='what-if-answers']/tbody/tr[{row}]/td")]


ENTRIES = {
    "vehicle": (
        {"growth.initial_mtbf": "110 hrs", "phases[DT-3].cap": "false", "requirement.confidence": "0.75"},
        [
            "growth.initial_mtbf=110",
            "growth.potential_ratio=null",
            "requirement.confidence=75%",
            "phases[DT-3].cap=null",
            "phases[DT-3].lag=null",
        ],
    ),
    "truck": (
        {"phases[LUT].lag": "2,000", "phases[Endurance 2].cap.duration": "", "phases[Shakedown].cap.duration": ""}
        | {"phases[PQT].cap": "true", "phases[PQT].cap.duration": "6 wk", "phases[Endurance 1].duration": "1 year"},
        [
            "phases[LUT].lag=2000",
            "phases[LUT].fix_delay=null",
            "phases[Endurance 2].cap.duration=null",
            "phases[Shakedown].cap=true",
            "phases[PQT].cap={duration: 6 weeks}",
            "phases[Endurance 1].duration=1 year",
        ],
    ),
    "munition": (
        {"growth.initial_reliability": "91%", "growth.discovery_beta": ".6", "phases[Qualification].cap": "true"},
        ["growth.initial_reliability=0.91", "growth.discovery_beta=0.6", "phases[Qualification].cap=true"],
    ),
    "avionics": (
        {"growth.initial_mtbf": "", "phases[Combined].fix_during_test": "false"},
        ["growth.initial_mtbf=null", "phases[Combined].fix_during_test=false"],
    ),
    "radar": ({"growth.discovery_beta": ""}, ["growth.discovery_beta=null"]),
    "generator": ({"phases[DT-3].length": "4000"}, ["phases[DT-3].length=4000"]),
}


@pytest.mark.parametrize("name", ENTRIES)
def test_the_copied_lines_give_the_plan_that_was_tried_and_the_diff_agrees(name):
    typed, meant = ENTRIES[name]
    shutil.copytree(PLANS, ".", dirs_exist_ok=True)
    extends = f"extends: {EXAMPLES[name].relative_to(PLANS).as_posix()}\n"
    answer = panel_of(write("variant.yaml", extends)).answer(typed)
    saved, tried = load_plan("variant.yaml"), load_plan("variant.yaml", changes=meant)
    assert load_plan(write("variant.yaml", extends + answer["yaml"])).data() == tried.data()
    change = diff_plans(saved, tried)
    for row, moved in ((2, change.forecast), (3, change.outlook)):
        sides = (moved.before, moved.same_system, moved.after)
        assert tiles(answer, row) == [f"{side.acceptance_probability:.1%}" for side in sides]


@pytest.fixture
def vehicle():
    return panel_of(EXAMPLES["vehicle"])


def test_a_derived_mi_earns_no_credit_on_the_same_system(vehicle):
    """A worse FEF raises the MI that is derived from the potential ratio, and so the plan's own forecast."""
    answer = vehicle.answer({"growth.fix_effectiveness": "0.5"})
    saved, same, own = tiles(answer)
    assert saved == same == "44.7%" != own
    assert "MI is derived, so it moves from 103 to 162 hours" in text_of(results(answer))  # 245.6 × (1 − 0.475) / 0.8
    assert answer["derived"]["growth.initial_mtbf"] == "= 162"


def test_a_solved_rate_does_not_hide_a_shorter_test(vehicle):
    text = text_of(results(vehicle.answer({"phases[DT-2].length": "400"})))
    assert "What-if plan 245.6" in text
    assert "Worse: on the same system, the forecast probability of acceptance falls from 44.7%" in text


def test_another_spelling_and_a_path_outside_the_form_change_nothing(vehicle):
    answer = vehicle.answer({"demonstration.length": "2400 h", "growth.fix_effectiveness": "70%", "actuals.file": "x"})
    assert (answer["changed"], answer["yaml"], tiles(answer)) == ([], "", ["44.7%", "–", "–"])


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        ("growth.fix_effectiveness", "0.2", "so no amount of testing reaches it"),
        ("demonstration.length", "10", "even with no failures"),
        ("phases[DT-1].length", "", "phases[DT-1].length is missing"),
        ("phases[DT-1].length", "-5", "It must be above 0"),
        ("phases[DT-1].length", "{", "'{' is not a number"),
        ("phases[DT-1].length", "x" * 200, "is not a number"),
        ("phases[LUT].lag", "50", "no corrective actions to delay"),
    ],
)
def test_an_error_stands_at_the_entry_that_caused_it(path, text, message):
    starter = panel_of(PLANS.parent / "templates" / "init" / "plan.yaml")
    errors = starter.answer({"growth.initial_mtbf": "95.0", path: text, "phases[DT-3].lag": "100"})["errors"]
    assert list(errors) == [path]
    assert message in errors[path]


def test_a_plan_with_no_demonstration_is_judged_by_its_final_mtbf_and_names_stay_text():
    name = HOSTILE + " [a]"
    before, _, rest = VEHICLE.partition("demonstration:")
    text = before + rest[rest.index("growth:") : rest.index("rationale:")]
    panel = panel_of(write("plan.yaml", swapped(text, "DT-2", json.dumps(name))))
    form = html.fromstring(panel.html())
    assert (form.xpath("//script"), form.xpath("//legend/text()")) == ([], ["Assumptions", "Requirement"])
    (path,) = form.xpath("//input[@value='2,400']/@name")
    answer = panel.answer({path: "9000"})
    assert text_of(results(answer).find(".//caption")) == "Final MTBSA"
    assert results(answer).xpath("//script") == []
    assert load_plan(write("variant.yaml", "extends: plan.yaml\n" + answer["yaml"])).phases[2].length == 9000


def test_a_demonstrations_result_leads_and_follows_the_entries():
    """At 148 hours, 14 or fewer failures in 2,400 have a probability of 0.35: over 20%, and under 50%."""
    ended = swapped(VEHICLE, "demonstration:\n", "demonstration:\n  result: {time: 2400, failures: 14}\n")
    panel = panel_of(write("plan.yaml", ended))
    leads = [text_of(results(panel.answer(typed)).find(".//p")) for typed in ({}, {"requirement.confidence": "50%"})]
    assert ["failed" in lead for lead in leads] == [True, False]
    assert "passed" in leads[1]
