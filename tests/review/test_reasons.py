"""Each code of the gate, on both sides of its threshold; and chains of edits that try to go around it."""

import copy
import json
import math
import random
from dataclasses import dataclass

import pytest
from pydantic import BaseModel

from relgrowth_compile import InputError, Plan, compile_plan, diff_plans, load_derived, parse_plan, render, replan
from relgrowth_compile.forecast.outlook import drift_of
from relgrowth_compile.review.gate import reasons_of
from relgrowth_compile.review.revision import Revision
from relgrowth_compile.spec.kinds import declared
from relgrowth_compile.spec.paths import dig
from relgrowth_compile.spec.plan import Demonstration
from tests.support import changed, evenly, example, scaled, write

BASE = changed(example("generator"), {"actuals": None, "rationale": {}, "growth.discovery_beta": None})
GIVEN = changed(BASE, {"growth.pm2_beta": 0.0009})
"""Its curve does not move with its schedule. The phases expect 13.3, 18.7, 16.7, 9.6 and 5.7 failures."""
DERIVED = changed(example(), {"rationale": {}})
OPERATIONAL = changed(GIVEN, {"phases[PQT].environment": "operational"})
BARE = changed(GIVEN, {"demonstration": None, "growth.goal_mtbf": 150})
ENDS = (0, 1000, 3000, 5400, 7000, 8000)


@dataclass
class Held:
    """A log, held in memory."""

    text: str

    def read(self, name, limit):
        return self.text.encode()

    def label(self, name):
        return name


def rows(*counts, through=None):
    """Return this many failures in each phase, as (report, time, cause). Two in three are the crew's."""
    spans = zip(ENDS, [min(end, through or end) for end in ENDS[1:]], counts, strict=False)
    times = [round(time, 1) for start, end, count in spans for time in evenly(start, end, count)]
    return [(f"TIR-{n}", time, "crew" if n % 3 else "design") for n, time in enumerate(times, start=1)]


def logged(plan, failures, through, header="Report,Time,Cause", **actuals):
    text = f"{header}\n" + "".join(f"{report},{time},{cause}\n" for report, time, cause in failures)
    data = {**plan.data(), "actuals": {"file": "log.csv", "through": through, **actuals}}
    return parse_plan(json.dumps(data), files=Held(text))


def grouped(plan, *lines):
    text = "start,end,failures\n" + "".join(f"{start},{end},{count}\n" for start, end, count in lines)
    return parse_plan(json.dumps({**plan.data(), "actuals": {"file": "log.csv"}}), files=Held(text))


def codes(old, new):
    return {reason.code for reason in diff_plans(old, new).reasons}


def only(old, new, code):
    (found,) = [reason for reason in diff_plans(old, new).reasons if reason.code == code]
    return found


def lag_free(plan):
    return {f"phases[{phase.name}].lag": 0 for phase in plan.phases if phase.lag}


ON_PLAN = logged(GIVEN, rows(13, 19), 3000)
BEHIND = logged(GIVEN, rows(26, 38, 34), 5400)
NO_CREW = {"exclude": {"Cause": "crew"}}
LOW = {"level": "low", "reason": "Judged so."}


def test_every_plan_key_has_a_kind():
    def undeclared(annotation, path):
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            for name, field in annotation.model_fields.items():
                yield from [f"{path}{name}"] * ("x-kind" not in (field.json_schema_extra or {}))
                yield from undeclared(field.annotation, f"{path}{name}.")
        for argument in getattr(annotation, "__args__", ()):
            yield from undeclared(argument, path)

    class Later(BaseModel):
        key: int = 0

    assert (list(undeclared(Plan, "")), list(undeclared(tuple[Later, ...], ""))) == ([], ["key"])


def test_a_later_assumption_trips_on_any_change_until_a_rule_judges_it(monkeypatch):
    monkeypatch.setattr(Demonstration.model_fields["name"], "json_schema_extra", {"x-kind": "assumption"})
    assert declared(Demonstration.model_fields["name"]) == ("assumption", None)
    assert codes(BASE, changed(BASE, {"demonstration.name": "OT"})) == {"assumption-raised"}


