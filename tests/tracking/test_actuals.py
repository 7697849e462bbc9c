"""A log's failures and time, by phase as really run. The vehicle plan's phases are 650, 1,280, 2,400 and 976 hours."""

import inspect
import re

import pytest

from relgrowth_compile import InputError, compile_plan, load_plan, track
from relgrowth_compile.logs.track import LogKeywords
from relgrowth_compile.spec.actuals import Actuals
from tests.logs.reading.hints import log_file
from tests.support import VEHICLE, example, write

FIRST, SECOND, THIRD, _ = (phase.name for phase in example().phases)


def against(rows, keys=""):
    log_file(rows.format(FIRST, SECOND, THIRD))
    return compile_plan(load_plan(write("plan.yaml", f"{VEHICLE}actuals: {{file: log.csv, {keys}}}")))


def phases(plan):
    return [(phase.time_run, phase.failures) for phase in plan.tracking.phases]


def codes(plan):
    known = ("phase-skipped", "phase-end-assumed", "phase-unknown", "side-by-side")
    return [finding.code for finding in plan.findings if finding.code in known]


@pytest.mark.parametrize(
    ("rows", "keys", "expected", "findings"),
    [
        ("time / 100 / 700 / 900", f"through: 2500, phase_ends: {{{FIRST}: 800}}", [(800, 2), (1280, 1), (420, 0)], []),
        ("time,event / 100,F / 700,F / 800,PH / 900,F / 1000,PH", "", [(800, 2), (200, 1)], []),
        ("time,event,phase / 700,F,{0} / 800,E,{0} / 900,F,{1} / 1000,E,{1}", "", [(800, 1), (200, 1)], []),
        ("time,phase / 100,{0} / 900,{1}", "through: 1000", [(650, 1), (350, 1)], []),
        ("time,phase / 100,{0} / 780,{0}", "through: 800", [(800, 2)], []),
        ("time,phase / 780,{0} / 900,{1}", "through: 1000", [(780, 1), (220, 1)], ["phase-end-assumed"]),
        ("time,phase / 100,{0} / 500,{1}", "", [(300, 1), (200, 1)], ["phase-end-assumed"]),
        ("time,event,phase / 90,F,{0} / 600,E,{0} / 700,F,{2}", "", [(600, 1), (100, 1)], ["phase-skipped"]),
        ("time,phase / 100,Taxi / 900,Cruise", "through: 1000", [(650, 1), (350, 1)], ["phase-unknown"]),
        ("time,event / 650,start / 700,F / 1000,end", "", [(350, 1)], ["phase-skipped"]),
        ("end,failures,phase / 500,3,{1}", "", [(500, 3)], ["phase-skipped"]),
        ("end,failures / 800,3 / 900,1", f"phase_ends: {{{FIRST}: 800}}", [(800, 3), (100, 1)], []),
        ("mode,first,failures / a,15,2 / b,90,1", "through: 400", [(400, 3)], []),
    ],
)
def test_phases_as_they_were_run(rows, keys, expected, findings):
    plan = against(rows, keys)
    assert (phases(plan), codes(plan)) == (expected, findings)


PROTOTYPES = [
    ("P1", 400, "F", "{0}", "2027-02-01"),
    ("P1", 600, "F", "{0}", "2027-03-01"),
    ("P1", 650, "E", "{0}", "2027-03-09"),
    ("P2", 30, "F", "{1}", "2027-05-01"),
    ("P2", 500, "E", "{1}", "2027-07-01"),
]


@pytest.mark.parametrize(
    ("columns", "keys", "expected", "findings"),
    [
        ((0, 1, 2), "", [(650, 1), (500, 2)], ["side-by-side"]),
        ((0, 1, 2), "clock: in_turn", [(650, 2), (500, 1)], []),
        ((0, 1, 2, 3), "", [(650, 2), (500, 1)], []),
        ((0, 1, 2, 4), "", [(650, 2), (500, 1)], []),
    ],
)
def test_prototypes_used_in_turn(columns, keys, expected, findings):
    rows = [("unit", "hours", "event", "phase", "date"), *PROTOTYPES]
    plan = against(" / ".join(",".join(str(row[column]) for column in columns) for row in rows), keys)
    assert (phases(plan), codes(plan)) == (expected, findings)


@pytest.mark.parametrize(
    ("rows", "keys", "message"),
    [
        ("time / 900", "phase_ends: {Trials: 800}", "the plan has no phase 'trials'"),
        ("time / 700", f"phase_ends: {{{FIRST}: 800}}", "the log runs only to 700"),
        ("time,phase / 700,{0} / 900,{1}", f"phase_ends: {{{FIRST}: 600}}", "ended between 700 and 900"),
        ("time,phase / 700,{0} / 900,Trials", "", "row 3: the plan has no phase 'Trials'"),
        ("date / 2027-01-05", "start: 2027-01-01", "the log has dates, but the plan is in hours"),
    ],
)
def test_phases_that_cannot_be(rows, keys, message):
    with pytest.raises(InputError, match=message):
        against(rows, keys)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Month,Test (h),Failures / 1,120,8 / 2,200,6", [(320, 14)]),
        ("unit,time,event / a,20,Panne / a,90,Fin / b,30,Panne / b,70,Fin", [(160, 2)]),
        ("Time,System,Cost / 1,1,20 / 5,1,45 / 9,1,0 / 4,2,21 / 10,2,0", [(19, 3)]),
        ("start,end,failures / 0,100,2 / 700,900,1", [(650, 2), (250, 1)]),
    ],
)
def test_an_offer_can_be_pasted_under_actuals(rows, expected):
    with pytest.raises(InputError) as caught:
        against(rows)
    assert phases(against(rows, re.search(r"use `(.*?)` under actuals", str(caught.value))[1])) == expected


def test_one_log_for_several_requirements():
    rows = "hours,event,severity / 20,1,1 / 90,1,3 / 200,1,2 / 400,0,"
    assert phases(against(rows, "where: {severity: [1, 2]}, values: {1: failure, 0: end}")) == [(400, 2)]
    assert phases(against(rows, "where: {severity: 1}")) == [(400, 1)]


def test_a_dated_log_with_meter_readings():
    log_file("date,unit,hours / 2027-01-01,A,0 / 2027-01-11,A,500 / 2027-01-01,B,0 / 2027-01-11,B,500", "meters.csv")
    rows = "date,unit / 2027-01-03,A / 2027-01-08,B"
    assert phases(against(rows, "readings: meters.csv")) == [(650, 1), (350, 1)]
    assert phases(against(rows, "readings: meters.csv, end: 2027-01-09")) == [(650, 1), (150, 1)]
    assert phases(against(rows, "clock: calendar, start: 2027-01-01, end: 2027-01-09, columns: {system: none}")) == [
        (192, 2)
    ]


def test_the_plan_and_the_library_take_the_same_options():
    options = LogKeywords.__annotations__.keys()
    assert options - {"options"} <= Actuals.model_fields.keys()
    assert options <= inspect.signature(track).parameters.keys()
