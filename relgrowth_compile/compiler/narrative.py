"""The author's prose, with the figures that it quotes filled in."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from relgrowth_compile.formatting import given, given_percent
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import show_figure
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import Diagnostic, Location, Problem, closest, quoted
from relgrowth_compile.spec.document import Narrative
from relgrowth_compile.spec.plan import Plan

_QUOTE = re.compile(r"\{\{([^{}\n]{0,300})\}\}")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_MARKDOWN_SIGNS = re.compile(r"([\\`*_{}\[\]<>#|!&~])")


class Section(Record):
    key: str
    title: str
    markdown: str


class CriterionRow(Record):
    event: str
    entrance: str | None
    exit: str | None


class CompiledNarrative(Record):
    """The narrative and the criteria, as the document prints them."""

    sections: tuple[Section, ...] = ()
    criteria: tuple[CriterionRow, ...] = ()


def written_passages(plan: Plan) -> dict[str, tuple[str, str | None]]:
    """Return each passage that has any text, with the name of its file if it has one."""
    written = {}
    for key, passage in plan.document.narrative.passages().items():
        file = plan.attachments.get(f"document.narrative.{key}.file")
        text = _CONTROLS.sub("", decode(file.content, file.label) if file else passage.text or "")
        if text.strip():
            written[key] = (text, file.label if file else None)
    return written


def narrative_of(plan: Plan, measure: Measure, figures: Mapping[str, Any]) -> CompiledNarrative:
    """Fill in each `{{ path }}` from `figures`, the derived plan as data, or else from the plan's inputs."""
    quoter = _Quoter(plan, measure, figures)
    sections = []
    for key, (text, file) in written_passages(plan).items():
        filled = quoter.fill(text, ("document", "narrative", key), file)
        sections.append(Section(key=key, title=Narrative.model_fields[key].title or key, markdown=filled))
    criteria = []
    for index, row in enumerate(plan.document.criteria):
        at_row = ("document", "criteria", index)
        texts = {key: text and quoter.fill(text, (*at_row, key)) for key, text in row if key != "event"}
        criteria.append(CriterionRow(event=row.event, **texts))
    if quoter.errors:
        raise plan.source.error([], quoter.errors)
    return CompiledNarrative(sections=tuple(sections), criteria=tuple(criteria))


class _Quoter:
    def __init__(self, plan: Plan, measure: Measure, figures: Mapping[str, Any]) -> None:
        self.plan, self.measure = plan, measure
        self.inputs = dict(_leaves(plan.model_dump(exclude={"document", "rationale"}, by_alias=True)))
        self.figures = {path: value for path, value in _leaves(figures) if value is not None}
        self.errors: list[Diagnostic] = []

    def fill(self, text: str, at: Location, file: str | None = None) -> str:
        def replace(match: re.Match[str]) -> str:
            path = match[1].strip()
            shown = self._show(path)
            if shown is None and len(self.errors) < 20:
                self.errors.append(self._unknown(path, match, at, file))
            return _MARKDOWN_SIGNS.sub(r"\\\1", shown or "") if "narrative" in at else shown or ""

        return _QUOTE.sub(replace, text)

    def _show(self, path: str) -> str | None:
        value = self.figures.get(path, self.inputs.get(path))
        if value is None:
            return None
        shown = show_figure(self.measure, path, value, unit=False)
        if isinstance(value, float) and value == self.inputs.get(path):
            return given_percent(value) if shown.endswith("%") else given(value)
        return shown

    def _unknown(self, path: str, match: re.Match[str], at: Location, file: str | None) -> Diagnostic:
        guess = closest(path, [*self.figures, *(name for name, value in self.inputs.items() if value is not None)])
        message = f"this plan has no figure named {quoted(path)}"
        mend = (
            f"did you mean {guess}?" if guess else "use a path from `relgrowth compile`, such as goals.development_goal"
        )
        if file is None:
            return self.plan.source.locate(Problem(at, "unknown-figure", message, mend))
        before = match.string[: match.start()]
        line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
        return Diagnostic(
            "error",
            "unknown-figure",
            message,
            mend,
            file,
            line,
            column,
            len(match[0]),
            match.string.split("\n")[line - 1],
        )


def _leaves(data: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(data, Mapping):
        for key, value in data.items():
            yield from _leaves(value, f"{path}.{key}" if path else key)
    elif isinstance(data, list | tuple):
        for item in data[:200]:
            if isinstance(item, Mapping) and (name := item.get("name") or item.get("id")):
                yield from _leaves(item, f"{path}[{name}]")
    else:
        yield path, data
