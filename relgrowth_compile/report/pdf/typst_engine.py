"""The Typst engine, which needs no library of the system's."""

import json
import re
import unicodedata
from collections.abc import Iterator
from datetime import date
from typing import Any

import tinycss2
from tinycss2.color3 import RGBA, parse_color

from relgrowth_compile import formatting
from relgrowth_compile.formatting import listed
from relgrowth_compile.report.bundled import FONTS, TEMPLATES, missing_characters
from relgrowth_compile.report.pages.page import Page, select
from relgrowth_compile.report.pdf import Caveat, EngineError, Printed
from relgrowth_compile.report.pdf.loading import load_typst
from relgrowth_compile.report.pdf.typst_blocks import FAMILY, Typesetter
from relgrowth_compile.spec.diagnostics import printable, quoted

_PAPER = {"letter": ("us-letter", 468.0), "a4": ("a4", 451.27)}
"""Typst's name for it, and the width of its text in points."""
_LONGEST_HEADER = 130
_NO_DATE = date(1980, 1, 1)
"""PDF/A requires a date, and the day of the build would make two builds differ."""
_NOT_TEXT = ("content", "alt", "label", "target")
"""Keys of the data whose strings are not drawn with a font."""
_MOST_NAMED = 5


def to_pdf(page: Page) -> Printed:
    typesetter, (paper, room) = Typesetter(page), _PAPER[page.settings.page_size]
    colors, ignored = house_colors(page)
    day = page.day or (_NO_DATE if page.settings.pdfa else None)
    running = page.running_title
    shown = {
        "blocks": typesetter.blocks(page.body, room),
        "banner": page.banner,
        "header": running if len(running) <= _LONGEST_HEADER else f"{running[:_LONGEST_HEADER].rstrip()}…",
        "day": page.day and formatting.day(page.day),
        "appendix": page.settings.appendix,
    }
    about = {
        "title": page.title,
        "author": page.settings.organization,
        "date": day and {"year": day.year, "month": day.month, "day": day.day},
        "paper": paper,
        "font": FAMILY,
        "colors": colors,
    }
    content, spelled = _compiled(shown, about, ["ua-1", "a-3a"] if page.settings.pdfa else ["ua-1"])
    caveats = []
    if ignored := list(dict.fromkeys(ignored + typesetter.left_out)):
        more = [f"{len(ignored) - _MOST_NAMED} more"] * (len(ignored) > _MOST_NAMED)
        message = f"Typst printed this PDF without the house style's {listed(ignored[:_MOST_NAMED] + more)}"
        mend = "of CSS it takes only the colors under :root; use --engine weasyprint or --engine browser for the rest"
        caveats.append(Caveat("house-style", printable(message), mend))
    if spelled:
        example = f"{quoted(spelled)}, so the PDF shows code points such as {_code_point(spelled[0])}"
        mend = "install a font for that script, or reword the text"
        caveats.append(Caveat("font", f"no font on this machine can draw {example}", mend))
    return Printed(content, caveats=tuple(caveats))


def _compiled(shown: dict[str, Any], about: dict[str, Any], standards: list[str]) -> tuple[bytes, str]:
    """Return the PDF, and the characters that had to be spelled as code points.

    PDF/UA forbids an empty box for a character. So one that our fonts lack is looked for in the machine's. Control
    characters and those that Typst then names are spelled out, and if it still refuses, all of them are.
    """
    typst, source = load_typst(), (TEMPLATES / "page.typ").read_bytes()
    text = "".join(_strings(shown))
    foreign = missing_characters(text, printable_only=False)
    spelled = controls = "".join(char for char in foreign if unicodedata.category(char) == "Cc")
    while True:
        table = {ord(char): _code_point(char) for char in spelled}
        data = json.dumps(about | (_translated(shown, table) if table else shown), ensure_ascii=False)
        try:
            # The root is all that Typst can read, and page.typ imports no package, so nothing is downloaded.
            content = typst.compile(
                source,
                root=str(FONTS),
                font_paths=[str(FONTS)],
                ignore_system_fonts=set(foreign) <= set(spelled),
                sys_inputs={"page": data},
                pdf_standards=standards,
            )
        except typst.TypstError as error:
            if set(foreign) <= set(spelled):
                advice = "Check the house style's templates and pictures, or use another --engine."
                raise EngineError(f"Typst could not set the page: {printable(error.message)}.", advice) from error
            refused = "".join(re.findall(r'`"(.*)"`', error.diagnostic))
            named = "".join(char for char in foreign if char in refused or rf"\u{{{ord(char):x}}}" in refused)
            spelled = controls + named if set(named) - set(controls) and spelled == controls else foreign
        else:
            return content, spelled


def _code_point(char: str) -> str:
    return f"[U+{ord(char):04X}]"


def _strings(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict):
        yield from _strings([value for key, value in data.items() if key not in _NOT_TEXT])
    elif isinstance(data, list | tuple):
        for item in data:
            yield from _strings(item)


def _translated(data: Any, table: dict[int, str]) -> Any:
    if isinstance(data, dict):
        return {key: value if key in _NOT_TEXT else _translated(value, table) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_translated(item, table) for item in data]
    return data.translate(table) if isinstance(data, str) else data


def house_colors(page: Page) -> tuple[dict[str, str], list[str]]:
    """Return the colors under `:root`, ours and then the house style's, and name the rest of its CSS."""
    colors = {
        name: _hex(value)
        for rule in _rules((TEMPLATES / "style.css").read_text("utf-8"))
        for name, value in _root(rule)
    }
    ignored = []
    for rule in _rules("\n".join([page.style, *(node.text or "" for node in select(page.body, ".//style"))])):
        for name, value in _root(rule):
            if name in colors and _hex(value):
                colors[name] = _hex(value)
            else:
                ignored.append(f"`{name}`")
        if not _root(rule) and (selector := _selector(rule)) != "@media screen":
            ignored.append(f"`{selector}`")
    styled = [node.get("style", "").strip() for node in select(page.body, ".//*[@style]")]
    ignored += [f"`{style}`" for style in styled if not re.fullmatch(r"(width: *\d+%;?)?", style)]
    return {name.removeprefix("--"): value for name, value in colors.items()}, ignored


def _rules(css: str) -> list[Any]:
    return [rule for rule in tinycss2.parse_stylesheet(css, True, True) if rule.type != "error"]


def _selector(rule: Any) -> str:
    keyword = f"@{rule.lower_at_keyword} " if rule.type == "at-rule" else ""
    return " ".join((keyword + tinycss2.serialize(rule.prelude)).split())


def _root(rule: Any) -> list[tuple[str, str]]:
    """Return the declarations of a `:root` rule, and none for any other."""
    items = tinycss2.parse_blocks_contents(rule.content) if _selector(rule) == ":root" else []
    return [(item.name, tinycss2.serialize(item.value)) for item in items if item.type == "declaration"]


def _hex(value: str) -> str:
    color = parse_color(value)
    return (
        "#" + "".join(f"{round(255 * min(max(part, 0), 1)):02x}" for part in color) if isinstance(color, RGBA) else ""
    )
