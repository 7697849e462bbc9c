"""What a cell can hold, and how its number is shown. A string is always text: only a Formula is ever calculated."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal

from relgrowth_compile.formatting import MISSING
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Cell
from relgrowth_compile.spec.limits import LARGEST

TextStyle = Literal["plain", "note", "title", "banner", "notice", "boxed"]
PERCENT, WHOLE = "0.0%", "#,##0"
_LOGICAL = '"TRUE";"TRUE";"FALSE"'
"""LibreOffice would otherwise show 1 and 0."""
NONE = f'"{MISSING}"'
"""What a formula gives for a figure that does not apply."""


@dataclass(frozen=True)
class Number:
    value: Cell
    shown: str | None = None
    """A number format. The default suits the value."""


@dataclass(frozen=True)
class Formula:
    """It uses only the functions that every Excel and LibreOffice know.

    `value` is the compiler's own result. It is stored, for the viewers that do not calculate.
    """

    text: str | None
    """None for a figure that has no formula, and so stays as compiled."""
    value: float | str | bool | None
    shown: str | None = None

    def and_compiled(self) -> tuple["Formula", Number]:
        """Return it with a fixed copy of its value, to compare with once an input has changed."""
        return self, Number(MISSING if self.value is None else self.value, self.shown)


@dataclass(frozen=True)
class Input:
    """A value for the reader to change."""

    value: Cell
    least: float = 0
    most: float = LARGEST


@dataclass(frozen=True)
class Span:
    """Text that runs from its cell to the sheet's last column."""

    text: str
    style: TextStyle = "plain"


Entry = Cell | Number | Formula | Input | Span


def content_of(entry: Entry) -> tuple[Cell, str]:
    """Return a cell's value and its number format."""
    if isinstance(entry, Span):
        return entry.text, "General"
    if isinstance(entry, Input):
        return entry.value, _LOGICAL if isinstance(entry.value, bool) else "General"
    value, shown = (entry.value, entry.shown) if isinstance(entry, Number | Formula) else (entry, None)
    if isinstance(entry, Formula) and value is None:
        return MISSING, shown or "General"
    if isinstance(value, str | bool | None):
        return value, _LOGICAL if isinstance(value, bool) else "General"
    return value, "yyyy-mm-dd" if isinstance(value, date) else shown or format_for([value])


def format_for(values: Iterable[Cell]) -> str:
    """Return one number format for several values: four digits of the largest, and two of the smallest."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and value]
    if all(math.isclose(size, round(size), rel_tol=1e-12) for size in sizes):
        return WHOLE if max(sizes, default=0) < 1e12 else "0.000E+00"
    if not 1e-4 <= max(sizes) < 1e12:
        return "0.000E+00"
    gaps = [*sizes, *(1 - size for size in sizes if size < 1 - 1e-9)]
    return with_places(max(3 - math.floor(math.log10(max(sizes))), min(7, 1 - math.floor(math.log10(min(gaps))))))


def with_places(places: int) -> str:
    return f"{WHOLE}.{'0' * places}" if places > 0 else WHOLE


def metric_format(measure: Measure) -> str:
    """Return the number format of an MTBF, or of a reliability."""
    return with_places(measure.places)
