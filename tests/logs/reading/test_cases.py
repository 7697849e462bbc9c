"""Small logs in layouts that users keep. The figures are calculated independently."""

from pathlib import Path

import pytest

from relgrowth_compile import compile_plan, load_plan, track
from tests.logs.reading.hints import analysis, log_file, offers
from tests.support import ROOT, data

CASES = Path(__file__).parent / "cases"


def case(number):
    return min(CASES.glob(f"{number:02}-*"))


def figures(log):
    return log["failures"], log["crow_amsaa"]["beta"], log["crow_amsaa"]["mtbf"]


@pytest.mark.parametrize(
    ("number", "options", "shape", "clock", "expected"),
    [
        (1, [], "grouped", "test_time", (23, 0.4794, 54.42)),
        (2, [], "grouped", "test_time", (14, 0.4815, 296.7)),
        (3, [], "failure_times", "own_age", (4, 0.6252, 509.0)),
        (4, ["--end", 400], "failure_times", "own_age", (8, 1200 / 8 / 200.1, 200.1)),
        (6, [], "failure_times", "own_age", (5, 0.7019, 331.8)),
        (7, [], "failure_times", "own_age", (4, 0.6252, 509.0)),
        (9, [], "grouped", "test_time", (16, 0.5807, 43.05)),
        (10, [], "failure_times", "test_time", (5, 0.6435, 36.68)),
        (11, ["--start", "2027-01-01"], "failure_times", "calendar", (5, 0.6035, 56.34)),
        (12, [], "failure_times", "meters", (5, 0.6455, 198.3)),
        (13, [], "system_columns", "own_age", (5, 0.6381, 303.2)),
    ],
)
def test_a_log_with_one_meaning(run, number, options, shape, clock, expected):
    log = analysis(run, case(number), *options)
    assert (log["shape"], log["clock"], figures(log)) == (shape, clock, pytest.approx(expected, rel=2e-4))


@pytest.mark.parametrize(
    ("number", "expected", "totals"),
    [
        (14, (10, 0.3412, 20.52), [70, 49]),
        (15, (7, 0.4446, 160.65), [500, 500]),
        (16, (23, 0.4697, 95.35), [1030, 400]),
    ],
)
def test_a_log_with_two_meanings_offers_both(run, number, expected, totals):
    logs = offers(run, case(number))
    assert (figures(logs[0]), [log["end"] for log in logs]) == (pytest.approx(expected, rel=2e-4), totals)


def test_a_result_for_each_trial():
    log = track(case(5))
    assert (log.kind, log.failures, log.end) == ("trials", 3, 12)


def test_class_and_mode_in_one_column_with_a_table_keyed_by_number():
    found = track(CASES / "08-class-mode.csv", end=900, modes=CASES / "08-ef.csv").projection
    assert (found.demonstrated, found.projected) == pytest.approx((112.5, 183.3), rel=2e-4)


def test_dates_need_a_start(run):
    assert "`--start DATE`" in run("track", case(11)).err


def test_observation_windows():
    log = track(case(17))
    assert (log.end, log.crow_amsaa.beta) == (2500, pytest.approx(0.1862, abs=5e-5))


def test_counts_against_a_plan():
    [phase] = compile_plan(load_plan(case(20))).tracking.phases
    assert (phase.name, phase.failures, phase.status) == ("DT-1", 23, "behind")


@pytest.mark.parametrize("number", [3, 6, 7])
def test_leaving_out_the_event_column_cannot_turn_ends_into_failures(run, number):
    ran = run("track", case(number), "--column", "event=none")
    assert (ran.status, "error[ends-lost]" in ran.err) == (1, True)


def test_every_output_says_how_the_log_was_read(run):
    arguments = ("track", case(16), "--column", "length=Hours")
    assert analysis(run, *arguments[1:])["columns"] == {
        "used": {"length": "Hours", "failures": "Failures"},
        "ignored": ["Month"],
    }
    text = " ".join(run(*arguments).out.split())
    assert text.startswith(f"{case(16).name} Read as 23 failures on 1 system in 1,030 hours; the clock is cumulative")
    assert "intervals of the given lengths" in text
    assert "Columns ignored: 'Month'." in text


def test_six_concurrent_systems_on_one_clock():
    log = track(data("concurrent_six_systems_81.csv"), clock="equivalent")
    fit = log.crow_amsaa
    assert (log.clock, log.systems, log.end) == ("side_by_side", 6, 2909)
    assert (fit.beta, fit.mtbf) == pytest.approx((0.887586, 40.4621), rel=2e-6)
    assert fit.scale * 3000**fit.beta == pytest.approx(83.2451, abs=5e-5)  # Published by ReliaSoft.


def test_meters_are_interpolated_between_dated_readings():
    readings = log_file("day,unit,hours / 0,1,0 / 10,1,100 / 30,1,200 / 5,2,0 / 15,2,40 / 25,2,140", "readings.csv")
    log = track(log_file("day,unit / 10,1 / 15,2 / 30,1"), readings=readings)
    assert [time for time, _ in log.curves.cumulative_mtbf] == pytest.approx([120, 165, 340])
    assert (log.clock, log.unit, log.end) == ("readings", "hours", 340)


def test_each_layout_in_the_manual_reads_as_it_says(run):
    rows = [line.split("|")[1:-1] for line in (ROOT / "docs/logs.md").read_text("utf-8").splitlines() if "<br>" in line]
    assert len(rows) > 20
    for name, example, options, failures, time in rows:
        path = log_file(example.strip().replace("`", "").replace("<br>", " / "))
        log = analysis(run, path, *options.replace("`", "").split())
        assert (log["failures"], log["end"], log["alternatives"]) == (int(failures), float(time), []), name
