"""The browser engine.

A browser has neither `target-counter` nor footnotes. So the page is printed, the positions of its headings and of its
designation block are read from the result, and it is printed again with them until they no longer move.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree
from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    Destination,
    DictionaryObject,
    Fit,
    IndirectObject,
    NameObject,
    TextStringObject,
)

from relgrowth_compile.report.html import assemble, with_charts
from relgrowth_compile.report.pages.page import Element, Page, select, text_of
from relgrowth_compile.report.pdf import Caveat, EngineError, Printed
from relgrowth_compile.report.pdf.headless import VARIABLE, Printer, print_html
from relgrowth_compile.report.pdf.xmp import ua_packet
from relgrowth_compile.version import __version__

_OLDEST = 131
"""The first Chromium to print in the page margins. An older one would omit the banners."""
_MOST_PASSES = 5
_HEADINGS = ".//h1 | .//h2 | .//h3 | .//h4 | .//h5 | .//h6"
_TOP, _BLOCK = "first-page-top", "first-page-designation"
_STYLE = f"""
nav a::after {{ content: attr(data-page); min-width: 3em; text-align: right; }}
.title, nav li {{ display: flow-root; }}
#{_BLOCK} {{ position: absolute; right: 0; bottom: 0; padding-top: 6pt; }}
#{_TOP}::before, #{_TOP}::after {{ content: ""; float: right; clear: right; }}
"""
_RESERVE = "#{0}::before {{ height: {1}pt; }} #{0}::after {{ width: 100%; height: calc(100vh - {1}pt - 1px); }}"
"""Two floats: one of no width reaches down to the block, and one as wide as the page keeps the text off it."""


class _Positions(NamedTuple):
    pages: tuple[int, ...]
    """Of the entries in the contents."""
    above_block: int | None
    """The points between the top of the first page's text and the designation block."""


def to_pdf(page: Page, browser: Path, printer: Printer) -> Printed:
    try:
        _require_support(printer.try_out(browser), browser)
        content = _settled(page, browser)
    except PyPdfError as error:
        raise EngineError(f"{browser} printed a damaged file.", f"Set {VARIABLE} to another browser.") from error
    except OSError as error:
        cause = f"The browser's temporary files could not be written: {error.strerror}."
        raise EngineError(cause, "Free some space, or set TMPDIR (TEMP on Windows) to another folder.") from error
    message = "document.pdfa is true, but a browser printed this PDF, so it is not PDF/A"
    caveat = Caveat("not-pdfa", message, "build the archive copy with --engine typst")
    return Printed(content, caveats=(caveat,) * page.settings.pdfa)


def _settled(page: Page, browser: Path) -> bytes:
    body = _prepared(page)
    entries = select(body, ".//nav//a[starts-with(@href, '#')]")
    prefix = f"{page.settings.appendix}-" if page.settings.appendix else ""
    assumed = _Positions((1,) * len(entries), None)
    for _ in range(_MOST_PASSES):
        for entry, number in zip(entries, assumed.pages, strict=True):
            entry.set("data-page", f"{prefix}{number}" if number else "")
        reserve = _RESERVE.format(_TOP, assumed.above_block) if assumed.above_block else ""
        reader = print_html(browser, assemble(replace(page, style=page.style + _STYLE + reserve), body))
        if (found := _positions(reader, entries)) == assumed:
            return _finished(reader, page, body)
        assumed = found
    raise EngineError(f"The page numbers from {browser} changed at every pass.", "Check the house style's contents.")


def _prepared(page: Page) -> Element:
    body = with_charts(page)
    for cell in select(body, "(.//td | .//th)[not(normalize-space())][not(.//img)]"):
        cell.text = "\N{NO-BREAK SPACE}"  # An empty cell gets no tag, which would shift the rest of its row.
    for index, heading in enumerate(select(body, _HEADINGS), start=1):
        heading.set("id", heading.get("id") or f"bookmark-{index}")
    for block in select(body, ".//div[@class='designation']")[:1]:
        block.set("id", _BLOCK)
        body.insert(0, block)
        body.insert(0, etree.Element("div", id=_TOP))
    # A browser records the position of an element only if something links to it.
    targets = select(body, f"{_HEADINGS} | div[@id='{_TOP}' or @id='{_BLOCK}']")
    links = etree.SubElement(body, "div", style="display: none")
    for target in targets:
        etree.SubElement(links, "a", href=f"#{target.get('id')}")
    return body


def _require_support(reader: PdfReader, browser: Path) -> None:
    version = re.search(r"Skia/PDF m(\d+)", str(reader.metadata and reader.metadata.producer))
    if not version or int(version[1]) < _OLDEST:
        cause = f"{browser} is {f'version {version[1]}' if version else 'of no known version'}."
        raise EngineError(
            cause, f"Banners and page numbers need Edge, Chrome or Chromium {_OLDEST} or later. Update it."
        )
    if "/StructTreeRoot" not in reader.root_object:
        raise EngineError(f"{browser} printed a file with no tags.", f"Set {VARIABLE} to another browser.")


def _destinations(reader: PdfReader) -> dict[str, Destination]:
    return {name.removeprefix("/"): place for name, place in reader.named_destinations.items()}


