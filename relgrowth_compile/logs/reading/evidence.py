"""What a table shows of its columns: by their headers, where the values agree, and by the values' own structure."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice, pairwise, product
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.options import Answer, LogOptions, Setting
from relgrowth_compile.logs.reading.columns import Column, Table
from relgrowth_compile.logs.reading.view import View
from relgrowth_compile.logs.reading.vocabulary import (
    BINARY,
    EVENTS,
    REPORT_STATES,
    RESULTS,
    Match,
    folded,
    role_of,
    unit_in,
)
from relgrowth_compile.spec.actuals import LayoutName

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Whole = NDArray[np.intp]
FAMILIAR = 5.0
"""The support of a familiar header."""
NAMED = 12.0
"""The support of a layout that the headers name outright."""
UNLIKELY = -3.0
"""An answer with this support is still shown as an alternative, and one with half a point less is not."""
_SHARED = ("system", "phase", "configuration")
"""Roles that one column can hold together."""
_STRETCHES, _STRETCH = 20, 100
"""The order of a long table is judged on this many stretches of this many rows."""


class Order(NamedTuple):
    """How far a column's values are sorted, within groups of rows."""

    evidence: float
    """Minus the logarithm of the probability of so few falls in shuffled rows."""
    falls: int
    steps: int


@dataclass(frozen=True)
class Timeline:
    """Each row's time and system, under a reading that is still being inferred."""

    times: Floats
    systems: Whole

    @cached_property
    def sizes(self) -> Whole:
        return np.bincount(self.systems)

    @property
    def count(self) -> int:
        return max(1, len(self.sizes))

    @cached_property
    def lasts(self) -> Floats:
        """The latest time of each row's system."""
        return np.nan_to_num(self.limits(self.times)[1])[self.systems]

    @cached_property
    def in_order(self) -> Whole:
        return np.lexsort((self.times, self.systems))

    @cached_property
    def surprise(self) -> float:
        """Minus the logarithm of the probability that a mark on one row of each system falls on its last."""
        return float(np.log(self.sizes / np.bincount(self.systems, self.times >= self.lasts).clip(1)).sum())

    def before(self, values: Floats) -> Floats:
        """Give each row the value on the row before it in time, on its system. NaN on a system's first row."""
        order, earlier = self.in_order, np.full(len(values), math.nan)
        same = np.diff(self.systems[order]) == 0
        earlier[order[1:][same]] = values[order[:-1][same]]
        return earlier

    @cached_property
    def earlier(self) -> Floats:
        return self.before(self.times)

    def steps(self, totals: Floats) -> Floats:
        """Return each row's rise in a running total, on its own system or else over all of them."""
        pooled, order = np.empty(len(totals)), np.lexsort((totals, self.times))
        pooled[order] = np.diff(totals[order], prepend=0)
        return pooled if self.count == 1 or (pooled == 1).all() else totals - np.nan_to_num(self.before(totals))

    def limits(self, values: Floats) -> tuple[Floats, Floats]:
        """Return each system's least and greatest value."""
        low, high = np.full(self.count, math.nan), np.full(self.count, math.nan)
        np.fmin.at(low, self.systems, values)
        np.fmax.at(high, self.systems, values)
        return low, high

    def one_each(self, values: Floats) -> bool:
        """Whether each system has a value, and only one."""
        return np.array_equal(*self.limits(values))

    def could_end(self, values: Floats) -> bool:
        """Whether these could be the systems' ends. A figure of over five times the latest time is something else."""
        return not ((values < self.lasts) | (values > 5 * np.nanmax(self.lasts))).any() and self.one_each(values)

    @cached_property
    def even(self) -> bool:
        """Whether the times are evenly spaced, as the ends of weeks or months are. The last step may be short."""
        gaps = np.diff(np.unique(self.times))
        gaps = gaps[:-1] if len(gaps) > 3 and gaps[-1] < gaps[0] else gaps
        monthly = self.times.min(initial=math.inf) > 6e5 and bool(((gaps >= 28) & (gaps <= 31)).all())
        return len(gaps) > 1 and (monthly or bool(np.allclose(gaps, gaps[0], rtol=1e-7, atol=0)))


