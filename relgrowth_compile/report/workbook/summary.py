"""The first sheet: what the plan is, its main figures, its planning curve and its markings."""

from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.formatting import capital, day
from relgrowth_compile.report.answers import answer_title, answers, doubt_sentences, result_sentence
from relgrowth_compile.report.workbook.cells import (
    CHART,
    FIGURE_HEADINGS,
    PERCENT,
    WHOLE,
    Formula,
    Number,
    Span,
    figure_title,
    metric_format,
)
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.spec.document import Cui

OUTLOOK_FIXED = "It is as compiled, and does not follow the inputs."

_WIDTHS, _CHART_ROWS = [48.0, 23.0, 23.0], 19
_CHARACTER, _ROW = 7, 20
"""Pixels."""


def write_summary(sheet: Sheet, derived: DerivedPlan, chart: Any) -> None:
    markings = derived.plan.document.markings
    sheet.widths, sheet.one_page = _WIDTHS, True
    sheet.text(derived.plan.program.name, "title")
    for line in filter(None, (*_identification(derived), markings.distribution_statement)):
        sheet.text(line, "plain")
    if result := result_sentence(derived):
        sheet.skip()
        sheet.text(f"{result} This result is as compiled.", "notice")
    sheet.header(*FIGURE_HEADINGS[:3])
    for name, figure in _figures(derived).items():
        sheet.row(figure_title(derived.measure, name), *figure.and_compiled())
    for key in ("acceptance_probability", "final") if derived.demonstration else ("final",):
        _write_answers(sheet, derived, key)
    conclusion = "The outlook does not count the demonstration." if result else "The outlook is the conclusion."
    sheet.text(" ".join([conclusion, OUTLOOK_FIXED, *doubt_sentences(derived.measure, derived)]))
    sheet.skip()
    chart.set_size({"width": _CHARACTER * sum(_WIDTHS) + 10, "height": _ROW * _CHART_ROWS - 4})
    sheet.page.insert_chart(sheet.next - 1, 0, chart, {"description": _chart_description(derived)})
    sheet.skip(_CHART_ROWS)
    for line in _guide(derived):
        sheet.text(line)
    if markings.cui:
        sheet.skip()
        sheet.row(None, Span(_designation(markings.cui), "boxed"), style="plain")


def _figures(derived: DerivedPlan) -> dict[str, Formula]:
    shown = metric_format(derived.measure)
    names = ("requirement", "development_goal", "initial")
    figures = {name: Formula(name, getattr(derived.goals, name), shown) for name in names}
    for rating in ("high", "medium"):
        count = sum(risk.level == rating for risk in derived.risks)
        # Unlike COUNTIF, this fails where a rating does, so an impossible plan does not read as having no risks.
        figures[f"{rating}_risks"] = Formula(f'SUMPRODUCT(--(ratings="{rating}"))', count, WHOLE)
    return figures


def _write_answers(sheet: Sheet, derived: DerivedPlan, key: str) -> None:
    final = key == "final"
    shown = metric_format(derived.measure) if final else PERCENT
    sheet.header(f"Final {derived.measure.metric}" if final else answer_title(derived), *FIGURE_HEADINGS[1:3])
    for answer, name in zip(answers(derived), (key, f"forecast_{key}", None), strict=True):
        title, value = f"{capital(answer.name)}, {answer.assumes}", getattr(answer, key)
        sheet.row(title, *(Formula(name, value, shown).and_compiled() if name else (None, Number(value, shown))))


def _identification(derived: DerivedPlan) -> tuple[str, str]:
    plan, measure = derived.plan, derived.measure
    issue = (
        plan.document.title or "Reliability Growth Plan",
        plan.document.organization,
        plan.program.revision and f"Revision {plan.program.revision}",
        day(plan.program.date) if plan.program.date else None,
    )
    basis = f"Governing model: {MODELS[plan.growth.model].title}. Metric: {measure.metric}. Test is in {measure.unit}."
    return " · ".join(filter(None, issue)), basis


def _chart_description(derived: DerivedPlan) -> str:
    measure, goals = derived.measure, derived.goals
    return f"{CHART}: {measure.metric} from {measure.amount(goals.initial)} to {measure.amount(goals.final)}."


def _guide(derived: DerivedPlan) -> tuple[str, str]:
    return (
        "The live figures and the chart follow the yellow cells in Inputs and Schedule. The plan’s file does not.",
        f"Compiled by relgrowth-compile {derived.tool_version}. SHA-256 of the inputs: {derived.input_hash}",
    )


def _designation(block: Cui) -> str:
    entries = {
        "Controlled by": block.controlled_by,
        "CUI category": block.category,
        "Distribution statement": block.distribution,
        "Limited dissemination control": block.dissemination_control,
        "POC": block.poc,
    }
    return "\n".join(f"{line}: {entry}" for line, entry in entries.items() if entry)
