"""Figures of a failure log, and of the models that are fitted to it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import number, percent
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import Canvas, margin_for
from relgrowth_compile.report.charts.frame import planned_path
from relgrowth_compile.report.charts.lettering import Box, Point
from relgrowth_compile.report.charts.planning import along
from relgrowth_compile.report.charts.scales import Scale, around, from_zero, metric_scale, metric_title, time_title
from relgrowth_compile.report.charts.style import BLUE, DASHED, DOTTED, GRAY, INK, RUST
from relgrowth_compile.report.log_report import CURVES
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Points

PARETO_MODES = 10


def duane_plot(log: LogAnalysis, measure: Measure) -> Canvas:
    curves = log.curves
    lines = [
        (points, name, color, style)
        for points, name, color, style in (
            (curves.crow_amsaa, "Crow-AMSAA", BLUE, "-"),
            (curves.duane, "Duane", RUST, DASHED),
        )
        if points
    ]
    times, values = zip(*curves.cumulative_mtbf, *curves.crow_amsaa, *curves.duane, strict=True)
    x = replace(around(times, time_title(measure), log=True), high=max(times))
    y = around(values, metric_title(measure, "Cumulative"), log=True)
    canvas = Canvas(205, x, y, right=margin_for(["Crow-AMSAA"]))
    for points, _, color, style in lines:
        canvas.line(points, color, 1.2, style)
    canvas.dots(curves.cumulative_mtbf, INK, size=2.6)
    canvas.margin((points[-1][1], name, color) for points, name, color, _ in lines)
    return canvas


def mode_staircase(log: LogAnalysis, measure: Measure, expected: Points) -> Canvas:
    stairs, count = [(0.0, 0.0)], 0.0
    for time, found in log.curves.distinct_modes:
        stairs += [(time, count), (time, found)]
        count = found
    stairs.append((log.end, count))
    times, counts = zip(*stairs, *expected, strict=True)
    y = from_zero(max(counts), "Distinct B-modes", whole=True)
    canvas = Canvas(175, Scale(0, max(times), time_title(measure)), y)
    canvas.line(stairs, INK, 1.3)
    if expected:
        canvas.line(expected, BLUE, 1.3, DASHED)
        canvas.label("Expected", along(expected)[3::2], color=BLUE)
    canvas.label(f"Observed: {number(count)}", [stairs[-1]], ("e", "nw", "sw", "se"))
    return canvas


def pareto(log: LogAnalysis) -> Canvas:
    modes = log.modes[:PARETO_MODES]
    names = [lettering.legible(mode.name, f"Mode {rank}") for rank, mode in enumerate(modes, start=1)]
    ticks = tuple((len(modes) - index - 0.5, lettering.shortened(name, 150)) for index, name in enumerate(names))
    x = from_zero(1.15 * modes[0].failures, "Failures", whole=True)
    canvas = Canvas(15 * len(modes) + 38, x, Scale(0, len(modes), own_ticks=ticks))
    for mode, (row, _) in zip(modes, ticks, strict=True):
        end, middle = canvas.at(mode.failures, row)
        canvas.block(Box(canvas.plot.left, middle - 5, end, middle + 5), GRAY if mode.mode_class == "A" else BLUE)
        canvas.write(", ".join(filter(None, [percent(mode.share, 0), mode.mode_class])), (end + 3, middle), "e")
    return canvas


def intervals(log: LogAnalysis, measure: Measure) -> Canvas:
    rows = log.intervals[:: len(log.intervals) // 100 + 1]
    values = [value for row in rows for value in (row.estimate.lower, row.estimate.value) if value is not None]
    uppers = [min(row.estimate.upper, 2 * max(values)) for row in rows if row.estimate.upper]
    x = Scale(0, log.intervals[-1].end, time_title(measure), whole=measure.one_shot)
    canvas = Canvas(185, x, metric_scale(measure, [*values, *uppers]))
    for row in rows:
        seen, middle = row.estimate, (row.start + row.end) / 2
        canvas.line([(middle, seen.lower), (middle, seen.upper or canvas.y.high)], GRAY, 0.9)
        if seen.value is None:
            canvas.dots([(middle, seen.lower)], INK, "^")
        else:
            canvas.line([(row.start, seen.value), (row.end, seen.value)], BLUE, 1.8)
    return canvas


_EVALUATED = (
    ("growth_potential", "Growth potential", GRAY, "^", DOTTED),
    ("projected", "Projected", RUST, "s", DASHED),
    ("demonstrated", "Demonstrated", INK, "o", "-"),
)
_CURVE_STYLES: Sequence[tuple[str, Any]] = [(color, style) for style in ("-", DASHED) for color in (BLUE, RUST, GRAY)]
_MOST_OBSERVED = 30
"""Configurations. With more, each has too few trials for its own result to be worth drawing."""


def projection_history(log: LogAnalysis, measure: Measure, derived: DerivedPlan | None = None) -> Canvas:
    planned = planned_path(derived) if derived else []
    series = {
        key: [(point.time, value) for point in log.evaluations if (value := getattr(point, key))]
        for key, *_ in _EVALUATED
    }
    anchored = max(value for _, value in (*planned, *series["demonstrated"], *series["projected"]))
    top = max([anchored, *(min(value, 2 * anchored) for _, value in series["growth_potential"])])
    x = Scale(0, 1.03 * max([log.end, *(time for time, _ in planned)]), time_title(measure))
    canvas = Canvas(220, x, from_zero(1.05 * top, metric_title(measure)))
    if planned:
        canvas.line(planned, BLUE, 1.9)
    shown = {key: [(time, min(value, canvas.y.high)) for time, value in points] for key, points in series.items()}
    drawn = [(shown[key], name, color, marker, style) for key, name, color, marker, style in _EVALUATED if shown[key]]
    for points, _, color, marker, style in drawn:
        canvas.line(points, color, 0.8, style)
        canvas.dots(points, color, marker)
    for points, name, color, *_ in reversed(drawn):
        beside = [(time + 0.006 * x.high, value) for time, value in reversed(points)]
        canvas.label(name, beside, ("e", "ne", "se", "nw", "sw", "n", "s"), color)
    if planned:
        canvas.label("Planned", planned[::-1], ("nw", "se", "n", "s"), BLUE, bold=True)
    return canvas


def trial_growth(log: LogAnalysis, measure: Measure) -> Canvas:
    assert log.discrete
    fit = log.discrete
    starts = [0.0, *(end for end, _ in fit.steps)]
    stairs = [(time, value) for start, (end, value) in zip(starts, fit.steps, strict=False) for time in (start, end)]
    observed: list[Point] = []
    if len(log.intervals) <= _MOST_OBSERVED and log.shape != "trial_results":
        observed = [((row.start + row.end) / 2, row.estimate.value or 0.0) for row in log.intervals]
    y = metric_scale(measure, [fit.lower_bound, *(value for _, value in (*stairs, *observed))])
    names = f"RGTMD {measure.level(fit.reliability)}", f"Lower bound {measure.level(fit.lower_bound)}"
    canvas = Canvas(185, Scale(0, log.end, time_title(measure), whole=True), y, right=margin_for(names))
    canvas.line(stairs, BLUE, 1.8)
    canvas.line([(min(starts[-2], 0.95 * log.end), fit.lower_bound), (log.end, fit.lower_bound)], RUST, 1.2, DASHED)
    canvas.dots(observed, INK, "D")
    canvas.margin([(fit.reliability, names[0], BLUE), (fit.lower_bound, names[1], RUST)])
    if observed:
        canvas.label("Observed", observed)
    return canvas


def curve_comparison(log: LogAnalysis, measure: Measure) -> Canvas:
    observed = log.curves.cumulative_mtbf
    top = max(value for _, value in (*observed, *(fit.points[-1] for fit in log.curve_fits)))
    x, y = Scale(0, observed[-1][0], time_title(measure)), from_zero(top, metric_title(measure, "Cumulative"))
    canvas = Canvas(230, x, y, right=margin_for(name for name, _ in CURVES.values()))
    names = []
    for fit, (color, style) in zip(log.curve_fits, _CURVE_STYLES, strict=False):
        canvas.line([(time, max(value, 0.0)) for time, value in fit.points], color, 1.0, style)
        names.append((fit.points[-1][1], CURVES[fit.id][0], color))
    canvas.dots(observed, INK, size=2.6)
    canvas.margin(names)
    return canvas
