"""A formula, as the templates write it on one line, to a Word equation (Office Math Markup Language)."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile
from typing import Any, Literal, NamedTuple

from docx.oxml.ns import qn
from docx.oxml.parser import OxmlElement

from relgrowth_compile.report.pages.page import Element
from relgrowth_compile.report.word.markup import element

Kind = Literal[
    "function", "word", "symbol", "number", "relation", "sign", "product", "slash", "stop", "space", "letter"
]


class Token(NamedTuple):
    kind: Kind
    text: str


class Bracketed(NamedTuple):
    opening: str
    terms: Sequence["Term"]
    closing: str


class Script(NamedTuple):
    tag: str
    """`sub` or `sup`. It belongs to the term before it."""
    terms: Sequence["Term"]


Term = Token | Bracketed | Script


class Passage(NamedTuple):
    is_formula: bool
    terms: list[Term]


_PATTERNS: dict[Kind, str] = {
    "function": r"(?:ln|log|exp|min|max)\b",
    "word": r"(?:[A-Z]-?)?[a-z]{2,}(?:[-’][a-z]+)*|[A-Z][a-z]\b",
    "symbol": r"(?:[α-ω][A-Z]+|[A-Z]{2,})(?:\+(?![\w(]))?",
    "number": r"\d+(?:,\d{3})*(?:\.\d+)?%?",
    "relation": r"[=≤≥<>≈≠]",
    "sign": r"[+−±]",
    "product": r"[·×]",
    "slash": r"/",
    "stop": r"[;,:]",
    "space": r"\s+",
    "letter": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_KINDS: dict[str | None, Kind] = {kind: kind for kind in _PATTERNS}
_CLOSING = {"(": ")", "[": "]", "{": "}", "⌈": "⌉", "⌊": "⌋"}
OPERATORS = ("relation", "sign", "product", "slash")


def kind_of(term: Term) -> str:
    return term.kind if isinstance(term, Token) else "brackets" if isinstance(term, Bracketed) else term.tag


def trimmed(terms: Sequence[Term]) -> list[Term]:
    """Return terms without the spaces at their ends."""
    filled = [index for index, term in enumerate(terms) if kind_of(term) != "space"]
    return list(terms[filled[0] : filled[-1] + 1]) if filled else []


def length(terms: Sequence[Term]) -> int:
    """Count the characters of a formula on one line, but for its spaces."""
    return sum(
        len(term.text.strip()) if isinstance(term, Token) else length(term.terms) + 2 * isinstance(term, Bracketed)
        for term in terms
    )


def passages(node: Element) -> list[Passage]:
    """Divide an element's text into its formulas, and the words around them."""
    found: list[Passage] = []
    for between, clause in groupby(trimmed(_terms(node)), lambda term: kind_of(term) == "stop"):
        terms = list(clause)
        start, end = (0, 0) if between else _formula_within(terms)
        for passage in Passage(False, terms[:start]), Passage(True, terms[start:end]), Passage(False, terms[end:]):
            if passage.terms:
                _extend(found, passage)
    return found


def _extend(found: list[Passage], passage: Passage) -> None:
    """Add a passage. Two formulas with only punctuation between them become one."""
    if passage.is_formula and len(found) > 1 and {kind_of(term) for term in found[-1].terms} <= {"stop", "space"}:
        punctuation = found.pop().terms
        found[-1].terms.extend(punctuation + passage.terms)
    elif found and found[-1].is_formula == passage.is_formula:
        found[-1].terms.extend(passage.terms)
    else:
        found.append(passage)


def _formula_within(clause: Sequence[Term]) -> tuple[int, int]:
    """Return where a clause's formula starts and ends. Words next to an operator are operands, and others are prose."""
    places = [index for index, term in enumerate(clause) if kind_of(term) != "space"]
    kinds = [kind_of(clause[place]) for place in places]
    first = next((index for index, kind in enumerate(kinds) if kind in (*OPERATORS, "brackets", "sup")), None)
    if first is None:
        return 0, 0
    prose = [index for index in range(first) if kinds[index] == "word"]
    start = prose[-1] + 1 if prose and kinds[prose[-1] + 1] not in (*OPERATORS, "sub", "sup") else 0
    end = len(kinds)
    for index in range(first + 1, end):
        before, rest = kinds[index - 1], kinds[index:]
        if rest[0] == "word" and before not in (*OPERATORS, "word", "function"):
            end = index
            break
        if before == "relation" and len(rest) > 1 and set(rest) == {"word"}:  # A phrase must be free to wrap.
            end = index - 1
            break
    bounds = places[start], places[end - 1] + 1
    return bounds if start < end and _is_complete(clause[slice(*bounds)]) else (0, 0)


def _is_complete(formula: Sequence[Term]) -> bool:
    """Say whether no operand or bracket is missing. Otherwise the text stays as it was written."""
    brackets = {*_CLOSING, *_CLOSING.values()}
    return (
        kind_of(formula[0]) not in ("relation", "product", "slash", "sub", "sup")
        and kind_of(formula[-1]) not in OPERATORS
        and not any(isinstance(term, Token) and term.text in brackets for term in formula)
    )


def _terms(node: Element) -> list[Term]:
    """Nest what brackets enclose. A bracket with no partner stays a character."""
    terms: list[Term] = []
    opened: list[tuple[int, str]] = []
    for term in _tokens(node):
        text = term.text if isinstance(term, Token) else ""
        if opened and text == _CLOSING[opened[-1][1]]:
            start, opening = opened.pop()
            terms[start:] = [Bracketed(opening, terms[start + 1 :], text)]
            continue
        if text in _CLOSING:
            opened.append((len(terms), text))
        terms.append(term)
    return terms


