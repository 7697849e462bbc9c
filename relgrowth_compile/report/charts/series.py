"""What is drawn over a planning curve: the forecast, and test results.

Labels keep clear of the lines drawn before them, so each function here draws, and returns one that writes its labels.
"""

from collections.abc import Callable, Sequence

import numpy as np

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.report.charts.canvas import Canvas
from relgrowth_compile.report.charts.frame import planned_path
from relgrowth_compile.report.charts.lettering import Point
from relgrowth_compile.report.charts.style import BLUE, DASHED, GREEN, INK, MINT
from relgrowth_compile.tracking.status import PhaseResult

_SAME = 1.0
"""Points. Two curves this close everywhere are drawn as one."""


def along(points: Sequence[Point]) -> list[Point]:
    """Return points of a curve at which to try its label, the middle ones first."""
    return [points[int(len(points) * share)] for share in (0.6, 0.7, 0.5, 0.8, 0.4, 0.9, 0.3, 0.95, 0.2)]


def name_among(
    canvas: Canvas, text: str, curve: Sequence[Point], others: Sequence[Sequence[Point]], color: str
) -> None:
    """Name a curve where it stands highest above the others. Where it never stands clear, point at it."""
    times = np.linspace(curve[0][0], curve[-1][0], 42)[3:-2]
    own, *rest = (np.interp(times, *np.transpose(points)) for points in (curve, *others))
    gaps = (own - np.array(rest)) * (canvas.plot.top - canvas.plot.bottom) / (canvas.y.high - canvas.y.low)
    above, apart = gaps.min(axis=0), np.abs(gaps).min(axis=0)
    apart = np.min([np.roll(apart, shift) for shift in (-1, 0, 1)], axis=0)  # A step may rise just beside a point.
    if not canvas.label(
        text, [(times[i], own[i]) for i in np.argsort(-above) if above[i] > 2], ("nw",), color, needed=False
    ):
        spots = [(times[i], own[i]) for i in np.argsort(-apart) if apart[i] >= 0.6 * apart.max()]
        canvas.label(text, spots, ("nw", "se"), color, pointed=True)


def coincide(canvas: Canvas, one: Sequence[Point], other: Sequence[Point]) -> bool:
    """Say whether a reader could not tell two curves apart."""
    first, second = (canvas.axes.transData.transform(curve) for curve in (one, other))
    places = np.arange(canvas.plot.left + 0.37, canvas.plot.right)  # At a step itself a curve has two values.
    gaps = np.interp(places, first[:, 0], first[:, 1]) - np.interp(places, second[:, 0], second[:, 1])
    return bool(max(np.abs(gaps).max(), abs(first[-1, 1] - second[-1, 1])) < _SAME)


def forecast_values(derived: DerivedPlan) -> list[float]:
    return [value for _, value in (*derived.curves.forecast.low, *derived.curves.forecast.high)]


def draw_forecast(canvas: Canvas, derived: DerivedPlan, end: float) -> Callable[[], object]:
    """Draw the forecast and its range as far as `end`."""
    curves, write = derived.curves.forecast, derived.measure.level
    mean, low, high = ([*curve, (end, curve[-1][1])] for curve in (curves.mean, curves.low, curves.high))
    final, has_range = mean[-1][1], not coincide(canvas, low, high)
    planned = planned_path(derived)
    ends = [(x, final) for x in np.linspace(end, min(x for x, value in mean if value == final), 5)]
    if not has_range and coincide(canvas, mean, planned):
        return lambda: canvas.label("Planned and forecast", _on(mean), ("se", "s", "nw"), BLUE, bold=True)
    text = f"Forecast {write(final)}"
    if has_range:
        canvas.band([x for x, _ in low], [value for _, value in low], [value for _, value in high], MINT)
        text += f"\n({write(low[-1][1])} to {write(high[-1][1])})"
    canvas.line(mean, GREEN, 1.2, DASHED)

    def name() -> None:
        canvas.label(text, ends, ("e", "se", "s", "ne", "n"), GREEN, bold=True)
        # Name the planned curve on the side away from the forecast, where the two are furthest apart.
        gaps = {spot: spot[1] - float(np.interp(spot[0], *np.transpose(mean))) for spot in _on(planned)}
        above = max(gaps.values()) >= -min(gaps.values())
        spots = sorted(gaps, key=lambda spot: gaps[spot], reverse=above)
        canvas.label("Planned", spots, ("n", "nw") if above else ("s", "se"), BLUE, bold=True)

    return name


