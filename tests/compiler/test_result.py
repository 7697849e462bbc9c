"""A plan whose demonstration has been run."""

import io
import json

import pytest
from openpyxl import load_workbook
from scipy import stats

from relgrowth_compile import InputError, advise, compile_plan, diff_plans, load_derived, load_plan, render, replan
from tests.support import changed, derived, example, grouped_results, words, write

PLAN = changed(example(), {"rationale": {}})
"""MR is 148 at 80% confidence, and its 2,400 hours allow 12 failures."""


def run_for(time, failures, plan=PLAN, **more):
    return changed(plan, {"demonstration.result": {"time": time, "failures": failures}, **more})


PASSED, FAILED = run_for(2400, 9), run_for(2400, 13)


def saved(plan, name="plan.json"):
    return write(name, json.dumps(plan.data()))


@pytest.mark.parametrize(
    ("time", "failures", "passed", "warning"),
    [
        (2400, 12, True, None),
        (2400, 13, False, "demonstration-failed"),
        (2380, 12, True, None),
        (2300, 12, False, "demonstration-failed"),
        (2600, 12, True, None),
        (2600, 13, True, "result-off-plan"),
        (300, 0, True, "result-off-plan"),
        (100, 0, False, "demonstration-failed"),
    ],
)
def test_the_results_own_time_decides_and_no_answer_moves(time, failures, passed, warning):
    found, before = compile_plan(run_for(time, failures)), derived()
    bound = 2 * time / stats.chi2.ppf(0.8, 2 * failures + 2)
    assert (found.demonstration.result.lower_bound, bound >= 148) == (pytest.approx(bound), passed)
    assert found.demonstration.result.passed == passed
    assert [item.code for item in found.findings if item.path.startswith("demonstration.result")] == [warning][
        : bool(warning)
    ]
    assert (found.goals, found.forecast, found.outlook) == (before.goals, before.forecast, before.outlook)
    assert load_derived(write("stored.json", found.to_json())).demonstration == found.demonstration


@pytest.mark.parametrize(
    ("time", "failures", "message"), [(54, 55, "more than one for each"), (53.5, 1, "not a whole")]
)
def test_trials_must_be_whole_and_no_fewer_than_the_failures(time, failures, message):
    with pytest.raises(InputError, match=message):
        compile_plan(run_for(time, failures, example("munition")))


def test_check_leads_with_the_result_which_takes_the_outlooks_place_in_a_gate(run):
    passed, failed = saved(PASSED, "passed.json"), saved(FAILED, "failed.json")
    assert run("check", failed).out.startswith("failed.json: IOT&E failed, with 13 failures in 2,400 hours")
    assert "had been 70.4% as planned" in run("check", passed).out
    for flag in ("--min-outlook", "--min-forecast"):
        assert [run("check", passed, flag, "99%").status, run("check", failed, flag, "1%").status] == [0, 1]
    low = ("--set", "risk.mode_concentration.level=low", "--set", "risk.mode_concentration.reason=Judged.")
    assert [run("check", file, "--fail-on", "high", *low).status for file in (passed, failed)] == [0, 1]


def test_the_studies_say_that_the_test_has_been_run(run):
    assert advise(PLAN).targets and not advise(FAILED).targets
    assert "relgrowth replan" in run("advise", saved(FAILED)).out
    assert "IOT&E failed" in run("trade", saved(FAILED)).out.splitlines()[1]


@pytest.mark.parametrize("profile", ["appendix", "handbook"])
def test_the_document_leads_with_the_result(profile):
    text = words(compile_plan(run_for(2300, 12, **{"document.profile": profile})))
    assert "Summary IOT&E failed, with 12 failures in 2,300 hours." in text and "That time allows 11 failures" in text
    assert ("47.6%" in text, "The outlook is a" in text) == (profile != "handbook", False)
    assert f"As planned221.0{2300 / 221:.1f}70.4%" in text


def test_a_combined_document_and_the_workbook_lead_with_it_too():
    small = {"document.profile": "appendix"}
    both = [compile_plan(run_for(2400, 13, **small)), derived("radar", small)]
    assert "IOT&E failed" in words(both).partition("This document covers")[0]
    sheet = load_workbook(io.BytesIO(render(both[0], "xlsx")))["Summary"]
    assert any(str(row[0].value).startswith("IOT&E failed") for row in sheet.iter_rows(max_row=6))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (PLAN, PASSED, []),
        (PLAN, FAILED, ["demonstration-failed"]),
        (PASSED, FAILED, ["demonstration-failed"]),
        (PASSED, run_for(2400, 10), []),
        (FAILED, run_for(2400, 14), []),
        (FAILED, PLAN, ["result-removed"]),
        (PASSED, changed(PLAN, {"demonstration": None}), ["result-removed"]),
        (PASSED, run_for(2400, 8), ["result-softened"]),
        (PASSED, run_for(2400.5, 9), ["result-softened"]),
        (run_for(2400, 20), FAILED, ["result-softened"]),
        (FAILED, run_for(2600, 13), ["result-softened", "result-off-plan"]),
        (FAILED, changed(FAILED, {"requirement.mtbf": 140}), ["result-softened"]),
        (FAILED, changed(FAILED, {"requirement.confidence": 0.7}), ["result-softened"]),
        (FAILED, changed(FAILED, {"demonstration.length": 2600}), ["past-changed"]),
        (PLAN, run_for(2600, 13), ["result-off-plan"]),
        (PLAN, run_for(2600, 13, **{"demonstration.length": 2600}), ["result-off-plan"]),
        (PLAN, run_for(300, 0), ["result-off-plan"]),
    ],
)
def test_the_gate_guards_the_result(old, new, expected):
    watched = ("demonstration-failed", "result-removed", "result-softened", "result-off-plan", "past-changed")
    codes = [reason.code for reason in diff_plans(old, new).reasons]
    assert ([code for code in codes if code in watched], bool(codes)) == (expected, bool(expected))


def test_a_diff_leads_with_the_result_and_still_gives_causes():
    assert render(diff_plans(PLAN, PASSED), "text").startswith(b"IOT&E passed, with 9 failures")
    assert render(diff_plans(PLAN, FAILED), "text").startswith(b"Worse: IOT&E failed, with 13 failures")
    change = diff_plans(PASSED, run_for(2400, 8, **{"phases[DT-3].length": 500}))
    causes = next(item.causes for item in change.derived if item.path == "forecast.final")
    assert [cause.path for cause in causes if cause.contribution] == ["phases[DT-3].length"]


def test_a_new_baseline_records_a_failed_demonstration_and_plans_another():
    old = load_plan(grouped_results(FAILED, [650, 1280], [6, 9]))
    new = load_plan(write("new.yaml", replan(old).text))
    assert (new.demonstration.result, dict(new.baselines[0].demonstration)) == (
        None,
        {"time": 2400, "failures": 13, "passed": False},
    )
    reasons = {reason.code: reason.message for reason in diff_plans(old, new).reasons}
    assert "demonstration failed" in reasons["new-baseline"] and "result-removed" not in reasons
    assert "Its demonstration failed" in words(compile_plan(changed(new, {"document.profile": "handbook"})))
    hidden = changed(new, {"baselines": [{**new.data()["baselines"][0], "demonstration": None}]})
    assert "result-removed" in [reason.code for reason in diff_plans(old, hidden).reasons]
    assert "baseline-altered" in [reason.code for reason in diff_plans(new, hidden).reasons]
