"""One worksheet, filled from the top down, with columns and rows that fit their contents."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from itertools import pairwise
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from relgrowth_compile.formatting import given
from relgrowth_compile.report.tables import FORMULA_SIGNS
from relgrowth_compile.report.workbook.cells import Entry, Formula, Input, Span, TextStyle, content_of
from relgrowth_compile.spec.source import WHAT_IF

PORTRAIT, LANDSCAPE = 108, 150
"""The widest sheets, in characters, that print at about 80% of full size or more."""
_PAGE_HEIGHTS = {False: 660, True: 470}
"""Points between the margins, upright and on its side."""
_LONGEST_MARGIN, _MOST_BREAKS = 240, 1000
"""Just within Excel's limits on a header's characters and on page breaks."""


class Frame(NamedTuple):
    """What every sheet of a workbook carries."""

    banner: str | None
    what_if: str | None
    paper: str


def set_up_printing(
    page: Any, frame: Frame, widths: Sequence[float], heights: Sequence[float], headers: Sequence[int], one_page: bool
) -> None:
    """`headers` are the rows at which the sheet's tables start."""
    page.set_paper(9 if frame.paper == "a4" else 1)
    if landscape := sum(widths) > PORTRAIT:
        page.set_landscape()
    page.fit_to_pages(1, int(one_page))
    page.center_horizontally()
    page.set_margins(0.5, 0.5, 0.8, 0.8)
    # On paper the margins carry the banner, in place of the first and last rows.
    marked = int(bool(frame.banner))
    page.print_area(marked, 0, len(heights) - 1 - 2 * marked, len(widths) - 1)
    if not one_page and len(headers) == 1 and len(heights) > 35 and headers[0] < 8:
        page.repeat_rows(headers[0])
        page.freeze_panes(headers[0] + 1, 0)
    page.set_h_pagebreaks(list(_breaks(heights, headers, _PAGE_HEIGHTS[landscape]))[:_MOST_BREAKS])
    banner = _in_margin(frame.banner or "")
    if top := "\n".join(filter(None, (banner, frame.what_if and WHAT_IF))):
        page.set_header(f"&C&B{top}")
    middle = f"&C&B{banner}" if banner else ""
    page.set_footer(middle if len(banner) > 50 else f"&L&A{middle}&RPage &P")


def _breaks(heights: Sequence[float], headers: Sequence[int], page_height: float) -> Iterator[int]:
    """Start a page at each table that would not fit under the one before."""
    top = 0
    for start, end in pairwise([*headers[1:], len(heights)]):
        if sum(heights[top:end]) > page_height:
            top = start
            yield start


def _in_margin(text: str) -> str:
    """Escape a page header. Two bold switches hide what XlsxWriter would still take for a field."""
    escaped = re.sub(r"&(?=[G\[])", "&&B&B", text.replace("&", "&&"))
    return escaped if len(escaped) <= _LONGEST_MARGIN else text.replace("&", "\uff06")


INK, SHADE = "#1B4A7A", "#EEF2F6"
_NUMBER_WIDTH, _WIDEST_COLUMN, _NARROWEST_SHEET = 12, 64, 70
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
"""Points. Excel allows no taller row."""
_LONGEST_TEXT = 32_000
"""Excel refuses a cell of over 32,767 characters."""
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "note": {"italic": True, "font_color": "#555555"},
    "title": {"bold": True, "font_size": 14, "font_color": INK},
    "banner": {"bold": True, "align": "center", "indent": 0},
    "notice": {"bold": True, "font_color": "#A8432B"},
    "boxed": {"border": 1},
    "header": {"bold": True, "bg_color": SHADE, "bottom": 1, "valign": "bottom"},
    "body": {"bottom": 1, "bottom_color": "#D9DEE4"},
    "input": {"bg_color": "#FFF4CC", "font_color": INK, "bottom": 1, "bottom_color": "#D9DEE4"},
}


class _Row(NamedTuple):
    entries: Sequence[Entry]
    style: str


