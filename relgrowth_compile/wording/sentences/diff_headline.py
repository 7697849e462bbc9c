"""The first line of a diff."""

from collections.abc import Iterator

from relgrowth_compile.derive.rating.risk_matrix import RISK_RULES
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.formatting import counted, in_sentence, percent, sentence
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.review.change import Change


def headline(change: Change) -> str:
    """Lead with the same-system forecast, and name everything that could hide a weaker plan."""
    if change.status == "invalid":
        return f"{'Not compared: the new revision' if change.old_file else 'The new plan'} does not compile."
    if change.status == "deleted":
        return "Worse: the plan is deleted."
    if change.new and not change.old:
        lead = "A new plan." if change.status == "added" else "Not compared: the old revision does not compile."
        figure, value = _leading(change.new.measure, change.new.forecast, by_acceptance=bool(change.new.demonstration))
        return f"{lead} The forecast {figure} is {value}."
    if not change.differs:
        return "The file moved, with no change in meaning." if change.status == "renamed" else "No change in meaning."
    reasons = "; ".join(map(_titled, change.worse))
    if change.weakened:
        stated = "on the same system," in reasons
        parts = [f"Worse: {reasons}", *([] if stated else _same_system(change, moved_only=True)), *_outlook(change)]
    elif change.derived or change.risks:
        parts = [
            *_same_system(change),
            *([f"With the added test time, {reasons}"] if reasons else []),
            *_outlook(change),
        ]
    else:
        parts = [f"{counted(len(change.inputs), 'input changes', 'inputs change')}, and no headline figure moves"]
    cautions = [_titled(notice.message) for notice in change.notices if notice.code != "stale-rationale"]
    return " ".join(map(sentence, [*parts, *cautions]))


def _leading(measure: Measure, figures: ForecastFigures | OutlookFigures, by_acceptance: bool) -> tuple[str, str]:
    if by_acceptance:
        return "probability of acceptance", percent(figures.acceptance_probability)
    return f"final {measure.metric}", measure.amount(figures.final)


def _trend(measure: Measure, before: ForecastFigures | OutlookFigures, after: ForecastFigures | OutlookFigures) -> str:
    by_acceptance = None not in (before.acceptance_probability, after.acceptance_probability)
    (figure, was), (_, now) = (_leading(measure, figures, by_acceptance) for figures in (before, after))
    if was == now:
        return f"{figure} stays at {now}"
    key = "acceptance_probability" if by_acceptance else "final"
    return f"{figure} {'rises' if getattr(after, key) > getattr(before, key) else 'falls'} from {was} to {now}"


def _same_system(change: Change, moved_only: bool = False) -> Iterator[str]:
    if change.new and change.forecast and change.forecast.before and change.forecast.same_system:
        trend = _trend(change.new.measure, change.forecast.before, change.forecast.same_system)
        if not (moved_only and change.forecast.before == change.forecast.same_system):
            yield f"On the same system, the forecast {trend}"


def _outlook(change: Change) -> Iterator[str]:
    if not (change.old and change.new):
        return
    trend = f"The outlook’s {_trend(change.new.measure, change.old.outlook, change.new.outlook)}"
    if tracking := change.new.tracking:
        earlier = change.old.tracking
        flag = f"goes from {earlier.flag} to" if earlier and earlier.flag != tracking.flag else "is"
        trend += f", and the flag {flag} {tracking.flag}"
    yield trend


def _titled(reason: str) -> str:
    name, _, rest = reason.partition(" ")
    return f"{in_sentence(RISK_RULES[name].title)} {rest}" if name in RISK_RULES else reason
