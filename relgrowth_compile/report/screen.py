"""Headings, columns and color for terminal text."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

from relgrowth_compile.results.table import Table
from relgrowth_compile.spec.diagnostics import printable

_CODES = {"bold": "1", "red": "31", "green": "32", "yellow": "33"}
_WIDTH = 100


def paint(text: str, style: str | None) -> str:
    return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if style else text


@dataclass
class Screen:
    """Lines of text. Nothing that is added can steer the terminal."""

    color: bool = False
    lines: list[str] = field(default_factory=list)

    def line(self, text: str, style: str | None = None) -> None:
        self.lines.append(paint(printable(text).rstrip(), style if self.color else None))

    def gap(self) -> None:
        if self.lines and self.lines[-1]:
            self.lines.append("")

    def heading(self, text: str) -> None:
        self.gap()
        self.line(text, "bold")

    def paragraph(self, text: str, style: str | None = None, indent: str = "", hang: int = 0) -> None:
        for line in textwrap.wrap(
            text, _WIDTH, initial_indent=indent, subsequent_indent=indent + " " * hang, break_on_hyphens=False
        ):
            self.line(line, style)

    def table(self, table: Table, styles: Sequence[str | None] = ()) -> None:
        """Align a table's columns. A very long cell does not widen its column."""
        headed = any(table.headings)
        rows = [table.headings] * headed + table.texts
        styles = [None] * headed + (list(styles) or ["bold" * (i in table.chosen) for i in range(len(table.rows))])
        widths = [max((len(cell) for cell in cells if len(cell) <= 60), default=0) for cells in zip(*rows, strict=True)]
        for row, style in zip(rows, styles, strict=True):
            cells = (
                cell.rjust(width) if column.numeric else cell.ljust(width)
                for column, cell, width in zip(table.columns, row, widths, strict=True)
                if width or cell
            )
            self.line("  " + "  ".join(cells), style)
        for note in table.notes:
            self.paragraph(note, indent="  ")

    def text(self, banner: str | None = None) -> str:
        marking = [printable(banner), ""] if banner else []
        return "\n".join([*marking, *self.lines, *marking[::-1]]) + "\n"
