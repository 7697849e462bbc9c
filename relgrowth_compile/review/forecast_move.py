"""How far a forecast moves between two revisions, and whether that counts."""

from typing import NamedTuple

from relgrowth_compile.forecast.assumed_system import GrowthCurves
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.formatting import compare, percent
from relgrowth_compile.results.measures import Measure

_ACCEPTANCE_STEP = 0.005
_MTBF_STEP = 0.01
"""The least move of a forecast that counts: in probability, or without a demonstration as a share of the MTBF."""


class Move(NamedTuple):
    direction: int
    """0 for a move too small to count."""
    words: dict[str, str]


def move_of(before: GrowthCurves, after: GrowthCurves) -> Move:
    return move_between(after.solved.measure, ForecastFigures.of(before), ForecastFigures.of(after))


def move_between(
    measure: Measure, before: ForecastFigures | OutlookFigures, after: ForecastFigures | OutlookFigures
) -> Move:
    was, now = before.acceptance_probability, after.acceptance_probability
    if was is None or now is None:
        finals = [measure.to_scale(figures.final) for figures in (before, after)]
        size, step = finals[1] / finals[0] - 1, _MTBF_STEP
        words = {"figure": f"final {measure.metric}", **amounts(measure, *finals)}
    else:
        size, step = now - was, _ACCEPTANCE_STEP
        words = {"figure": "probability of acceptance", **percents(was, now)}
    return Move(compare(size, 0) if compare(abs(size), step) >= 0 else 0, words)


def amounts(measure: Measure, before: float, after: float) -> dict[str, str]:
    was, now = measure.from_scale(before), measure.from_scale(after)
    return {"before": measure.level(was, [now]), "after": measure.amount(now, [was])}


def percents(before: float, after: float) -> dict[str, str]:
    return {"before": percent(before, apart_from=[after]), "after": percent(after, apart_from=[before])}
