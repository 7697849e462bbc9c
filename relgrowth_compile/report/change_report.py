"""A change in words and rows, from which the terminal, Markdown and redline formats are all laid out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.formatting import (
    MISSING,
    compare,
    counted,
    in_sentence,
    listed,
    number,
    percent,
    sentence,
    shortened,
)
from relgrowth_compile.report.answers import answer_figure, answer_title, answers, result_sentence
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import is_share, label, show_figure, show_input
from relgrowth_compile.results.table import Table
from relgrowth_compile.review.change import Change, FigureChange, InputChange, Level, Reason, ResultsChange, Review
from relgrowth_compile.review.gate import Figures, moved
from relgrowth_compile.review.notices import REPEAT_A_REASON

_GROUPED = {
    "many": "attributed together, because many inputs changed",
    "invalid_mixture": "attributed together: one alone is not a valid plan",
}
_LONGEST = 300
LEVELS: dict[Level, str] = {"worse": "Worse", "review": "For review"}
_IN_HEADLINE = 3
"""Reasons of each level. The table of reasons has them all."""


class Row(NamedTuple):
    sign: str
    """`+` added, `-` removed, `~` changed."""
    name: str
    before: str
    after: str
    remark: str = ""


class Explanation(NamedTuple):
    figure: str
    shares: list[tuple[str, str, str]]
    """Each input's path, its contribution, and a remark."""


@dataclass(frozen=True)
class ChangeReport:
    change: Change
    place: str
    headline: str
    reasons: Table
    results: list[Row]
    """The new log on the old terms and on the new, where they differ."""
    notices: list[str]
    figures: list[Row]
    risks: list[Row]
    causes: list[Explanation]
    phases: list[Row]
    inputs: list[Row]


def tally(review: Review) -> str:
    """Count a review's plans, as in `1 plan changed, 2 unchanged; 1 is worse.`"""
    statuses = [change.status for change in review.plans] + ["unchanged"] * review.unchanged
    if not statuses:
        return "No plans were found."
    order = [word for word in ("changed", "added", "deleted", "renamed", "invalid", "unchanged") if word in statuses]
    parts = [f"{counted(statuses.count(order[0]), 'plan')} {order[0]}"]
    parts += [f"{statuses.count(word):,} {word}" for word in order[1:]]
    counts = {
        "not compared": sum(not_compared(change) for change in review.plans),
        "worse": sum(change.weakened for change in review.plans),
        "for review": sum(bool(change.reasons) and not change.weakened for change in review.plans),
    }
    parts = [", ".join(parts), *(f"{counted(n, 'is', 'are')} {word}" for word, n in counts.items() if n)]
    allowed = dict.fromkeys(each.code for change in review.plans for each in change.reasons if each.allowed)
    return "; ".join(parts + [f"allowed: {', '.join(allowed)}"] * bool(allowed)) + "."


def not_compared(change: Change) -> bool:
    return bool(change.file and change.old_file and (change.errors or change.old_errors))


def by_urgency(review: Review) -> list[Change]:
    """Order the plans: those not compared, those that are worse, those to question, and those whose figures move."""

    def urgency(one: Change) -> list[bool]:
        return [
            not sign for sign in (one.errors or one.old_errors, one.weakened, one.reasons, one.notices, one.derived)
        ]

    return sorted(review.plans, key=urgency)


def report_of(change: Change) -> ChangeReport:
    plans = [plan for plan in (change.old, change.new) if plan]
    place = " -> ".join(dict.fromkeys(name for name in (change.old_file, change.file) if name))
    if not plans:
        return ChangeReport(change, place, headline(change), _reason_rows(change), [], [], [], [], [], [], [])
    old, new = plans[0].measure, plans[-1].measure
    rows = [(move.path.startswith("phases["), figure_row(old, new, move)) for move in change.derived if _is_shown(move)]
    return ChangeReport(
        change,
        place,
        headline(change),
        reasons=_reason_rows(change),
        results=_result_rows(new, change.results) if change.results else [],
        notices=[notice.message for notice in change.notices if notice.code not in REPEAT_A_REASON],
        figures=[*_same_system_rows(new, change), *(row for of_phase, row in rows if not of_phase)],
        risks=list(_risk_rows(change)),
        causes=[item for move in change.derived for item in _explanations(new, move)],
        phases=[row for of_phase, row in rows if of_phase],
        inputs=[_input_row(old, new, item) for item in change.inputs],
    )


