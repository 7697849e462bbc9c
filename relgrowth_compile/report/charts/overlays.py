"""Two revisions of a plan, overlaid: for the redline, and for the what-if panel."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import compare, percent
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import Canvas, margin_for
from relgrowth_compile.report.charts.demonstration import forecast_mark, true_value_scale
from relgrowth_compile.report.charts.frame import MAIN_GOALS, Cell, Frame, phase_names, planned_path
from relgrowth_compile.report.charts.lettering import SMALL, Point
from relgrowth_compile.report.charts.placement import Place
from relgrowth_compile.report.charts.scales import Scale, metric_scale, probability_scale, time_title
from relgrowth_compile.report.charts.series import draw_outlook, draw_results, outlook_name, result_values
from relgrowth_compile.report.charts.style import BLUE, DASH_DOT, DASHED, DOTTED, GRAY, GREEN, INK, PALE, RUST
from relgrowth_compile.review.change import Change
from relgrowth_compile.review.compare import WhatIf

_SAME_SYSTEM, _NEW_ASSUMPTIONS = "After, same system", "After, new assumptions"


class _Pen(NamedTuple):
    color: str
    width: float
    style: Any
    marker: str


_BEFORE, _AFTER, _ASSUMED = _Pen(RUST, 1.2, DASHED, "s"), _Pen(BLUE, 1.9, "-", "o"), _Pen(GREEN, 1.0, DASH_DOT, "^")


def forecast_overlay(change: Change) -> Canvas:
    """Draw the forecast before and after. Where the assumptions changed, what they add is a curve of its own."""
    old, new, same = change.old, change.new, change.same_system_curves
    assert old and new
    before, after = old.curves.forecast.mean, new.curves.forecast.mean
    curves = [("After", after, _AFTER)]
    if same and any(compare(same.mean[end][1], after[end][1]) for end in (0, -1)):
        curves = [(_SAME_SYSTEM, same.mean, _AFTER), (_NEW_ASSUMPTIONS, after, _ASSUMED)]
    return _overlay(old, new, [*curves, ("Before", before, _BEFORE)], "Forecast")


def planning_overlay(old: DerivedPlan, new: DerivedPlan) -> Canvas:
    """Draw both planning curves, for a house style that asks for them."""
    curves = [("After", planned_path(new), _AFTER), ("Before", planned_path(old), _BEFORE)]
    return _overlay(old, new, curves, "Planned")


def _overlay(
    old: DerivedPlan,
    new: DerivedPlan,
    curves: Sequence[tuple[str, Sequence[Point], _Pen]],
    lead: str,
) -> Canvas:
    """Draw curves against test time, each with a mark where its test ends, and each revision's goal."""
    measure, symbol = new.measure, new.measure.symbols.development_goal
    goals = {f"{symbol} {side}": plan.goals.development_goal for side, plan in (("before", old), ("after", new))}
    if len({measure.level(goal) for goal in goals.values()}) == 1:
        goals = {symbol: new.goals.development_goal}
    names = [(points[-1][1], f"{name}: {measure.level(points[-1][1])}", pen.color) for name, points, pen in curves]
    names += [(goal, f"{name} {measure.level(goal)}", INK) for name, goal in goals.items()]
    x = Scale(0, 1.06 * max(old.phases[-1].end, new.phases[-1].end), time_title(measure), whole=measure.one_shot)
    y = metric_scale(measure, [*(value for _, points, _ in curves for _, value in points), *goals.values()], lead)
    canvas = Canvas(190, x, y, right=margin_for(name for _, name, _ in names))
    for goal in goals.values():
        canvas.line([(0, goal), (x.high, goal)], GRAY, 0.7, DOTTED)
    for _, points, pen in curves:
        canvas.line([*points, (x.high, points[-1][1])], pen.color, pen.width, pen.style)
        canvas.dots([points[-1]], pen.color, pen.marker, hollow=pen is _BEFORE)
    canvas.margin(names)
    return canvas


