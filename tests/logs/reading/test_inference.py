"""A log is read rightly, or the right reading is on offer; and a pinned reading cannot change its meaning."""

import json
import shlex
import shutil
from collections import Counter
from pathlib import Path

import pytest

from relgrowth_compile import InputError, calibrate, compile_plan, load_plan, track
from relgrowth_compile.logs.track import open_log, pin
from tests.logs.reading import fleets
from tests.logs.reading.hints import analysis, commands, log_file, offers
from tests.logs.reading.test_cases import case
from tests.support import VEHICLE, data, swapped, write


def figures(log):
    return log["failures"], log["systems"], log["end"]


def reached(run, *arguments):
    """Return each analysis that a user can get to, under how: as the result, an alternative or an offer."""
    if (ran := run("track", *arguments, "--format", "json")).status:
        return {"offer": offers(run, *arguments)}
    log = json.loads(ran.out)
    others = [analysis(run, arguments[0], *other["options"]) for other in log["alternatives"]]
    assert [*map(figures, others)] == [*map(figures, log["alternatives"])]
    return {"result": [log], "alternative": others}


@pytest.mark.parametrize(
    ("number", "options", "way", "expected", "beta"),
    [
        (22, "--end 1000", "offer", (11, 3, 3000), 0.6453),
        (23, "--end 1000", "offer", (8, 2, 2000), 0.6610),
        (24, "", "result", (5, 3, 2750), 0.6252),
        (25, "", "result", (5, 4, 2270), 0.7912),
        (25, '--column "start=From hour" --column event=Broke', "result", (5, 4, 2270), 0.7912),
        (26, '--column "time=Hours since last repair"', "offer", (7, 1, 748), 0.6005),
        (27, "--end 1000", "result", (15, 5, 5000), 0.6642),
        (28, "", "result", (6, 5, 3450), 0.6268),
        (29, "", "offer", (4, 10, 12810), 1.4828),
        (29, "", "offer", (4, 1, 2000), 1.1076),
        (30, "", "offer", (3, 8, 63), 4.0597),
        (31, "--end 800 --systems 8", "result", (7, 8, 6400), 0.6412),
        (32, "", "offer", (5, 3, 2000), 0.6486),
        (33, "--start 2027-03-01 --end 2027-06-30", "result", (5, 1, 121), 0.4153),
        (34, "--end 800", "alternative", (8, 3, 2400), 0.6040),
        (35, "--column time=Clock --column mode=Trouble --end 1000", "result", (6, 1, 1000), 0.6577),
        (36, "", "result", (5, 3, 1850), 0.6270),
        (37, "", "result", (6, 1, 300), 1.6594),
        (37, "", "alternative", (3, 1, 300), 1.9946),
        (38, "", "offer", (12, 1, 450), 0.6066),
        (38, "", "offer", (12, 1, 450), 1.4610),
        (39, "--end 1000", "result", (5, 1, 1000), 0.5736),
        (40, "", "offer", (6, 1, 4.3), 0.6967),
        (40, "--start 2021.0", "result", (6, 1, 4.3), 0.6967),
        (41, "--start 2027-06-01 --end 2027-06-30", "result", (5, 2, 60), 0.7063),
        (42, "", "result", (4, 2, 1500), 0.6605),
        (43, "", "alternative", (8, 2, 1060), 0.8986),
    ],
)
def test_each_kind_of_log_gives_or_offers_its_calculated_figures(run, number, options, way, expected, beta):
    logs = reached(run, case(number), *shlex.split(options))[way]
    assert pytest.approx((*expected, beta), abs=6e-5) in [(*figures(log), log["crow_amsaa"]["beta"]) for log in logs]


@pytest.mark.parametrize(
    ("name", "options", "failures", "time"),
    [
        ("ds1.csv", {}, 54, 17),
        ("example_failure_data_sets.xlsx", {"sheet": "DATA2"}, 136, None),
        ("valveSeat.csv", {}, 48, 25363),
        ("engines.csv", {}, 48, 25363),
        ("grampus.csv", {}, 56, 16),
        ("halfbeak.csv", {"values": {"report": "failure"}}, 71, 25.5181),
        ("simpleRepairData.csv", {}, 20, 1000),
        ("retirement.csv", {}, 6, 30),
        ("frequency.csv", {}, 18, 30),
        ("duane_cumfail.csv", {}, 11, 3000),
        ("launches_first17.csv", {"columns": {"result": "Result/Mode"}, "values": {"*": "failure"}}, 6, 17),
        ("six_wide.csv", {}, 82, 2909),
        ("known_times_first11.csv", {}, 11, 167.9),
        ("grouped_hdr.csv", {}, 5, 25),
        ("fleet37.csv", {}, 37, None),
    ],
)
def test_public_logs_are_read_with_no_alternative_and_can_be_pinned(name, options, failures, time):
    log = open_log(data(f"logs/{name}"), **options)
    assert (log.count, log.reading.alternatives) == (failures, ())
    assert time is None or log.total_time == pytest.approx(time)
    assert_the_pin_holds(data(f"logs/{name}"), log)


