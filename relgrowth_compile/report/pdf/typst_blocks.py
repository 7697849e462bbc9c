"""A page's tree, as the plain data that templates/page.typ sets.

Text reaches Typst only as strings in this data, and never as source, so no character of it can act as markup.
"""

import base64
import io
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes

from PIL import Image

from relgrowth_compile.report.bundled import missing_characters
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.pages import columns
from relgrowth_compile.report.pages.page import Element, Page, has_class, select, text_of

FAMILY = "Source Sans 3"
Block = dict[str, Any]

_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BLOCKS = {*_HEADINGS, "p", "ul", "ol", "li", "dl", "dt", "dd", "table", "figure", "img", "pre", "blockquote", "hr"}
_BLOCKS |= {"nav", "div", "section", "article", "header", "footer", "aside", "address", "figcaption", "center"}
_UNPRINTED = ("style", "svg", "math", "template")
_MARKS = {"b": "strong", "i": "em", "cite": "em", "s": "del", "u": "ins", "tt": "code", "kbd": "code"}
_MARKS |= {name: name for name in ("strong", "em", "sub", "sup", "del", "ins", "code", "meaning", "label", "number")}
_SPACE = re.compile(r"[ \t\n\r\f]+")
_SIZES = {"h1": 21.0, "h2": 14.0, "h3": 11.2, "subject": 13.5, "lead": 11.2}
_TEXT, _TABLE_TEXT, _PADDING, _GAP, _INDENT = 10.0, 9.0, 4.0, 5.0, 14.0
"""Points, as in page.typ."""
_SMALLEST = 0.75
"""A table that is too wide is set smaller, down to this share of its size. Past that, its words are broken."""
_LOGO_BOX = (144.0, 57.6)
_KEPT_ROWS, _KEPT_LINES = 6, 16
"""No longer table or cell is kept in one piece, or it could leave a third of a page empty."""


class Run(NamedTuple):
    """Text in one style. A line break is a newline."""

    text: str
    marks: tuple[str, ...] = ()
    link: str = ""


def runs_of(parts: Sequence[Element | str | None]) -> list[Run]:
    """Flatten text and inline elements, and collapse their white space as a browser does."""
    runs: list[Run] = []
    for run in (*(run for part in parts for run in _flattened(part, Run(""))), Run("\n")):
        if run.text == "\n" and runs:
            runs[-1] = runs[-1]._replace(text=runs[-1].text.rstrip(" "))
        after_space = not runs or runs[-1].text.endswith((" ", "\n"))
        if text := run.text.lstrip(" ") if after_space else run.text:
            runs.append(run._replace(text=text))
    return [run for run in runs[:-1] if run.text]


def _flattened(part: Element | str | None, outer: Run) -> Iterator[Run]:
    if not isinstance(part, Element):
        yield outer._replace(text=_SPACE.sub(" ", part or ""))
    elif part.tag == "br":
        yield Run("\n")
    elif part.tag == "img":
        yield outer._replace(text=part.get("alt", ""))
    elif _is_printed(part):
        marks = [_MARKS[name] for name in (part.tag, *_classes(part)) if name in _MARKS]
        link = part.get("href", "") if part.tag == "a" else ""
        marks += ["link"] * bool(link and not has_class(part, "ref"))
        for inner in _parts(part):
            yield from _flattened(inner, Run("", (*outer.marks, *marks), link or outer.link))


def _parts(node: Element) -> list[Element | str | None]:
    return [node.text, *(piece for child in node for piece in (child, child.tail))]


def _classes(node: Element) -> list[str]:
    return node.get("class", "").split()


def _is_printed(node: Element) -> bool:
    return isinstance(node.tag, str) and node.tag not in _UNPRINTED and node.get("hidden") is None


@lru_cache(maxsize=8192)
def _width(text: str, size: float, bold: bool = True) -> float:
    """Return the width of a text on one line. A character from another font is taken to be square."""
    missing = "" if text.isascii() and text.isprintable() else missing_characters(text, printable_only=False)
    known = "".join(char for char in text if char not in missing) if missing else text
    return lettering.width(known, bold, size) + size * (len(text) - len(known))


