"""A table of compiled values. One that is too wide for a page is turned, so that each record is a column."""

import math
from collections.abc import Sequence

from relgrowth_compile.report.workbook.cells import Entry, Number, format_for
from relgrowth_compile.report.workbook.printing import LANDSCAPE
from relgrowth_compile.report.workbook.sheets import Sheet, width_of
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Cell, Table
from relgrowth_compile.wording.sentences import workbook as words

_WRAPPED = 22
"""The narrowest that a column of sentences should be, in characters."""


def write_fixed(sheet: Sheet, table: Table, measure: Measure) -> None:
    if tuple(table.headings) == ("figure", "value"):
        sheet.header(*(words.heading(table.name, name) for name in table.headings))
        for name, value in table.rows:
            sheet.row(words.heading(table.name, str(name)), Number(words.entry(measure, table.name, "value", value)))
        return
    columns = {
        words.heading(table.name, name): _entries([words.entry(measure, table.name, name, value) for value in values])
        for name, values in zip(table.headings, zip(*table.rows, strict=True), strict=True)
        if any(value is not None for value in values)
    }
    widths = [min(_WRAPPED, max(map(width_of, entries))) for entries in columns.values()]
    if sum(max(width, width_of(name, header=True)) for name, width in zip(columns, widths, strict=True)) <= LANDSCAPE:
        sheet.header(*columns)
        for entries in zip(*columns.values(), strict=True):
            sheet.row(*entries)
        return
    room = LANDSCAPE - max(map(width_of, columns))
    blocks = math.ceil(len(table.rows) / (room // max(widths)))
    across = math.ceil(len(table.rows) / blocks)
    for first in range(0, len(table.rows), across):
        for index, (name, column) in enumerate(columns.items()):
            turned = (Number(entry) if isinstance(entry, str) else entry for entry in column[first : first + across])
            (sheet.row if index else sheet.header)(name, *turned)


def _entries(values: Sequence[Cell]) -> list[Entry]:
    """Show a column with one number of decimals, unless it holds figures of quite different kinds."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and value]
    shown = format_for(sizes) if sizes and max(sizes) < 30 * min(sizes) else None
    return [value if isinstance(value, str | None) else Number(value, shown) for value in values]
