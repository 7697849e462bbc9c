"""The first sheet: what the plan is, its main figures, its planning curve and its markings."""

from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import capital
from relgrowth_compile.report.answers import answer_title, answers, doubt_sentences
from relgrowth_compile.report.workbook.cells import PERCENT, WHOLE, Formula, Number, Span, metric_format
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.wording.sentences import workbook as words

_WIDTHS, _CHART_ROWS = [48.0, 23.0, 23.0], 19
_CHARACTER, _ROW = 7, 20
"""Pixels."""


def write_summary(sheet: Sheet, derived: DerivedPlan, chart: Any) -> None:
    markings = derived.plan.document.markings
    sheet.widths, sheet.one_page = _WIDTHS, True
    sheet.text(derived.plan.program.name, "title")
    for line in filter(None, (*words.identification(derived), markings.distribution_statement)):
        sheet.text(line, "plain")
    sheet.header(*words.FIGURES[:3])
    for name, figure in _figures(derived).items():
        sheet.row(words.figure(derived.measure, name), *figure.and_compiled())
    for key in ("acceptance_probability", "final") if derived.demonstration else ("final",):
        _write_answers(sheet, derived, key)
    sheet.text(" ".join([words.OUTLOOK_FIXED, *doubt_sentences(derived.measure, derived)]))
    sheet.skip()
    chart.set_size({"width": _CHARACTER * sum(_WIDTHS) + 10, "height": _ROW * _CHART_ROWS - 4})
    sheet.page.insert_chart(sheet.next - 1, 0, chart, {"description": words.chart_description(derived)})
    sheet.skip(_CHART_ROWS)
    for line in words.guide(derived):
        sheet.text(line)
    if markings.cui:
        sheet.skip()
        sheet.row(None, Span(words.designation(markings.cui), "boxed"), style="plain")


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
    sheet.header(f"Final {derived.measure.metric}" if final else answer_title(derived), *words.FIGURES[1:3])
    for answer, name in zip(answers(derived), (key, f"forecast_{key}", None), strict=True):
        title, value = f"{capital(answer.name)}, {answer.assumes}", getattr(answer, key)
        sheet.row(title, *(Formula(name, value, shown).and_compiled() if name else (None, Number(value, shown))))
