"""A page as a Word file."""

import io
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.shared import Inches, Mm, Pt

from relgrowth_compile.formatting import day
from relgrowth_compile.report.office import file_time, repacked
from relgrowth_compile.report.pages.page import Page, select, text_of
from relgrowth_compile.report.word.blocks import BlockWriter
from relgrowth_compile.report.word.markup import add_field, element
from relgrowth_compile.report.word.styles import apply_reference, define_styles
from relgrowth_compile.version import __version__

_PAPERS = {"letter": (Inches(8.5), Inches(11)), "a4": (Mm(210), Mm(297))}


def to_docx(page: Page) -> bytes:
    """Write one section only: in a merge, a section break would give our paper and margins to the host's pages."""
    document = new_document(page)
    section: Any = document.sections[0]
    section.page_width, section.page_height = _PAPERS[page.settings.page_size]
    section.left_margin = section.right_margin = section.top_margin = Inches(1)
    section.bottom_margin = Inches(0.85)
    section.header_distance = section.footer_distance = Inches(0.35)
    define_styles(document)
    if page.reference_docx:
        apply_reference(document, page.reference_docx)
    room = (section.page_width - section.left_margin - section.right_margin) / Pt(1)
    BlockWriter(document, page, room).children(page.body)
    mark_text(document, page)
    for first in document.element.xpath("(//w:p)[1]"):  # In a host document, the appendix starts a page.
        first.get_or_add_pPr().pageBreakBefore_val = True
    add_headers_and_footers(section, page, room)
    stream = io.BytesIO()
    document.save(stream)
    return repacked(stream.getvalue())


_DESIGNATION_WIDTH = 238
"""Points."""


def add_headers_and_footers(section: Any, page: Page, room: float) -> None:
    section.different_first_page_header_footer = True
    for header in (section.first_page_header, section.header):
        if page.banner:
            header.paragraphs[0].insert_paragraph_before(page.banner, "Banner")
    line = section.header.paragraphs[-1]
    line.paragraph_format.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
    line.add_run(f"{page.running_title}\t{day(page.day) if page.day else ''}")
    for footer in (section.first_page_footer, section.footer):
        line = footer.paragraphs[0]
        line.paragraph_format.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
        line.add_run(f"\t{page.settings.appendix}-" if page.settings.appendix else "\tPage ")
        add_field(line, "PAGE", "1")
        if page.banner:
            footer.add_paragraph(page.banner, "Banner")


def mark_text(document: Document, page: Page) -> None:
    """Open and close the text with the banner, and pin the designation indicator to the foot of the first page."""
    body: Any = document.element.body
    if page.banner:
        name = f"Appendix {page.settings.appendix}" if page.settings.appendix else "this document"
        scope = document.add_paragraph(f"This marking applies to every page of {name}.", "Banner Note")
        body[:0] = [document.add_paragraph(page.banner, "Banner")._p, scope._p]
        for last in document.paragraphs[-1:]:
            last.paragraph_format.keep_with_next = True
        end = document.add_paragraph(f"End of {name}", "Banner Note").paragraph_format
        end.space_before, end.space_after, end.keep_with_next = Pt(8), Pt(0), True
        document.add_paragraph(page.banner, "Banner")
    lines = select(page.body, ".//div[@class='designation']/p")
    body[1:1] = [_at_foot(document.add_paragraph(text_of(line), "Designation")._p) for line in lines]


def _at_foot(paragraph: Any) -> Any:
    """Put a paragraph in a frame at the lower right of its page. Neighbors with equal frames share one."""
    place = {"hAnchor": "margin", "vAnchor": "margin", "xAlign": "right", "yAlign": "bottom"}
    paragraph.pPr.append(element("framePr", w=20 * _DESIGNATION_WIDTH, vSpace=120, wrap="notBeside", **place))
    return paragraph


_NEEDLESS_PARTS = ("/thumbnail", "/extended-properties", "/stylesWithEffects", "/customXml")
"""These would describe python-docx's template: its picture, its count of pages, and a second copy of its styles."""


def new_document(page: Page) -> Document:
    document = docx.Document()
    for links in (document.part.package.rels, document.part.rels):
        for key in [key for key, link in links.items() if link.reltype.endswith(_NEEDLESS_PARTS)]:
            del links[key]
    styles: Any = document.styles.element
    for gallery in styles.xpath("w:style[@w:type='table'][w:tblStylePr]"):  # Word has these built in.
        styles.remove(gallery)
    _describe(document.core_properties, page)
    compatibility = document.settings.element.xpath("w:compat")[0]
    # Only Word knows on which page it will put each section, so it is asked to fill in the contents.
    if page.body.find(".//nav") is not None:
        compatibility.addprevious(element("updateFields", val="true"))
    uri = "http://schemas.microsoft.com/office/word"
    compatibility[:] = [element("compatSetting", name="compatibilityMode", uri=uri, val=15)]
    return document


def _describe(facts: Any, page: Page) -> None:
    facts.title, facts.author = page.title[:255], (page.settings.organization or "")[:255]
    # The last editor is already empty. Do not set it: importing docxcompose changes the namespace of that property.
    facts.comments, facts.language = f"relgrowth-compile {__version__}", "en-US"
    facts.created = facts.modified = file_time(page.day)
