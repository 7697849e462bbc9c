"""The preview's figure: a trial planning curve over the saved one."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import Canvas
from relgrowth_compile.report.charts.frame import MAIN_GOALS, Cell, Frame, phase_names, planned_path
from relgrowth_compile.report.charts.lettering import SMALL, Point
from relgrowth_compile.report.charts.scales import Scale, time_title
from relgrowth_compile.report.charts.series import draw_outlook, draw_results, outlook_name, result_values
from relgrowth_compile.report.charts.style import BLUE, DASH_DOT, DASHED, GRAY, GREEN, PALE, RUST
from relgrowth_compile.review.what_if import WhatIf

_HEIGHT = 245
_AFTER = 0.05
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
    x = Scale(0, total * (1 + _AFTER), time_title(measure), whole=measure.one_shot, last_tick=total)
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
