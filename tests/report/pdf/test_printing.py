"""Each PDF engine. scripts/check-pdfs checks the accessibility of every whole example."""

import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pypdf
import pytest

from relgrowth_compile.report.rendering import Publication
from tests.support import derived, program, write

pytestmark = pytest.mark.filterwarnings("ignore:.*sRGB2014.icc")  # WeasyPrint leaves its color profile open.

# The text runs over the first page, so the block must displace some, and that moves the later headings.
DOCUMENT = """
{% from "markings.html" import designation %}{% from "parts.html" import title_block, head, row, ref %}
{{ title_block(settings, title, subject, [], logo) }}
<table class="tiles" role="presentation"><tr><td><strong>80%</strong><br>planned</td><td>70%</td></tr></table>
<h2 id="first">First</h2>
{% for line in range(60) %}<p>Line {{ line }} of the text.</p>{% endfor %}
{{ designation(settings.markings) }}
<h2 id="second">Second</h2>
<ul><li>An <em>item</em> in {{ ref("phases") }}</li></ul>
<table id="phases"><caption>Phases</caption>{{ head(["Phase"], ["Length", "Lag"]) }}
<tbody>{{ row("DT", ["<b></b>" | safe, "5"]) }}
{% for name in range(40) %}{{ row(name, ["7", "6"]) }}{% endfor %}</tbody></table>
<table>{{ head(["Revision", "Date", "Change"]) }}<tbody>{{ row("A", ["May", "New"]) }}</tbody></table>
<h3 id="third" class="new-page">Third</h3>
<figure><img src="{{ logo }}" alt="A rising step"><figcaption>The emblem</figcaption></figure>
<nav aria-label="Contents"></nav>
"""
HEADINGS = ["D.1 First", "D.2 Second", "D.2.1 Third"]


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    return write(tmp_path_factory.mktemp("house") / "document.html", DOCUMENT).parent


@pytest.fixture(scope="module")
def carrier():
    return derived("carrier", {"document.pdfa": True})


@pytest.fixture(scope="module", params=["weasyprint", "typst", "browser"])
def printed(request, house, carrier):
    if request.param == "browser":
        program("chromium", "chromium-browser", "google-chrome", "microsoft-edge")
    publication = Publication(carrier, house, engine=request.param)
    path = write(house.parent / f"{request.param}.pdf", publication.write("pdf"))
    command = [program("pdftotext"), "-layout", path, "-"]
    text = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    pages = [[" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in text.split("\f")[:-1]]
    return SimpleNamespace(engine=request.param, publication=publication, path=path, pages=pages)


def test_every_page_has_its_banners_header_and_number(printed, carrier):
    assert len(printed.pages) >= 3
    for number, lines in enumerate(printed.pages, start=1):
        assert lines[0] == lines[-1] == carrier.plan.document.markings.banner and lines[-2] == f"D-{number}"
        assert (f"revision {carrier.plan.program.revision}" in lines[1]) == (number > 1)


def test_the_contents_and_bookmarks_lead_to_the_headings(printed):
    actual = {line: number for number, lines in enumerate(printed.pages, start=1) for line in lines if line in HEADINGS}
    assert all(f"{heading} D-{actual[heading]}" in printed.pages[-1] for heading in HEADINGS)
    pdf = pypdf.PdfReader(printed.path)
    _title, (first, second, (third,)) = pdf.outline
    assert {mark.title: pdf.get_destination_page_number(mark) + 1 for mark in (first, second, third)} == actual


def test_the_designation_block_is_at_the_foot_of_a_full_first_page(printed):
    first = printed.pages[0]
    start = next(index for index, line in enumerate(first) if line.startswith("Controlled by"))
    assert re.fullmatch(r"Line \d\d of the text.", first[start - 1]) and first[-3].startswith("POC")
    assert not any("Line" in line for line in first[start:])
    lines = [line for page in printed.pages for line in page if line.startswith("Line")]
    assert lines == [f"Line {number} of the text." for number in range(60)]


def test_there_is_no_accessibility_error(printed):
    ran = subprocess.run([Path(sys.executable).with_name("outloud"), printed.path], capture_output=True, text=True)
    assert ran.returncode == 0 and " 0 error(s)" in ran.stdout, ran.stdout + ran.stderr
    assert "PAG-001" not in ran.stdout  # The banners are artifacts.


def test_a_table_that_crosses_pages_is_tagged_as_one(printed):
    def tags(element):
        kids = element.get("/K", [])
        children = [kid.get_object() for kid in (kids if isinstance(kids, list) else [kids])]
        return [element.get("/S"), *(tag for child in children if isinstance(child, dict) for tag in tags(child))]

    found = tags(pypdf.PdfReader(printed.path).root_object["/StructTreeRoot"])
    assert sum(page.count("Phase Length Lag") for page in printed.pages) == 2
    assert (found.count("/Table"), found.count("/TR")) == (2, 42 + 2)


def test_a_browser_gives_no_pdfa_and_the_user_is_told(printed):
    pdf, by_browser = pypdf.PdfReader(printed.path), printed.engine == "browser"
    assert (b"pdfaid:part" not in pdf.root_object["/Metadata"].get_data()) == by_browser
    assert [warning.code for warning in printed.publication.pdf_warnings("plan.yaml")] == ["not-pdfa"] * by_browser
    assert ("printed by the browser" in printed.publication.printed.notice) == by_browser
    if printed.engine == "weasyprint":
        pictures = [picture.get_object() for picture in pdf.pages[0]["/Resources"]["/XObject"].values()]
        assert {picture["/Interpolate"].value for picture in pictures if picture["/Subtype"] == "/Image"} == {False}
