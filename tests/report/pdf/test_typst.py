"""What only the Typst engine has to get right. test_printing.py has what all engines share."""

import base64
import io
import re
import subprocess
from collections import Counter
from pathlib import Path

import pymupdf
import pypdf
import pytest
from PIL import Image

from relgrowth_compile.report.pages.page import select
from relgrowth_compile.report.pdf import EngineError
from relgrowth_compile.report.rendering import Publication
from tests.support import derived, program, published, write

MARKUP = r"""#panic("x") $a$ @ref <lab> \ \u{41} [b] ] *c* _d_ `e` // f /* g ~ -- "h" = + #read("/etc/passwd")"""


def text_in(content):
    return " ".join(" ".join(page.get_text() for page in pymupdf.open(stream=content)).split())


def printed(html, css=None, changes=None):
    write("house/document.html", "{% raw %}" + html + "{% endraw %}")
    if css:
        write("house/style.css", css)
    return Publication(derived("vehicle", changes), Path("house"), engine="typst").printed


@pytest.mark.parametrize(("name", "profile"), [("vehicle", "full"), ("generator", "full"), ("carrier", "appendix")])
def test_every_character_of_the_page_is_printed_within_the_margins(name, profile):
    publication = Publication(published(name, profile).subject, profile=profile, engine="typst")
    publication.page = published(name, profile).page
    content = publication.write("pdf")
    wanted = Counter("".join("".join(publication.page.body.itertext()).split()))
    assert wanted - Counter(text_in(content).replace("ﬁ", "fi")) == Counter() and publication.pdf_warnings("") == []
    words = [word for page in pymupdf.open(stream=content) for word in page.get_text("words")]
    assert min(word[0] for word in words) > 71 and max(word[2] for word in words) < 541
    alternatives = [image.get("alt") for image in select(publication.page.body, ".//img")]
    tags = pymupdf.open(stream=content)
    assert sum(
        tags.xref_get_key(x, "S")[1] == "/Figure" and tags.xref_get_key(x, "Alt")[1] in alternatives
        for x in range(1, tags.xref_length())
    ) == len(alternatives)


def test_users_text_stays_text_in_every_field():
    plan = derived("carrier").plan
    keys = ["program.name", "program.revision", "demonstration.name", "document.title", "document.organization"]
    keys += [f"document.markings.{key}" for key in ("banner", "distribution_statement", "cui.poc", "cui.category")]
    changes = {key: f"{MARKUP} {index:02}" for index, key in enumerate(keys)}
    changes["document.approvals"] = [{"role": f"{MARKUP} 90", "name": f"{MARKUP} 91"}]
    changes["phases"] = [{"name": f"{MARKUP} 92", "length": 3000, "cap": True}, {"name": "B", "length": 2000}]
    changes["phases"][0] |= {"start": "2027-02-01", "duration": "4 months", "cap": {"duration": "1 month"}}
    changes["phases"][1] |= {"duration": "4 months"}
    markdown = re.sub(r"([^\w\s]|_)", r"\\\1", MARKUP)
    changes |= {"document.narrative": {"fracas": f"{markdown} 93"}, "rationale": {"requirement.mtbf": f"{MARKUP} 94"}}
    changes["document.criteria"] = [{"event": f"{MARKUP} 92", "entrance": f"{MARKUP} 95"}]
    changes["document.milestones"] = [{"name": f"{MARKUP} 96", "date": "2027-01-11"}]
    changes["risk"] = {"cap_count": {"level": "low", "reason": f"{MARKUP} 97"}}
    publication = Publication(derived("carrier", changes), engine="typst")
    squeezed = text_in(publication.write("pdf")).replace(" ", "")
    assert plan.program.name not in squeezed
    for number in (*range(len(keys)), *range(90, 98)):
        assert f"{MARKUP}{number:02}".replace(" ", "") in squeezed, number


def test_two_builds_are_the_same_bytes_and_an_archive_copy_is_pdfa_too():
    first, second = (
        printed("<h1>Title</h1><p>Text</p>", changes={"document.pdfa": True, "program.date": None}) for _ in "12"
    )
    metadata = pypdf.PdfReader(io.BytesIO(first.content)).root_object["/Metadata"].get_data()
    assert first == second and b"<pdfaid:part>3<" in metadata and b"<pdfuaid:part>1<" in metadata