@dataclass(frozen=True)
class Evidence:
    table: Table
    said: LogOptions
    _orders: dict[tuple[Column, Column | None], Order] = field(default_factory=dict)
    _timelines: dict[tuple[Column, Column | None, bool], Timeline] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(self.table.lines)

    @cached_property
    def named(self) -> dict[str, Column]:
        """The columns whose roles the user gives."""
        found = (
            (role, self.table.named(self.said.columns[role])) for role in filter(self.said.names, self.said.columns)
        )
        return {role: column for role, column in found if column}

    @cached_property
    def matches(self) -> dict[Column, Match | None]:
        """The role that each column's header suggests. A column that the user dismisses has no entry."""
        ignored = set(map(folded, self.said.ignore))
        columns = [c for c in self.table.columns if folded(c.header) not in ignored and c not in self.table.overflow]
        found = {c: self._judged(c) for c in columns if not self.said.exact or c in self.named.values()}
        return {c: m for c, m in found.items() if c in self.named.values() or not (m and self.said.leaves_out(m.role))}

    @cached_property
    def free(self) -> list[Column]:
        """The columns that inference may give a role."""
        taken = [*self.named.values(), *map(self.table.named, self.said.times)]
        return [column for column in self.matches if column not in taken]

    def role(self, column: Column) -> str:
        match = self.matches.get(column)
        return match.role if match else ""

    def rank(self, column: Column) -> float:
        """Return how sure a column's header makes its role. The user's word is surest."""
        match = self.matches.get(column)
        return 9 if column in self.named.values() else match.rank if match else -9

    def best(self, role: str) -> list[Column]:
        """Return the column that the user names for a role, or those whose headers have the best claim to it."""
        if role in self.said.columns:
            return [self.named[role]] if role in self.named else []
        shared = [column for other, column in self.named.items() if role in _SHARED and other in _SHARED]
        ranks = {c: m.rank for c in (*self.free, *shared) if (m := self.matches.get(c)) and m.role == role}
        if role == "date" and not ranks:
            return [c for c in self.free if c.dated and self.role(c) not in ("start", "end", "fix_time")]
        return [column for column, rank in ranks.items() if rank == max(ranks.values())]

    def one(self, *roles: str) -> Column | None:
        return next((column for role in roles for column in self.best(role)), None)

    def days(self) -> list[Column]:
        """Where time is read from meters, a column of numbered days or weeks can stand for the date."""
        numbered = [c for c in self.free if unit_in(c.label) in ("day", "week") and self.role(c) and c.numeric]
        return self.best("date") or numbered

    def _judged(self, column: Column) -> Match | None:
        match, words = role_of(column.label), column.words
        if match is None or not column.cells:
            return match
        if match.role == "time":
            if column.could_be_dates if words[-1:] in (["timestamp"], ["stamp"]) else column.dated:
                return Match("date", min(match.rank, 0))
            hour = column.times_of_day or (words == ["time"] and column.military_times)
            if words[-1:] in (["time"], ["day"]) and hour and any(other.dated for other in self.table.columns):
                return Match("time_of_day", 0)
        if match.role == "date" and (column.could_be_dates or column.could_be_years):
            return match
        if counted := _as_counts(column, match.role):
            return counted
        if match.role == "date":
            return Match("event", 0) if words == ["failed"] and _is_flag(column) else None
        agrees = _AGREES.get(match.role, lambda column, _: bool(column.sample))
        sure = match.rank >= 1 and (match.role, bool(column.sample)) not in (("event", True), ("failures", True))
        return match if sure or agrees(column, match.rank) or (match.role == "result" and self.said.values) else None

    @cached_property
    def _thinned(self) -> Callable[[Column], Column]:
        stride = self.rows // _STRETCHES
        rows = [start * stride + row for start in range(_STRETCHES) for row in range(_STRETCH)]
        return cache(lambda column: column.at(rows) if stride > _STRETCH else column)

    def order(self, axis: Column, by: Column | None = None) -> Order:
        """Measure how far the times rise, or else fall, within each value of a column."""
        if (axis, by) not in self._orders:
            times = self._thinned(axis).values
            groups = self._thinned(by).numbered if by else np.zeros(len(times), np.intp)
            rows = np.argsort(groups, kind="stable")
            rows = rows[~np.isnan(times[rows])]
            same = np.diff(groups[rows]) == 0
            rises, owners = np.diff(times[rows])[same], groups[rows][1:][same]
            found = [_order(owners[rises != 0], (sign * rises < 0)[rises != 0]) for sign in (1, -1)]
            self._orders[axis, by] = found[1] if found[1].evidence > found[0].evidence + 2 else found[0]
        return self._orders[axis, by]

    def in_blocks(self, column: Column) -> bool:
        """Whether the rows of each value stand together."""
        return not (np.diff(self._thinned(column).numbered) < 0).any()

    def restarts(self, axis: Column, by: Column) -> bool:
        """Whether the times are out of order as a whole, and too well ordered for each value to be so by accident."""
        whole, within, thin = self.order(axis), self.order(axis, by), self._thinned(by)
        if not self.in_blocks(by):
            return whole.falls > within.falls == 0 and within.evidence > 4.3
        anew = np.diff(self._thinned(axis).values)[np.diff(thin.numbered) > 0]
        nearly = 2 * within.falls <= len(anew) and bool((anew < 0).all())
        return whole.falls > within.falls and within.evidence > 1.3 and (nearly or not within.falls)

    @cached_property
    def labels(self) -> list[Column]:
        """The columns that could name systems: their values repeat, and say nothing else."""
        columns = [*filter(None, [self.named.get("system")]), *self.free]
        found = [c for c in columns if self.role(c) in ("", "system", "configuration") and not c.dated]
        return [c for c in found if "" not in c.distinct and 1 < len(c.distinct) < self.rows and not _says_events(c)]

    def timeline(self, axis: Column, system: Column | None = None, between: bool = False) -> Timeline:
        if (key := (axis, system, between)) not in self._timelines:
            times, systems = axis.values, np.zeros(self.rows, np.intp)
            if system:
                names = filled_down(system.cells, times) if "" in system.distinct else system.cells
                column = system if names is system.cells else Column("", 0, names)
                systems = np.unique([text.upper() for text in column.distinct], return_inverse=True)[1][column.numbered]
            if between:
                rows, times = np.argsort(systems, kind="stable"), np.nan_to_num(times)
                sums, earlier = times[rows].cumsum(), np.append(0.0, np.bincount(systems, times).cumsum())
                times[rows] = sums - earlier[systems[rows]]
            self._timelines[key] = Timeline(times, systems)
        return self._timelines[key]


