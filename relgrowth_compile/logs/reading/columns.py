"""A log's table, and the numbers and dates in its cells."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from relgrowth_compile.formatting import given
from relgrowth_compile.logs.options import AmbiguousError, LogOptions, key_of
from relgrowth_compile.logs.reading.vocabulary import BINARY, UNITS, folded, unit_in, words_of
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Diagnostic, quoted
from relgrowth_compile.spec.fields import read_fraction
from relgrowth_compile.spec.scalars import ScalarError, date_readings, number_readings, quantity, unit_name

Row = tuple[int, list[str]]
NO_VALUE = "=(no stored value)"
"""Stands for a formula that was never calculated."""
NO_TIME = ("", "-", "*", "NA", "N/A")
RANGE = re.compile(r"([\d.,]+)\s*(?:-|–|to)\s*([\d.,]+)")
_SAMPLE, _FEW = 200, 40
_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0{1,2})?", re.ASCII)
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_PARTS = re.compile(r"([-+−]?[\d.,][\d.,'’ ]{0,40}(?:[eE][-+]?\d{1,3})?)\s*([^\W\d][\w .]{0,30}|%)?")
_TIME_OF_DAY = re.compile(
    r"(?:^|[T\s,:]\s*)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?"
    r"(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_UNIX = re.compile(r"[12]\d{9}(?:\.\d+)?", re.ASCII)
_UNIX_ORIGIN = date(1970, 1, 1).toordinal()
_SERIAL_ORIGIN = date(1899, 12, 30).toordinal()
_MILITARY = re.compile(r"(?:[01]\d|2[0-3])[0-5]\d", re.ASCII)


class Number(str):
    """A worksheet's number. Unlike text, it has no decimal mark to be unsure of."""


@dataclass(eq=False)
class Column:
    header: str
    index: int
    cells: list[str]
    label: str = ""
    """The header as it is written, with any unit from the row beneath. Empty for an unheaded column."""
    sources: "list[Column] | None" = None
    """Where each cell came from, in a column that was gathered from several."""

    def __str__(self) -> str:
        return quoted(self.header)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not empty."""
        return list(islice(filter(None, self.cells), _SAMPLE))

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.label)

    @cached_property
    def distinct(self) -> dict[str, None]:
        return dict.fromkeys(self.cells)

    @cached_property
    def codes(self) -> dict[str, str]:
        """The key of each distinct cell. Empty if there are too many for them to be codes."""
        few = len(set(self.sample)) <= _FEW and len(self.distinct) <= _FEW
        return {text: key_of(text) for text in self.distinct} if few else {}

    @property
    def keys(self) -> set[str]:
        return set(self.codes.values()) - {""}

    @cached_property
    def integers(self) -> list[int]:
        """The cells as counts, with 0 for an empty one. Empty if any is something else."""
        if not self.sample or not all(map(_WHOLE.fullmatch, self.sample)):
            return []
        found = {text: int(match[1]) for text in self.distinct if (match := _WHOLE.fullmatch(text or "0"))}
        return [found[text] for text in self.cells] if len(found) == len(self.distinct) else []

    @cached_property
    def flags(self) -> dict[str, bool]:
        """Each key's truth, in a column of 0 and 1, yes and no, or ticks. An empty cell is false."""
        truths = BINARY | {"x": True} if self.words in (["failure"], ["failed"]) else BINARY
        return {key: truths.get(key, False) for key in self.codes.values()} if set() < self.keys <= {*truths} else {}

    @cached_property
    def numbers_rows(self) -> bool:
        """Whether it only counts the rows: 1, 2, 3 and so on, in any order or afresh for each system."""
        if not self.integers or len(self.cells) < 3 or "" in self.distinct:
            return False
        values, first = self.values, self.values[0]
        afresh = first <= 1 and values.max() > 2 and ((np.diff(values) == 1) | (values[1:] == first)).all()
        return bool(afresh or (len(self.distinct) == len(values) == np.ptp(values) + 1 > 3))

    @cached_property
    def grouped_by_points(self) -> list[str]:
        """The cells such as `1.200`, where they stand among whole numbers such as `950`."""
        dotted = [text for text in self.sample if "." in text and not isinstance(text, Number)]
        thousands = all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", text) for text in dotted)
        return dotted if thousands and any(text.isdigit() and len(text) == 3 for text in self.sample) else []

    @property
    def could_be_times(self) -> bool:
        return self.numeric or not self.sample

    def _mostly(self, test: Callable[[str], object]) -> bool:
        sample = [text for text in self.sample[:20] if text not in NO_TIME]
        return 2 * sum(map(bool, map(test, sample))) > len(sample)

    @cached_property
    def numeric(self) -> bool:
        """Whether most cells are numbers, with or without a unit."""
        return not self.dated and self._mostly(lambda text: _parts(text)[0] or _DURATION.fullmatch(text))

    @cached_property
    def dated(self) -> bool:
        """Whether most cells are dates. Under `Week` or `Month`, a spreadsheet's serial days count."""
        periods = unit_in(self.label) in ("week", "month") and self.integers and all(map(_SERIAL.fullmatch, self.cells))
        return bool(periods) or self._mostly(is_date)

    @cached_property
    def could_be_dates(self) -> bool:
        """20270105, serial days and Unix times count too."""
        return self.dated or self._mostly(lambda text: _days(text) or _SERIAL.fullmatch(text) or _UNIX.fullmatch(text))

    @cached_property
    def could_be_years(self) -> bool:
        return self.numeric and not ((self.values < 1700) | (self.values > 2200)).any()

    @cached_property
    def times_of_day(self) -> bool:
        found = [_TIME_OF_DAY.match(text) for text in self.sample]
        return bool(found) and all(match and int(match[1]) < 24 for match in found)

    @cached_property
    def military_times(self) -> bool:
        padded = any(text.startswith("0") for text in self.sample) and self.cells != sorted(self.cells)
        return padded and all(map(_MILITARY.fullmatch, filter(None, self.cells)))

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The cells as numbers or days, well enough to judge the column by. NaN where a cell is neither."""
        with suppress(ValueError):
            if not self.grouped_by_points:
                return np.asarray(np.nan_to_num(np.array(self.cells, dtype=float)).clip(-1e100, 1e100))
        order, mark = shown_order([self]) or "month_first", "comma" if self.grouped_by_points else shown_mark([self])
        numbers, known = Numbers(LogOptions(), mark, ","), {}
        for text in self.distinct:
            try:
                known[text] = day_of(text, order) if self.dated else numbers.rough(text)
            except ScalarError:
                known[text] = math.nan
        return np.array([known[text] for text in self.cells]).clip(-1e100, 1e100)

    def holds(self, keys: Iterable[str]) -> NDArray[np.bool_]:
        """Tell which rows have one of these codes."""
        wanted = set(keys)
        return np.fromiter((self.codes.get(text) in wanted for text in self.distinct), np.bool_)[self.numbered]

    @cached_property
    def numbered(self) -> NDArray[np.intp]:
        """Each cell's place among the distinct ones."""
        places = {text: place for place, text in enumerate(self.distinct)}
        return np.fromiter(map(places.__getitem__, self.cells), np.intp, len(self.cells))

    def at(self, rows: Sequence[int]) -> "Column":
        return replace(self, cells=[self.cells[row] for row in rows] if self.cells else [])


