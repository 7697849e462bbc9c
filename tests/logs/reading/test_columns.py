"""Columns are judged by their values, and each option that an error offers gives the reading that it names."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from relgrowth_compile import InputError, track
from relgrowth_compile.logs.track import open_log
from tests.logs.reading.hints import analysis, log_file, offers
from tests.support import data


def read(rows, **options):
    return open_log(log_file(rows), **options)


def warnings(log):
    return [remark.code for remark in log.remarks if remark.severity == "warning"]


@pytest.mark.parametrize(
    ("rows", "readings"),
    [
        ("Time,System,Cost / 1,1,20 / 5,1,45 / 9,1,0 / 4,2,21 / 7,2,40 / 10,2,0", [(4, 19), (6, 19)]),
        ("Unit,Hours,Observed / A,20,500 / A,130,500 / B,45,450 / B,210,450", [(4, 950), (4, 340)]),
        ("Hours,Remarks / 20,Seal / 130,Pump / 300,End of test", [(2, 300), (3, 300)]),
        ("Bench,Hours / a,20 / a,130 / a,300 / b,40 / b,90 / b,250", [(6, 550), (6, 300)]),
        ("Engine,Hours / 1,20 / 2,40 / 2,90 / 1,130", [(4, 220), (4, 130)]),
        ("time,event / 20,Leak / 130,Crack / 200,Leak / 300,End", [(3, 300)]),
        ("unit,time,event / a,20,Panne / a,90,Fin / b,30,Panne / b,70,Fin", [(2, 160)]),
        ("time,status / 20,2 / 130,2 / 300,1", [(2, 300)]),
        ("Time,Failure / 10,0 / 25,1 / 30,0 / 50,1 / 60,0", [(2, 175), (2, 60)]),
        ("Hours,Result / 10,Pass / 25,Fail / 60,Pass", [(1, 60), (3, 60)]),
        ("time,k / 1,4 / 2,1 / 3,0 / 4,2", [(7, 4), (7, 4), (4, 4)]),
        ("Hours,Qty / 12,2 / 40,1 / 95,1", [(4, 95), (4, 95), (3, 95)]),
        ("Hours,Failures / 12,2 / 40,5 / 95,6 / 200,9", [(9, 200), (22, 200), (22, 200), (4, 200)]),
        ("Time,Phase / 20,DT1 / 90,DT1 / 200,DT1 / 15,DT2 / 300,DT2", [(5, 500), (5, 300), (5, 625)]),
        ("System 1,System 2 / 4,1 / 30,50", [(4, 80), (2, 80)]),
        ("Trial,Result / 1,0 / 2,1 / 3,1", [(1, 3), (2, 3)]),
        ("Number of units,Failures / 14,5 / 33,8 / 48,12 / 68,16", [(16, 68), (41, 163)]),
        ("System,End,Failures / A,100,3 / A,200,1 / B,100,2", [(6, 300), (6, 300)]),
        ("Date,Event / 01/02/2027,Start / 03/04/2027,F", [(1, 61)]),
        ("Date,Event / 01/02/2027,Start / 03/02/2027,F", [(1, 2), (1, 59)]),
        ("time,Scoring / 5,yes / 9,Induced", [(2, 9), (1, 9)]),
        ("Test hours,Flight hours / 5,4 / 9,7", [(2, 9), (2, 7)]),
        ("Hours,No. Failed / 100,4 / 250,2 / 400,3 / 700,1", [(10, 700), (10, 700), (4, 700)]),
        ("days,fail / 186,5 / 606,16 / 902,12", [(33, 902), (33, 902), (3, 902)]),
        ("Hours,Mode,Occurrences / 12,a,1 / 40,b,2 / 95,a,1", [(4, 95), (4, 95), (3, 95)]),
        ("time,event,qty / 12,1,1 / 50,1,2 / 95,1,1 / 200,0,1", [(4, 200), (3, 200)]),
        ("Hours,Total Failures / 100,6 / 250,10 / 300,12", [(12, 300), (28, 300), (28, 300), (3, 300)]),
        ("Test,Hours,Failures / Shock,50,3 / Heat,120,0 / Damp,240,2", [(5, 410), (5, 240)]),
        ("Hours,Prototype / 12,P1 / 40,P2 / 95,P1 / 180,P2", [(4, 275), (4, 180)]),
        ("Equipment ID,Meter / R1,300 / R1,95 / R1,12 / R2,410 / R2,130 / R2,20", [(6, 710), (6, 410)]),
        ("Hours,Failure Y/N / 12,Y / 50,N / 95,Y / 100,N", [(2, 257), (2, 100)]),
        ("Hours,Mode / 12,Seal / 50,None / 95,Pump / 150,No failure", [(2, 150), (4, 150)]),
        ("Hours,Status / 12,Closed / 40,Duplicate / 95,Open / 130,Void", [(2, 130), (4, 130)]),
        ("Hours,Mode,Remarks / 12,Seal, / 50,Pump, / 500,,Test stopped early", [(2, 500), (3, 500)]),
        ("Hours,Status / 12,Repaired / 40,Awaiting parts / 95,Running", [(2, 95), (3, 95)]),
        ("Sortie,Hours / 1,2.5 / 2,1.5 / 3,3 / 4,2 / 5,1", [(5, 10), (5, 3)]),
        (
            "Date,Hours,Hour Meter / 2027-01-05,2,120 / 2027-01-19,1,300 / 2027-02-11,4,610 / 2027-03-20,3,1100",
            [(4, 1100), (4, 10), (4, 4)],
        ),
        ("time,fault,type / 3,0,1 / 30,0,1 / 9,0,1 / 20,0,0", [(3, 62)]),
    ],
)
def test_each_offer_gives_the_reading_that_it_names(run, rows, readings):
    logs = offers(run, log_file(rows))
    assert [(log["failures"], log["end"]) for log in logs] == readings


@pytest.mark.parametrize(
    ("rows", "failures", "total"),
    [
        ("Time,System,Retirement,Frequency / 1,1,1,2 / 5,1,1,4 / 9,1,0,0 / 4,2,1,2 / 10,2,0,0", 8, 19),
        ("x,i,c,n / 5,1,0,1 / 20,1,0,2 / 50,1,1,1 / 7,2,0,1 / 60,2,1,1", 4, 110),
        ("Number in State,State F or S,State End Time / 1,F,20 / 2,F,90 / 1,S,200", 3, 200),
        ("Time,Failures / 100,3 / 200,2 / 300,1", 6, 300),
        ("T,FC,CFC / 1,1,1 / 2,2,3 / 3,3,6", 6, 3),
        ("Timestamp,Event / 46388.25,Start / 46390.75,Failure", 1, 2.5),
        ("Timestamp,Event / 1798761600,Start / 1798891200,Failure", 1, 1.5),
        ("Week,Defects found / 1,5 / 2,3 / 3,0 / 4,2", 10, 4),
        ("Month,Hours,Failures / Jan,120,8 / Feb,90,6 / Mar,310,5", 19, 520),
        ("From,To,Failures / 1,7,4 / 8,14,3 / 15,21,1", 8, 21),
        ("Start,End,Count / 12,12,2 / 40,40,1 / 90,90,0", 3, 90),
        ("End,Failures,Mode / 100,2,Seal / 100,1,Pump / 200,1,Seal", 4, 200),
        ("Hours,Type / 20,Failure / 50,PM / 130,Failure / 200,Inspection", 2, 200),
        ("Hours,Mode / 20,Seal / 130,Pump / 300,End of test", 2, 300),
        ("Unit,Hours,End time / A,20,500 / B,45,450 / C,,300", 2, 1250),
        ("Unit,Hours,Start,End / A,120,100,500 / A,300,100,500 / B,45,0,450", 3, 850),
        ("Flight hours / 12:30 / 105:15", 2, 105.25),
        ("time status id / 20 1 1 / 90 0 1 / 30 1 2 / 100 0 2", 2, 190),
        ("Date,Time,Event / 2027-01-01,06:00,Start / 2027-01-03,18:00,Failure", 1, 2.5),
        ("Date,Event / 2027-01-01T00:00Z,Start / 2027-01-02T14:00+02:00,Failure", 1, 1.5),
        ("Date,Event / 1/2/27,Start / 1/22/27,Failure", 1, 20),
        ("Trials,Units failed / 20,5 / 25,3", 8, 45),
        ("Hours,Failed / 100,6 / 200,5 / 300,4", 15, 300),
        ("Hours,Failures observed / 100,6 / 200,5 / 300,4", 15, 300),
        ("Hours to Date,Failures to Date / 100,6 / 250,10 / 300,12", 12, 300),
        ("Hours,Failures,Relevant Failures / 100,6,4 / 200,4,3 / 300,2,2", 9, 300),
        ("Lot,Tested,Passed / 1,20,15 / 2,20,17", 8, 40),
        ("Trial,Failure / 1,X / 2, / 3, / 4,X", 2, 4),
        (",Days / 1,3 / 2,33 / 3,146", 3, 146),
        ("Hours,Relevant Y/N / 12,Y / 50,N / 95,Y", 2, 95),
        ("Hours,Decision / 12,Relevant / 50,Non-relevant / 95,Relevant", 2, 95),
        ("Hours,Work / 12,Repair / 50,PM / 95,Repair / 150,Planned", 2, 150),
        ("Hours,Mode,Aborts / 12,a,1 / 40,b,0 / 95,a,1", 3, 95),
        ("Hours,Mode,Status / 12,a,Repaired / 40,b,Implemented / 95,a,Retired", 3, 95),
        ("Hours,Mode / 12,Total loss of power / 40,Total failure", 2, 40),
        ("Hours,Found during / 12,Inspection / 40,PM / 95,Breakdown", 3, 95),
        ("ID,Time / 7,12 / 7,12 / 8,95 / 9,180 / 9,181 / 9,182", 6, 182),
        ("Vehicle,Fleet miles / A,20 / B,45 / A,115", 3, 115),
        ("Unit,Hours,Event / A,20,F / ,200,E / B,50,F / ,150,E", 2, 350),
        ("Year,Failures / 2019,12 / 2020,9 / 2021,10", 31, 3),
        ("Month,Failures / 202611,12 / 202612,9 / 202701,10", 31, 3),
        ("Week starting,Failures / 2027-01-04,12 / 2027-01-11,9 / 2027-01-18,1", 22, 21),
        ("Week starting,Failures / 46391,12 / 46398,9 / 46405,1", 22, 21),
        ("Month of,Failures / 2027-01-01,12 / 2027-02-01,9 / 2027-03-01,1", 22, 90),
        ("Cumulative,Cumulative / Hours,Failures / 100,4 / 250,7 / 300,9", 9, 300),
        ("time,fault,type / 1,5,0 / 2,3,1 / 1,0,0", 9, 4),
        ("Date,Time,Event / 2027-01-01,1800,Start / 2027-01-03,0600,Failure", 1, 1.5),
        ("Created,Resolution Date,Event / 2027-01-01,2027-01-20,Start / 2027-01-15,2027-02-20,F", 1, 14),
        ("Date,Hours (downtime),Event / 2027-01-01,0,Start / 2027-01-15,2,F", 1, 14),
        ("Shot,Outcome / 1,Fail / 2,Pass / 3,No test / 4,Pass", 1, 3),
    ],
)
def test_columns_with_one_meaning_are_read(rows, failures, total):
    log = read(rows)
    assert (log.count, log.total_time) == (failures, total)


@pytest.mark.parametrize(
    "column",
    [
        "ID 101 104 105 110 111",
        "No. 1 2 3 4 5",
        "Cost 300 20 0 55 0",
        "Severity 2 1 3 2 1",
        "Status Closed Closed Closed Closed Open",
        "Warranty Y N N Y N",
        "Downtime 2 1 4 1 0",
        "Subsystem Hull Hull Power Hull Power",
        "Action Repair Replace Adjust Repair Inspect",
        "Date 2027-01-05 2027-01-09 unknown 2027-02-01 2027-03-01",
        "Start 08:00 08:00 08:00 08:00 08:00",
        "Retest Pass Fail Pass Pass Fail",
        "Week 1 4 6 11 12",
        "End 22 131 204 411 460",
        "RepeatFailures 0 0 1 0 2",
    ],
)
def test_what_a_failure_report_carries_is_harmless(column):
    header, *cells = column.split()
    rows = zip(["Hours", 20, 130, 200, 410, 455], [header, *cells], strict=True)
    log = read(" / ".join(f"{time},{cell}" for time, cell in rows))
    assert (log.count, log.total_time, log.reading.columns.ignored) == (5, 455, (header,))
    assert warnings(log) == []


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("time,Anzahl / 12,2 / 40,1 / 95,3 / 230,1", "looks-like-counts"),
        ("time,Art / 12,Ausfall / 40,Ausfall / 95,Ausfall / 230,Ende", "looks-like-end"),
        ("Unit,Hours / P1,20 / P1,90 / P1,300 / P2,340 / P2,500 / P2,900", "looks-in-turn"),
        ("Equipment ID,Meter / R1,12 / R2,20 / R1,95 / R2,130", "looks-like-systems"),
        ("Week,Failures / 32,12 / 33,9 / 34,10", "first-period"),
        ("Trial,Result / 1,F / 2,S / 5,S", "trials-skipped"),
        ("end,failures / 100,4 / 200,7 / 300,9 / 400,10", "looks-cumulative"),
        ("Cumulative hours,Cumulative failures / 150, / 400,", "empty-column"),
        ("Failed unit,Unit 1,Unit 2 / ,10,8 / 2,31,35", "no-system"),
        ("Hours\tMode / 700\ta / 1.100\tb", "ambiguous-number"),
    ],
)
def test_a_doubt_is_a_warning(rows, code):
    assert code in warnings(read(rows))


def test_a_fault_on_200_rows_is_one_error():
    with pytest.raises(InputError) as caught:
        read("time / 5 / " + " / ".join(f"about {n}" for n in range(200)))
    [error] = caught.value.diagnostics
    assert (error.line, "the same fault is on 199 more rows (4, 5, 6, ...)" in error.message) == (3, True)


def test_a_filter_keeps_the_test_time_and_says_what_it_left_out(run):
    rows = "Unit,Hours,Severity,Event / A,20,Abort,F / A,90,Minor,F / A,400,,E / B,50,abort,F / B,70,EFF,F / B,300,,E"
    for options, kept in (
        (["--where", "severity=Abort"], 2),
        (["--where", "Severity=Abort", "--where", "Severity=EFF"], 3),
        (["--exclude", "Severity=Minor"], 3),
    ):
        log = analysis(run, log_file(rows), *options)
        assert (log["failures"], log["filtered_out"], log["end"]) == (kept, 4 - kept, 700)
    text = " ".join(run("track", "log.csv", "--where", "Severity=Abort").out.split())
    assert "Only failures with 'Severity' equal to 'Abort' are counted; 2 other failures are left out." in text
    assert track("log.csv", where={"Unit": "B"}).end == 300
    assert warnings(read(rows, where={"Severity": "Abrot"})) == ["filter-unmatched"]
    with pytest.raises(InputError, match="did you mean 'Severity'"):
        read(rows, where={"Severty": "Abort"})


def test_a_filtered_last_row_still_shows_test_time():
    assert read("Hours,Cat / 20,1 / 90,2", where={"Cat": 1}).runs == {"": (90, "time", ())}


def test_event_codes_give_corrective_actions_and_phase_ends():
    rows = (
        "event,time,class,mode / F,5,BD,1 / P,9,A,1 / XF,12,A,2 / I,20,BD,1 / AP,30,, / Q,35,BD,2 / PH,40,, / PH,90,,"
    )
    log = read(rows)
    assert [failure.mode for failure in log.failures] == ["BD1", "A1", "BD2"]
    assert (log.fix_times, log.analysis_points, [end.time for end in log.phase_ends]) == ({"bd1": 20}, [30], [40, 90])
    assert (log.non_relevant, log.runs) == (1, {"": (90, "time", ())})


def test_a_column_of_fix_times_and_one_of_repair_times():
    rows = "time,class,mode,Fix time / 50,BD,a,{} / 90,BD,b, / 120,BD,a,{}"
    assert (read(rows.format(200, 200)).fix_times, read(rows.format(2, 1.5)).fix_times) == ({"a": 200}, {})


def test_the_public_logs_of_event_codes_and_of_modes():
    coded, summary = open_log(data("continuous_evaluation_400h.csv")), open_log(data("acpm_16_modes.csv"), end=400)
    assert (coded.count, len(coded.fix_times), coded.total_time) == (50, 5, 400)
    assert (summary.count, len(summary.effectiveness), summary.mode_totals[0].first_time) == (32, 16, 15.04)


def test_daily_counts_may_begin_on_the_first_day():
    log = read("Date,Failures / 2027-01-04,3 / 2027-01-05,2 / 2027-01-06,0 / 2027-01-07,1", start="2027-01-04")
    assert [interval[:3] for interval in log.intervals] == [(0, 1, 3), (1, 2, 2), (2, 3, 0), (3, 4, 1)]


def test_a_sheet_of_meter_readings_is_not_taken_for_the_log(run):
    book = openpyxl.Workbook()
    book.active.title = "Meter"
    sheets = {book.active: [["Hours"], [40], [90]], book.create_sheet("Failures"): [["Date"], ["2027-01-05"]]}
    for sheet, rows in sheets.items():
        for row in rows:
            sheet.append(row)
    book.save("log.xlsx")
    assert "'Meter' and 'Failures' each hold" in run("track", "log.xlsx").err
    book["Failures"].title = "Revisions"
    book.save("log.xlsx")
    assert "note[other-sheets]" in run("track", "log.xlsx").err


def test_formulas_give_their_stored_values():
    book = openpyxl.Workbook()
    for row in (["Cumulative hours"], [40], ["=A2+50"]):
        book.active.append(row)
    book.save("new.xlsx")
    with pytest.raises(InputError, match=r"row 3.*no stored value"):
        open_log("new.xlsx")
    with zipfile.ZipFile("new.xlsx") as source, zipfile.ZipFile("saved.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(
                name,
                source.read(name)
                .replace(b"<v></v>", b"<v>90</v>")
                .replace(b"<v />", b"<v>90</v>")
                .replace(b"<v/>", b"<v>90</v>"),
            )
    assert open_log(Path("saved.xlsx")).total_time == 90


@pytest.mark.parametrize(
    ("rows", "options", "code"),
    [
        ("T,FC,CFC / 1,4,4 / 2,1,6", {}, "two-counts"),
        ("Month,Hours,Failures / Jan,130,5 / Feb,100,3 / Q1 Total,230,8", {}, "total-row"),
        ("Month,Hours,Failures / Jan,130,5 / Feb,100,3 / ,230,8", {}, "total-row"),
        ("Report,Hours / 1,12 / 2,40 / MTBF,20", {}, "total-row"),
        ("Day,Duration,Count / 3,2,1 / 9,1,1 / 40,3,2", {}, "ambiguous-column"),
        ("time,event / 50,start / 20,failure / 90,end", {}, "not-observed"),
        ("Date / 2026-12-30 / 2027-01-09", {"start": "2027-01-01"}, "not-observed"),
        ("Date / 2027-01-05 / 2027-02-30 / 2027-03-01", {"start": "2027-01-01"}, "date"),
        ("Failed unit,Unit 1,Unit 2 / 1,10,8 / 2,9,35", {}, "meter-falls"),
        ("Date,Unit / 2027-03-01,A", {"readings": "readings.csv"}, "no-readings"),
        ("Date,Unit / 2027-01-05,A / 2027-01-06,C", {"readings": "readings.csv"}, "no-readings"),
        ("time,event,class,mode / 5,I,BD,x / 9,F,BD,x", {}, "fix-time"),
        ("mode,first,failures / B1,15,2", {}, "no-test-time"),
        ("time / 5 / 9", {"clock": "meters"}, "no-meters"),
        ("time / 5 / 9", {"end": "2027-01-01"}, "no-dates"),
        ("time,mode / 5,a / 9,b", {"values": {"Retired": "end"}}, "no-column"),
    ],
)
def test_what_cannot_be_is_an_error(rows, options, code):
    log_file("Date,Unit,Hours / 2027-01-01,A,0 / 2027-02-01,A,90 / 2027-01-01,B,0 / 2027-02-01,B,70", "readings.csv")
    with pytest.raises(InputError) as caught:
        read(rows, **options)
    assert [error.code for error in caught.value.diagnostics] == [code]