@dataclass(frozen=True)
class Draft:
    """A reading, as far as it has been decided."""

    evidence: Evidence
    options: LogOptions
    support: float = 0.0
    answers: dict[str, Answer] = field(default_factory=dict)
    """By question."""

    def then(self, question: str, answer: Answer) -> "Draft":
        options = self.options.given([*answer.settings, *answer.implied])
        return Draft(self.evidence, options, self.support + answer.support, self.answers | {question: answer})

    @property
    def said(self) -> LogOptions:
        return self.evidence.said

    @property
    def layout(self) -> LayoutName:
        return self.options.layout or "events"

    @property
    def guessed(self) -> bool:
        """Whether the headers are so unfamiliar that the layout or the clock is a guess."""
        return bool(self.answers["layout"].level)

    def column(self, *roles: str) -> Column | None:
        return next((self.evidence.table.named(self.options.columns[r]) for r in roles if self.options.names(r)), None)

    @cached_property
    def spare(self) -> list[Column]:
        """The columns that hold something, and have no role yet."""
        taken = [*map(self.evidence.table.named, (*self.options.columns.values(), *self.options.times))]
        return [column for column in self.evidence.free if column.sample and column not in taken]

    @cached_property
    def axis(self) -> Column:
        """The column that orders the rows. Of several meters it is their sum, and of a row of times their latest."""
        roles = {"intervals": ["end"], "lengths": ["length"]}.get(self.layout, ["time", "date", "end"])
        if not self.options.times and (column := self.column(*roles)):
            return column
        spread = [column.values for column in filter(None, map(self.evidence.table.named, self.options.times))]
        column = Column("time", 0, [""] * self.evidence.rows)
        spread = spread or [np.zeros(self.evidence.rows)]
        column.values = np.fmax.reduce(spread) if self.layout == "system_rows" else np.nansum(spread, axis=0)
        return column

    @property
    def dated(self) -> bool:
        return self.axis.dated or self.axis is self.column("date")

    @cached_property
    def timeline(self) -> Timeline:
        if self.layout == "system_rows":
            return Timeline(self.axis.values, np.arange(self.evidence.rows))
        summed = (self.options.between or self.layout == "lengths") and not self.dated
        return self.evidence.timeline(self.axis, None if self.layout == "meters" else self.column("system"), summed)

    @property
    def several(self) -> bool:
        return self.timeline.count > 1

    def ended(self, column: Column, keys: Iterable[str]) -> int:
        """Count the systems whose last row has one of these codes. It is 0 if any other row has one."""
        timeline, marked = self.timeline, column.holds(keys)
        ended = timeline.systems[marked]
        last = len(ended) <= timeline.count and not (timeline.times < timeline.lasts)[marked].any()
        return len(ended) if last and len(np.unique(ended)) == len(ended) else 0

    def on_the_clock(self, column: Column) -> bool:
        return column.dated if self.axis.dated else column.numeric and not column.times_of_day

    def is_before(self, column: Column) -> bool:
        return not (column.values > self.timeline.times).any()

    def bounds(self, column: Column, opens: bool) -> bool:
        """Whether a column gives each system's start or end, and does not belong to the rows, as a repair's would."""
        timeline, given = self.timeline, ~np.isnan(column.values)
        pairs, rows = len(np.unique(column.values[given] + 1j * timeline.systems[given])), given.sum()
        sided = self.is_before(column) if opens else not (column.values < timeline.times).any()
        once_each = pairs == timeline.count and (self.several or not given.all())
        windows = self.evidence.one("start") and self.evidence.one("end") and pairs <= rows * 0.6
        constant = pairs == len(np.unique(timeline.systems[given])) < rows or self.layout == "system_rows"
        return self.on_the_clock(column) and bool(constant or (rows and sided and (once_each or windows)))

    def refuse(self, column: Column, code: str, message: str, mend: str) -> NoReturn:
        View(self.evidence.table, self.said, {}).stop(None, column, code, message, mend)