def headline(change: Change) -> str:
    """Lead with what is worse or else with the same-system forecast, add the outlook, and say what needs a decision."""
    if change.status == "invalid":
        return f"{'Not compared: the new revision' if change.old_file else 'The new plan'} does not compile."
    if change.new and not change.old:
        lead = "A new plan." if change.status == "added" else "Not compared: the old revision does not compile."
        answered = f"The {in_sentence(answer_title(change.new))} is {_stated(change.new)}."
        return " ".join(filter(None, (lead, result_sentence(change.new), answered)))
    if not change.differs:
        return "The file moved, with no change in meaning." if change.status == "renamed" else "No change in meaning."
    parts = _of_level(change, "worse")
    if change.derived or change.risks:
        parts = [*parts, *_trends(change)] if change.weakened else [*_trends(change), *parts]
    elif not parts:
        parts = [f"{counted(len(change.inputs), 'input changes', 'inputs change')}, and no headline figure moves"]
    # A result that fails or is softened is itself the first reason.
    told = any(each.path == "demonstration.result" for each in change.reasons)
    if change.new and not told and (result := result_sentence(change.new)):
        parts.insert(int(change.weakened), result)
    effects = [notice.message for notice in change.notices if notice.code == "assumption"]
    return " ".join(map(sentence, [*parts, *_of_level(change, "review"), *effects]))


def _stated(plan: DerivedPlan) -> str:
    return listed([f"{answer_figure(plan.measure, each)} {each.name}" for each in answers(plan)])


def reason_text(reason: Reason) -> str:
    """Write a reason for a reader. Its message has a risk row's id, as the released `worse` list does."""
    if reason.code == "rating-rises":
        return f"{in_sentence(RISK_RULES[reason.path].title)} rises to {reason.after}"
    return reason.message


def _of_level(change: Change, level: Level) -> list[str]:
    texts = [reason_text(each) + " (allowed)" * each.allowed for each in change.reasons if each.level == level]
    if len(texts) > _IN_HEADLINE + 1:
        texts[_IN_HEADLINE:] = [f"and {len(texts) - _IN_HEADLINE} more reasons"]
    lead = "With the added test time," if level == "worse" and not change.weakened else f"{LEVELS[level]}:"
    return [f"{lead} {'; '.join(texts)}"] if texts else []


def _trends(change: Change) -> Iterator[str]:
    old, new, forecast = change.old, change.new, change.forecast
    if not (old and new and forecast and forecast.before):
        return
    if new.demonstration and new.demonstration.result and _stated(old) == _stated(new):
        yield f"The probability of acceptance had been {_stated(new)}"
        return
    same = forecast.same_system
    stated = any(each.code == "forecast-falls" and each.path == "forecast.same_system" for each in change.reasons)
    if same and not stated and not (change.weakened and same == forecast.before):
        yield f"On the same system, the forecast {_trend(new.measure, forecast.before, same)}"
    was, now = (plan.tracking and plan.tracking.flag for plan in (old, new))
    flag = f", and the flag {f'goes from {was} to' if was and was != now else 'is'} {now}" * bool(now)
    if old.measure.key == new.measure.key:
        yield f"The outlook’s {_trend(new.measure, old.outlook, new.outlook)}{flag}"


def _trend(measure: Measure, before: Figures, after: Figures) -> str:
    figure, _, was, now = moved(measure, before, after)
    by_acceptance = None not in (before.acceptance_probability, after.acceptance_probability)
    shown = [percent(value) if by_acceptance else measure.amount(value) for value in (was, now)]
    if shown[0] == shown[1]:
        return f"{figure} stays at {shown[1]}"
    return f"{figure} {'rises' if now > was else 'falls'} from {shown[0]} to {shown[1]}"


def _reason_rows(change: Change) -> Table:
    rows = ((each.code, each.level + ", allowed" * each.allowed, reason_text(each)) for each in change.reasons)
    return Table.of(("Reason", "Level", "Because"), rows)