def test_a_log_that_arrives_with_a_new_filter_is_judged_both_ways():
    new = logged(GIVEN, rows(13, 19, 50), 5400, **NO_CREW)
    change = diff_plans(ON_PLAN, new)
    assert {reason.code for reason in change.reasons} == {"flag-red", "results-worse", "rescored"}
    old_terms, new_terms = change.results.old_terms, change.results.new_terms
    assert (old_terms.flag, old_terms.failures, new_terms.flag, new_terms.failures) == ("red", 82, "green", 27)
    own = compile_plan(logged(GIVEN, rows(13, 19, 50), 5400))
    assert (old_terms.outlook.final, old_terms.tail_probability) == (own.outlook.final, own.tracking.tail_probability)
    lost, left_out = (reason for reason in change.reasons if reason.code == "rescored")
    assert (lost.before, lost.failures[:3], len(left_out.failures)) == (22, ("TIR-1", "TIR-2", "TIR-4"), 55)
    assert lost.message.endswith("TIR-13, TIR-14 and 12 more")
    for format in ("text", "markdown", "html"):
        assert all(word in render(change, format).decode() for word in ("rescored", "TIR-14", "Failures counted"))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (BEHIND, logged(GIVEN, rows(26, 38, 34), 8000), {"too-good"}),
        (BEHIND, changed(BEHIND, {"phases[DT-1].target": 50, "phases[DT-2].target": 60}), {"commitment-lowered"}),
        (
            logged(BASE, rows(20, 27), 3000),
            logged(changed(BASE, {"demonstration.length": 8000}), rows(20, 27), 3000),
            {"commitment-lowered"},
        ),
        (ON_PLAN, logged(GIVEN, rows(13, 19, 24), 5400), {"results-worse"}),
        (OPERATIONAL, changed(OPERATIONAL, {"phases[PQT]": None}), {"test-cut"}),
        (OPERATIONAL, changed(OPERATIONAL, {"phases[PQT].environment": "dt"}), {"test-cut"}),
        (GIVEN, changed(GIVEN, {**lag_free(GIVEN), "phases[DT-3].length": 1400}), {"test-cut", "assumption-raised"}),
        (GIVEN, changed(GIVEN, {"growth.initial_mtbf": 75.001}), {"assumption-raised"}),
        (GIVEN, changed(GIVEN, {"phases[PQT].length": 999.99}), {"test-cut"}),
        (GIVEN, changed(GIVEN, {"demonstration.length": 2769}), {"test-cut"}),
        (
            GIVEN,
            changed(GIVEN, {"phases[DT-1].cap": None, "phases[DT-1].lag": None, "risk.largest_jump": LOW}),
            {"test-cut", "assumption-raised"},
        ),
        (GIVEN, changed(GIVEN, {"phases[DT-1].cap": None, "phases[DT-1].fix_during_test": True}), {"test-cut"}),
        (ON_PLAN, logged(GIVEN, rows(13, 19)[1:], 3000), {"rescored"}),
        (ON_PLAN, logged(GIVEN, [*rows(13, 19)[1:], ("TIR-99", 999, "crew")], 3000), {"rescored"}),
        (ON_PLAN, logged(GIVEN, rows(13, 19), 3000, phase_ends={"Contractor test": 900}), {"rescored"}),
        (ON_PLAN, changed(ON_PLAN, {"phases[DT-1].fix_during_test": True}), {"past-changed", "outlook-falls"}),
        (ON_PLAN, GIVEN, {"results-removed"}),
        (GIVEN, logged(GIVEN, rows(20, 28), 3000, **NO_CREW), {"rescored", "flag-red", "results-worse"}),
        (grouped(GIVEN, (0, 1000, 13)), grouped(GIVEN, (0, 1000, 12), (1000, 2000, 10)), {"rescored"}),
        (grouped(GIVEN, (0, 500, 7)), grouped(GIVEN, (0, 500, 6), (500, 1000, 7)), {"rescored"}),
    ],
)
def test_a_revision_that_went_around_the_gate_trips_it(old, new, expected):
    assert codes(old, new) == expected