def use(**roles: Column | None) -> list[Setting]:
    return [("column", role, column.header) for role, column in roles.items() if column]


def by_headers(e: Evidence, support: float, roles: list[str], implied: Sequence[Setting]) -> Iterator[Answer]:
    """Give each role to the column whose header has the best claim, or in turn to each that has an equal one."""
    found = {role: columns for role in roles if (columns := e.best(role))}
    for chosen in (dict(zip(found, each, strict=True)) for each in islice(product(*found.values()), 16)):
        tied = {role: column for role, column in chosen.items() if found[role][1:]}
        when = listed([f"{column} is the {role} column" for role, column in tied.items()])
        yield Answer(support, when, use(**tied), [*use(**chosen), *implied])


def _order(owners: Whole, falls: Flags) -> Order:
    """Of the n! orders of n values, at most (k + 1)ⁿ have k falls."""
    sizes, fallen = np.bincount(owners) + 1, np.bincount(owners, falls)
    groups = Counter(zip(sizes.tolist(), fallen.tolist(), strict=True))
    evidence = sum(count * max(0.0, math.lgamma(n + 1) - n * math.log(k + 1)) for (n, k), count in groups.items())
    return Order(evidence, int(falls.sum()), len(falls))


def filled_down(names: list[str], times: Sequence[float] | Floats) -> list[str]:
    """Name the rows under a merged cell, where each system is named once and the times start again only there."""
    if not names or all(names) or not names[0] or len(set(names)) != sum(map(bool, names)) + 1:
        return names
    falls = [name for name, (earlier, later) in zip(names[1:], pairwise(times), strict=True) if later < earlier]
    last = ""
    return [last := name or last for name in names] if falls and all(falls) else names


def _is_flag(column: Column) -> bool:
    return bool(column.keys & EVENTS.keys() or column.flags) or column.keys == {"1", "2"}


def _says_events(column: Column) -> bool:
    words = {key for key in column.keys if len(key) > 1}
    return bool(words & {*EVENTS, *REPORT_STATES}) or set() < column.keys <= {"f", "s", "e"}


def _holds_counts(column: Column, rank: float) -> bool:
    repeats = len(column.distinct) < len(column.cells)
    return column.numeric if rank >= 1 else bool(column.integers) and (rank != -1 or repeats)


def _holds_events(column: Column, rank: float) -> bool:
    """Whether a column with a header such as `Status` tells events apart, and does not number or file the reports."""
    numbered = len(set(column.integers)) == len(column.cells) > 3 or (column.numbers_rows and len(column.keys) > 2)
    idle = column.keys == {"1"} and all(column.cells) and column.words in (["flag"], ["status"], ["c"])
    filed = column.keys and column.keys <= REPORT_STATES
    return not (numbered or filed or (rank < 1 and (idle or not _is_flag(column))))


_AGREES: dict[str, Callable[[Column, float], object]] = {
    "event": _holds_events,
    "result": lambda column, _: column.keys & {*RESULTS, *BINARY},
    **dict.fromkeys(("failures", "cumulative_failures", "successes", "trials", "cumulative_trials"), _holds_counts),
    **dict.fromkeys(("start", "end", "fix_time"), lambda column, _: column.numeric or column.dated),
    **dict.fromkeys(("time", "gap", "length", "first", "fef"), lambda column, _: column.numeric),
}
"""By role, whether a column's values agree with a header of this rank."""


def _as_counts(column: Column, role: str) -> Match | None:
    """Take for counts a column whose header suggests a flag or a date, where it holds larger whole numbers."""
    counts, words = column.integers if role in ("date", "event", "result", "relevant") else [], column.words
    if max(counts, default=0) < 2:
        return None
    if "failed" in words or (role == "relevant" and "failures" in words):
        return Match("failures", 0 if "failed" in words else 3)
    if words in (["passed"], ["pass"], ["successful"]):
        return Match("successes", 0)
    numbered = column.numbers_rows or all(a < b for a, b in pairwise(counts))
    return Match("failures", -1) if words in (["failure"], ["fault"]) and not (numbered or _is_flag(column)) else None
