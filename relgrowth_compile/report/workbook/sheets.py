"""Writing cells. A string is always text: only a Formula is ever calculated."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from textwrap import wrap

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName

from relgrowth_compile.report.tables import Cell

_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 70
"""Characters. Longer text wraps."""
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
"""Points."""
_font = partial(Font, name="Calibri", size=11)


@dataclass(frozen=True)
class Formula:
    """It uses only the function names that every Excel and LibreOffice know."""

    text: str


@dataclass(frozen=True)
class Input:
    """A value for the auditor to change."""

    value: Cell


class Sheet:
    """One worksheet, filled from the top down."""

    def __init__(self, book: Workbook, title: str, about: str, banner: str | None) -> None:
        self._book, self._banner, self._page = book, banner, book.create_sheet(title)
        self._widths: dict[int, float] = {}
        self._header: int | None = None
        self.last = 0
        """The number of the last row written."""
        for text in filter(None, (banner, about)):
            self._heading(text, bold=text is banner)
        self.last += 1

    def header(self, *names: str) -> None:
        self.row(*names)
        for column in range(1, len(names) + 1):
            cell = self._page.cell(self.last, column)
            cell.font, cell.fill = _font(bold=True), PatternFill("solid", fgColor="EEF2F6")
        self._header = self.last
        if not self._page.freeze_panes:
            self._page.freeze_panes = f"A{self.last + 1}"

    def row(self, *values: Cell | Formula | Input, name: str | None = None) -> None:
        """Add a row. `name` becomes the workbook's name for its second cell."""
        self.last += 1
        for column, value in enumerate(values, start=1):
            self._put(column, value)
        if name:
            self.name(name, f"$B${self.last}")

    def rows(self, rows: Sequence[Sequence[Cell]]) -> None:
        for values in rows:
            self.row(*values)

    def name(self, name: str, cells: str) -> None:
        self._book.defined_names[name] = DefinedName(name, attr_text=f"'{self._page.title}'!{cells}")

    def close(self) -> None:
        page = self._page
        for column, width in self._widths.items():
            page.column_dimensions[get_column_letter(column)].width = min(width + 3, _WIDEST_COLUMN)
        page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0
        page.sheet_properties.pageSetUpPr.fitToPage = True
        if self._banner:
            self.last += 1
            self._heading(self._banner, bold=True)
            for margin in (page.oddHeader, page.oddFooter):
                margin.center.text = self._banner.replace("&", "&&")

    def _heading(self, text: str, bold: bool) -> None:
        self.last += 1
        cell = self._page.cell(self.last, 1, text)
        cell.data_type, cell.font = "s", _font(bold=bold, italic=not bold)

    def _put(self, column: int, value: Cell | Formula | Input) -> None:
        cell, width = self._page.cell(self.last, column), 13
        if isinstance(value, Input):
            value, cell.fill, cell.font = value.value, PatternFill("solid", fgColor="FFF4CC"), _font(color="1B4A7A")
        if isinstance(value, Formula):
            cell.value = f"={value.text}"
        elif isinstance(value, str):
            cell.value = text = "".join(char for char in value[:_LONGEST_TEXT] if char >= " " or char == "\n")
            cell.data_type, cell.quotePrefix, width = "s", text.startswith(("=", "+", "-", "@")), len(text)
        else:
            cell.value = value
            if isinstance(value, date):
                cell.number_format = "yyyy-mm-dd"
        self._widths[column] = max(self._widths.get(column, 0), width)
        self._align(column, value)

    def _align(self, column: int, value: Cell | Formula) -> None:
        """Set figures and their headers to the right and words to the left, in a row tall enough for them."""
        figure = isinstance(value, Formula | int | float)
        lines = len(wrap(value[:_LONGEST_TEXT], _WIDEST_COLUMN - 6)) if isinstance(value, str) else 1
        alignment = Alignment(
            "right" if figure else "left", "top", wrap_text=lines > 1, indent=int(figure or column > 1)
        )
        self._page.cell(self.last, column).alignment = alignment
        if figure and self._header:
            self._page.cell(self._header, column).alignment = alignment
        if lines > 1:
            row = self._page.row_dimensions[self.last]
            row.height = max(row.height or 0, min(lines * _LINE_HEIGHT, _TALLEST_ROW))