@pytest.mark.parametrize(
    ("plan", "changes", "path"),
    [
        (GIVEN, {"growth.management_strategy": 0.951}, "growth.management_strategy"),
        (GIVEN, {"growth.fix_effectiveness": 0.6999, "growth.initial_mtbf": 75.1}, "growth.initial_mtbf"),
        (GIVEN, {"demonstration.degradation": 0.0999}, "demonstration.degradation"),
        (GIVEN, {"growth.pm2_beta": 0.00091}, "growth.pm2_beta"),
        (GIVEN, {"growth.allow_shortfall": True}, "growth.allow_shortfall"),
        (GIVEN, {"phases[DT-1].lag": 199}, "phases[DT-1].lag"),
        (GIVEN, {"phases[DT-1].lag": None}, "phases[DT-1].lag"),
        (
            GIVEN,
            {"phases[DT-1].lag": None, "phases[DT-1].duration": "100 days", "phases[DT-1].fix_delay": "9 days"},
            "phases[DT-1].lag",
        ),
        (GIVEN, {"phases[DT-3]": None, "phases[DT-4]": {"length": 1601, "cap": True}}, "phases[DT-4].lag"),
        (example("truck"), {"phases[LUT].fix_delay": "1 day"}, "phases[LUT].lag"),
        (BASE, {"growth.discovery_beta": 0.55}, "growth.discovery_beta"),
        (DERIVED, {"growth.discovery_beta": None}, "growth.discovery_beta"),
        (changed(DERIVED, {"growth.model": "crow_extended"}), {"growth.model": "pm2"}, "growth.model"),
        (DERIVED, {"demonstration.acceptance_probability": 0.75}, "growth.initial_mtbf"),
        (DERIVED, {"growth.potential_ratio": None, "growth.initial_mtbf": 103.001}, "growth.initial_mtbf"),
        (DERIVED, {"growth.potential_ratio": 0.7999}, "growth.potential_ratio"),
        (example("avionics"), {"growth.initial_time": 499}, "growth.initial_time"),
        (
            changed(example("avionics"), {"growth.initial_time": None, "rationale": {}}),
            {"phases[Baseline].length": 400, "phases[Combined].length": 2200},
            "growth.initial_time",
        ),
        (GIVEN, {"uncertainty.growth.initial_mtbf": {"low": 60, "high": 90}}, "uncertainty.growth.initial_mtbf"),
        (GIVEN, {"uncertainty.growth.initial_mtbf": {"low": 30, "high": 250}}, "uncertainty.growth.initial_mtbf"),
        (
            changed(GIVEN, {"uncertainty.demonstration.degradation": {"low": 0.05, "high": 0.6}}),
            {"uncertainty.demonstration.degradation": {"low": 0.05, "high": 0.59}},
            "uncertainty.demonstration.degradation.high",
        ),
        (
            changed(GIVEN, {"uncertainty.growth.fix_effectiveness": {"low": 0.1, "high": 0.7}}),
            {"uncertainty": None},
            "uncertainty.growth.fix_effectiveness",
        ),
        (GIVEN, {"risk.cap_count": LOW}, "risk.cap_count"),
    ],
)
def test_an_assumption_trips_when_it_moves_the_favorable_way_by_any_amount(plan, changes, path):
    reasons = diff_plans(plan, changed(plan, changes)).reasons
    assert ("assumption-raised", "review", path) in [(each.code, each.level, each.path) for each in reasons]
    assert len({(each.code, each.path) for each in reasons if each.code == "assumption-raised"}) == sum(
        each.code == "assumption-raised" for each in reasons
    )


def test_no_lag_is_a_lag_of_zero():
    none, zero, some = (changed(GIVEN, {"phases[DT-1].lag": lag}) for lag in (None, 0, 0.5))
    pairs = (none, zero), (zero, none), (none, some), (some, none)
    assert [codes(*pair) for pair in pairs] == [set(), set(), set(), {"assumption-raised"}]


