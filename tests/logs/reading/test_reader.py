import math
from pathlib import Path

import openpyxl
import pytest

from relgrowth_compile import InputError, track
from tests.support import write

TIMES = [12.5, 70, 105, 141.25, 172, 1910, 2450]
BETA = len(TIMES) / sum(math.log(3000 / time) for time in TIMES)


def rows(form, times=TIMES):
    return "".join(form.format(time) + "\n" for time in times)


def tracked(content, **options):
    return track(write("log.csv", content), **options)


@pytest.mark.parametrize(
    "content",
    [
        "time\n" + rows("{}"),
        rows("{}"),
        ("Cum. hours\tRésumé\n" + rows("{}\tpanne")).encode("utf-16"),
        ("TIME;Résumé\r\n" + rows("{};panne\r").replace(".", ",")).encode("cp1252"),
        "\ufeffFailure log, week 12\n\nReport,Time to event,Note\n"
        + rows('R,"{:,}","two\nlines, one comma"')
        + ",,\n\n",
        "Date|Cumulative test time (h)\n" + rows("2026-01-02|{}", TIMES[::-1]),
        "time,event\n" + rows("{} hrs,Failure") + "3000,END\n",
        "sep=;\nZeit;time\n" + rows("x;{}"),
    ],
)
def test_a_log_as_people_export_it(content):
    log = tracked(content, end=3000)
    assert (log.failures, log.kind, log.crow_amsaa.beta) == (7, "time_terminated", pytest.approx(BETA))


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Log")
    for row in (["FRACAS export"], [], ["ID", "Cum. hours"], *(["R", time] for time in TIMES)):
        sheet.append(row)
    book.save("log.xlsx")
    assert track("log.xlsx", end=3000).crow_amsaa.beta == pytest.approx(BETA)
    book.copy_worksheet(sheet)
    book.save("log.xlsx")
    with pytest.raises(InputError, match="--sheet"):
        track("log.xlsx")
    assert track("log.xlsx", sheet="log").failures == 7
    Path("log.xlsx").write_bytes(Path("log.xlsx").read_bytes()[:900])
    with pytest.raises(InputError, match="not a readable XLSX"):
        track("log.xlsx")


def test_a_column_mapping():
    assert tracked("Meter,Crew\n" + rows("{},B"), end=3000, columns={"time": "meter"}).crow_amsaa.beta == pytest.approx(
        BETA
    )


def test_times_between_failures_only_when_the_user_says_so():
    gaps = "time\n" + rows("{}", [12.5, 57.5, 35, 36.25, 30.75, 1738, 540])
    assert tracked(gaps, end=3000, between=True).crow_amsaa.beta == pytest.approx(BETA)
    assert "looks-between" in [finding.code for finding in tracked(gaps, end=3000).findings]


def test_non_relevant_failures_are_left_out_and_counted():
    log = tracked("time,Scoring\n" + rows("{},Relevant") + "99,Non-relevant\n", end=3000)
    assert (log.failures, log.non_relevant, log.crow_amsaa.beta) == (7, 1, pytest.approx(BETA))


def test_ties_are_kept():
    assert tracked("time\n5\n5\n9\n", end=20).crow_amsaa.beta == pytest.approx(3 / math.log(4 * 4 * 20 / 9))


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("time\n5\nabc\n", "number", 3),
        ("time,mode\n5,a\n,b\n", "number", 3),
        ("time\n5\n-2\n", "range", 3),
        ("time\n5\n0\n", "range", 3),
        ("time\n5\n5000\n", "after-end", 3),
        ("time;mode\n5;a\n1,200;b\n", "ambiguous-number", 3),
        ("time,mode\n5,a\n1,200,b\n", "extra-cells", 3),
        ("time\n5 hours\n9 miles\n", "unit", 3),
        ('time,note\n5,"open\n6,x\n7,y\n', "quote", 2),
        ("time,time\n5,6\n", "ambiguous-column", 1),
        ("Time between failures\n5\n", "between", 1),
        ("time,failures\n100,4\n200,2\n", "ambiguous-column", 1),
        ("time,class,mode\n5,BD,x\n6,A,x\n", "two-classes", 3),
        ("time,class,mode\n5,A,x\n6,BD,y\n", "no-fef", 3),
        ("time,event\n5,failure\n9,end\n", "two-ends", 3),
        ("start,end,failures\n0,100,2\n150,3000,1\n", "interval", 3),
        ("trials,failures\n3000,3001\n", "range", 2),
        ("phase,trials,failures\nDT,1500,4\nTotal,1500,4\n", "total-row", 3),
        ("id,note,time\n1,x,5\n,Total:,3000\n", "total-row", 3),
        ("time,mode\n5,a\n6,Отказ\n".encode("cp1251"), "encoding", 3),
        ("a,b\n1,2\n", "ambiguous-column", 1),
        ("a,b\nq,r\n", "no-header", 1),
        ("", "empty", 1),
    ],
)
def test_ambiguity_is_an_error_that_names_the_row(content, code, line):
    with pytest.raises(InputError) as caught:
        tracked(content, end=3000)
    [error] = caught.value.diagnostics
    assert (error.code, error.line, bool(error.mend)) == (code, line, True)
