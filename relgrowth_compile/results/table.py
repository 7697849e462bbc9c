"""The one model of a table. The terminal, Markdown, HTML, CSV and the workbook each have a writer for it."""

from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

Cell = str | float | bool | date | None
"""Text, in a table for reading. A table of data keeps its numbers unrounded."""


class Column(NamedTuple):
    title: str
    numeric: bool = False
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class Table:
    """The first column names each row. A table with no rows is false."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    name: str = ""
    notes: Sequence[str] = ()
    chosen: Collection[int] = ()
    """The rows to emphasize."""

    @staticmethod
    def of(
        headings: Iterable[str], rows: Iterable[Sequence[Cell]], numeric: Container[int] = (), **more: Any
    ) -> "Table":
        """`numeric` has the positions of the columns of numbers. Where every heading is empty, none is written."""
        return Table([Column(title, index in numeric) for index, title in enumerate(headings)], list(rows), **more)

    def __bool__(self) -> bool:
        return bool(self.rows)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    @property
    def texts(self) -> list[list[str]]:
        return [["" if cell is None else str(cell) for cell in row] for row in self.rows]