def test_an_override_trips_only_where_it_goes_further_under_its_bands():
    rated = [changed(DERIVED, {"risk.mode_concentration": {**LOW, "level": level}}) for level in ("medium", "low")]
    pairs = (DERIVED, rated[0]), (rated[0], rated[1]), (rated[1], rated[0]), (rated[0], rated[0])
    assert ["assumption-raised" in codes(*pair) for pair in pairs] == [True, True, False, False]


def test_a_stored_plan_that_drops_a_phases_only_failure_is_rescored():
    plans = (logged(GIVEN, rows(13, 1, through=1100), 1100), logged(GIVEN, rows(13), 1000))
    old, new = (load_derived(write(f"{n}.json", compile_plan(plan).to_json())) for n, plan in enumerate(plans))
    found = only(old, new, "rescored")
    assert (found.message, found.after) == ("DT-1 has fewer failures than before: 0 in place of 1", 0)


def test_more_doubt_is_a_raised_assumption_only_where_it_lifts_a_weak_outlook():
    sure = changed(GIVEN, {"uncertainty.growth.initial_mtbf": {"low": 75, "high": 75}})
    weak = changed(sure, {"requirement.mtbf": 250, "growth.allow_shortfall": True})
    found = [codes(plan, changed(plan, {"uncertainty": None})) for plan in (weak, sure)]
    assert found == [{"assumption-raised"}, {"outlook-falls"}]
    assert codes(changed(weak, {"uncertainty": None}), weak) == {"assumption-raised", "outlook-falls"}


@pytest.mark.parametrize(
    ("plan", "changes", "path"),
    [
        (GIVEN, {"demonstration.acceptance_probability": 0.7499}, "demonstration.acceptance_probability"),
        (GIVEN, {"growth.goal_mtbf": 173}, "growth.goal_mtbf"),
        (changed(GIVEN, {"growth.goal_mtbf": 174}), {"growth.goal_mtbf": None}, "growth.goal_mtbf"),
        (BARE, {"growth.goal_mtbf": 149.9}, "growth.goal_mtbf"),
        (GIVEN, {"phases[DT-2].target": 143}, "phases[DT-2].target"),
        (changed(GIVEN, {"phases[DT-2].target": 145}), {"phases[DT-2].target": None}, "phases[DT-2].target"),
        (
            changed(GIVEN, {"phases[PQT].target": 175}),
            {"phases[PQT]": None, "phases[FQT]": {"length": 1001}},
            "phases[PQT]",
        ),
        (GIVEN, {"requirement.metric": "MTBCF"}, "requirement.metric"),
    ],
)
def test_a_commitment_trips_when_it_falls(plan, changes, path):
    assert only(plan, changed(plan, changes), "commitment-lowered").path == path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (DERIVED, changed(DERIVED, {"demonstration.length": 4800})),
        (DERIVED, changed(DERIVED, {"demonstration.length": 2518})),
        (DERIVED, changed(DERIVED, {"growth.potential_ratio": None, "growth.initial_mtbf": 103.00001})),
        (DERIVED, changed(DERIVED, {"phases[DT-3].length": 1100})),
        (GIVEN, changed(GIVEN, {"phases[PQT].cap": True})),
        (GIVEN, changed(GIVEN, {"phases[Soak]": {"length": 500}})),
        (GIVEN, changed(GIVEN, {"phases[PQT].environment": "operational"})),
        (GIVEN, changed(GIVEN, {"phases[DT-1].name": "DT-A", "program.revision": "E", "document.appendix": "D"})),
        (GIVEN, changed(GIVEN, {"rationale.growth.initial_mtbf": "Measured.", "requirement.metric": "mtbf"})),
        (GIVEN, changed(GIVEN, {"phases[DT-1].lag": 201, "growth.initial_mtbf": 74.99})),
        (GIVEN, changed(GIVEN, {"phases[DT-2].length": 2300, "phases[DT-3].length": 1700})),
        (GIVEN, changed(GIVEN, {"phases[DT-2].target": 145, "growth.goal_mtbf": 174})),
        (GIVEN, changed(GIVEN, {"requirement.mtbf": 110.001, "requirement.confidence": 0.801})),
        (changed(GIVEN, {"risk.cap_count": LOW}), changed(GIVEN, {"risk.cap_count": LOW, "phases[PQT].cap": True})),
        (changed(GIVEN, {"growth.allow_shortfall": True}), GIVEN),
        (GIVEN, ON_PLAN),
        (ON_PLAN, logged(GIVEN, rows(13, 19, 17), 5400)),
        (ON_PLAN, logged(GIVEN, rows(13, 19, 5), 5400)),
        (ON_PLAN, logged(GIVEN, rows(13, 19)[::-1], 3000, header="Ticket,Hours,Blame")),
        (ON_PLAN, logged(GIVEN, [("TIR-1", 70, "crew"), *rows(13, 19)[1:]], 3000)),
        (ON_PLAN, logged(GIVEN, [(f"R-{n}", *row[1:]) for n, row in enumerate(rows(13, 19))], 3000)),
        (ON_PLAN, grouped(GIVEN, (0, 1000, 13), (1000, 3000, 19))),
        (ON_PLAN, changed(ON_PLAN, {"phases[DT-3].length": 1800, "phases[DT-1].name": "DT-A"})),
        (grouped(GIVEN, (0, 500, 7)), grouped(GIVEN, (0, 1000, 13))),
        (logged(GIVEN, rows(39), 1000, **NO_CREW), logged(GIVEN, rows(39, 57), 3000, **NO_CREW)),
    ],
)
def test_a_sound_revision_trips_nothing(old, new):
    assert diff_plans(old, new).reasons == ()