def _tokens(node: Element) -> Iterator[Term]:
    for part in (node.text, *(piece for child in node for piece in (child, child.tail))):
        if isinstance(part, str):
            for match in _TOKEN.finditer(re.sub(r"\s+", " ", part)):
                yield Token(_KINDS[match.lastgroup], match[0])
        elif part is not None and isinstance(part.tag, str):
            if part.tag in ("sub", "sup"):
                yield Script(part.tag, _terms(part))
            else:
                yield from [Token("space", " ")] if part.tag == "br" else _tokens(part)


_MATHEMATICAL = str.maketrans({"·": "\N{DOT OPERATOR}"})


def equation(terms: Sequence[Term], alone: bool) -> Any:
    """Make an equation. One that is `alone` in its paragraph has stacked fractions; one among words keeps its line."""
    formula = _math("oMath", *_expression(terms, stacked=alone))
    return _math("oMathPara", _math("oMathParaPr", _math("jc", val="left")), formula) if alone else formula


def _math(tag: str, *children: Any, **attributes: str) -> Any:
    made = OxmlElement(f"m:{tag}", {qn(f"m:{name}"): value for name, value in attributes.items()})
    made.extend(children)
    return made


def _run(text: str, *look: Any) -> Any:
    content = _math("t")
    content.text = text.translate(_MATHEMATICAL)
    content.set(qn("xml:space"), "preserve")
    font = element("rPr", element("rFonts", ascii="Cambria Math", hAnsi="Cambria Math"))
    return _math("r", *([_math("rPr", *look)] if look else []), font, content)


def _runs(token: Token) -> list[Any]:
    """Set a variable in italics, a symbol of several letters upright, and words as text."""
    match token.kind:
        case "symbol" | "function":  # The plus of MR+ is no operator.
            name, plus, _ = token.text.partition("+")
            return [_run(name, _math("sty", val="p")), *([_run(plus, _math("nor"))] if plus else [])]
        case "word" | "space" | "stop":
            return [_run(token.text + " " * (token.kind == "stop"), _math("nor"))]
    return [_run(token.text)]


def _expression(terms: Sequence[Term], stacked: bool) -> list[Any]:
    made: list[Any] = []
    for divides, group in groupby(terms, lambda term: kind_of(term) in ("relation", "sign", "stop")):
        made += (_factors if divides else _product)(trimmed(list(group)), stacked)
    return made


def _product(terms: Sequence[Term], stacked: bool) -> list[Any]:
    """Read from the left: a slash divides all that precedes it by the one factor that follows."""
    slashes = [index for index, term in enumerate(terms) if kind_of(term) == "slash"]
    if not slashes:
        return _factors(terms, stacked)
    above, after = terms[: slashes[-1]], terms[slashes[-1] + 1 :]
    below = list(takewhile(lambda term: kind_of(term) not in OPERATORS, after))
    top, bottom = (_expression(_bare(part) if stacked else part, stacked) for part in (above, below))
    layout = [] if stacked else [_math("fPr", _math("type", val="lin"))]
    return [_math("f", *layout, _math("num", *top), _math("den", *bottom)), *_factors(after[len(below) :], stacked)]


def _bare(terms: Sequence[Term]) -> Sequence[Term]:
    """Drop the parentheses that a fraction's bar makes needless."""
    match trimmed(terms):
        case [Bracketed("(", inner, _)]:
            return inner
    return terms


def _factors(terms: Sequence[Term], stacked: bool) -> list[Any]:
    made: list[Any] = []
    for index, term in enumerate(terms := _joined(terms)):
        if isinstance(term, Token) and term.kind == "function":
            argument = list(takewhile(lambda term: kind_of(term) != "product", terms[index + 1 :]))
            if argument and not isinstance(argument[0], Script):
                applied = _math("func", _math("fName", *_runs(term)), _math("e", *_factors(argument, stacked)))
                return [*made, applied, *_factors(terms[index + 1 + len(argument) :], stacked)]
        if isinstance(term, Script):
            base = _math("e", *made[-1:])
            tag = "sSub" if term.tag == "sub" else "sSup"
            made[-1:] = [_math(tag, base, _math(term.tag, *_expression(term.terms, stacked=False)))]
        elif isinstance(term, Bracketed):
            ends = _math("dPr", _math("begChr", val=term.opening), _math("endChr", val=term.closing))
            made.append(_math("d", ends, _math("e", *_expression(term.terms, stacked))))
        else:
            made += _runs(term)
    return made


def _joined(terms: Sequence[Term]) -> list[Term]:
    """Make one run of neighboring words, and drop the spaces around operators and functions, which Word sets itself."""
    joined: list[Term] = []
    kinds = ["product", *map(kind_of, terms), "product"]
    for before, term, after in zip(kinds, terms, kinds[2:], strict=False):
        if kind_of(term) == "space" and {"product", "function"} & {before, after}:
            continue
        last = joined[-1] if joined else None
        if isinstance(term, Token) and isinstance(last, Token) and {term.kind, last.kind} <= {"word", "space"}:
            joined[-1] = Token(last.kind, last.text + term.text)
        else:
            joined.append(term)
    return joined
