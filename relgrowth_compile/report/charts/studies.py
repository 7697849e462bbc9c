"""Figures of the studies: the models side by side, the discovery of modes, the tornado and the costs."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.forecast.sensitivity import Case, Sensitivity
from relgrowth_compile.formatting import compare, number, percent
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import WIDTH, Canvas, margin_for
from relgrowth_compile.report.charts.frame import FEW_PHASES
from relgrowth_compile.report.charts.lettering import Box, legible
from relgrowth_compile.report.charts.scales import (
    Scale,
    around,
    from_zero,
    metric_scale,
    metric_title,
    probability_scale,
    time_title,
    with_unit,
)
from relgrowth_compile.report.charts.style import BLUE, DASHED, DOTTED, GRAY, INK, RUST
from relgrowth_compile.report.studies import swing_value
from relgrowth_compile.results.quantities import label
from relgrowth_compile.results.record import Points

_COLORS = (BLUE, RUST, GRAY)
_Curve = tuple[Points, Scale, Callable[[float], str]]
"""A curve of discovery, its scale, and how its values are written."""


def models(derived: DerivedPlan) -> Canvas:
    measure, goal = derived.measure, derived.goals.development_goal
    lines: list[tuple[Points, str, str, float, object]] = []
    for rank, outcome in enumerate(derived.compared):
        kind, curves = MODELS[outcome.model], derived.curves.models[outcome.model]
        color, width = _COLORS[rank % len(_COLORS)], 1.9 - 0.5 * min(rank, 2)
        if curves.nominal[-1] != curves.actual[-1] or kind.has_modes:
            lines.append((curves.nominal, f"{kind.title}, nominal", color, 0.8, DASHED))
        lines.append((curves.actual, f"{kind.title}, actual" if kind.has_modes else kind.title, color, width, "-"))
    names = [(points[-1][1], f"{name} {measure.level(points[-1][1])}", color) for points, name, color, _, _ in lines]
    names.append((goal, f"{measure.symbols.development_goal} {measure.level(goal)}", INK))
    y = metric_scale(measure, [derived.goals.initial, *(value for value, _, _ in names)])
    canvas = _against_time(derived, 190, y, right=margin_for(name for _, name, _ in names))
    canvas.line([(0, goal), (canvas.x.high, goal)], INK, 0.7, DOTTED)
    for points, _, color, width, style in lines:
        canvas.line(points, color, width, style)
    canvas.margin(names)
    return canvas


def feasibility(derived: DerivedPlan) -> Canvas:
    """Draw the three curves of discovery side by side."""
    canvas, third = None, WIDTH / 3
    for index, curve in enumerate((_modes, _rate, _surfaced)):
        canvas = _discovery(derived, *curve(derived), span=(index * third, (index + 1) * third), after=canvas)
    assert canvas
    return canvas


def expected_modes(derived: DerivedPlan) -> Canvas:
    return _discovery(derived, *_modes(derived), left=52)


def new_mode_rate(derived: DerivedPlan) -> Canvas:
    return _discovery(derived, *_rate(derived), left=52)


def share_surfaced(derived: DerivedPlan) -> Canvas:
    return _discovery(derived, *_surfaced(derived), left=52)


def _modes(derived: DerivedPlan) -> _Curve:
    points = derived.curves.expected_modes
    return points, from_zero(1.1 * points[-1][1], "Expected B-modes"), lambda y: number(y, 3)


def _rate(derived: DerivedPlan) -> _Curve:
    points, unit = derived.curves.new_mode_rate, legible(derived.measure.one_unit, "unit")
    return points, from_zero(points[0][1], f"New B-modes per {unit}"), lambda y: number(y, 2)


def _surfaced(derived: DerivedPlan) -> _Curve:
    return derived.curves.share_surfaced, probability_scale("B-mode intensity surfaced"), lambda y: percent(y, 0)


def _discovery(derived: DerivedPlan, points: Points, y: Scale, write: Callable[[float], str], **layout: Any) -> Canvas:
    canvas = _against_time(derived, 150, y, **layout)
    ends = {phase.end for phase in derived.phases}
    marks = [point for point in points if point[0] in ends]
    canvas.line(points)
    canvas.dots(marks, size=3.5)
    for mark in reversed(marks if len(marks) <= FEW_PHASES else marks[-1:]):
        canvas.label(write(mark[1]), [mark], ("nw", "ne", "se", "sw"), needed=mark is marks[-1])
    return canvas


def _against_time(derived: DerivedPlan, height: float, y: Scale, **layout: Any) -> Canvas:
    x = Scale(0, derived.phases[-1].end, time_title(derived.measure), whole=derived.measure.one_shot)
    canvas = Canvas(height, x, y, **layout)
    for phase in derived.phases:
        canvas.guide(phase.end)
    return canvas


_ROW = 18.0


def tornado(derived: DerivedPlan, sensitivity: Sensitivity) -> Canvas:
    measure, swings = derived.measure, sensitivity.swings
    by_probability = sensitivity.acceptance_probability is not None

    def outcome(case: Case | Sensitivity) -> float:
        return case.final if case.acceptance_probability is None else case.acceptance_probability

    title = "Probability of acceptance" if by_probability else metric_title(measure, "Final")
    x = around([outcome(case) for swing in swings for case in (swing.worse, swing.better)], title, 0.22)
    x = replace(x, percent=by_probability, first_tick=0.0, last_tick=min(1.0, x.high) if by_probability else None)
    names = [lettering.shortened(lettering.legible(label(measure, swing.path), swing.path), 150) for swing in swings]
    rows = Scale(0, len(swings), own_ticks=tuple((len(swings) - index - 0.5, name) for index, name in enumerate(names)))
    canvas = Canvas(_ROW * len(swings) + 48, x, rows, top=16)
    middle = canvas.at(outcome(sensitivity), 0)[0]
    for swing, (row, _) in zip(swings, rows.ticks(0), strict=True):
        (low, y), (high, _) = (canvas.at(outcome(case), row) for case in (swing.worse, swing.better))
        canvas.block(Box(low, y - 6, middle, y + 6), "#e3b79b")
        canvas.block(Box(middle, y - 6, high, y + 6), BLUE)
        canvas.write(swing_value(measure, swing.path, swing.worse.value, unit=False), (low - 3, y), "w")
        canvas.write(swing_value(measure, swing.path, swing.better.value, unit=False), (high + 3, y), "e")
    canvas.stroke([(middle, canvas.plot.bottom), (middle, canvas.plot.top + 2)], INK, 0.8)
    canvas.write(
        "As planned" if compare(sensitivity.final, derived.forecast.final) else "Forecast",
        (middle, canvas.plot.top + 4),
        "n",
    )
    return canvas


def break_even(derived: DerivedPlan) -> Canvas:
    costs, prices, measure = derived.costs, derived.plan.costs, derived.measure
    assert costs and prices
    usage = prices.fleet_usage
    names = [(costs.support_without, "Without growth", GRAY), (costs.total_with, "With growth", BLUE)]
    y = from_zero(max(costs.support_without, costs.total_with), with_unit("Total cost", prices.currency or ""))
    x = Scale(0, usage, with_unit("Fleet usage", measure.unit))
    canvas = Canvas(170, x, y, right=margin_for(name for _, name, _ in names))
    canvas.line([(0, 0), (usage, costs.support_without)], GRAY, 1.3, DASHED)
    canvas.line([(0, costs.growth_cost), (usage, costs.total_with)], BLUE, 1.8)
    canvas.margin(names)
    if costs.break_even_usage is not None and costs.break_even_cost is not None and costs.break_even_usage <= usage:
        spot = (costs.break_even_usage, costs.break_even_cost)
        canvas.dots([spot], RUST, "D", 5)
        canvas.label(f"Break-even at {number(spot[0])}", [spot], ("se", "nw", "ne"), INK, bold=True)
    return canvas