class Sheet:
    def __init__(self, book: Workbook, name: str, frame: Frame) -> None:
        self.book, self.page, self._frame = book, book.add_worksheet(name), frame
        self.page.hide_gridlines(2)
        self._rows: list[_Row] = []
        self._format = cache(self._new_format)
        self.widths: list[float] = []
        """In characters. They follow the contents unless they are set."""
        self.one_page = False
        if frame.banner:
            self.text(frame.banner, "banner")
        if frame.what_if:
            self.text(frame.what_if, "notice")

    @property
    def next(self) -> int:
        """The number of the row that will be written next."""
        return len(self._rows) + 1

    def text(self, text: str, style: TextStyle = "note") -> None:
        self._rows.append(_Row([Span(text, style)], "plain"))

    def skip(self, rows: int = 1) -> None:
        self._rows += [_Row((), "plain")] * rows

    def header(self, *names: Entry) -> None:
        """Start a table."""
        self.skip()
        self._rows.append(_Row(names, "header"))

    def row(self, *entries: Entry, name: str | None = None, style: str = "body") -> None:
        """Add a row. `name` becomes the workbook's name for its second cell."""
        if name:
            self.name(name, "B", self.next)
        self._rows.append(_Row(entries, style))

    def cell(self, column: str, row: int) -> str:
        """Return a cell's address, for a formula on any sheet."""
        return f"'{self.page.name}'!${column}${row}"

    def name(self, name: str, column: str, first: int, last: int | None = None) -> None:
        self.book.define_name(name, f"={self.cell(column, first)}" + (f":${column}${last}" if last else ""))

    def close(self) -> None:
        if self._frame.banner:
            self.skip()
            self.text(self._frame.banner, "banner")
        self.widths = self.widths or self._fitted_widths()
        for column, width in enumerate(self.widths):
            self.page.set_column(column, column, width)
        heights = []
        for index, row in enumerate(self._rows):
            lines = max((self._put(index, column, row) for column in range(len(row.entries))), default=1)
            heights.append(min(lines * _LINE_HEIGHT, _TALLEST_ROW))
            if lines > 1:
                self.page.set_row(index, heights[-1])
        headers = [index for index, row in enumerate(self._rows) if row.style == "header"]
        set_up_printing(self.page, self._frame, self.widths, heights, headers, self.one_page)

    def _fitted_widths(self) -> list[float]:
        """Give each column the width of its contents, and narrow those of text until the sheet fits a page."""
        widths: list[float] = [_NUMBER_WIDTH] * max(len(row.entries) for row in self._rows)
        for row in self._rows:
            for column, entry in enumerate(row.entries):
                widths[column] = max(widths[column], width_of(entry, header=row.style == "header"))
        widest = _WIDEST_COLUMN
        while widest > 2 * _NUMBER_WIDTH and sum(min(width, widest) for width in widths) > LANDSCAPE:
            widest -= 1
        widths = [min(width, widest) for width in widths]
        return [width * max(1, _NARROWEST_SHEET / sum(widths)) for width in widths]

    def _put(self, index: int, column: int, row: _Row) -> float:
        """Write a cell, and return the lines that it takes."""
        entry, page, width = row.entries[column], self.page, self.widths[column]
        value, shown = content_of(entry)
        style = entry.style if isinstance(entry, Span) else "input" if isinstance(entry, Input) else row.style
        right = self._over_figures(index, column) if style == "header" else _is_figure(entry)
        text = value if isinstance(value, str) else ""
        form = self._format(style, shown, right, right or column > 0, bool(text), text.startswith(FORMULA_SIGNS))
        if isinstance(entry, Span) and column < len(self.widths) - 1:
            page.merge_range(index, column, index, len(self.widths) - 1, None, form)
            width = sum(self.widths[column:])
        if isinstance(entry, Input):
            page.data_validation(index, column, index, column, _validation(entry))
        if isinstance(entry, Formula) and entry.text:
            page.write_formula(index, column, f"={entry.text}", form, value)
        elif isinstance(value, str):
            page.write_string(index, column, _as_text(value), form)
            size = 1.35 if style == "title" else 1
            return size * sum(_lines(value[:_LONGEST_TEXT], width / size))
        else:
            page.write(index, column, value, form)
        return 1

    def _new_format(self, style: str, shown: str, right: bool, indented: bool, wraps: bool, quoted: bool) -> Any:
        place = {"align": "right" if right else "left", "indent": int(indented), "valign": "top", "text_wrap": wraps}
        return self.book.add_format({**place, "num_format": shown, "quote_prefix": quoted, **_STYLES[style]})

    def _over_figures(self, index: int, column: int) -> bool:
        below = self._rows[index + 1 : index + 12]
        entries = (row.entries[column] for row in below if row.style == "body" and column < len(row.entries))
        return _is_figure(next((entry for entry in entries if entry is not None), ""))


def width_of(entry: Entry, header: bool = False) -> float:
    """Return the characters that a cell takes on one line. A header wraps between its words."""
    value = None if isinstance(entry, Span) else content_of(entry)[0]
    if isinstance(value, str):
        return min(max(map(len, (value.split() or [""]) if header else [value])) + 3, _WIDEST_COLUMN)
    if isinstance(value, int | float) and value:
        digits = len(f"{value:,.10g}") if isinstance(entry, Input) else len(f"{min(abs(value), 1e11):,.0f}")
        return max(_NUMBER_WIDTH, digits + 4)
    return _NUMBER_WIDTH + isinstance(value, date)


def _validation(entry: Input) -> dict[str, Any]:
    if isinstance(entry.value, bool):
        return {"validate": "list", "source": ["TRUE", "FALSE"]}
    limits = {"minimum": entry.least, "maximum": entry.most, "error_message": out_of_range(entry.least, entry.most)}
    return {"validate": "decimal", "criteria": "between", **limits}


def _is_figure(entry: Entry) -> bool:
    return not isinstance(entry, str | Span)


def _lines(text: str, width: float) -> Iterator[int]:
    for line in text.split("\n"):
        # A column's width is counted in digits, and capitals and East Asian characters are wider.
        weight = sum(2 if char > "\u2e7f" else 1.25 if char.isupper() else 1 for char in line) / max(1, len(line))
        yield len(wrap(line, max(1, int((width - 1) / max(1, weight) * 1.06)))) or 1


def _as_text(text: str) -> str:
    """XlsxWriter would take a text between <r> and </r> for its own markup."""
    return "".join(char for char in text[:_LONGEST_TEXT] if char >= " " or char == "\n") + " " * text.endswith("</r>")


def out_of_range(least: float, most: float) -> str:
    return f"Enter a number from {given(least)} to {given(most)}, with no unit."