def _on(path: Sequence[Point]) -> list[Point]:
    """Return points of a stepped curve at even times, the middle ones first."""
    times, values = zip(*path, strict=True)
    return along([(x, float(np.interp(x, times, values))) for x in np.linspace(times[0], times[-1], 20)])


def result_values(derived: DerivedPlan) -> tuple[list[float], list[float]]:
    """Return the estimates that a scale must hold, and the bounds that it may cut short."""
    if not derived.tracking:
        return [], []
    estimates = [phase.observed for phase in derived.tracking.phases]
    values = [seen.value for seen in estimates if seen.value is not None]
    bounds = [bound for seen in estimates for bound in (seen.lower, seen.upper) if bound is not None]
    usual = [value for value in values if value <= _usual(derived)]
    return usual, bounds + values


def verdict_names(derived: DerivedPlan) -> list[tuple[float, str, str]]:
    """Return the demonstration's entries for the right margin."""
    result, write = derived.demonstration.result if derived.demonstration else None, derived.measure.level
    figures = {"Result": result.estimate, "Lower bound": result.lower_bound} if result else {}
    return [
        (value, f"{name} {write(value, [derived.goals.requirement])}{' ↑' * (value > _usual(derived))}", INK)
        for name, value in figures.items()
        if value is not None
    ]


def verdict_values(derived: DerivedPlan) -> list[float]:
    return [min(value, _usual(derived)) for value, _, _ in verdict_names(derived)]


def draw_verdict(canvas: Canvas, derived: DerivedPlan, time: float) -> None:
    """Draw the demonstration's estimate, with a bar down to its lower bound. A triangle says that it is higher."""
    if derived.demonstration and (result := derived.demonstration.result):
        higher = result.estimate is None or result.estimate > _usual(derived)
        value, lower = (
            canvas.y.high if end is None or end > _usual(derived) else end
            for end in (result.estimate, result.lower_bound)
        )
        canvas.line([(time, lower), (time, value)], INK, 1.2)
        canvas.dots([(time, lower)], INK, "_", 8)
        canvas.dots([(time, value)], INK, "^" if higher else "D", 5.5)


def _usual(derived: DerivedPlan) -> float:
    """Return the highest estimate that a scale stretches to hold."""
    return 1.5 * max(derived.goals.final, derived.goals.development_goal)


def outlook_name(derived: DerivedPlan) -> tuple[float, str, str]:
    """Return the outlook's entry for the right margin. Beside its mark, the forecast's label needs the room."""
    return derived.outlook.final, f"Outlook {derived.measure.level(derived.outlook.final)}", INK


def draw_outlook(canvas: Canvas, derived: DerivedPlan) -> None:
    canvas.dots([(derived.phases[-1].end, derived.outlook.final)], INK, "s", 5, hollow=True)


def draw_results(canvas: Canvas, derived: DerivedPlan) -> Callable[[], object] | None:
    """Draw each phase's estimate with its bounds."""
    if not derived.tracking:
        return None
    lengths = {phase.name: phase.length for phase in derived.phases}
    marks = [_draw_result(canvas, phase, lengths[phase.name]) for phase in derived.tracking.phases]
    spots = [spot for spots in zip(*marks[::-1], strict=True) for spot in spots]
    return lambda: canvas.label("Observed", spots, ("se", "sw", "ne", "nw"))


def _draw_result(canvas: Canvas, phase: PhaseResult, length: float) -> tuple[Point, Point, Point]:
    """Draw one estimate, and return its point and the ends of its bar. A triangle says that the value is higher."""
    seen, time, y = phase.observed, phase.start + min(phase.time_run, length) / 2, canvas.y
    value = seen.lower if seen.value is None else seen.value
    lower, spot, upper = ((time, min(max(end, y.low), y.high)) for end in (seen.lower, value, seen.upper or y.high))
    canvas.line([lower, upper], INK, 0.9)
    ends = [(time, end) for end in (seen.lower, seen.upper) if end is not None and y.low <= end <= y.high]
    canvas.dots(ends, INK, "_", 6)
    canvas.dots([spot], INK, "^" if seen.value is None or value > y.high else "D")
    return spot, lower, upper