def characteristic_overlay(old: DerivedPlan, new: DerivedPlan, change: Change | None = None) -> Canvas:
    """Draw both OC curves, with a mark at each forecast. `change` adds the forecast for the same system."""
    before, after = (forecast_mark(plan, plan.forecast) for plan in (old, new))
    same = forecast_mark(old, change.forecast.same_system) if change and change.forecast else None
    options = [("After", after, _AFTER)]
    if same and after and percent(same[1]) != percent(after[1]):
        options = [(_SAME_SYSTEM, same, _AFTER), (_NEW_ASSUMPTIONS, after, _ASSUMED)]
    marks = [(name, spot, pen) for name, spot, pen in (*options, ("Before", before, _BEFORE)) if spot]
    points = [*old.curves.operating_characteristic, *new.curves.operating_characteristic, *(m[1] for m in marks)]
    canvas = Canvas(180, true_value_scale(new.measure, (value for value, _ in points)), probability_scale())
    for plan, pen in ((new, _AFTER), (old, _BEFORE)):
        if plan.demonstration:
            canvas.line(plan.curves.operating_characteristic, pen.color, pen.width, pen.style)
    for _, spot, pen in marks:
        canvas.dots([spot], pen.color, pen.marker, 5.5, hollow=pen is _BEFORE)
    for name, spot, pen in marks:
        places: Sequence[Place] = ("nw", "se") if pen is _BEFORE else ("se", "nw")
        canvas.label(f"{name}: {percent(spot[1])}", [spot], places, pen.color, bold=True)
    return canvas


_HEIGHT = 245
_WHAT_IF_AFTER = 0.05
"""The period after the last phase, as a share of the test time."""


class _Curve(NamedTuple):
    name: str
    points: Sequence[Point]
    color: str
    width: float
    style: Any = "-"


def what_if_overlay(what_if: WhatIf) -> Canvas:
    tried, measure, curves = what_if.tried, what_if.tried.measure, list(_curves(what_if))
    total = max(plan.phases[-1].end for plan in (what_if.saved, tried))
    x = Scale(0, total * (1 + _WHAT_IF_AFTER), time_title(measure), whole=measure.one_shot, last_tick=total)
    values, bounds = result_values(tried)
    values += [tried.outlook.final] + [value for curve in curves for _, value in curve.points]
    names = [
        (points[-1][1], f"{name} {measure.level(points[-1][1])}", GRAY if color == PALE else color)
        for name, points, color, *_ in curves
    ]
    canvas = Frame(
        tried,
        _HEIGHT,
        x,
        MAIN_GOALS,
        values,
        bounds,
        row=lettering.height("", SMALL),
        named=[*names, outlook_name(tried)],
    )
    canvas.strip([Cell(row.start, row.end, phase_names(row.name, n)) for n, row in enumerate(tried.phases, start=1)])
    canvas.events([(row.end, ("CAP",)) for row in tried.phases if row.cap])
    for row in tried.phases:
        canvas.guide(row.end)
    for _, points, color, width, style in curves:
        canvas.line([*points, (x.high, points[-1][1])], color, width, style)
    draw_outlook(canvas, tried)
    if name_results := draw_results(canvas, tried):
        name_results()
    return canvas


def _curves(what_if: WhatIf) -> Iterator[_Curve]:
    """Yield the curves from the lowest layer up."""
    if what_if.changed:
        yield _Curve("Saved plan", planned_path(what_if.saved), PALE, 3.4)
    yield _Curve("What-if plan" if what_if.changed else "Saved plan", planned_path(what_if.tried), BLUE, 1.7)
    if what_if.assumptions_matter:
        yield _Curve("Changed assumptions", what_if.tried.curves.forecast.mean, RUST, 1.2, DASH_DOT)
    name = "Same-system forecast" if what_if.changed else "Forecast"
    yield _Curve(name, what_if.same_system_curves.mean, GREEN, 1.2, DASHED)