class Typesetter:
    """Turns one page into blocks. `room` is always the width of the text, in points."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.left_out: list[str] = [f"<{node.tag}>" for node in select(page.body, ".//svg | .//math")]
        """What a house style's templates hold that is not printed."""
        self._above: list[str] = []

    def blocks(self, node: Element, room: float, classes: Sequence[str] = ()) -> list[Block]:
        """Return what a container holds. Text that lies loose in it becomes a paragraph."""
        blocks: list[Block] = []
        loose: list[Element | str | None] = []
        size = max([_TEXT, *(_SIZES.get(name, 0) for name in classes)])

        def end_paragraph() -> None:
            if runs := runs_of(loose):
                blocks.append({"kind": "paragraph", "classes": classes, "runs": self._fitted(runs, room, size)})
            loose.clear()

        for part in _parts(node):
            if isinstance(part, Element) and part.tag in _BLOCKS and _is_printed(part):
                end_paragraph()
                blocks += [{"kind": "break"}] * (has_class(part, "front") or has_class(part, "new-page"))
                blocks += self._block(part, room)
            else:
                loose.append(part)
        end_paragraph()
        return blocks

    def _block(self, node: Element, room: float) -> list[Block]:
        match node.tag:
            case tag if tag in _HEADINGS:
                return [self._heading(node, room)] if text_of(node) else []
            case "ol" if select(node, "parent::nav[not(.//li[not(a)])]"):
                return [self._contents(node, room)]
            case "ul" | "ol":
                start = int(first) if (first := node.get("start", "")).isdecimal() else 1
                items = [self.blocks(item, room - _INDENT) for item in select(node, "li")]
                return [{"kind": "list", "start": start if node.tag == "ol" else None, "items": items}]
            case "table":
                return [self._table(node, room)] if columns.rows_of(node) else []
            case "figure":
                parts = [block for block in self.blocks(node, room) if "caption" not in block.get("classes", ())]
                return [{"kind": "figure", "blocks": parts, **self._caption_and_label(node, "figcaption", room)}]
            case "img":
                return [self._picture(node, room)]
            case "pre":
                return [{"kind": "code", "text": "".join(map(str, node.itertext())).rstrip().expandtabs()}]
            case "hr":
                return [{"kind": "rule"}]
            case "blockquote":
                return [{"kind": "quote", "blocks": self.blocks(node, room - _INDENT)}]
        return self._container(node, room)

    def _container(self, node: Element, room: float) -> list[Block]:
        if has_class(node, "title"):
            blocks = self.blocks(node, room - _LOGO_BOX[0] * bool(select(node, "img")))
            logos = [block for block in blocks if block.get("logo")]
            return [{"kind": "title", "logos": logos, "blocks": [block for block in blocks if block not in logos]}]
        if has_class(node, "designation"):
            return [{"kind": "designation", "blocks": self.blocks(node, room / 2)}]
        classes = ["caption"] if node.tag == "figcaption" else _classes(node)
        introduces = node.tag == "p" and select(node, "following-sibling::*[1][table[not(caption)]]")
        return self.blocks(node, room, classes + ["intro"] * bool(introduces))

    def _fitted(self, runs: Sequence[Run], room: float, size: float) -> list[Any]:
        """Return each run as its pieces, its marks and its link. A line may break between two pieces."""
        fitted = []
        for text, marks, link in runs:
            pieces = [""]
            for word in re.split("( )", text) if len(text) * size > room else [text]:
                if len(word) * size > room and _width(word, size, "strong" in marks) > room:
                    pieces += word
                else:
                    pieces[-1] += word
            fitted.append((pieces, marks, link))
        return fitted

    def _caption_and_label(self, node: Element, tag: str, room: float) -> Block:
        runs = runs_of([part for caption in select(node, tag) for part in _parts(caption)])
        return {"caption": self._fitted(runs, room, _TABLE_TEXT) or None, "label": node.get("id", "")}

    def _heading(self, node: Element, room: float) -> Block:
        """PDF/UA allows no level to be skipped, so a heading's level is its depth, and only its size is its tag's."""
        self._above = [*(tag for tag in self._above if tag < node.tag), node.tag]
        runs = self._fitted(runs_of(_parts(node)), room, _SIZES.get(node.tag, _TEXT))
        style = "summary" if select(node, "self::h2/parent::*[@class='summary']") else min(node.tag, "h4")
        return {"kind": "heading", "level": len(self._above), "style": style, "runs": runs, "label": node.get("id", "")}

    def _contents(self, node: Element, room: float) -> Block:
        entries = []
        for link in select(node, "li/a"):
            number = "".join(map(text_of, select(link, "span[@class='number']")))
            title = self._fitted([Run(text_of(link).removeprefix(number).strip())], 0.7 * room, _TEXT)
            minor = bool(select(link, "parent::li[@class='under-h3']"))
            entries.append({"number": number, "runs": title, "minor": minor, "target": link.get("href", "")})
        return {"kind": "contents", "entries": entries}

    def _picture(self, node: Element, room: float) -> Block:
        picture = {"kind": "picture", "alt": node.get("alt", ""), "logo": has_class(node, "logo")}
        if key := node.get("data-chart"):
            drawing = self.page.picture(key, "inline").decode()
            named = drawing.replace(f"font-family=\"'{lettering.FAMILY}'", f"font-family=\"'{FAMILY}'", 1)
            return picture | {"content": named, "width": room}
        header, _, data = node.get("src", "").partition(",")
        try:
            content = base64.b64decode(data) if header.endswith(";base64") else unquote_to_bytes(data)
            if "svg" in header:
                return picture | {"content": content.decode(), "width": _LOGO_BOX[1] if picture["logo"] else None}
            with Image.open(io.BytesIO(content)) as image:
                image.convert("RGBA").save(stream := io.BytesIO(), "PNG", compress_level=1)
        except (OSError, ValueError, Image.DecompressionBombError):
            self.left_out.append("a picture that cannot be read")
            return {"kind": "paragraph", "classes": (), "runs": self._fitted(runs_of([node]), room, _TEXT)}
        widest = min(_LOGO_BOX[0], _LOGO_BOX[1] * image.width / image.height) if picture["logo"] else room
        width = room if select(node, "ancestor::figure") else min(0.75 * image.width, widest)
        return picture | {"content": list(stream.getvalue()), "width": width}

    def _table(self, node: Element, room: float) -> Block:
        rows, tiles = columns.rows_of(node), has_class(node, "tiles")
        heads = sum(1 for cells in rows if select(cells[0], "ancestor::*[2][self::thead]"))
        cells = list(_placed(rows[:heads], 0)) + list(_placed(rows[heads:], heads))
        widths, size = _column_widths(cells, room)
        widths = [room / len(widths)] * len(widths) if tiles else widths
        placed: list[Block] = []
        long_rows: set[int] = set()
        for cell, x, y, across, down in cells:
            classes = _classes(cell) + _classes(next(cell.iterancestors())) + ["gap"] * columns.follows_numbers(cell)
            inside = sum(widths[x : x + across]) - 2 * _PADDING - _GAP * ("gap" in classes)
            blocks = self.blocks(cell, inside * _TEXT / size)
            if len(text_of(cell)) * size / 2 / max(inside, size) + len(list(cell.iter())) > _KEPT_LINES:
                long_rows.update(range(y, y + down))
            placed.append({"at": (x, y, across, down), "classes": classes, "blocks": blocks})
        whole = len(rows) - heads <= _KEPT_ROWS and bool(select(node, "parent::*[@class='scroll whole']"))
        return {
            "kind": "tiles" if tiles else "table",
            "classes": _classes(node),
            "widths": widths,
            "size": size,
            "heads": heads,
            "cells": placed,
            "long": sorted(long_rows),
            "whole": whole and not long_rows,
            **self._caption_and_label(node, "caption", room),
        }


