"""What the preview shows of a plan that is tried: the answers, the curve, the gate's reasons and the risk matrix."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from markupsafe import Markup

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.risk_matrix import RISK_RULES, RiskRow, paired_risks, rank
from relgrowth_compile.formatting import capital, number, sentence
from relgrowth_compile.report.answers import (
    ComparedAnswer,
    answer_figure,
    answer_title,
    answers,
    basis_phrase,
    compared_answers,
    doubt_sentences,
    goal_phrase,
    result_sentence,
)
from relgrowth_compile.report.change_report import LEVELS, reason_text
from relgrowth_compile.report.charts import Chart
from relgrowth_compile.report.pages.environment import built_in
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.quantities import label, show_figure
from relgrowth_compile.review.compare import WhatIf, figure, what_if_of
from relgrowth_compile.review.gate import reasons_of
from relgrowth_compile.review.revision import Revision


def results_of(saved: DerivedPlan | None, tried: DerivedPlan, reword: Callable[[str], str]) -> dict[str, str]:
    """Return the results as HTML and as a sentence. A plan stands alone if no saved one measures the same thing."""
    revision = Revision.of(saved, tried) if saved else None
    compared = bool(revision and revision.comparable)
    what_if = what_if_of(revision if revision and compared else Revision.of(tried, tried))
    if revision and not compared:
        what_if = replace(what_if, reasons=reasons_of(revision))
    chart = Chart("what_if_overlay", (what_if,)) if compared else Chart("planning_curve", (tried,))
    warnings = _warnings(what_if.new_warnings if compared else tried.findings)
    context = {
        "compared": compared,
        "result": result_sentence(tried),
        "title": answer_title(tried),
        "answers": answer_rows(what_if),
        "figure": Markup(chart.draw("inline").decode()),
        "description": description(what_if)
        if compared
        else f"The planning curve. It {goal_phrase(tried.measure, tried.goals)}.",
        "alerts": [reword(text) for text in (*alerts(what_if), *warnings)],
        "notes": list(notes(what_if, compared)),
        "figures": list(figure_rows(what_if)),
        "risks": list(risk_rows(what_if)),
        "overridden": any(row.override_reason for row in tried.risks),
    }
    return {"results": built_in().render("preview/results.html", context), "announcement": announcement(what_if)}


def _warnings(findings: Sequence[Finding]) -> list[str]:
    return [sentence(f"Warning: {finding.message}") for finding in findings if finding.severity == "warning"]


_FIGURES = (
    "tracking.flag",
    "goals.initial",
    "goals.development_goal",
    "goals.growth_potential",
    "demonstration.max_failures",
    "models.duane.implied_growth_rate",
    "costs.net_saving",
)


class FigureRow(NamedTuple):
    name: str
    saved: str
    tried: str


class Rating(NamedTuple):
    value: str
    level: str | None


class RiskMove(NamedTuple):
    title: str
    saved: Rating
    tried: Rating
    remark: str


def answer_rows(what_if: WhatIf) -> list[ComparedAnswer]:
    rows = compared_answers(what_if.saved, what_if.tried, what_if.same_system, what_if.same_system_outlook)
    return rows if what_if.changed else [row._replace(same_system="–", after="–") for row in rows]


def announcement(what_if: WhatIf) -> str:
    """Say what the answers are now, for a screen reader."""
    measure = what_if.tried.measure
    now = [f"{answer.name} {answer_figure(measure, answer)}" for answer in answers(what_if.tried)]
    same = f" On the same system, the forecast is {answer_figure(measure, what_if.same_system)}." * what_if.changed
    return f"{result_sentence(what_if.tried)} {answer_title(what_if.tried)}: {', '.join(now)}.{same}".lstrip()


def alerts(what_if: WhatIf) -> Iterator[str]:
    """Yield what a reviewer of this change would be told."""
    saved, tried, measure = what_if.saved.goals, what_if.tried.goals, what_if.tried.measure
    yield from (f"{LEVELS[each.level]}: {reason_text(each)} ({each.code})." for each in what_if.reasons)
    was, now = measure.level(saved.initial), measure.amount(tried.initial)
    if tried.initial_derived and was != measure.level(tried.initial):
        yield (
            f"{measure.symbols.initial} is derived, so it moves from {was} to {now}. That assumes another system, "
            f"which the same-system forecast does not credit. To hold it, enter {was} in its field."
        )
    yield from (sentence(notice.message) for notice in what_if.notices)


def notes(what_if: WhatIf, compared: bool) -> Iterator[str]:
    tried, names = what_if.tried, what_if.tried.measure.symbols
    basis, own = (basis_phrase(plan.forecast) for plan in (what_if.saved, tried))
    yield f"The forecast is what the schedule delivers {basis}."
    if compared:
        yield f"On the same system, it keeps that and the saved {names.initial}, MS, FEF and degradation."
    if own != basis:
        yield f"With the changed assumptions, it is {own}."
    if tried.goals.goal_assumed:
        yield (
            f"The planning curve is solved to end at {names.development_goal} on any schedule, so only the forecast "
            "shows what a change of schedule does."
        )
    yield from doubt_sentences(tried.measure, tried)


def figure_rows(what_if: WhatIf) -> Iterator[FigureRow]:
    plans, measure = (what_if.saved, what_if.tried), what_if.tried.measure
    for path in _FIGURES:
        values = [figure(plan, path) for plan in plans]
        if values != [None, None]:
            shown = (show_figure(measure, path, value, unit=False) for value in values)
            yield FigureRow(label(measure, path, derived=True), *shown)
    yield FigureRow(label(measure, "test_time"), *(number(plan.phases[-1].end) for plan in plans))


def risk_rows(what_if: WhatIf) -> Iterator[RiskMove]:
    def rating(row: RiskRow) -> Rating:
        return Rating(RISK_RULES[row.id].show(row.value) + " *" * bool(row.override_reason), row.level)

    for saved, tried in paired_risks(what_if.saved.risks, what_if.tried.risks):
        rise = rank(tried.level) - rank(saved.level)
        remark = "" if not rise or not tried.level else "worse" if rise > 0 else "better"
        yield RiskMove(RISK_RULES[tried.id].title, rating(saved), rating(tried), remark)


def description(what_if: WhatIf) -> str:
    """Describe the figure."""
    saved, tried, measure = what_if.saved, what_if.tried, what_if.tried.measure
    text = f"the saved planning curve ends at {measure.amount(saved.goals.final)}"
    text += f", and the what-if one at {measure.amount(tried.goals.final)}" * what_if.changed
    return f"{capital(text)}. On the same system, the forecast ends at {measure.amount(what_if.same_system.final)}."
