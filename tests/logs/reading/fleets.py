"""Known fleets, written as logs in every layout: with familiar or meaningless headers, in any order, beside decoys."""

import csv
import io
import random
import string
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np


class Fleet(NamedTuple):
    failures: dict
    ends: dict

    @property
    def figures(self):
        return sum(map(len, self.failures.values())), len(self.ends), sum(self.ends.values())


class Log(NamedTuple):
    layout: str
    text: str
    options: dict
    figures: tuple
    """Failures, systems and test time."""


def fleet(draw, systems, same_end=False):
    names = draw.choice([list("ABCDEFGH"), [f"SN{n}" for n in range(41, 49)], [str(n) for n in range(1, 9)]])[:systems]
    common = draw.randrange(600, 2000, 50)
    ends = {name: common if same_end else draw.randint(600, 2000) for name in names}
    most = 14 if systems == 1 else 7
    return Fleet(
        {name: sorted(draw.sample(range(5, end), draw.randint(most // 3, most))) for name, end in ends.items()}, ends
    )


def marks(draw):
    return draw.choice([(1, 0), ("Failure", "End"), ("F", "E"), ("Ausfall", "Ende"), ("avería", "retirado")])


def event_rows(draw, systems):
    known, (failed, ended) = fleet(draw, systems), marks(draw)
    rows = [
        [name, t, ended if t == known.ends[name] else failed]
        for name, own in known.failures.items()
        for t in [*own, known.ends[name]]
    ]
    if draw.random() < 0.3:
        rows.sort(key=lambda row: row[1])
    return ["Unit", "Hours", "Status"], rows, {}, known.figures


def failure_rows(draw, systems):
    known = fleet(draw, systems, same_end=True)
    rows = [[name, time] for name, own in known.failures.items() for time in own]
    if draw.random() < 0.3:
        rows.sort(key=lambda row: row[1])
    return ["Unit", "Hours"], rows, {"end": max(known.ends.values())}, known.figures


def end_column(draw, systems):
    known = fleet(draw, systems)
    rows = [[name, time, known.ends[name]] for name, own in known.failures.items() for time in own]
    return ["Unit", "Hours", "End time"], rows, {}, known.figures


def gap_rows(draw, systems):
    known = fleet(draw, systems)
    rows = [[name, b - a] for name, own in known.failures.items() for a, b in pairwise([0, *own])]
    return (
        ["Unit", "Hours between failures"],
        rows,
        {},
        known._replace(ends={n: own[-1] for n, own in known.failures.items()}).figures,
    )


def spans(draw, systems):
    known, (failed, ended) = fleet(draw, systems), marks(draw)
    rows = [
        [name, a, b, ended if b == end else failed]
        for name, end in known.ends.items()
        for a, b in pairwise([0, *known.failures[name], end])
    ]
    return ["Unit", "Start", "Stop", "Status"], rows, {}, known.figures


def units(draw, systems, late=False):
    failed, ended = marks(draw)
    lives = [(draw.randint(1, 400) * late, draw.randint(401, 2000), n % 3 == 0) for n in range(8 + 2 * systems)]
    draw.shuffle(lives)
    rows = [[time, failed if broke else ended, *[start] * late] for start, time, broke in lives]
    figures = sum(broke for *_, broke in lives), len(lives), sum(time - start for start, time, _ in lives)
    return ["Hours", "Status", *["Entry"] * late], rows, {}, figures


def late_units(draw, systems):
    return units(draw, systems, late=True)


def system_rows(draw, systems):
    known = fleet(draw, systems + 1)
    widest = max(map(len, known.failures.values()))
    rows = [[name, known.ends[name], (*own, *[""] * (widest - len(own)))] for name, own in known.failures.items()]
    unheaded = draw.random() < 0.5
    return (
        ["Unit", "End time", tuple("" if n and unheaded else f"Failure {n + 1}" for n in range(widest))],
        rows,
        {},
        known.figures,
    )


def system_columns(draw, systems):
    known = fleet(draw, systems + 1, same_end=True)
    rows = [list(row) for row in zip_longest(*known.failures.values(), fillvalue="")]
    return [f"System {n + 1}" for n in range(systems + 1)], rows, {"end": max(known.ends.values())}, known.figures


def intervals(draw, _):
    step, counts = draw.randrange(50, 400, 50), [draw.randint(0, 9) for _ in range(draw.randint(5, 9))]
    return (
        ["Hours", "Failures"],
        [[step * n, count] for n, count in enumerate(counts, 1)],
        {},
        (sum(counts), 1, step * len(counts)),
    )


LAYOUTS = (
    event_rows,
    failure_rows,
    end_column,
    gap_rows,
    spans,
    units,
    late_units,
    system_rows,
    system_columns,
    intervals,
)


def with_decoys(draw, headers, rows):
    """Add any of a unit's age, the size of the crew, a cost and a row number."""
    owners = [row[0] if headers[0] == "Unit" else number for number, row in enumerate(rows)]
    ages = {owner: draw.randint(1, 15) for owner in owners}
    decoys = {
        "Age": [ages[owner] for owner in owners],
        "Crew": [draw.randint(1, 4) for _ in rows],
        "Cost": [draw.randrange(50, 5000) for _ in rows],
        "No.": range(1, len(rows) + 1),
    }
    chosen = draw.sample(sorted(decoys), draw.randint(0, 4))
    return [*headers, *chosen], [[*row, *(decoys[name][number] for name in chosen)] for number, row in enumerate(rows)]


def written(seed, meaningless):
    """Return the log of this seed, with this share of its headers made meaningless.

    A cell that is a tuple stands for several columns that stay together.
    """
    draw = random.Random(seed)
    layout, systems = LAYOUTS[seed % len(LAYOUTS)], draw.choice([1, 2, 3, 5])
    headers, rows, options, figures = layout(draw, systems)
    if layout is not system_columns:
        headers, rows = with_decoys(draw, headers, rows)
    order = [n for n, header in enumerate(headers) if header != "Unit" or figures[1] > 1]
    draw.shuffle(order)
    table = [
        [cell for n in order for cell in (row[n] if isinstance(row[n], tuple) else [row[n]])]
        for row in (headers, *rows)
    ]
    unknown = [header and "Q" + "".join(draw.choices(string.ascii_lowercase, k=5)) for header in table[0]]
    lost = {n: draw.random() < meaningless for n in order}
    places = [n * (layout is not system_columns) for n in order for _ in np.atleast_1d(headers[n])]
    table[0] = [other if lost[n] else header for n, header, other in zip(places, table[0], unknown, strict=True)]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(table)
    return Log(layout.__name__, stream.getvalue(), options, figures)