class _Cell(NamedTuple):
    node: Element
    x: int
    y: int
    across: int
    down: int


def _placed(rows: Sequence[Sequence[Element]], first: int) -> Iterator[_Cell]:
    taken: set[tuple[int, int]] = set()
    for y, cells in enumerate(rows, start=first):
        for cell in cells:
            across, down = columns.span(cell), min(columns.span(cell, "rowspan"), first + len(rows) - y)
            x = next(x for x in count() if all((x + step, y) not in taken for step in range(across)))
            taken |= {(x + right, y + below) for right in range(across) for below in range(down)}
            yield _Cell(cell, x, y, across, down)


def _column_widths(cells: Sequence[_Cell], room: float) -> tuple[list[float], float]:
    """Return the widths, and the size of text that fits them."""
    number = max(cell.x + cell.across for cell in cells)
    least, most = [2 * _PADDING] * number, [2 * _PADDING] * number
    for cell in cells:
        if cell.across == 1:
            narrow, wide = _needs(cell.node, room)
            least[cell.x], most[cell.x] = max(least[cell.x], narrow), max(most[cell.x], wide)
    for cell in cells:
        if cell.across == 1 and (stated := columns.stated_width(cell.node, room)):
            least[cell.x] = most[cell.x] = stated
    padding = 2 * _PADDING * number
    scale = min(1.0, max(_SMALLEST, (room - padding) / (sum(least) - padding or 1)))
    least, most = ([2 * _PADDING + scale * (width - 2 * _PADDING) for width in each] for each in (least, most))
    return columns.shared(least, most, room), _TABLE_TEXT * scale


def _needs(cell: Element, room: float) -> tuple[float, float]:
    """Return the least width that a cell can do with, and the most that it can use."""
    lines = "".join(run.text for run in runs_of(_parts(cell))).split("\n")
    wide = max(_width(line, _TABLE_TEXT) for line in lines)
    word = max(_width(word, _TABLE_TEXT) for line in lines for word in line.split(" "))
    around = 2 * _PADDING + _GAP * columns.follows_numbers(cell) + 0.5
    return around + min(wide if columns.is_unwrapped(cell) else word, columns.LONGEST_WORD), around + min(wide, room)
