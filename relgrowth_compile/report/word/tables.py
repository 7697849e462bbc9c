"""An HTML table as a Word table."""

import math
from typing import Any

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt

from relgrowth_compile.report.pages.columns import (
    LONGEST_WORD,
    follows_numbers,
    is_unwrapped,
    rows_of,
    shared,
    span,
    stated_width,
)
from relgrowth_compile.report.pages.page import Element, has_class, select, text_of
from relgrowth_compile.report.word.equations import length, passages
from relgrowth_compile.report.word.inline import Line
from relgrowth_compile.report.word.markup import ALERT, WASH, Bookmarks, border, element, shading
from relgrowth_compile.report.word.styles import CELL_MARGIN, TABLE_STYLE

_SIZE = 8.5
"""Points: the size of table text."""
_EMS = {
    **dict.fromkeys("ABCDEFGHKNOPQRSTUVXYZ&w", 0.72),
    **dict.fromkeys("Iijlft.,:;/’ \N{NO-BREAK SPACE}", 0.27),
    **dict.fromkeys("r()-", 0.34),
    **dict.fromkeys("MWm%▲■○→", 0.9),
}
"""About how wide Arial's characters are. Others are as wide as a digit."""
_SLACK = 1.1
"""Where there is room, a column can shrink this much between a host document's margins and break no word."""
_FORMULA_CHARACTER = 6.0
"""Points. LibreOffice sets an equation at 12 points, and cannot wrap it."""
GAP = 5.0
"""Points: the added space between a column of numbers and words that follow it."""
_LINE, _ROW_PADDING = 10.0, 4.5


def column_widths(rows: list[list[Element]], room: float) -> list[float]:
    count = max(sum(map(span, cells)) for cells in rows)
    least, most = [12.0] * count, [12.0] * count
    for cells in rows:
        column = 0
        for cell in cells:
            if span(cell) == 1:
                narrow, wide = _needs(cell, room)
                least[column], most[column] = max(least[column], narrow), max(most[column], wide)
            column += span(cell)
    slack = min(_SLACK, room / sum(least))
    return shared([narrow * slack for narrow in least], most, room)


def _needs(cell: Element, room: float) -> tuple[float, float]:
    """Return the least width that a cell can do with, and the most that it can use."""
    if stated := stated_width(cell, room):
        return stated, stated
    if has_class(cell, "equation") and (formulas := [terms for is_formula, terms in passages(cell) if is_formula]):
        widest = min(max(map(length, formulas)) * _FORMULA_CHARACTER + 2 * CELL_MARGIN, room / 2)
        return widest, max(widest, _width(text_of(cell), cell))
    lines = _lines(cell)
    wide = max(_width(line, cell) for line in lines)
    word = max(_width(word, cell) for line in lines for word in line.split(" "))
    return min(wide if is_unwrapped(cell) else word, LONGEST_WORD), min(wide, room)


def _width(text: str, cell: Element) -> float:
    """Return the width of a cell that holds this text on one line, with room for it to be bold."""
    gap = GAP * follows_numbers(cell)
    return 1.08 * _SIZE * sum(_EMS.get(character, 0.56) for character in text) + 2 * CELL_MARGIN + gap + 1


def _lines(cell: Element) -> list[str]:
    parts: Any = cell.xpath(".//text() | .//br")
    text = "".join("\0" if isinstance(part, Element) else str(part) for part in parts)
    return [" ".join(line.split()) for line in text.split("\0")]


def height(rows: list[list[Element]], widths: list[float]) -> float:
    """Return a table's height in points."""
    return sum(_ROW_PADDING + _LINE * max(map(_line_count, cells, widths)) for cells in rows)


def _line_count(cell: Element, width: float) -> int:
    if has_class(cell, "equation"):
        return 3 if "/" in text_of(cell) else 1
    return sum(math.ceil(_width(line, cell) / (width * span(cell)) - 0.01) or 1 for line in _lines(cell))


_KEPT_WHOLE = 190.0
"""Points. A taller table may break between its rows, so that it leaves no large gap before it."""
_FILLS = {"high": ALERT, "medium": "F6E3C5", "chosen": WASH}


def add_table(document: Document, node: Element, room: float, bookmarks: Bookmarks) -> None:
    """Add a table that is `room` points wide."""
    rows = rows_of(node)
    if not rows:
        return
    tiles = has_class(node, "tiles")
    widths = [room / len(rows[0])] * len(rows[0]) if tiles else column_widths(rows, room)
    table: Any = document.add_table(0, len(widths), TABLE_STYLE)
    table.autofit = False
    _set_share(table._tbl.tblPr.find(qn("w:tblW")), 1)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    if not select(node, "thead"):
        table._tbl.tblPr.replace(table._tbl.tblPr[-1], element("tblLook", val="0000", firstRow=0))
    keep_whole = height(rows, widths) <= _KEPT_WHOLE
    for index, cells in enumerate(rows):
        keep = index < len(rows) - 1 and (keep_whole or index in (0, 1, len(rows) - 2))
        row, heading = table.add_row(), bool(select(cells[0], "ancestor::thead"))
        row._tr.get_or_add_trPr().extend([element("cantSplit"), *([element("tblHeader")] if heading else [])])
        if has_class(node, "signatures") and not heading:
            row.height = Pt(34)
        places, column = list(row.cells), 0
        for source in cells:
            cell = places[column].merge(places[column + span(source) - 1]) if span(source) > 1 else places[column]
            _set_share(cell._tc.tcPr.tcW, sum(widths[column : column + span(source)]) / room)
            column += span(source)
            _fill_cell(cell, source, bookmarks, tiles)
            cell.paragraphs[0].paragraph_format.keep_with_next = heading or keep or None
            if heading or has_class(node, "signatures"):
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            elif any(has_class(other, "equation") for other in cells):
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
    document.add_paragraph(style="After Table")


def _set_share(width: Any, share: float) -> None:
    """State a width as a share, so that the table also fits between a host document's margins."""
    width.attrib.update({qn("w:type"): "pct", qn("w:w"): str(round(5000 * share))})


def _fill_cell(cell: Any, source: Element, bookmarks: Bookmarks, tiles: bool) -> None:
    classes = {*source.get("class", "").split(), *select(source, "..")[0].get("class", "").split()}
    large, paragraph = tiles and "chain" not in classes, cell.paragraphs[0]
    paragraph._p.style = "TableText"
    if "n" in classes:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    elif (before := source.getprevious()) is not None and has_class(before, "n"):
        paragraph.paragraph_format.left_indent = Pt(GAP)
    if large and source.getnext() is not None:
        cell._tc.get_or_add_tcPr().append(element("tcBorders", border("right", "FFFFFF", 24)))
    if fill := WASH if large else next((fill for name, fill in _FILLS.items() if name in classes), None):
        cell._tc.get_or_add_tcPr().append(shading(fill))
    marks = {"tile": large, "strong": bool(classes & _FILLS.keys()), "reversed": "high" in classes}
    Line(paragraph, bookmarks).fill(source, frozenset(mark for mark, on in marks.items() if on))