@dataclass(frozen=True)
class Grid:
    """One way to divide a file into cells: by one separator, or as one worksheet."""

    rows: Callable[[], Iterator[Row]]
    """Each row that is not blank, with its line number."""
    separator: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Table:
    """The cells under a header, by column. It knows nothing of what they mean."""

    name: str
    grid: Grid
    header_line: int
    """0 where there is no header."""
    columns: list[Column] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    remarks: list[Diagnostic] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    """The lines that sum up the others."""
    overflow: list[Column] = field(default_factory=list)
    """The columns that lie past the end of the header."""

    def named(self, header: str) -> Column | None:
        return self._by_name.get(folded(header))

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {folded(column.header): column for column in self.columns}


@dataclass
class Numbers:
    """Reads a table's numbers by one decimal mark and in one unit."""

    options: LogOptions
    mark: str | None
    separator: str | None
    unit: str | None = None

    def plain(self, cells: list[str]) -> list[float | None]:
        """Read at once a column that holds nothing but digits and decimal points."""
        if not re.fullmatch(r"[0-9.]*" if self.mark == "point" else r"[0-9]*", "".join(cells)):
            return []
        try:
            values = list(map(float, cells))
        except ValueError:
            return []
        positive = min(filter(None, values), default=1.0)
        return [*values] if positive >= limits.SMALLEST and max(values, default=0) <= limits.LARGEST else []

    def rough(self, text: str) -> float:
        """Read a time, whatever its unit."""
        if clock := _DURATION.fullmatch(text):
            return int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        return self._split(text)[0]

    def time(self, text: str) -> float:
        if (clock := _DURATION.fullmatch(text)) and (clock[3] or unit_name(self.unit or "").endswith("hour")):
            value, unit = self.rough(text), "hours"
        else:
            value, unit = self._split(text)
        if unit:
            self.check_unit(unit)
        if not (value == 0 or limits.SMALLEST <= value <= limits.LARGEST):
            mend = f"write a time from 0 to {given(limits.LARGEST)}"
            raise ScalarError("range", f"{quoted(text)} is out of range", mend)
        return value

    def count(self, text: str) -> int:
        value, unit = self._split(text)
        if unit or not (0 <= value <= limits.LARGEST and value.is_integer()):
            raise ScalarError("number", f"{quoted(text)} is not a count", "write a whole number, 0 or more")
        return int(value)

    def fraction(self, text: str) -> float:
        value, unit = self._split(text)
        return read_fraction(f"{value:.15g}{unit}", zero=True, one=True)

    def check_unit(self, unit: str) -> None:
        name, known = unit_name(unit), unit_name(self.unit or "")
        if self.unit is None and name in UNITS:
            self.unit = name + "s"
        elif not known.endswith(name):
            owner = "plan" if self.options.unit else "log"
            expected = f"{self.unit}, the unit of this {owner}" if known else "a known unit"
            raise ScalarError("unit", f"{quoted(unit)} is not {expected}", "convert the times, and write numbers alone")

    def _split(self, text: str) -> tuple[float, str]:
        if isinstance(text, Number) or (text.isascii() and text.isdigit() and len(text) < 40):
            return float(text), ""
        digits, unit = _parts(text)
        values = [float(plain) for mark, plain in number_readings(digits).items() if self.mark in (None, mark)]
        if not values:
            problem = f"{quoted(text)} is not a number" if text else "the cell is empty"
            kind = f", with a decimal {self.mark} as in the rest of the log" if self.mark and digits else ""
            raise ScalarError("number", problem, f"write a plain number{kind}, or delete the row")
        point_is_usual = self.separator == "," or ("." in digits and self.separator != ";")
        if values[0] != values[-1] and not point_is_usual:
            choices = {f"the decimal mark is a {mark}": [("decimal", mark)] for mark in ("point", "comma")}
            what = f"whether {quoted(text)} is {values[0]:g} or {values[1]:g}"
            raise AmbiguousError("ambiguous-number", what, choices)
        return values[0], unit