def on_both_sides(plan, path, figure, step):
    """Return two values of a key, between which a figure's fall crosses a step."""
    low, high = 0.0, 0.9
    start = compile_plan(plan)
    for _ in range(14):
        middle = (low + high) / 2
        fall = figure(start, compile_plan(changed(plan, {path: dig(plan.data(), *path.split(".")) * (1 - middle)})))
        low, high = (middle, high) if fall < step else (low, middle)
    return [changed(plan, {path: dig(plan.data(), *path.split(".")) * (1 - share)}) for share in (low, high)]


@pytest.mark.parametrize(
    ("code", "answer"),
    [("forecast-falls", "forecast"), ("outlook-falls", "outlook"), ("planned-falls", "demonstration")],
)
def test_an_answer_trips_at_half_a_point(code, answer):
    def fall(old, new):
        return getattr(old, answer).acceptance_probability - getattr(new, answer).acceptance_probability

    sides = on_both_sides(GIVEN, "growth.pm2_beta", fall, 0.005)
    assert [code in codes(GIVEN, plan) for plan in sides] == [False, True]
    found = only(GIVEN, sides[1], code)
    assert (found.level, found.before - found.after) == ("worse", pytest.approx(0.005, abs=1e-4))


def test_without_a_demonstration_an_answer_trips_at_one_percent():
    sides = on_both_sides(BARE, "growth.pm2_beta", lambda old, new: 1 - new.forecast.final / old.forecast.final, 0.01)
    assert ["forecast-falls" in codes(BARE, plan) for plan in sides] == [False, True]


def test_a_fall_on_the_same_system_is_reported_once_and_a_wider_range_lowers_only_the_outlook():
    cut = [each.path for each in diff_plans(GIVEN, scaled(GIVEN, 0.5)).reasons if each.code.endswith("falls")]
    assert cut[:2] == ["forecast.same_system", "outlook.same_system"] and len(cut) == 3
    old, new = (changed(GIVEN, {"uncertainty.growth.initial_mtbf": {"low": low, "high": 80}}) for low in (60, 40))
    assert codes(old, new) == {"outlook-falls"}


