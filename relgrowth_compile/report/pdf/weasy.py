"""The WeasyPrint engine."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from relgrowth_compile.report.bundled import FACES, FONTS
from relgrowth_compile.report.html import assemble, with_charts
from relgrowth_compile.report.pages.page import Page, select
from relgrowth_compile.report.pdf import Printed
from relgrowth_compile.report.pdf.loading import load_weasyprint

_FONT_ADDRESS = "bundled:{}"
"""Fonts are named by address, because parsing them as base64 in the style sheet is slow."""


def to_pdf(page: Page) -> Printed:
    weasyprint, body = load_weasyprint(), with_charts(page, inline=False)
    from relgrowth_compile.report.pdf import weasy_tags

    for block in select(body, ".//div[@class='designation']"):
        # A footnote stands at the foot of the page that calls it, so call it from the first line.
        block.set("class", "designation at-foot")
        block.text = None
        for line in block:  # In a footnote, even white space takes a line.
            line.tail = None
        body.insert(0, block)
    if page.settings.pdfa:  # PDF/A forbids an image to ask for interpolation.
        page = replace(page, style=page.style + "\nhtml { image-rendering: crisp-edges; }")
    html = assemble(page, body, browser=False, font_address=_FONT_ADDRESS.format)
    source = weasyprint.HTML(string=html, url_fetcher=_fetcher(weasyprint))
    options = {"pdf_tags": True, "pdf_variant": "pdf/a-3a" if page.settings.pdfa else "pdf/ua-1"}
    with _fixed_clock():
        document = source.render(**options)
        weasy_tags.prepare(document)
        return Printed(document.write_pdf(finisher=weasy_tags.finish, **options))


def _fetcher(weasyprint: Any) -> Any:
    """Return a fetcher of the bundled fonts and of data: URLs, and of nothing else."""
    fonts = {_FONT_ADDRESS.format(stem): FONTS / f"{stem}.ttf" for stem in FACES}

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url].read_bytes(), {"Content-Type": "font/ttf"})
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"})


@contextlib.contextmanager
def _fixed_clock() -> Iterator[None]:
    """Keep the time of day out of the embedded fonts, so that two builds match byte for byte."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "315532800"
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        os.environ.update({} if before is None else {"SOURCE_DATE_EPOCH": before})