def _positions(reader: PdfReader, entries: list[Element]) -> _Positions:
    places = _destinations(reader)
    targets = [places.get(entry.get("href", "")[1:]) for entry in entries]
    pages = tuple((reader.get_destination_page_number(place) or 0) + 1 if place else 0 for place in targets)
    if _BLOCK not in places:
        return _Positions(pages, None)
    return _Positions(pages, int((places[_TOP].top or 0) - (places[_BLOCK].top or 0)))


def _finished(reader: PdfReader, page: Page, body: Element) -> bytes:
    writer = PdfWriter(clone_from=reader)
    writer.pdf_header = "%PDF-1.7"
    _add_bookmarks(writer, reader, body)
    finish(writer, page.title, body)
    author = {"/Author": page.settings.organization} if page.settings.organization else {}
    writer.add_metadata({"/Creator": f"relgrowth-compile {__version__}", **author})
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


def _add_bookmarks(writer: PdfWriter, reader: PdfReader, body: Element) -> None:
    """The browser can make these, but it repeats the words of a heading that has moved to a new page."""
    places = _destinations(reader)
    above: dict[str, IndirectObject] = {}
    for heading in select(body, _HEADINGS):
        if place := places.get(heading.get("id", "")):
            above = {tag: item for tag, item in above.items() if tag < heading.tag}
            parent, number = above[max(above)] if above else None, reader.get_destination_page_number(place)
            above[heading.tag] = writer.add_outline_item(
                title=text_of(heading), page_number=number, parent=parent, fit=Fit.xyz(top=place.top)
            )


_NOT_IN_PDF_1 = {"/Strong": "/Span", "/Em": "/Span", "/Sub": "/Span", "/Aside": "/Sect"}
_MARK = re.compile(rb"^(/.*BDC|/.*BMC|EMC)$", re.MULTILINE)
"""A browser writes one operator to a line."""


def finish(writer: PdfWriter, title: str, body: Element) -> None:
    root: Any = writer.root_object
    for element in list(_elements(root["/StructTreeRoot"])):
        _correct(writer, element)
    names = {link.get("href", "").removeprefix("#"): text_of(link) for link in reversed(select(body, ".//a[@href]"))}
    for page in writer.pages:
        printed: Any = page["/Contents"]
        content = DecodedStreamObject()
        content.set_data(_with_artifacts(printed.get_data()))
        page.replace_contents(content.flate_encode())
        page[NameObject("/Tabs")] = NameObject("/S")
        for annotation in page.annotations or ():
            link = annotation.get_object()
            target = link["/Dest"].removeprefix("/") if "/Dest" in link else link.get("/A", {}).get("/URI", "Link")
            link[NameObject("/Contents")] = TextStringObject(names.get(target) or target)
    writer.xmp_metadata = ua_packet(title)
    root["/Metadata"].update(_names(Type="/Metadata", Subtype="/XML"))


def _correct(writer: PdfWriter, element: Any) -> None:
    kind, children = element["/S"], _children(element)
    if kind in _NOT_IN_PDF_1:
        element.update(_names(S=_NOT_IN_PDF_1[kind]))
    elif kind == "/Figure" and children and "/Alt" not in element:  # It holds the picture and its caption.
        element.update(_names(S="/Div"))
    elif kind == "/LI" and children and all(child["/S"] != "/LBody" for child in children):
        labels = [child.indirect_reference for child in children if child["/S"] == "/Lbl"]
        rest = [child for child in children if child["/S"] != "/Lbl"]
        item_body = DictionaryObject(_names(Type="/StructElem", S="/LBody"))
        item_body[NameObject("/P")] = element.indirect_reference
        item_body[NameObject("/K")] = ArrayObject(child.indirect_reference for child in rest)
        reference = writer._add_object(item_body)
        for child in rest:
            child[NameObject("/P")] = reference
        marks = [kid for kid in _kids(element) if not _is_element(kid.get_object())]
        element[NameObject("/K")] = ArrayObject([*marks, *labels, reference])


def _with_artifacts(content: bytes) -> bytes:
    """Mark all that is drawn outside the tags: the banners, headers, page numbers, rules and shading."""
    pieces, depth = _MARK.split(content), 0
    for index, piece in enumerate(pieces):
        if index % 2:
            depth += -1 if piece == b"EMC" else 1
        elif depth == 0 and piece.strip():
            pieces[index] = b"\n/Artifact BMC\n" + piece + b"\nEMC\n"
    return b"".join(pieces)


def _elements(parent: Any) -> Iterator[Any]:
    for child in _children(parent):
        yield child
        yield from _elements(child)


def _kids(element: Any) -> list[Any]:
    kids: Any = element.raw_get("/K") if "/K" in element else ArrayObject()
    return list(kids.get_object()) if isinstance(kids.get_object(), list) else [kids]


def _children(element: Any) -> list[Any]:
    return [kid.get_object() for kid in _kids(element) if _is_element(kid.get_object())]


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and "/S" in item


def _names(**entries: str) -> dict[NameObject, NameObject]:
    return {NameObject(f"/{key}"): NameObject(value) for key, value in entries.items()}
