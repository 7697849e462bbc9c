"""A page's headings, paragraphs, lists, figures and contents, as Word's own."""

from collections.abc import Sequence
from typing import Any

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml.ns import qn
from docx.shared import Pt
from docx.text.paragraph import Paragraph
from lxml import etree

from relgrowth_compile.report.pages.page import Element, Page, has_class, select, text_of
from relgrowth_compile.report.word.inline import Line
from relgrowth_compile.report.word.markup import Bookmarks, add_field, element, set_numbering
from relgrowth_compile.report.word.pictures import add_picture
from relgrowth_compile.report.word.tables import add_table


class HeadingNumbers:
    """Numbers that stay D.1 and D.1.1 in a host document, whatever numbers the host gives its own headings.

    A merge puts the host's heading styles in place of ours, so each heading names its list itself. A merge also joins
    the lists of two styles of one name, so our heading styles only inherit theirs, for headings that an author adds.
    """

    def __init__(self, document: Document, appendix: str | None) -> None:
        prefix = f"{appendix}." if appendix else ""
        styles: Any = document.styles
        bases = [styles.add_style(f"Section Number {level}", WD_STYLE_TYPE.PARAGRAPH) for level in (1, 2)]
        levels = [
            _level(index, "decimal", prefix + text, 0, 26 + 6 * index + 7 * len(prefix), base.style_id)
            for index, (base, text) in enumerate(zip(bases, ("%1", "%1.%2"), strict=True))
        ]
        self._numbered, self._plain = _add_list(document, levels), _add_list(document, [_level(0, "none", "", 0, 0)])
        for index, base in enumerate(bases):
            base.base_style, base.hidden, styles[f"Heading {index + 1}"].base_style = styles["Normal"], True, base
            set_numbering(base.element, self._numbered, index)

    def apply(self, heading: Paragraph, level: int, numbered: bool) -> None:
        set_numbering(heading._p, *((self._numbered, level - 1) if numbered else (self._plain, 0)))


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
        element("suff", val="tab" if text else "nothing"),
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


_NUMBER_WIDTHS = (34, 42)
"""Points, for a section and a subsection."""


def depth_of(link: Element) -> int:
    return len(select(link, "parent::li[@class='under-h3']"))


def add_entry(paragraph: Paragraph, link: Element, bookmarks: Bookmarks, room: float) -> None:
    """Write one line, whose numbers are fields.

    Only the word processor knows the page, so that field is empty until it is updated. It has no appendix letter and no
    leader before it, which would stand alone until then, and the letter would be wrong on a host document's pages.
    """
    name, depth = bookmarks.name(link.get("href", "")[1:]), depth_of(link)
    layout = paragraph.paragraph_format
    layout.tab_stops.add_tab_stop(Pt(_NUMBER_WIDTHS[0]))
    if depth:
        layout.tab_stops.add_tab_stop(Pt(sum(_NUMBER_WIDTHS)))
        paragraph.add_run("\t")
    layout.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
    if number := "".join(span.text or "" for span in select(link, "span[@class='number']")):
        add_field(paragraph, rf"REF {name} \r \h", number)
    paragraph.add_run(f"\t{text_of(link).removeprefix(number).strip()}\t")
    add_field(paragraph, rf"PAGEREF {name} \h", None)
    paragraph._p.append(element("hyperlink", *(run._r for run in paragraph.runs), anchor=name))


_BLOCKS = {"p", "ul", "ol", "table", "figure", "figcaption", "img", "pre", "blockquote", "hr", "nav"}
_BLOCKS |= {"h1", "h2", "h3", "h4", "h5", "h6", "div", "section", "article", "header", "footer", "aside", "style"}
_STYLE_OF_CLASS = {
    "lead": "Lead",
    "subject": "Subtitle",
    "note": "Note",
    "statement": "Note",
    "kicker": "Note",
    "issue": "Note",
    "what-if": "Notice",
}


