"""One random history, written in every layout, gives one result."""

import csv
import math
import random
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from pathlib import Path

import openpyxl
import pytest

from relgrowth_compile.logs.track import open_log
from tests.logs.reading.test_inference import assert_the_pin_holds

ORIGIN = datetime(2027, 1, 1)
SEEDS = range(4)


def saved(rows, draw, name="log"):
    """Save rows as a workbook, or as text with some separator, encoding and spelling of dates, under a title or not."""
    rows = [["Fictional test log"], []] * draw.randint(0, 1) + rows
    if draw.random() < 0.2:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(f"{name}.xlsx")
        return f"{name}.xlsx"
    separator, spelling = draw.choice(",;\t"), draw.choice(["%Y-%m-%d %H:%M", "%d %b %Y %I:%M %p", "%d.%m.%Y %H:%M"])

    def text(cell):
        if isinstance(cell, datetime):
            return cell.strftime(spelling)
        return str(cell).replace(".", ",") if isinstance(cell, float) and separator == ";" else cell

    with Path(f"{name}.csv").open("w", encoding=draw.choice(["utf-8", "utf-8-sig", "utf-16"]), newline="") as file:
        csv.writer(file, delimiter=separator).writerows([text(cell) for cell in row] for row in rows)
    return f"{name}.csv"


def history(draw, end):
    return sorted(quarter / 4 for quarter in draw.sample(range(1, 4 * end), draw.randint(5, 12)))


def dated(days):
    return ORIGIN + timedelta(days=days)


def one_system(times, end):
    gaps = [later - earlier for earlier, later in pairwise([0, *times])]
    numbered = list(enumerate(times, 1))
    yield [["Time to Event"], *([t] for t in times)], {"end": end}
    yield [["Report", "Cum. hours", "Cost"], *([f"R{n}", t, 40 * n % 7] for n, t in numbered[::-1])], {"end": end}
    yield [["FN", "IF", "FT"], *([n, gap, t] for (n, t), gap in zip(numbered, gaps, strict=True))], {"end": end}
    yield [["FN", "IF"], *enumerate(gaps, 1)], {"end": end, "between": True}
    yield [["Cumulative time", "Cumulative failures"], *([t, n] for n, t in numbered), [end, len(times)]], {}
    for header, failure, stop in (
        ("F/E", "F", "E"),
        ("status", 1, 0),
        ("Censored", 0, 1),
        ("Type", "Repair", "Retired"),
    ):
        yield [["Days", header], *([t, failure] for t in times), [end, stop]], {}
    yield [["Time", "Code"], *([t, "K7"] for t in times), [end, "K9"]], {"values": {"K7": "failure", "K9": "end"}}
    yield [["Time", "Count"], *([t, 1] for t in times), [end, 0]], {}
    yield [["Date"], *([dated(t)] for t in times)], {"start": ORIGIN.date(), "end": dated(end).date()}
    yield [["Date", "Event"], [ORIGIN, "Start"], *([dated(t), "Fail"] for t in times), [dated(end), "End"]], {}
    meters = [[1 + n % 2, t / 4, 3 * t / 4] for n, t in numbered]
    yield [["Failed unit", "Hours unit 1", "Hours unit 2"], *meters], {"end": end}
    spans = [[a, b, int(b < end)] for a, b in pairwise([0, *times, end])]
    yield [["tstart", "tstop", "status"], *spans], {}


def several_systems(times, ends):
    failures = [(name, t) for name, own in times.items() for t in own]
    stops = list(ends.items())
    longest = max(map(len, times.values()))
    padded = {name: [*own, *[""] * (longest - len(own))] for name, own in times.items()}
    for headers, failure, stop in (
        (["system", "time", "event"], "failure", "end"),
        (["id", "time", "status"], 1, 0),
        (["i", "x", "c"], 0, 1),
        (["System", "Time", "Retirement"], 1, 0),
        (["ID", "Days", "No."], 1, 0),
        (["Rig", "Age", "Action"], "Replacement", "Suspended"),
    ):
        rows = [[*row, failure] for row in failures] + [[*row, stop] for row in stops]
        yield [headers, *sorted(rows, key=lambda row: row[:2])], {}
    starts = [[name, "S", 0] for name in ends]
    yield (
        [
            ["System ID", "Event", "Time to Event"],
            *starts,
            *([n, "F", t] for n, t in failures),
            *([n, "E", t] for n, t in stops),
        ],
        {},
    )
    yield [["Unit", "Hours", "End time"], *([name, t, ends[name]] for name, t in failures)], {}
    yield [["Unit", "Failure hours", "Total hours"], *([name, t, ends[name]] for name, t in failures)], {}
    columns = [["Failure times" * (not n), *row] for n, row in enumerate(zip(*padded.values(), strict=True))]
    yield [["System", *ends], ["Start time", *[0] * len(ends)], ["End time", *ends.values()], *columns], {}
    numbered = [f"Failure {n + 1}" for n in range(longest)]
    yield [["System", "End", *numbered], *([name, ends[name], *own] for name, own in padded.items())], {}
    spans = [[n, a, b, int(b < ends[n])] for n, own in times.items() for a, b in pairwise([0, *own, ends[n]])]
    yield [["id", "tstart", "tstop", "status"], *spans], {}