def assert_the_pin_holds(path, log):
    again = open_log(path, options=write("pin.yaml", pin(log, Path())))
    assert (again.failures, again.intervals, again.systems) == (log.failures, log.intervals, log.systems)
    assert again.total_time == pytest.approx(log.total_time)


def outcome(seed, meaningless):
    known = fleets.written(seed, meaningless)
    try:
        log = open_log(write("log.csv", known.text), **known.options)
    except InputError as error:
        assert commands(str(error)), known
        return "asked"
    assert_the_pin_holds("log.csv", log)
    if (log.count, log.systems, log.total_time) == known.figures:
        return "right"
    assert known.figures in [(other.failures, other.systems, other.end) for other in log.reading.alternatives], known
    return "alternative"


@pytest.mark.parametrize(("meaningless", "least"), [(False, 30), (True, 5)])
def test_no_known_fleet_is_misread_without_the_truth_among_the_alternatives(meaningless, least):
    assert Counter(outcome(seed, meaningless) for seed in range(60))["right"] >= least


@pytest.mark.parametrize("seed", [17, 76, 127, 155, 167, 275, 483, 833, 853])
def test_a_few_familiar_headers_do_not_hide_what_the_unfamiliar_columns_show(seed):
    """Each has a unit's age beside an unknown clock, or hours beside a column of two unknown words."""
    assert outcome(seed, 0.5) in ("asked", "alternative")


def test_the_last_systems_rows_are_not_taken_for_ends_where_they_happen_to_hold_each_crew_once():
    assert outcome(5771, 1) in ("asked", "alternative", "right")


def test_the_figures_come_first_and_no_ignored_column_is_cut(run):
    lines = run("track", case(34), "--end", "800").out.splitlines()
    assert lines[1:4] == [
        "Read as 8 failures on 1 system in 800 hours; the clock is cumulative test time.",
        "  Or 8 failures on 3 systems in 2,400 hours, if 'Hoist' names the system:",
        "      --end 800 --column system=Hoist",
    ]
    assert all(f"'{header}'" in " ".join(lines[4:]) for header in case(34).read_text().split()[0].split(","))


def test_every_open_question_is_asked_at_once_with_the_whole_command(run):
    log_file("Bateau,Quand,Etat / a,02/01/2027,Vu / a,03/02/2027,Void / a,04/03/2027,Vu", "my log.csv")
    assert all(f"('{name}')" in run("track", case(32)).err.splitlines()[0] for name in ("Run", "Ferry", "Entry"))
    asked = run("calibrate", "my log.csv", "--confidence", "90%").err
    for part in ("whether every report counts", "the day or the month first", "when the test began", "`--start DATE`"):
        assert part in asked
    whole = (
        'relgrowth calibrate "my log.csv" --confidence "90%" --exclude Etat=Void --dates day-first --start 2027-01-02'
    )
    assert whole in asked


FLEET = "Unit,Hours,Event,Crew / A,40,F,2 / A,300,E,3 / B,90,F,2 / B,500,E,2"


def test_a_pin_states_every_column_and_word(run):
    assert run("track", log_file(FLEET), "--pin").out.splitlines() == [
        "# 2 failures on 2 systems in 800 hours",
        "actuals:",
        "  file: log.csv",
        "  exact: true",
        "  layout: events",
        "  columns: {time: Hours, system: Unit, event: Event}",
        "  ignore: [Crew]",
        "  values: {F: failure, E: end}",
    ]


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("Crew", "Crew,Qty", ["new-column"]),
        ("Hours", "Miles", ["no-column", "new-column"]),
        (",Crew", ",", ["no-column", "new-column"]),
        ("90,F", "90,PM", ["keyword"]),
        ("90,F", "90,Wear", ["keyword"]),
    ],
)
def test_next_months_export_cannot_change_its_meaning(run, old, new, codes):
    plan = write("plan.yaml", VEHICLE + run("track", log_file(FLEET), "--pin").out)
    assert compile_plan(load_plan(plan)).tracking.log.failures == 2
    log_file(swapped(FLEET, old, new))
    with pytest.raises(InputError) as caught:
        compile_plan(load_plan(plan))
    assert [error.code for error in caught.value.diagnostics] == codes