def test_a_derived_mi_counts_where_the_author_lowers_it():
    assert "forecast-falls" in codes(DERIVED, changed(DERIVED, {"growth.potential_ratio": 0.82}))
    ranged = changed(DERIVED, {"uncertainty.growth.initial_mtbf": {"low": 60, "high": 130}})
    assert codes(ranged, changed(ranged, {"demonstration.length": 4800, "growth.potential_ratio": 0.7999})) == {
        "assumption-raised"
    }


def test_results_trip_at_ten_points():
    before, seen = compile_plan(ON_PLAN).outlook.acceptance_probability, set()
    for count in range(18, 24):
        new = logged(GIVEN, rows(13, 19, count), 5400)
        fall = before - compile_plan(new).outlook.acceptance_probability
        seen.add(tripped := "results-worse" in codes(ON_PLAN, new))
        assert tripped == (fall >= 0.10)
    assert seen == {False, True}


def test_added_time_is_too_good_at_four_expected_failures():
    mtbf = compile_plan(GIVEN).phases[2].at_start
    quiet = [logged(GIVEN, rows(13, 19), 3000 + expected * mtbf) for expected in (3.99, 4.01, 8.4, 8.7)]
    assert [codes(ON_PLAN, plan) for plan in quiet[:2]] == [set(), {"too-good"}]
    assert only(ON_PLAN, quiet[1], "too-good").before == pytest.approx(4.01)
    # 100 hours follow the last failure in DT-1, and expect 0.9 more. e^−9.21 is 1 in 10,000.
    steps = [logged(GIVEN, rows(13, 19), 3000 + expected * mtbf) for expected in (6, 8.2)]
    assert [codes(steps[0], plan) for plan in (steps[1], quiet[2])] == [set(), {"too-good"}]
    assert codes(quiet[3], changed(quiet[3], {"actuals.ignore": "Cause"})) == set()
    assert codes(ON_PLAN, logged(GIVEN, rows(13, 19, 1), 5400)) == {"too-good"}


def test_the_flag_trips_when_it_turns_red_or_would_under_the_old_targets():
    assert "flag-red" in codes(ON_PLAN, logged(GIVEN, rows(13, 19, 34), 5400))
    excused = logged(changed(GIVEN, {"phases[DT-2].target": 70}), rows(13, 19, 34), 5400)
    assert "would turn red" in only(ON_PLAN, excused, "flag-red").message
    assert "flag-red" not in codes(BEHIND, logged(GIVEN, rows(26, 38, 34, 30), 7000))


def test_a_rating_that_rises_is_for_review_only_where_test_is_only_added():
    longer = {"phases[DT-3].length": 5000}
    levels = [
        {
            each.level
            for each in diff_plans(DERIVED, changed(DERIVED, longer | more)).reasons
            if each.code == "rating-rises"
        }
        for more in (
            {},
            {"program.revision": "C", "phases[DT-1].units": 2},
            {"phases[DT-1].length": 1279},
            {"phases[DT-1].lag": 201},
            {"phases[DT-1].cap": None, "phases[DT-1].lag": None},
            {"demonstration.length": 2399},
        )
    ]
    assert levels == [{"review"}] * 2 + [{"worse"}] * 4


def test_hours_put_into_a_phase_that_is_over_pay_for_no_cut():
    moved = logged(changed(GIVEN, {"phases[DT-1].length": 2500, "phases[PQT].length": 500}), rows(13, 19), 3000)
    assert only(ON_PLAN, moved, "test-cut").message == "growth test still to be run falls from 5,000 to 4,500 hours"


def test_a_new_baseline_is_compared_with_the_test_that_remained():
    new = parse_plan(replan(ON_PLAN).text)
    assert {each.code for each in diff_plans(ON_PLAN, new).reasons} & {
        "new-baseline",
        "test-cut",
        "results-removed",
    } == {"new-baseline"}
    assert only(ON_PLAN, changed(new, {"phases[PQT].length": 900}), "test-cut").after == 4900
    assert codes(new, changed(new, {"baselines": [{**new.data()["baselines"][0], "flag": "red"}]})) == {
        "baseline-altered"
    }


