"""The document's paper, header, footer and properties."""

import io
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Inches, Mm, Pt

from relgrowth_compile.formatting import day
from relgrowth_compile.report.office import file_time, repacked
from relgrowth_compile.report.pages.page import Page, select, text_of
from relgrowth_compile.report.word.blocks import BlockWriter
from relgrowth_compile.report.word.markup import add_field, element
from relgrowth_compile.report.word.reference import apply_reference
from relgrowth_compile.report.word.styles import define_styles
from relgrowth_compile.version import __version__

_PAPERS = {"letter": (Inches(8.5), Inches(11)), "a4": (Mm(210), Mm(297))}
_DESIGNATION_WIDTH = 238


def to_docx(page: Page) -> bytes:
    document = docx.Document()
    section: Any = document.sections[0]
    section.page_width, section.page_height = _PAPERS[page.settings.page_size]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(1)
    section.header_distance = section.footer_distance = Inches(0.35)
    define_styles(document, page.settings.appendix)
    if page.reference_docx:
        apply_reference(document, page.reference_docx)
    room = (section.page_width - section.left_margin - section.right_margin) / Pt(1)
    BlockWriter(document, page, room).children(page.body)
    section.different_first_page_header_footer = True
    for first, header, footer in (
        (True, section.first_page_header, section.first_page_footer),
        (False, section.header, section.footer),
    ):
        _header(header, page, room, first)
        _footer(footer, page, room, first)
    _describe(document, page)
    stream = io.BytesIO()
    document.save(stream)
    return repacked(stream.getvalue())


def _header(header: Any, page: Page, room: float, first: bool) -> None:
    line = header.paragraphs[0]
    if page.banner:
        line.insert_paragraph_before(page.banner, "Banner")
    if not first:
        line.paragraph_format.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
        line.add_run(f"{page.running_title}\t{day(page.day) if page.day else ''}")


def _footer(footer: Any, page: Page, room: float, first: bool) -> None:
    line, appendix = footer.paragraphs[0], page.settings.appendix
    for entry in select(page.body, ".//div[@class='designation']/p") if first else ():
        block = line.insert_paragraph_before(text_of(entry), "Designation")
        block.paragraph_format.left_indent = Pt(room - _DESIGNATION_WIDTH)
    line.paragraph_format.tab_stops.add_tab_stop(Pt(room), WD_TAB_ALIGNMENT.RIGHT)
    line.add_run(f"\t{appendix}-" if appendix else "\tPage ")
    add_field(line, "PAGE", "1")
    if page.banner:
        footer.add_paragraph(page.banner, "Banner")


def _describe(document: Document, page: Page) -> None:
    facts = document.core_properties
    facts.title, facts.author, facts.language = page.title[:255], page.settings.organization or "", "en-US"
    facts.comments, facts.last_modified_by = f"relgrowth-compile {__version__}", ""
    facts.created = facts.modified = file_time(page.day)
    package, settings = document.part.package, document.settings.element
    for key in [key for key, link in package.rels.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del package.rels[key]
    # Only Word knows on which page it will put each section, so it is asked to fill in the contents.
    compatibility = settings.xpath("w:compat")[0]
    compatibility.addprevious(element("updateFields", val="true"))
    uri = "http://schemas.microsoft.com/office/word"
    compatibility[:] = [element("compatSetting", name="compatibilityMode", uri=uri, val=15)]
