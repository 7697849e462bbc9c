"""The values in a log's cells."""

import re
from collections.abc import Mapping
from typing import TypeVar

from relgrowth_compile.formatting import given
from relgrowth_compile.logs.reading.grids import Number
from relgrowth_compile.logs.reading.headers import UNITS, unit_in, words_of
from relgrowth_compile.logs.reading.table import Column, Table
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import quoted
from relgrowth_compile.spec.fields import read_fraction
from relgrowth_compile.spec.scalars import ScalarError, number_readings, quantity, unit_name

T = TypeVar("T")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_WORDED = {"date", "event", "result", "system", "mode", "class", "relevant", "phase", "configuration", "fix_time"}
_PARTS = re.compile(r"([-+−]?[\d.,][\d.,'’ ]{0,40}(?:[eE][-+]?\d{1,3})?)\s*([^\W\d][\w .]{0,30}|%)?")


class Numbers:
    """Reads a table's numbers by one decimal mark and in one unit, both taken from the table as a whole."""

    def __init__(self, table: Table) -> None:
        self._table, self._options = table, table.options
        self._mark: str | None = table.options.decimal or _shown_mark(table)
        self._separator = table.grid.separator
        self.unit = table.options.unit

    def times(self, role: str, blanks: bool = False) -> list[float | None]:
        """Read a column of test times. With `blanks`, an empty cell gives None."""
        table, column = self._table, self._table.roles[role]
        for source in dict.fromkeys(column.sources or [column]):
            try:
                if unit := unit_in(source.header):
                    self._check_unit(unit)
                elif {"odometer", "mileage"} & set(words_of(source.header)) and unit_name(self.unit or "") == "hour":
                    self._check_unit("miles")
            except ScalarError as error:
                table.error(None, source, error.code, error.message, error.mend)
        plain = self._plain(column.cells)
        if not plain and self._mark is None and self._separator not in (",", ";"):
            self._remark_on_points(column)
        return plain or table.read(role, lambda text: None if blanks and text in ("", "*") else self.time(text))

    def _remark_on_points(self, column: Column) -> None:
        """Warn where `1.200` stands among whole numbers such as `950`."""
        dotted = [text for text in column.sample if "." in text and not isinstance(text, Number)]
        if dotted and any(text.isdigit() and len(text) == 3 for text in column.sample):
            mend = f"if the point marks thousands, use {self._options.how('decimal', 'comma')}"
            line = self._table.lines[column.cells.index(dotted[0])]
            self._table.remark("warning", line, "ambiguous-number", f"{quoted(dotted[0])} is read as a decimal", mend)

    def guess(self, column: Column) -> list[float | None]:
        """Read a column that has no role, to judge it. The list is empty unless it holds only times and blanks."""
        unit = self.unit
        try:
            return self._plain(column.cells) or [self.time(text) if text else None for text in column.cells]
        except ScalarError:
            return []
        finally:
            self.unit = unit

    def _plain(self, cells: list[str]) -> list[float | None]:
        """Read at once a column that holds nothing but digits and decimal points."""
        if not re.fullmatch(r"[0-9.]*" if self._mark == "point" else r"[0-9]*", "".join(cells)):
            return []
        try:
            values = list(map(float, cells))
        except ValueError:
            return []
        positive = min(filter(None, values), default=1.0)
        return [*values] if positive >= limits.SMALLEST and max(values, default=0) <= limits.LARGEST else []

    def time(self, text: str) -> float:
        if (clock := _DURATION.fullmatch(text)) and (clock[3] or unit_name(self.unit or "").endswith("hour")):
            self._check_unit("hours")
            return int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        value, unit = self._split(text)
        if unit:
            self._check_unit(unit)
        if not (value == 0 or limits.SMALLEST <= value <= limits.LARGEST):
            raise ScalarError(
                "range", f"{quoted(text)} is out of range", f"write a time from 0 to {given(limits.LARGEST)}"
            )
        return value

    def count(self, text: str) -> int:
        value, unit = self._split(text)
        if unit or not (0 <= value <= limits.LARGEST and value.is_integer()):
            raise ScalarError("number", f"{quoted(text)} is not a count", "write a whole number, 0 or more")
        return int(value)

    def fraction(self, text: str) -> float:
        value, unit = self._split(text)
        return read_fraction(f"{value:.15g}{unit}", zero=True, one=True)

    def _check_unit(self, unit: str) -> None:
        name, known = unit_name(unit), unit_name(self.unit or "")
        if self.unit is None and name in UNITS:
            self.unit = name + "s"
        elif not known.endswith(name):
            expected = (
                f"{self.unit}, the unit of this {'plan' if self._options.unit else 'log'}" if known else "a known unit"
            )
            raise ScalarError("unit", f"{quoted(unit)} is not {expected}", "convert the times, and write numbers alone")

    def _split(self, text: str) -> tuple[float, str]:
        if isinstance(text, Number) or (text.isascii() and text.isdigit() and len(text) < 40):
            return float(text), ""
        digits, unit = _parts(text)
        values = [float(plain) for mark, plain in number_readings(digits).items() if self._mark in (None, mark)]
        if not values:
            problem = f"{quoted(text)} is not a number" if text else "the cell is empty"
            kind = f", with a decimal {self._mark} as in the rest of the log" if self._mark and digits else ""
            raise ScalarError("number", problem, f"write a plain number{kind}, or delete the row")
        point_is_usual = self._separator == "," or ("." in digits and self._separator != ";")
        if values[0] != values[-1] and not point_is_usual:
            mend = f"say which with {self._options.how('decimal', 'point')} or {self._options.how('decimal', 'comma')}"
            raise ScalarError("ambiguous-number", f"{quoted(text)} could be {values[0]:g} or {values[1]:g}", mend)
        return values[0], unit


def is_number(text: str) -> bool:
    try:
        return not quantity(text)[1]
    except ScalarError:
        return False


def holds_numbers(column: Column) -> bool:
    """Whether most of a column is numbers, with or without a unit."""
    sample = column.sample[:20]
    return 2 * sum(bool(_parts(text)[0] or _DURATION.fullmatch(text)) for text in sample) > len(sample)


def _parts(text: str) -> tuple[str, str]:
    match = _PARTS.fullmatch(text)
    return (match[1].strip().replace("−", "-"), match[2] or "") if match else ("", "")


def _shown_mark(table: Table) -> str | None:
    """Return the decimal mark of the first number that can be read in only one way."""
    columns = [column for role, column in table.roles.items() if role not in _WORDED] + [*table.also_used.values()]
    for text in (text for cells in zip(*(column.cells for column in columns), strict=False) for text in cells):
        if ("." in text or "," in text) and not isinstance(text, Number):
            marks = list(number_readings(_parts(text)[0]))
            if len(marks) == 1:
                return marks[0]
    return None


def word(text: str, meanings: Mapping[str, T], mend: str) -> T:
    """Read a keyword, whatever its letter case and punctuation."""
    key = text.lower()
    if key not in meanings and (key := re.sub(r"[\W_]", "", key)) not in meanings:
        raise ScalarError("keyword", f"{quoted(text)} is not understood" if text else "the cell is empty", mend)
    return meanings[key]
