import io
import re
import zipfile
from functools import cache

import docx
import pypdf
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Inches, Pt

from relgrowth_compile import InputError, compile_plan, load_plan, render
from relgrowth_compile.report.pages.page import select
from relgrowth_compile.report.rendering import Publication
from tests.support import EXAMPLES, HOSTILE, convert, derived, write


@cache
def appendix():
    publication = Publication(derived("carrier", {"rationale.growth.model": HOSTILE}))
    return publication.page, publication.write("docx")


def test_it_shares_its_wording_with_the_page():
    page, content = appendix()
    text = re.sub(r"\s", "", "".join(docx.Document(io.BytesIO(content)).element.xpath("//w:t/text()")))
    parts = select(page.body, ".//p[not(parent::*[@class='designation'])] | .//td | .//th | .//caption | .//figcaption")
    assert len(parts) > 500
    assert [part for part in parts if re.sub(r"\s", "", "".join(part.itertext())) not in text] == []


def test_it_uses_words_own_styles_fields_and_descriptions():
    page, content = appendix()
    document = docx.Document(io.BytesIO(content))
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert [styles[text] for text in ("Reliability Growth Plan", "Risk matrix", "Symbols")] == [
        "Title",
        "Heading 1",
        "Heading 2",
    ]
    assert {table.style.name for table in document.tables} == {"Plan Table"}
    fields = document.element.xpath("//w:instrText/text()")
    assert sum("SEQ Figure" in field for field in fields) == len(page.charts) == len(document.inline_shapes) - 1
    targets = {field.split()[1] for field in fields if "REF" in field}
    assert targets and targets <= set(document.element.xpath("//w:bookmarkStart/@w:name"))
    assert all(picture._inline.docPr.get("descr") for picture in document.inline_shapes)
    assert min(part.image.px_width for part in document.part.package.image_parts if part.image.px_width > 900) == 1950


def test_libreoffice_lays_it_out_with_banners_and_numbers():
    pdf = pypdf.PdfReader(convert(write("carrier.docx", appendix()[1]), "pdf"))
    pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
    assert all(text.count("SAMPLE MARKING") == 2 and f"D-{number}" in text for number, text in enumerate(pages, 1))
    assert "Controlled by" in pages[0] and "Controlled by" not in pages[1]
    matrix = next(number for number, text in enumerate(pages, 1) if "D.8 Risk matrix Of the" in text)
    assert re.search(rf"Risk matrix[. ]+D-{matrix} ", pages[1])


def test_a_reference_document_gives_its_looks_and_nothing_else():
    house = docx.Document()
    house.styles["Heading 1"].font.size, house.sections[0].left_margin = Pt(19), Inches(1.5)
    house.add_paragraph("House text")
    house.part.relate_to("https://example.invalid/a.dotm", RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    house.save("house.docx")
    path = write("plan.yaml", EXAMPLES["avionics"].read_text("utf-8") + "document: {reference_docx: house.docx}")
    content = render(compile_plan(load_plan(path)), "docx")
    document, archive = docx.Document(io.BytesIO(content)), zipfile.ZipFile(io.BytesIO(content))
    assert (document.styles["Heading 1"].font.size, document.sections[0].left_margin) == (Pt(19), Inches(1.5))
    assert document.styles["Heading 1"].element.xpath("w:pPr/w:numPr/w:numId")
    assert not any(re.search(b"House text|example.invalid", archive.read(name)) for name in archive.namelist())
    write("house.docx", b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match="reference-docx"):
        render(compile_plan(load_plan(path)), "docx")


def test_narrative_keeps_its_lists_links_and_code():
    story = "# Use\n\n3. one\n   - inner\n4. two\n\n> [a link](https://example.invalid/a)\n\n    code\n\n---\n"
    document = docx.Document(io.BytesIO(render(derived("avionics", {"document.narrative.system": story}), "docx")))
    found = {paragraph.text: paragraph for paragraph in document.paragraphs}
    one, inner, two = (found[text]._p.pPr.numPr.numId.val for text in ("one", "inner", "two"))
    assert one == two != inner
    assert found["a link"].hyperlinks[0].url == "https://example.invalid/a" and "code" in found
