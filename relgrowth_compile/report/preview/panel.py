"""The what-if panel: its form, and the answer to each set of entries. It reads no file again, and writes none."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from markupsafe import Markup

from relgrowth_compile.compiler.compile import compile_plan, rate_plan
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
)
from relgrowth_compile.report.change_report import LEVELS, reason_text
from relgrowth_compile.report.charts import Chart
from relgrowth_compile.report.pages.environment import built_in
from relgrowth_compile.report.preview.form import differences, edits_of, entries_of, form_of, placeholders
from relgrowth_compile.results.quantities import label, show_figure
from relgrowth_compile.review.compare import WhatIf, figure, what_if_of
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import flag_diagnostic, what_if_notice
from relgrowth_compile.spec.yaml_writing import yaml_lines

_SUSPECTS = 6
"""How many of the latest entries are tried as the cause of an error."""


class Panel:
    def __init__(self, saved: DerivedPlan, read: Callable[[list[str]], Plan]) -> None:
        """`read` returns the saved plan with some `PATH=VALUE` applied."""
        self._saved, self._read, self._form = saved, read, form_of(saved)

    def html(self) -> str:
        source = self._saved.plan.source
        context = {"form": self._form, "unit": self._saved.measure.unit, "derived": placeholders(self._saved)}
        context |= {"file": source.name, "extends": bool(source.bases), "notice": what_if_notice(source.what_if)}
        return built_in().render("preview/panel.html", context)

    def answer(self, typed: Mapping[str, str]) -> dict[str, Any]:
        """Return all that the panel shows for these entries, of which the latest is last."""
        changes, unused = entries_of(self._form, typed)
        try:
            tried = compile_plan(self._plan(changes)) if changes else self._saved
        except InputError as error:
            return {"errors": self._placed(error, typed), "changed": list(changes), "unused": unused}
        what_if, plans = what_if_of(self._saved, tried), (self._saved.plan, tried.plan)
        changed = differences(self._form, *plans)
        return {
            "errors": {},
            "changed": changed,
            "unused": unused,
            "derived": placeholders(tried),
            "yaml": "".join(f"{line}\n" for line in yaml_lines(plans[0], edits_of(changed, *plans))),
            "results": _results(what_if),
            "announcement": announcement(what_if),
        }

    def _plan(self, changes: Mapping[str, str]) -> Plan:
        return self._read([f"{path}={text}" for path, text in changes.items()])

    def _placed(self, error: InputError, typed: Mapping[str, str]) -> dict[str, str]:
        """Put each diagnostic at the latest entry without which it goes away, or else at the field that it names."""
        changes = entries_of(self._form, typed).changes
        flags = {flag_diagnostic(f"{path}={text}", "error", "", "", "").file: path for path, text in changes.items()}
        latest = [path for path in reversed(list(typed)) if path in changes] or list(changes)

        @cache
        def left_without(path: str) -> set[tuple[str, str]]:
            others = {other: text for other, text in typed.items() if other != path}
            try:
                rate_plan(self._plan(entries_of(self._form, others).changes))
            except InputError as remaining:
                return {(item.code, item.file) for item in remaining.diagnostics}
            return set()

        placed: dict[str, str] = {}
        for item in error.diagnostics:
            named = flags.get(item.file)
            causes = (
                path for path in latest[:_SUSPECTS] if path == named or (item.code, item.file) not in left_without(path)
            )
            cause = next(causes, named or latest[0])
            placed.setdefault(cause, _message(item, cause))
        return placed


def _message(item: Diagnostic, path: str) -> str:
    """Write a diagnostic as sentences, for the field at `path`. A key that begins one keeps its spelling."""
    parts = (re.sub(r" \(as inherited by .*\)$", "", item.message.removeprefix(f"{path}: ")), item.mend)
    return " ".join(f"{part}." if re.match(r"[a-z]+[._\[]", part) else sentence(part) for part in parts if part)


def _results(what_if: WhatIf) -> str:
    context = {
        "title": answer_title(what_if.tried),
        "answers": answer_rows(what_if),
        "figure": Markup(Chart("what_if_overlay", (what_if,)).draw("inline").decode()),
        "description": description(what_if),
        "alerts": list(alerts(what_if)),
        "notes": list(notes(what_if)),
        "figures": list(figure_rows(what_if)),
        "risks": list(risk_rows(what_if)),
        "overridden": any(row.override_reason for row in what_if.tried.risks),
    }
    return built_in().render("preview/results.html", context)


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
    return f"{answer_title(what_if.tried)}: {', '.join(now)}.{same}"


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
    yield from (sentence(f"Warning: {finding.message}") for finding in what_if.new_warnings)


def notes(what_if: WhatIf) -> Iterator[str]:
    tried, names = what_if.tried, what_if.tried.measure.symbols
    basis, own = (basis_phrase(plan.forecast) for plan in (what_if.saved, tried))
    yield f"The forecast is what the schedule delivers {basis}."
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
