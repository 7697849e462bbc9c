import io

import pypdf
from lxml import html
from markdown_it import MarkdownIt

from relgrowth_compile import diff_plans, render
from relgrowth_compile.report.change_markdown import MARKER
from relgrowth_compile.review.change import Review
from tests.support import HOSTILE, changed, example

PLAN = example()


def test_text_cannot_break_out_of_a_markdown_table():
    name = f"{HOSTILE} @team #12 [a](b) https://example.invalid </details><!--"
    new = changed(PLAN, {"phases[DT-1].name": name, "program.name": name, "rationale.growth.model": "a\n\n| b |\n# c"})
    text = render(diff_plans(PLAN, new), "markdown").decode()
    page = html.fromstring(MarkdownIt("commonmark").enable("table").render(text))
    assert text.startswith(MARKER) and "@team" not in text
    assert not page.xpath("//script | //a | //code | //em | //h1")
    cells = [[cell.text_content().replace("\u200b", "") for cell in row] for row in page.xpath("//details//tbody/tr")]
    assert [f"phases[{name}].name", "DT-1", name, "renamed"] in cells and len(cells) == 3


def test_markdown_stays_within_a_comment_and_keeps_the_worst():
    harmless = diff_plans(PLAN, changed(PLAN, {"phases[DT-1].length": 1300}))
    worse = diff_plans(PLAN, changed(PLAN, {"growth.model": "crow_extended"}))
    text = render(Review(plans=(*[harmless] * 500, worse)), "markdown").decode()
    assert len(text) < 65_536
    assert "the goal is now missed" in text and "leaves out" in text


def test_every_format_of_a_diff_carries_the_banner():
    old = changed(PLAN, {"document.markings.banner": "SAMPLE MARKING"})
    change = diff_plans(old, changed(PLAN, {"demonstration.length": 1800}))
    for format in ("text", "markdown"):
        lines = [line for line in render(change, format).decode().splitlines() if line and line != MARKER]
        assert "SAMPLE MARKING" in lines[0] and "SAMPLE MARKING" in lines[-1]
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(render(change, "pdf"))).pages]
    assert len(pages) > 1 and all(page.splitlines().count("SAMPLE MARKING") == 2 for page in pages)
    redline = html.fromstring(render(change, "html"))
    assert len(redline.xpath("//figure//*[@role='img'][@aria-label]")) == 2 and "Rating after" in redline.text_content()