def test_a_pin_leaves_no_word_to_a_wildcard(run):
    rows = "Hours,Event / 20,Leak / 90,Crack / 300,End"
    run("track", log_file(rows), "--value", "*=failure", "--pin", "--out", "pin.yaml")
    assert track("log.csv", options="pin.yaml").failures == 2
    log_file(swapped(rows, "Crack", "Inspected"))
    assert "what 'Inspected' means" in run("track", "log.csv", "--options", "pin.yaml").err


@pytest.mark.parametrize(
    ("number", "options"),
    [
        *((number, {}) for number in (1, 2, 3, 5, 12, 13, 17, 24, 25, 28, 36, 42)),
        (8, {"end": 900, "modes": Path(__file__).parent / "cases/08-ef.csv"}),
        (14, {"gaps": "unobserved"}),
        (27, {"end": 1000}),
        (30, {"layout": "units", "values": {1: "failure"}}),
        (31, {"end": 800, "systems": 8}),
        (40, {"start": "2021", "end": 2026}),
        (41, {"start": "2027-06-01", "end": "2027-06-30", "systems": 3}),
        (43, {"between": True, "end": 700, "clock": "equivalent"}),
    ],
)
def test_a_pin_reads_each_layout_as_it_was_read(number, options):
    assert_the_pin_holds(case(number), open_log(case(number), **options))


def test_exact_guesses_nothing(run):
    log_file(FLEET)
    assert run("track", "log.csv", "--exact").err.count("error[new-column]") == 4
    named = ["--exact", "--column", "time=Hours", "--column", "system=Unit", "--column", "event=Event"]
    assert figures(analysis(run, "log.csv", *named, "--ignore", "Crew")) == (2, 2, 800)


def test_options_come_from_a_plan_or_from_bare_keys_and_flags_override_them(run):
    shutil.copy(case(31), "log.csv")
    write("plan.yaml", f"{VEHICLE}actuals: {{file: other.csv, systems: 8, through: 6400}}")
    write("keys.yaml", "systems: 5\nthrough: 4000\n")
    assert figures(analysis(run, "log.csv", "--options", "plan.yaml")) == (7, 8, 6400)
    assert figures(analysis(run, "log.csv", "--options", "keys.yaml", "--end", "1000")) == (7, 5, 5000)
    assert calibrate("log.csv", options="keys.yaml").end == 4000
    write("keys.yaml", "sytems: 5\n")
    assert "keys.yaml:1:1: error[unknown-key]" in run("track", "log.csv", "--options", "keys.yaml").err


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("Unit,Hours,Event / A,40,F / A,500,E / B,500,E", {}, (1, 4, 2000)),
        ("Unit,Hours,Event / A,40,F / A,300,E / B,500,E", {"end": 100}, (1, 4, 1000)),
        ("Hours / 40 / 90", {"end": 100}, (2, 4, 400)),
        ("Hours / 40 / 90", {"end": 100, "layout": "units"}, (2, 4, 330)),
        ("Date,Unit / 2027-01-05,A", {"start": "2027-01-01", "end": "2027-01-11"}, (1, 4, 40)),
        ("Unit,Hours,Event / A,40,F / A,300,E / B,500,E", {}, "no-test-time"),
        ("Unit,Hours / A,1 / B,2 / C,3 / D,4 / E,5", {"end": 9}, "fleet-size"),
        ("start,end,failures / 0,100,2", {}, "fleet-size"),
    ],
)
def test_a_fleet_of_four(rows, options, expected):
    try:
        log = track(log_file(rows), systems=4, **options)
    except InputError as error:
        assert error.diagnostics[0].code == expected
    else:
        assert (log.failures, log.systems, log.end) == expected


def test_a_fleet_with_no_end_rows_may_lack_its_best_systems():
    def codes(number, **options):
        return [finding.code for finding in track(case(number), **options).findings]

    assert "systems-missing" in codes(31, end=800)
    assert "systems-missing" not in codes(31, end=800, systems=3) + codes(24)


