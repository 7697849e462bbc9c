"""How wide a table's columns are, for the formats that have no browser to decide it."""

import re
from collections.abc import Sequence

from relgrowth_compile.report.pages.page import Element, has_class, select

LONGEST_WORD = 100.0
"""Points. A longer word, such as a path, may be broken."""


def rows_of(table: Element) -> list[list[Element]]:
    return [cells for row in select(table, "tr | */tr") if (cells := select(row, "th | td"))]


def span(cell: Element, across: str = "colspan") -> int:
    return int(count) if re.fullmatch("[1-9][0-9]?", count := cell.get(across, "")) else 1


def stated_width(cell: Element, room: float) -> float | None:
    stated = re.search(r"width: *(\d+)%", cell.get("style", ""))
    return room * int(stated[1]) / 100 if stated else None


def is_unwrapped(cell: Element) -> bool:
    return cell.tag == "td" and any(has_class(cell, name) for name in ("n", "tight", "rating"))


def follows_numbers(cell: Element) -> bool:
    """Words that follow a right-aligned column need a wider gap before them."""
    before = cell.getprevious()
    return before is not None and has_class(before, "n") and not has_class(cell, "n")


def shared(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Share the room as a browser would: each column gets its longest word, and the rest goes to those that wrap."""
    most = list(map(max, least, most))
    share = min(1.0, max(0.0, (room - sum(least)) / (sum(most) - sum(least) or 1)))
    widths = [narrow + (wide - narrow) * share for narrow, wide in zip(least, most, strict=True)]
    return [width * room / sum(widths) for width in widths]