class BlockWriter:
    def __init__(self, document: Document, page: Page, room: float) -> None:
        """`room` is the width of the text, in points."""
        self.document, self.page, self.room = document, page, room
        self.bookmarks = Bookmarks(etree.tostring(page.body))
        self._headings = HeadingNumbers(document, page.settings.appendix)
        self._style_ids = {style.name: style.style_id for style in document.styles}
        self._lists: list[int] = []
        self._logo: Element | None = None
        self._new_page, self._item_begun = False, True

    def children(self, node: Element, style: str | None = None) -> None:
        """Write what a container holds. Text that lies loose in it becomes a paragraph."""
        line = None
        for part in (node.text, *(piece for child in node for piece in (child, child.tail))):
            if isinstance(part, Element) and part.tag in _BLOCKS:
                line = None
                self._block(part, style)
            elif isinstance(part, Element):
                line = line or self._line(style)
                line.add(part)
            elif part and (line or part.strip()):
                line = line or self._line(style)
                line.write(part)

    def _block(self, node: Element, style: str | None) -> None:
        self._new_page |= has_class(node, "front") or has_class(node, "new-page")
        match node.tag:
            case "h1" | "h2" | "h3" | "h4" | "h5" | "h6":
                self._heading(node)
            case "p" | "div" if has_class(node, "equation"):
                self._line(style).fill(node)
            case "p":
                named = (style for name, style in _STYLE_OF_CLASS.items() if has_class(node, name))
                self.children(node, next(named, style))
                for last in self.document.paragraphs[-1:] if has_class(node, "intro") else ():
                    last.paragraph_format.keep_with_next = True
            case "ul" | "ol":
                self._contents(node) if select(node, "parent::nav") else self._list(node)
            case "table":
                self._table(node)
            case "img" if has_class(node, "logo"):  # It floats beside the paragraph that follows.
                self._logo = node
            case "img":
                add_picture(self._line("Figure").paragraph, node, self.page, self.room)
            case "figcaption":
                line = self._line("Caption")
                line.paragraph.paragraph_format.space_after = Pt(10)
                line.fill(node)
            case "pre":
                self._line(style).paragraph.add_run("".join(map(str, node.itertext())).rstrip()).font.name = "Consolas"
            case "blockquote":
                self.children(node, "Quote")
            case _ if node.tag != "style" and not has_class(node, "designation"):
                self.children(node, style)

    def _line(self, style: str | None) -> Line:
        paragraph = self.document.add_paragraph()
        if style := style or ("List Paragraph" if self._lists else None):
            paragraph._p.style = self._style_ids[style]
        if self._logo is not None:
            add_picture(paragraph, self._logo, self.page, self.room)
            self._logo = None
        if self._new_page:
            paragraph.paragraph_format.page_break_before, self._new_page = True, False
        if self._lists and not self._item_begun:
            set_numbering(paragraph._p, self._lists[-1])
            self._item_begun = True
        return Line(paragraph, self.bookmarks)

    def _heading(self, node: Element) -> None:
        level = min(int(node.tag[1]) - 1, 4)
        line = self._line(f"Heading {level}" if level else "Title")
        line.fill(node)
        if level:
            self._headings.apply(line.paragraph, level, bool(select(node, "span[@class='number']")))
        if target := node.get("id"):
            self.bookmarks.mark(line.paragraph, target)

    def _list(self, node: Element) -> None:
        start = int(first) if (first := node.get("start", "")).isdecimal() else 1
        self._lists.append(new_list(self.document, node.tag == "ol", len(self._lists), start))
        for item in select(node, "li"):
            self._item_begun = False
            self.children(item)
        self._lists.pop()

    def _contents(self, node: Element) -> None:
        for link in select(node, "li/a"):
            add_entry(self._line(f"toc {1 + depth_of(link)}").paragraph, link, self.bookmarks, self.room)

    def _table(self, node: Element) -> None:
        for caption in select(node, "caption"):
            line = self._line("Caption")
            line.paragraph.paragraph_format.keep_with_next = True
            line.fill(caption)
        add_table(self.document, node, self.room, self.bookmarks)