def test_a_plan_and_a_calibration_carry_the_alternatives_and_a_temp_asks_for_a_pin(run):
    shutil.copy(case(34), "log.csv")
    write("plan.yaml", f"{VEHICLE}actuals: {{file: log.csv}}")
    checked = run("check", "plan.yaml", "--temp").err
    assert "warning[looks-like-systems]: the log could also be 8 failures on 3 systems" in checked
    assert "use `columns: {system: Hoist}` under actuals" in checked and "add actuals.exact" in checked
    assert [other.systems for other in calibrate("log.csv", end=800).alternatives] == [3]
    write("plan.yaml", VEHICLE + run("track", "log.csv", "--ignore", "Hoist", "--pin").out)
    assert not {"actuals.exact", "warning[looks-like-systems]:"} & set(run("check", "plan.yaml", "--temp").err.split())


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("End time,,,Failure hours,Unit / 800,530,185,42,P1 / 650,,,,P2 / 900,,605,118,P3", [], (5, 3, 2350)),
        ("Unit,Failure hours,,,End time / P1,,185,530,800 / P2,118,605,,900", [], (4, 2, 1700)),
        ("Pompe,Pannes / P1,42,1185,1530 / P2,118", ["--end", "2000"], (4, 2, 4000)),
        ("Unit;Age;Meter;Status / a;6;120;1 / a;6;1.900;0 / b;3;60;1 / b;3;750;0", [], (2, 2, 2650)),
        ("Status,Hours,Age / Failure,140,15 / Failure,146,15 / End,387,15", [], (2, 1, 387)),
        ("Zeit,Art / Std., / 22,Dichtung / 85,Riemen / 90,Pumpe / 95,Lager / 130,Rad / 200,Tank", [], (6, 1, 200)),
        ("Jahr / 1851.2 / 1851.6 / 1852.3 / 1853.5", [], (4, 1, 2.5)),
        ("Schuss,Ergebnis / 1,Versager / 2,Treffer / 3,Treffer / 4,Versager / 5,Treffer", [], (2, 1, 5)),
        ("id,number,start,stop,event / 1,2,0,5,1 / 1,2,5,9,0 / 2,3,0,4,1 / 2,3,4,20,0", [], (2, 2, 29)),
        ("Unit,Start,End,Failures / a,0,5,1 / a,5,9,0 / b,0,4,1 / b,4,20,0", [], (2, 2, 29)),
        ("5,1 / 9,1 / 30,1 / 41,0", [], (3, 1, 41)),
    ],
)
def test_a_log_of_the_same_kind_in_other_words(run, rows, options, expected):
    logs = [log for way in reached(run, log_file(rows), *options).values() for log in way]
    assert expected in map(figures, logs)


def test_gaps_under_an_unfamiliar_unit_column_are_the_first_alternative():
    gaps = {7907: (141, 65, 336, 12, 170, 25), 7908: (71, 85, 38, 410, 9), 7910: (230, 14, 97, 52, 301)}
    text = "Plane,Hours\n" + "".join(f"{plane},{gap}\n" for plane, each in gaps.items() for gap in each)
    first = track(write("log.csv", text)).alternatives[0]
    assert (first.failures, first.systems, first.end) == (16, 3, sum(map(sum, gaps.values())))


@pytest.mark.parametrize("cell", ["NaN", "inf", "TBD", "(unknown)", "abc", "--"])
def test_a_first_failure_with_no_time_is_an_error_and_not_a_row_of_units(cell):
    rows = "".join(f"TIR-{time},{time},Seal leak\n" for time in (40, 90, 200, 410))
    with pytest.raises(InputError, match=r"row 2.*is not a number"):
        open_log(write("log.csv", f"Report,Hours,Mode\nTIR-1,{cell},Seal leak\n{rows}"))


@pytest.mark.parametrize(("row", "unit"), [("text,(hours),free text", "hours"), ("-,[s],", None), (",h,", "hours")])
def test_a_row_of_units_is_passed_over(row, unit):
    rows = "".join(f"TIR-{time},{time},Seal leak\n" for time in (40, 90, 200, 410))
    log = open_log(write("log.csv", f"Report,Time,Mode\n{row}\n{rows}"))
    assert (log.count, log.total_time, log.unit) == (4, 410, unit)
