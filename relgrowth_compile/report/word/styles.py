"""The document's styles: its own, or those of a reference document."""

import copy
import io
import zipfile
from typing import Any, NamedTuple

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import nsmap, qn
from docx.oxml.parser import parse_xml
from docx.shared import Pt, RGBColor, Twips
from lxml import etree

from relgrowth_compile.report.word.markup import ACCENT, INK, QUIET, RULE, WASH, border, element, shading
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import file_error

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
    "Notice": _Look(10, 6, 8, INK, True),
    "Figure": _Look(10, 6, 0, keep_with_next=True),
    "Table Text": _Look(8.5, 2, 2),
    "After Table": _Look(5),
    "toc 1": _Look(9.5, 1, 1),
    "toc 2": _Look(9.5, 1, 1, QUIET),
    "Header": _Look(8.5, color=QUIET),
    "Footer": _Look(8.5, color=QUIET),
    "Banner": _Look(10, 3, 3, "000000", True),
    "Banner Note": _Look(8.5, 0, 6, QUIET),
    "Designation": _Look(8.5),
}


def define_styles(document: Document) -> None:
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
    styles["Table Text"].font.name = "Arial"  # A host document's font could be too wide for the columns.
    for name in ("Banner", "Banner Note"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    box = element("pBdr", *(border(side, INK, 8, 3) for side in ("top", "left", "bottom", "right")))
    styles["Notice"].element.pPr.spacing.addprevious(box)
    for name in ("toc 1", "toc 2"):
        rules = element("pBdr", border("bottom", RULE, 2), border("between", RULE, 2))
        styles[name].element.pPr.spacing.addprevious(rules)
    styles.add_style("Quiet", WD_STYLE_TYPE.CHARACTER).font.color.rgb = RGBColor.from_string(QUIET)
    key = styles.add_style("Key Figure", WD_STYLE_TYPE.CHARACTER).font
    key.size, key.bold, key.color.rgb = Pt(15), True, RGBColor.from_string(ACCENT)
    _define_table(styles.add_style(TABLE_STYLE, WD_STYLE_TYPE.TABLE).element)


def _define_table(style: Any) -> None:
    margins = (element(side, w=round(20 * CELL_MARGIN), type="dxa") for side in ("left", "right"))
    rules = element("tblBorders", border("bottom", RULE), border("insideH", RULE))
    header = element("tcPr", element("tcBorders", border("bottom", INK, 6)), shading(WASH))
    style.append(element("tblPr", rules, element("tblCellMar", *margins)))
    style.append(element("tblStylePr", element("rPr", element("b")), header, type="firstRow"))


_TAKEN = "w:pPr | w:rPr | w:tblPr | w:trPr | w:tcPr | w:tblStylePr"
_WIDEST_MARGIN = 2880


def apply_reference(document: Document, file: Attachment) -> None:
    """Take the reference's fonts, colors and side margins, and each style that has the name of one of ours."""
    styles, theme, body = _parts(file)
    if styles.tag != qn("w:styles"):
        message = "this is a Strict Open XML document, whose styles cannot be read"
        raise file_error(file.label, "reference-docx", message, "save it as an ordinary Word document")
    own = document.styles.element
    for defaults in styles.findall(qn("w:docDefaults")):
        own.replace(own.find(qn("w:docDefaults")), copy.deepcopy(defaults))
    for font in own.xpath("w:style[@w:styleId='TableText']/w:rPr/w:rFonts"):  # Tables take the house font too.
        font.getparent().remove(font)
    by_name = {_name(style): style for style in styles.findall(qn("w:style"))}
    for style in own.findall(qn("w:style")):
        if (theirs := by_name.get(_name(style))) is not None:
            _restyle(style, theirs)
    if theme is not None:
        _retheme(document, theme)
    for margins in body.findall(".//w:sectPr/w:pgMar", nsmap)[-1:]:
        for side in ("left", "right"):
            if (size := margins.get(qn(f"w:{side}"), "")).isdecimal() and len(size) < 6:
                setattr(document.sections[0], f"{side}_margin", Twips(min(int(size), _WIDEST_MARGIN)))


def _parts(file: Attachment) -> tuple[Any, Any, Any]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:

            def part(name: str) -> Any:
                if archive.getinfo(name).file_size > 4 * limits.ATTACHMENT_BYTES:
                    raise ValueError("too large")
                tree = parse_xml(archive.read(name))
                if tree.getroottree().docinfo.doctype:  # type: ignore[attr-defined]
                    raise ValueError("Word writes no DTD")
                return tree

            themes = [part(name) for name in archive.namelist() if name == "word/theme/theme1.xml"]
            return part("word/styles.xml"), next(iter(themes), None), part("word/document.xml")
    except Exception as error:  # A damaged file can raise nearly anything, from zipfile, zlib or lxml.
        message = "this is not a Word document that can be read, or it is too large"
        raise file_error(file.label, "reference-docx", message, "save an empty document with your styles") from error


def _name(style: Any) -> tuple[str, str]:
    return style.get(qn("w:type"), ""), "".join(style.xpath("w:name/@w:val")).lower()


def _restyle(style: Any, theirs: Any) -> None:
    """Give a style another's look, but not its numbering or tab stops, on which our layout depends."""
    for old in style.xpath(_TAKEN):
        style.remove(old)
    style.extend(copy.deepcopy(look) for look in theirs.xpath(_TAKEN))
    for foreign in style.xpath("w:pPr/w:numPr | w:pPr/w:tabs"):
        foreign.getparent().remove(foreign)


def _retheme(document: Document, theirs: Any) -> None:
    part = document.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme = etree.fromstring(part.blob)
    for name in ("clrScheme", "fontScheme"):
        old, new = (tree.find(f"a:themeElements/a:{name}", nsmap) for tree in (theme, theirs))
        if old is not None and new is not None:
            old[:] = list(new)
    part._blob = etree.tostring(theme, xml_declaration=True, encoding="UTF-8", standalone=True)
