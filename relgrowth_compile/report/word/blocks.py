"""A page's headings, paragraphs, lists, figures and contents, as Word's own."""

import base64
import io
from contextlib import suppress
from dataclasses import dataclass, field

from docx.document import Document
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.image.exceptions import UnrecognizedImageError
from docx.shared import Pt
from docx.text.paragraph import Paragraph

from relgrowth_compile.report.pages.page import Element, Page, has_class, select, text_of
from relgrowth_compile.report.word.inline import Line
from relgrowth_compile.report.word.markup import Bookmarks, add_field, element, set_numbering
from relgrowth_compile.report.word.styles import new_list
from relgrowth_compile.report.word.tables import add_table

_BLOCKS = {"p", "ul", "ol", "table", "figure", "figcaption", "img", "pre", "blockquote", "hr", "nav"}
_BLOCKS |= {"h1", "h2", "h3", "h4", "h5", "h6", "div", "section", "article", "header", "footer", "aside", "style"}
_STYLE_OF_CLASS = {
    "lead": "Lead",
    "subject": "Subtitle",
    "note": "Note",
    "statement": "Note",
    "kicker": "Note",
    "issue": "Note",
}
_LOGO_HEIGHT = 44.0


@dataclass
class BlockWriter:
    document: Document
    page: Page
    room: float
    """The width of the text, in points."""
    bookmarks: Bookmarks = field(default_factory=Bookmarks)
    _new_page: bool = False
    _lists: list[int] = field(default_factory=list)
    _item_begun: bool = True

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
            case "p":
                named = (style for name, style in _STYLE_OF_CLASS.items() if has_class(node, name))
                self.children(node, next(named, style))
                if has_class(node, "intro"):
                    self.document.paragraphs[-1].paragraph_format.keep_with_next = True
            case "ul" | "ol":
                self._contents(node) if select(node, "parent::nav") else self._list(node)
            case "table":
                self._table(node)
            case "img":
                self._picture(node)
            case "figcaption":
                self._line("Caption").fill(node)
            case "pre":
                self._line(style).paragraph.add_run("".join(map(str, node.itertext())).rstrip()).font.name = "Consolas"
            case "blockquote":
                self.children(node, "Quote")
            case _ if node.tag != "style" and not has_class(node, "designation"):
                self.children(node, style)

    def _line(self, style: str | None) -> Line:
        paragraph = self.document.add_paragraph(style=style or ("List Paragraph" if self._lists else None))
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
        if level in (1, 2) and not select(node, "span[@class='number']"):
            set_numbering(line.paragraph._p, 0)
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
        """List this document's sections. A TOC field would list the whole TEMP's, once the appendix is put in it."""
        appendix = self.page.settings.appendix
        for link in select(node, "li/a"):
            deep, name = (
                bool(select(link, "parent::li[@class='under-h3']")),
                self.bookmarks.name(link.get("href", "")[1:]),
            )
            paragraph = self._line(f"toc {1 + deep}").paragraph
            layout = paragraph.paragraph_format
            layout.left_indent = Pt(32 * deep)
            layout.tab_stops.add_tab_stop(Pt(32 + 38 * deep))
            layout.tab_stops.add_tab_stop(Pt(self.room), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
            number = link[0].text or ""
            paragraph.add_run(
                f"{number}\t{text_of(link).removeprefix(number).strip()}\t{f'{appendix}-' * bool(appendix)}"
            )
            add_field(paragraph, rf"PAGEREF {name} \h", "")
            paragraph._p.append(element("hyperlink", *(run._r for run in paragraph.runs), anchor=name))

    def _table(self, node: Element) -> None:
        for caption in select(node, "caption"):
            line = self._line("Caption")
            line.paragraph.paragraph_format.keep_with_next = True
            line.fill(caption)
        add_table(
            self.document, node, self.room, self.bookmarks, bool(select(node, "parent::*[@class='scroll whole']"))
        )

    def _picture(self, node: Element) -> None:
        key, paragraph = node.get("data-chart"), self._line("Figure").paragraph
        if key:
            _add_picture(paragraph, self.page.picture(key, "png"), node.get("alt", ""), width=Pt(self.room))
            return
        with suppress(ValueError, UnrecognizedImageError):
            content = base64.b64decode(node.get("src", "").partition(",")[2])
            size = {"height": Pt(_LOGO_HEIGHT)} if has_class(node, "logo") else {}
            return _add_picture(paragraph, content, node.get("alt", ""), **size)
        paragraph.add_run(node.get("alt", ""))


def _add_picture(paragraph: Paragraph, content: bytes, description: str, **size: Pt) -> None:
    picture = paragraph.add_run().add_picture(io.BytesIO(content), **size)
    picture._inline.docPr.set("descr", description)