def is_number(text: str) -> bool:
    try:
        return not quantity(text)[1]
    except ScalarError:
        return False


def _parts(text: str) -> tuple[str, str]:
    match = _PARTS.fullmatch(text)
    return (match[1].strip().replace("−", "-"), match[2] or "") if match else ("", "")


def shown_mark(columns: Iterable[Column]) -> str | None:
    """Return the decimal mark of the first number that can be read in only one way."""
    marked = [column.cells for column in columns if re.search("[.,]", "".join(column.cells))]
    for text in (text for cells in zip(*marked, strict=False) for text in cells):
        if ("." in text or "," in text) and not isinstance(text, Number):
            marks = list(number_readings(_parts(text)[0]))
            if len(marks) == 1:
                return marks[0]
    return None


def is_date(text: str) -> bool:
    """Whether a cell is spelled as a date, and could not be a number."""
    return 6 <= len(text) <= 60 and not text.isdigit() and bool(_days(_TIME_OF_DAY.sub("", text)))


def day_of(text: str, order: str | None) -> float:
    """Read a date or a timestamp as a day number."""
    if _SERIAL.fullmatch(text):
        return _SERIAL_ORIGIN + float(text.replace(",", "."))
    if _UNIX.fullmatch(text):
        return _UNIX_ORIGIN + float(text) / 86400
    found = _days(_TIME_OF_DAY.sub("", text[:60]))
    days = {day for name, day in found.items() if order is None or name in ("", order)}
    if len(days) > 1:
        choices = {f"the {part} is first": [("dates", f"{part}_first")] for part in ("day", "month")}
        raise AmbiguousError("ambiguous-date", f"whether {quoted(text)} has the day or the month first", choices)
    if not days:
        mend = f"write it with the {order.removesuffix('_first')} first" if order and found else "write 2027-06-01"
        raise ScalarError("date", f"{quoted(text)} is not a date" if text else "the cell is empty", mend)
    return days.pop() + _fraction(text)


def time_of_day(text: str) -> float:
    spelled = f"{text[:2]}:{text[2:]}" if _MILITARY.fullmatch(text) else text
    if text and not _TIME_OF_DAY.match(spelled):
        raise ScalarError("date", f"{quoted(text)} is not a time of day", "write it as 14:30")
    return _fraction(spelled)


def _fraction(text: str) -> float:
    """Return the time of day in a timestamp, in days; by UTC where it has an offset."""
    match = _TIME_OF_DAY.search(text[:60])
    if not match:
        return 0.0
    hour, minute, second, half, sign, offset_hours, offset_minutes = match.groups("")
    if int(hour) > 24 or int(minute) > 59:
        raise ScalarError("date", f"{quoted(text)} has no such time of day", "write it as 2027-06-01 14:30")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = int(sign + "1") * (60 * int(offset_hours or 0) + int(offset_minutes or 0))
    return (60 * hours + int(minute) - offset + float(second.replace(",", ".") or 0) / 60) / 1440


def shown_order(columns: Iterable[Column]) -> str | None:
    """Return the order of the first date that can be read in only one way. Dates with points have the day first."""
    dotted = False
    for column in (column for column in columns if column.dated):
        dotted |= bool(re.match(r"\d\d?\.\s?\d\d?\.", column.sample[0]))
        for text in () if re.match(r"\d{4}", column.sample[0]) else column.distinct:
            if len(found := _days(_TIME_OF_DAY.sub("", text[:60]))) == 1 and "" not in found:
                return next(iter(found))
    return "day_first" if dotted else None


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, int]:
    """Return a date's day number by the order that gives it, or under an empty name if the spelling fixes the order."""
    if re.search(r"[^a-z\d\s./,-]|\d,\d{1,3}\b", text.lower()):  # A cell such as `1,234.5` is a number.
        return {}
    return {order: found.toordinal() for order, found in date_readings(text).items()}