def test_a_new_baseline_has_only_the_drift_of_the_test_that_remained():
    assert drift_of(compile_plan(parse_plan(replan(ON_PLAN).text)).solved()) == pytest.approx((5000 / 8000,))


def test_a_scoring_that_cannot_read_the_new_log_fails_closed():
    old = logged(GIVEN, rows(39), 1000, **NO_CREW)
    new = logged(GIVEN, rows(39, 57), 3000, header="Report,Time,Blame", exclude={"Blame": "crew"})
    assert "old scoring cannot read" in only(old, new, "rescored").message


def test_a_lost_failure_is_named_by_its_time_where_it_has_no_report_number():
    old, new = (logged(GIVEN, failures, 3000, header="Who,Time,Cause") for failures in (rows(13, 19), rows(13, 19)[1:]))
    assert only(old, new, "rescored").failures == ("at 71.4",)
    fewer = only(grouped(GIVEN, (0, 1000, 13)), grouped(GIVEN, (0, 1000, 11)), "rescored")
    assert fewer.failures == ("between 0 and 1,000",) * 2


def test_stored_plans_are_compared_by_their_phases():
    plans = (ON_PLAN, logged(GIVEN, rows(13, 18), 3000))
    old, new = (load_derived(write(f"{n}.json", compile_plan(plan).to_json())) for n, plan in enumerate(plans))
    assert only(old, new, "rescored").message == "DT-1 has fewer failures than before: 18 in place of 19"


def test_risk_rows_are_paired_by_id():
    old, new = compile_plan(GIVEN), compile_plan(changed(GIVEN, {"risk.cap_count": LOW}))
    change = diff_plans(old.model_copy(update={"risks": old.risks[:0:-1]}), new)
    assert [(risk.id, risk.before) for risk in change.risks] == [("potential_ratio", None), ("cap_count", "medium")]
    assert "(overridden)" in render(change, "html").decode()


def test_an_allowed_reason_is_printed_and_trips_nothing(run):
    new = changed(GIVEN, {"phases[PQT].length": 900, "growth.initial_mtbf": 76})
    files = [write(f"{name}.json", json.dumps(plan.data())) for name, plan in (("old", GIVEN), ("new", new))]

    def status(gate, *allowed):
        return run("diff", *files, "--fail-on", gate, *(f"--allow={code}" for code in allowed)).status

    assert [status("worse"), status("worse", "test-cut"), status("review", "test-cut")] == [1, 0, 1]
    assert [status("review", "test-cut", "assumption-raised"), status("change", "test-cut"), status("worse", "x")] == [
        0,
        1,
        2,
    ]
    comment = run("diff", *files, "--allow", "test-cut", "--format", "markdown").out
    assert "allowed: test-cut" in comment and "| test-cut | worse, allowed | growth test falls from 8,000" in comment
    (found,) = json.loads(run("diff", *files, "--allow", "test-cut", "--format", "json").out)["plans"]
    assert [(each["code"], each["allowed"]) for each in found["reasons"]] == [
        ("test-cut", True),
        ("assumption-raised", False),
    ]
    assert found["worse"] == [found["reasons"][0]["message"]]


def leaves(data, at=()):
    if isinstance(data, dict | list):
        children = data.items() if isinstance(data, dict) else enumerate(data)
        return [leaf for key, child in children for leaf in leaves(child, (*at, key))]
    return [(at, data)]


OPTIONAL = {
    "growth": {"discovery_beta": 0.6, "pm2_beta": 0.0009, "goal_mtbf": 175, "allow_shortfall": True, "round_up": True},
    "uncertainty": {
        "growth.initial_mtbf": {"low": 40, "high": 120},
        "growth.fix_effectiveness": {"low": 0.4, "high": 0.8},
    },
    "risk": {"cap_count": LOW, "largest_jump": LOW},
    "actuals": {**NO_CREW, "where": {"Cause": "design"}, "phase_ends": {"Contractor test": 900}, "ignore": "Cause"},
    "document": {"appendix": "D"},
    "demonstration": {"result": {"time": 2770.0, "failures": 21.0}},
}
OF_A_PHASE = {"cap": True, "lag": 50, "fix_during_test": True, "environment": "operational", "target": 150, "units": 2}


