"""The document's styles and numbered lists."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from relgrowth_compile.report.word.markup import ACCENT, INK, QUIET, RULE, WASH, border, element, set_numbering, shading

TABLE_STYLE = "Plan Table"
CELL_MARGIN = 4.0
"""Points."""


class _Look(NamedTuple):
    size: float
    before: float = 0
    after: float = 0
    color: str | None = None
    bold: bool = False
    keep_with_next: bool = False


_LOOKS = {
    "Normal": _Look(10, 0, 6),
    "Title": _Look(22, 0, 0, ACCENT, True, True),
    "Subtitle": _Look(14, 0, 0, INK, False, True),
    "Heading 1": _Look(14, 16, 5, ACCENT, True, True),
    "Heading 2": _Look(11.5, 12, 3, ACCENT, True, True),
    "Heading 3": _Look(10, 9, 2, ACCENT, True, True),
    "Heading 4": _Look(10, 6, 2, ACCENT, True, True),
    "Caption": _Look(9, 6, 6, INK),
    "Lead": _Look(11, 0, 6),
    "Note": _Look(9, 0, 4, QUIET),
    "Figure": _Look(10, 6, 0, keep_with_next=True),
    "Table Text": _Look(8.5, 2, 2),
    "After Table": _Look(5),
    "toc 1": _Look(10, 2),
    "toc 2": _Look(10, 0, 0, QUIET),
    "Header": _Look(8.5, color=QUIET),
    "Footer": _Look(8.5, color=QUIET),
    "Banner": _Look(10, 3, 3, "000000", True),
    "Designation": _Look(8.5),
}


def define_styles(document: Document, appendix: str | None) -> None:
    styles: Any = document.styles
    for name, look in _LOOKS.items():
        style = (
            styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name.startswith("toc"))
        )
        for old in style.element.xpath(
            "w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing | w:pPr/w:numPr"
        ):
            old.getparent().remove(old)
        if name != "Normal":
            style.base_style = styles["Normal"]
        font, layout = style.font, style.paragraph_format
        font.size, font.bold, font.color.rgb = (
            Pt(look.size),
            look.bold or None,
            look.color and RGBColor.from_string(look.color),
        )
        layout.space_before, layout.space_after, layout.keep_with_next = (
            Pt(look.before),
            Pt(look.after),
            look.keep_with_next,
        )
    styles["Normal"].font.name, styles["Normal"].paragraph_format.line_spacing = "Arial", 1.0
    styles["Banner"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles.add_style("Quiet", WD_STYLE_TYPE.CHARACTER).font.color.rgb = RGBColor.from_string(QUIET)
    key = styles.add_style("Key Figure", WD_STYLE_TYPE.CHARACTER).font
    key.size, key.bold, key.color.rgb = Pt(15), True, RGBColor.from_string(ACCENT)
    _define_table(styles.add_style(TABLE_STYLE, WD_STYLE_TYPE.TABLE).element)
    _number_headings(document, f"{appendix}." if appendix else "")


def _define_table(style: Any) -> None:
    margins = (element(side, w=round(20 * CELL_MARGIN), type="dxa") for side in ("left", "right"))
    rules = element("tblBorders", border("bottom", RULE), border("insideH", RULE))
    header = element("tcPr", element("tcBorders", border("bottom", INK, 6)), shading(WASH))
    style.append(element("tblPr", rules, element("tblCellMar", *margins)))
    style.append(element("tblStylePr", element("rPr", element("b")), header, type="firstRow"))


def _number_headings(document: Document, prefix: str) -> None:
    styles = [document.styles[f"Heading {level}"] for level in (1, 2)]
    levels = [
        _level(index, "decimal", prefix + text, 0, 26 + 6 * index + 7 * len(prefix), style.style_id)
        for index, (style, text) in enumerate(zip(styles, ("%1", "%1.%2"), strict=True))
    ]
    number = _add_list(document, levels)
    for index, style in enumerate(styles):
        set_numbering(style.element, number, index)


def new_list(document: Document, ordered: bool, depth: int, start: int) -> int:
    """Define a list of bullets or numbers, and return its id."""
    kind, text = ("decimal", "%1.") if ordered else ("bullet", "•")
    return _add_list(document, [_level(0, kind, text, 18 * depth + 4, 16, start=start)])


def _level(index: int, kind: str, text: str, left: int, hang: int, style: str = "", start: int = 1) -> Any:
    return element(
        "lvl",
        element("start", val=start),
        element("numFmt", val=kind),
        *([element("pStyle", val=style)] if style else []),
        element("lvlText", val=text),
        element("lvlJc", val="left"),
        element("pPr", element("ind", left=20 * (left + hang), hanging=20 * hang)),
        ilvl=index,
    )


def _add_list(document: Document, levels: Sequence[Any]) -> int:
    numbering = document.part.numbering_part.element
    known = numbering.findall(qn("w:abstractNum"))
    number = 1 + max(int(item.get(qn("w:abstractNumId"))) for item in known)
    known[-1].addnext(
        element("abstractNum", element("multiLevelType", val="multilevel"), *levels, abstractNumId=number)
    )
    return int(numbering.add_num(number).numId)