def grouped(ends, counts):
    starts, totals = [0, *ends[:-1]], list(accumulate(counts))
    rows = list(zip(starts, ends, counts, totals, strict=True))
    yield [["start", "end", "failures"], *(row[:3] for row in rows)], {}
    yield [["Failures in Interval", "Interval End Time"], *([n, end] for _, end, n, _ in rows)], {}
    yield [["T", "FC", "CFC"], *(row[1:] for row in rows)], {}
    yield [["Cumulative hours", "Cumulative failures"], *([end, total] for _, end, _, total in rows)], {}
    yield [["Interval length", "Failures"], *([end - start, n] for start, end, n, _ in rows)], {}
    yield [["Hours", "Failures"], *([f"{start}-{end}", n] for start, end, n, _ in rows)], {}
    yield (
        [["Start", "End", "Frequency"], *(row[:3] for row in rows if row[2])],
        {"gaps": "no_failures", "end": ends[-1]},
    )
    yield [["Start date", "End date", "Faults"], *([dated(a), dated(b), n] for a, b, n, _ in rows)], {}


def one_shot(sizes, counts):
    rows = list(zip(sizes, counts, accumulate(sizes), accumulate(counts), strict=True))
    trials = list(enumerate(((c, k < n) for c, (size, n, _, _) in enumerate(rows) for k in range(size)), 1))
    yield [["trials", "failures"], *(row[:2] for row in rows)], {}
    yield [["Trials", "Successes"], *([size, size - n] for size, n, _, _ in rows)], {}
    yield [["Failures in Interval", "Cumulative Trials"], *(row[1:3] for row in rows)], {}
    yield [["Cum. trials", "Cum. failures"], *(row[2:] for row in rows)], {}
    yield [["Trial", "Configuration", "Result"], *([n, f"C{c}", "SF"[failed]] for n, (c, failed) in trials)], {}
    yield [["Shot", "Config", "Success"], *([n, f"C{c}", int(not failed)] for n, (c, failed) in trials)], {}


def read_each(layouts, draw):
    for rows, options in layouts:
        log = open_log(path := saved(rows, draw), **options)
        assert log.reading.alternatives == (), rows[0]
        assert_the_pin_holds(path, log)
        yield rows[0], log


@pytest.mark.parametrize("seed", SEEDS)
def test_one_system(seed):
    draw = random.Random(seed)
    times = history(draw, 400)
    for header, log in read_each(one_system(times, 400), draw):
        assert ([failure.time for failure in log.failures], log.runs) == (times, {"": (400, "time", ())}), header


@pytest.mark.parametrize("seed", SEEDS)
def test_several_systems(seed):
    draw = random.Random(seed)
    ends = {name: draw.randint(200, 900) for name in ("P1", "P2", "P3")}
    times = {name: history(draw, end) for name, end in ends.items()}
    failures = sorted((time, name) for name, own in times.items() for time in own)
    for header, log in read_each(several_systems(times, ends), draw):
        assert [failure[:2] for failure in log.failures] == failures, header
        assert log.runs == {name: (end, "time", ()) for name, end in ends.items()}, header


@pytest.mark.parametrize("seed", SEEDS)
def test_the_equivalent_system_of_units_at_steady_rates(seed):
    draw = random.Random(seed)
    rates = {"A": draw.randint(2, 9), "B": draw.randint(2, 9)}
    events = [(draw.choice("AB") if n > 1 else "AB"[n], day) for n, day in enumerate(history(draw, 100))]
    by_date = [["Date", "Unit"], *([dated(day), name] for name, day in events)]
    long = [
        ["Date", "Unit", "Meter"],
        *([dated(day), name, rate * day] for name, rate in rates.items() for day in (0, 40, 100)),
    ]
    wide = [["Date", "Unit A", "Unit B"], *([dated(day), *(rate * day for rate in rates.values())] for day in (0, 100))]
    edges = [
        [name, event, rate * day, dated(day)] for name, rate in rates.items() for event, day in (("S", 0), ("E", 100))
    ]
    own = [[name, "F", float(rates[name] * day), dated(day)] for name, day in events]
    meters = [[name, *(float(rate * day) for rate in rates.values())] for name, day in [*events, ("", 100)]]
    layouts = [
        (by_date, {"readings": saved(long, draw, "long")}),
        (by_date, {"readings": saved(wide, draw, "wide")}),
        ([["System", "Event", "Hours", "Date"], *edges, *own], {"clock": "equivalent"}),
        ([["Failed system", "Prototype A", "Prototype B"], *meters], {}),
    ]
    rate = sum(rates.values())
    for header, log in read_each(layouts, draw):
        assert [failure.time for failure in log.failures] == pytest.approx([rate * day for _, day in events]), header
        assert math.isclose(log.total_time, rate * 100) and log.reading.combined_systems == 2, header


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layouts", [grouped, one_shot])
def test_counts(layouts, seed):
    draw = random.Random(seed)
    sizes, counts = [draw.randint(10, 40) for _ in range(6)], [draw.randint(2, 9) for _ in range(6)]
    counts[draw.randint(1, 5)] = 0
    ends = list(accumulate(sizes))
    for header, log in read_each(layouts(ends if layouts is grouped else sizes, counts), draw):
        assert [row[:3] for row in log.intervals] == list(zip([0, *ends], ends, counts, strict=False)), header
        assert log.one_shot == (layouts is one_shot)