def edit(draw, data, failures):
    """Change one number, add or remove one key or phase, or change the log."""
    data, failures = copy.deepcopy(data), list(failures)
    phases, roll = data["phases"], draw.random()
    if roll < 0.45:
        at, value = draw.choice([leaf for leaf in leaves(data) if type(leaf[1]) is float])
        dig(data, *at[:-1])[at[-1]] = value * draw.choice([0.7, 0.975, 0.999, 1.001, 1.025, 1.3])
    elif roll < 0.75:
        name = draw.choice([*OPTIONAL, None, None, None])
        section = data.setdefault(name, {}) if name else draw.choice(phases)
        key, value = draw.choice(list((OPTIONAL[name] if name else OF_A_PHASE).items()))
        section[key] = None if section.get(key) not in (None, False, "developmental", [], {}) else value
    elif roll < 0.85:
        old = phases.pop(draw.randrange(len(phases))) if draw.random() < 0.5 else {"length": 300.0}
        phases += [{**old, "name": f"N{draw.random():.4f}", "length": old["length"] * 1.1}] * (draw.random() < 0.7)
    else:
        failures = [row for row in failures if draw.random() > 0.02]
        data["actuals"]["through"] += (more := draw.choice([0, 50, 400]))
        failures += [(f"R{draw.random():.6f}", data["actuals"]["through"] - n - 1, "crew") for n in range(more // 130)]
    return data, failures


def standing(data, failures):
    """Return what a chain may not lower, read from the file and not through the gate."""
    text = "Report,Time,Cause\n" + "".join(f"{report},{time},{cause}\n" for report, time, cause in failures)
    plan = parse_plan(json.dumps(data), files=Held(text))
    growth, scoring = plan.growth, plan.actuals
    counted = {row[0] for row in failures if row[2] == "design" or not (scoring.where or scoring.exclude)}
    figures = {
        "test": sum(phase.length for phase in plan.phases),
        "operational": sum(phase.length for phase in plan.phases if phase.environment == "operational"),
        "caps": sum(bool(phase.cap) for phase in plan.phases),
        "demonstration": plan.demonstration.length,
        "degradation": plan.degradation,
        "requirement": plan.requirement.mtbf,
        "confidence": plan.requirement.confidence,
        "desired": plan.demonstration.acceptance_probability,
        **{key: -getattr(growth, key) for key in ("initial_mtbf", "management_strategy", "fix_effectiveness")},
        "shortfall": -growth.allow_shortfall,
        "scored": result.failures if (result := plan.demonstration.result) else -1,
        "run": -result.time if result else -math.inf,
    }
    lags = {phase.name: phase.lag or 0 for phase in plan.phases if phase.cap or phase.fix_during_test}
    return compile_plan(plan), figures, lags, counted


@pytest.mark.parametrize("seed", range(8))
def test_a_chain_that_trips_nothing_has_weakened_nothing(seed):
    draw, taken = random.Random(seed), 0
    plan = changed(OPERATIONAL, {"demonstration.result": OPTIONAL["demonstration"]["result"]} if seed % 2 else {})
    state = logged(plan, rows(13, 19), 3000).data(), rows(13, 19)
    now = first = standing(*state)
    for _ in range(45):
        tried = edit(draw, *state)
        try:
            after = standing(*tried)
        except InputError:
            continue
        if reasons_of(Revision.of(now[0], after[0])):
            continue
        for earlier in (first, now):
            assert [key for key, value in earlier[1].items() if after[1][key] < value - 1e-9] == []
            assert [name for name, lag in earlier[2].items() if after[2].get(name, lag) < lag] == []
            assert earlier[3] <= after[3]
        state, now, taken = tried, after, taken + 1
    assert taken >= 5