@pytest.mark.parametrize("char", ["\U000f0000", "\u0378", "\x7f"])
def test_a_character_that_no_font_has_is_spelled_out_and_reported(char):
    result = printed(f"<h1>Title</h1><p>one{char}two é</p>")
    assert f"one[U+{ord(char):04X}]two é" in text_in(result.content)
    assert [caveat.code for caveat in result.caveats] == ["font"]


def test_a_character_of_another_font_on_the_machine_falls_back():
    if not subprocess.run([program("fc-list"), ":charset=5d0"], capture_output=True).stdout:
        pytest.skip("no font has Hebrew")
    result = printed("<h1>Title</h1><p>א \u0378</p>")
    assert "א" in text_in(result.content) and "[U+0378]" in text_in(result.content)


def test_the_house_colors_apply_and_other_css_is_named():
    css = ":root { --accent: rgb(59, 83, 35); --size: 2em } h2 { color: red } @media screen { p { margin: 0 } }"
    result = printed('<h1>Title</h1><p style="color: blue">Text</p><svg><text>Drawn</text></svg>', css)
    title = pymupdf.open(stream=result.content)[0].get_text("dict")["blocks"][0]["lines"][0]["spans"][0]
    assert (title["text"], title["color"]) == ("Title", 0x3B5323)
    assert result.caveats[0].message.endswith("house style's `--size`, `h2`, `color: blue` and <svg>")
    assert printed("<h1>Title</h1>", ":root { --accent: #3b5323; }").caveats == ()


def test_a_picture_cannot_bring_in_a_file():
    Image.new("RGB", (8, 8), "red").save("secret.png")
    for address in (Path("secret.png").absolute(), "secret.png", "../" * 12 + str(Path("secret.png").absolute())):
        drawing = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="{address}"/></svg>'
        source = "data:image/svg+xml;base64," + base64.b64encode(drawing.encode()).decode()
        with pytest.raises(EngineError, match="could not be printed"):
            printed(f'<h1>Title</h1><img src="{source}" alt="A drawing">')


@pytest.mark.parametrize(
    ("html", "words"),
    [
        ("<p>No heading</p>", "No heading"),
        ("", ""),
        ("<h4>Deep</h4><h2></h2><h1>High</h1><h5>Deeper</h5>", "Deep High Deeper"),
        ('<h2 id="a">One</h2><h2 id="a">Two</h2><p><a href="#a">to</a> <a href="#none">from</a></p>', "to from"),
        ('<h2 id="a" hidden>One</h2><table id="t"></table><p><a href="#a">to</a> <a href="#t">it</a></p>', "to it"),
        ('<p><a href="at0">odd</a> <a href="https://example.invalid/é">web</a> <a href="mailto:"></a></p>', "odd web"),
        (
            "<table><tr><td rowspan=9>a<td colspan=2>b<tr><td>c<tr></tr><tr><td>d<td>e<td>f<td>g</table>",
            "d e f g",
        ),
        ("<table><thead><tr><th>a<th>b</thead></table>", "a b"),
        ("<table><tr><td><ul><li>a<ol start=7><li>b</ol></ul><p class=new-page>c</table>", "a 7. b c"),
        (
            "loose <b>text<i> in</i> </b> <!-- none --><br><dl><dt>a<dd>b</dl><hr><pre> c\n\td</pre>",
            "loose text in a b c d",
        ),
        ('<blockquote><p><code>a</code><sub>b<sup>c</sup></sub></blockquote><img src="data:,x" alt="Lost">', "Lost"),
        ("<figure><p>Only words</p></figure><ul></ul><ol><li></li></ol>", "Only words"),
    ],
)
def test_any_html_of_a_house_style_is_set(html, words):
    assert words in text_in(printed(html).content)


def test_long_words_and_cells_stay_on_the_page():
    wide = "".join(f"<td>{'W' * 30}{column}</td>" for column in range(12))
    tall = f"<table><tr><td>{'word ' * 3000}end</td><td>b</td></tr></table>"
    content = printed(f"<h1>{'M' * 90}</h1><p>{'x' * 400}</p><table><tr>{wide}</tr></table>{tall}").content
    words = [word for page in pymupdf.open(stream=content) for word in page.get_text("words")]
    assert max(word[2] for word in words) < 541 and max(word[3] for word in words) < 792 - 36
    assert text_in(content).count("word") == 3000 and text_in(content).count("W") == 360
