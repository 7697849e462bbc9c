"""The text within a paragraph: its emphasis, links, references and equations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import RGBColor
from docx.text.paragraph import Paragraph

from relgrowth_compile.report.pages.page import Element, has_class
from relgrowth_compile.report.word.equations import Bracketed, Script, Term, equation, passages
from relgrowth_compile.report.word.markup import ACCENT, ALERT, Bookmarks, add_field, add_run, element

Marks = frozenset[str]
_STYLES = {
    "key": "Key Figure",
    "strong": "Strong",
    "b": "Strong",
    "em": "Emphasis",
    "i": "Emphasis",
    "meaning": "Quiet",
}
_COLORS = {"reversed": "FFFFFF", "del": ALERT, "ins": ACCENT, "a": ACCENT}


@dataclass
class Line:
    """Fills one paragraph, folding white space as a browser does."""

    paragraph: Paragraph
    bookmarks: Bookmarks
    _pending: Marks | None = field(default=None, init=False)
    """The marks of a space that is written only if more text follows."""
    _begun: bool = field(default=False, init=False)

    def fill(self, node: Element, marks: Marks = frozenset()) -> None:
        if has_class(node, "equation"):
            return self._equation(node, marks)
        self.write(node.text, marks)
        for child in node:
            self.add(child, marks)
            self.write(child.tail, marks)

    def write(self, text: str | None, marks: Marks = frozenset()) -> None:
        folded = re.sub(r"[ \t\n\r]+", " ", text or "")
        if folded.startswith(" "):
            self._pending = marks
        if words := folded.strip(" "):
            self._flush()
            self._run(words, marks)
            self._pending = marks if folded.endswith(" ") else None

    def add(self, node: Element, marks: Marks = frozenset()) -> None:
        if not isinstance(node.tag, str) or has_class(node, "number"):
            return
        if node.tag == "br" or (node.tag in ("p", "li", "div") and self._begun):  # Blocks in a cell take a line each.
            self.paragraph.add_run().add_break()
            self._begun, self._pending = False, None
        if has_class(node, "label"):
            self._label(node)
        elif has_class(node, "ref"):
            self._reference(node)
        elif node.tag == "a":
            self._link(node, marks)
        elif node.tag != "br":
            key = {"key"} if node.tag == "strong" and "tile" in marks else set()
            self.fill(node, marks | {node.tag, *node.get("class", "").split(), *key})

    def _flush(self) -> None:
        if self._begun and self._pending is not None:
            self._run(" ", self._pending)
        self._begun, self._pending = True, None

    def _run(self, text: str, marks: Marks) -> None:
        style = next((style for mark, style in _STYLES.items() if mark in marks), None)
        font = add_run(self.paragraph, text, style).font
        for name, on in (
            ("italic", {"strong", "em"} <= marks),
            ("subscript", "sub" in marks),
            ("superscript", "sup" in marks),
            ("strike", "del" in marks),
            ("underline", "ins" in marks or "a" in marks),
        ):
            if on:
                setattr(font, name, True)
        if "code" in marks:
            font.name = "Consolas"
        if color := next((color for mark, color in _COLORS.items() if mark in marks), None):
            font.color.rgb = RGBColor.from_string(color)

    def _equation(self, node: Element, marks: Marks) -> None:
        parts = passages(node)
        for is_formula, terms in parts:
            if is_formula:
                self._flush()
                self.paragraph._p.append(equation(terms, alone=len(parts) == 1 and node.tag != "span"))
            else:
                self._prose(terms, marks)

    def _prose(self, terms: Sequence[Term], marks: Marks) -> None:
        for term in terms:
            if isinstance(term, Script):
                self._prose(term.terms, marks | {term.tag})
            elif isinstance(term, Bracketed):
                self.write(term.opening, marks)
                self._prose(term.terms, marks)
                self.write(term.closing, marks)
            else:
                self.write(term.text, marks)

    def _label(self, node: Element) -> None:
        """Write `Figure D-1` with its number as a field, and bookmark it for the references.

        An appendix counts in a series of its own, `Figure_D`, so that it neither continues nor disturbs a host's.
        """
        lead = (node.text or "").rstrip("0123456789")
        self.write(lead, frozenset({"strong"}))
        series = "_".join(re.findall(r"\w+", lead))
        add_field(self.paragraph, rf"SEQ {series} \* ARABIC", (node.text or "").removeprefix(lead), "Strong")
        if target := next(node.iterancestors("figure", "table"), node).get("id"):
            self.bookmarks.mark(self.paragraph, target)

    def _reference(self, node: Element) -> None:
        name, text = self.bookmarks.name(node.get("href", "")[1:]), node.text or ""
        kind, space, number = text.partition("\N{NO-BREAK SPACE}")
        if kind == "Section":
            self.write(kind + space)
            add_field(self.paragraph, rf"REF {name} \r \h", number)
        else:
            self._flush()
            add_field(self.paragraph, rf"REF {name} \h \* MERGEFORMAT", text)

    def _link(self, node: Element, marks: Marks) -> None:
        address = node.get("href", "")
        if not address.lower().startswith(("https://", "http://", "mailto:")):
            return self.fill(node, marks)
        self._flush()
        holder = self.paragraph._p
        before = len(holder)
        self.fill(node, marks | {"a"})
        link = element("hyperlink", *list(holder)[before:])
        link.set(qn("r:id"), self.paragraph.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
        return holder.append(link)