def _result_rows(measure: Measure, results: ResultsChange) -> list[Row]:
    sides = results.old_terms, results.new_terms
    return [
        Row("~", "Failures counted", *(number(side.failures) for side in sides)),
        Row("~", "Flag", *(side.flag for side in sides)),
        Row("~", "Outlook", *(answer_figure(measure, side.outlook) for side in sides)),
    ]


def _same_system_rows(measure: Measure, change: Change) -> Iterator[Row]:
    """Give the same-system forecast its own rows where the assumptions changed too."""
    forecast = change.forecast
    if not (forecast and forecast.same_system) or forecast.same_system == forecast.after:
        return
    for key in ("acceptance_probability", "final"):
        before, after = getattr(forecast.before, key), getattr(forecast.same_system, key)
        if before is not None and after is not None:
            row = figure_row(measure, measure, FigureChange(path=f"same_system.{key}", before=before, after=after))
            yield row if compare(before, after) else row._replace(remark="none")


def _sign(before: object, after: object) -> str:
    return "+" if before is None else "-" if after is None else "~"


def figure_row(old: Measure, new: Measure, move: FigureChange) -> Row:
    path, before, after = move.path, move.before, move.after
    shown = [show_figure(old, path, before), show_figure(new, path, after)]
    difference = ""
    if _is_number(before) and _is_number(after) and (old.key, old.unit) == (new.key, new.unit):
        assert isinstance(before, int | float) and isinstance(after, int | float)
        difference = _signed(path, after - before)
        if shown[0] == shown[1] and compare(before, after):
            shown = [
                show_figure(old, path, before, apart_from=[after]),
                show_figure(new, path, after, apart_from=[before]),
            ]
    return Row(_sign(before, after), label(new, path, derived=True), shown[0], shown[1], difference)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _signed(path: str, value: float) -> str:
    size = f"{number(100 * abs(value), places=1, apart_from=[0])} points" if is_share(path) else number(abs(value), 3)
    return f"{'+' if value > 0 else '-'}{size}"


def _risk_rows(change: Change) -> Iterator[Row]:
    def rating(plan: DerivedPlan | None, name: str) -> str:
        row = next((row for row in plan.risks if row.id == name and row.level), None) if plan else None
        return (
            f"{row.level} ({RISK_RULES[name].show(row.value)}{', overridden' * bool(row.override_reason)})"
            if row
            else MISSING
        )

    for move in change.risks:
        if (change.old and change.new) or move.direction > 0:
            remark = "" if not change.old or not move.direction else "worse" if move.direction > 0 else "better"
            before, after = rating(change.old, move.id), rating(change.new, move.id)
            yield Row(_sign(move.before, move.after), RISK_RULES[move.id].title, before, after, remark)


def _explanations(measure: Measure, move: FigureChange) -> Iterator[Explanation]:
    for group, suffix in ((None, ""), ("program", ", by the program"), ("assumption", ", by assumptions")):
        shares = [
            (cause.path, _signed(move.path, cause.contribution), _GROUPED[cause.grouped] if cause.grouped else "")
            for cause in move.causes
            if cause.contribution and cause.group == group
        ]
        if shares:
            yield Explanation(label(measure, move.path, derived=True) + suffix, shares)


def _input_row(old: Measure, new: Measure, item: InputChange) -> Row:
    if item.kind == "moved":
        return Row("~", item.path, f"position {item.before}", f"position {item.after}", "moved")
    before, after = (
        shortened(" ".join(show_input(measure, item.path, value).split()), _LONGEST)
        for measure, value in ((old, item.before), (new, item.after))
    )
    remark = {"renamed": "renamed", "content": "the file’s content, by its hash"}.get(item.kind, "")
    return Row(_sign(item.before, item.after), item.path, before, after, remark)


def _is_shown(move: FigureChange) -> bool:
    """The JSON keeps the outlook under `tracking` too, where it was released."""
    return not move.path.startswith("tracking.outlook.")


RESULTS_TITLE = "The new log, under the old scoring, targets and curve and under the new"
