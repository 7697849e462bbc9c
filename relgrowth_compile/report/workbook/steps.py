"""Each phase's figures and the planning curve, as live formulas, with the native chart."""

from collections.abc import Sequence
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import capital, round_toward
from relgrowth_compile.report.workbook.cells import (
    CHART,
    COMPILED,
    IDEALIZED_CURVE,
    PLANNED_CURVE,
    WHOLE,
    Formula,
    algebra_of,
    figure_title,
    metric_format,
    with_places,
)
from relgrowth_compile.report.workbook.formulas import ModelFormulas, formulas_of
from relgrowth_compile.report.workbook.inputs import PhaseCells
from relgrowth_compile.report.workbook.sheets import INK, Sheet
from relgrowth_compile.results.measures import Measure


def write_steps(sheet: Sheet, derived: DerivedPlan, schedule: Sequence[PhaseCells]) -> None:
    measure, governing = derived.measure, derived.plan.growth.model
    model = formulas_of(derived, governing)
    sheet.header(*_step_headings(measure))
    first = sheet.next
    for index, (phase, cells) in enumerate(zip(derived.phases, schedule, strict=True)):
        scales = _step(model, schedule, index) if model else (None, None, None)
        at_start, at_end, after_fixes = (
            _in_metric(derived, scale, value)
            for scale, value in zip(scales, (phase.at_start, phase.at_end, phase.after_fixes), strict=True)
        )
        failures = Formula(model and _failures(model, cells, f"B{sheet.next}"), phase.expected_failures, "#,##0.00")
        threshold = algebra_of(measure).exit_threshold.format(f"F{sheet.next}", cells.length)
        compared = (after_fixes, failures, Formula(threshold, phase.max_failures, WHOLE))
        sheet.row(phase.name, at_start, at_end, *(cell for live in compared for cell in live.and_compiled()))
    last = sheet.next - 1
    sheet.name("at_end", "C", first, last)
    sheet.name("after_fixes", "D", first, last)
    sheet.name("last_at_end", "C", last)
    sheet.name(f"{governing}_final", "D", last)
    for outcome in derived.compared[1:]:
        model = formulas_of(derived, outcome.model)
        sheet.header(*_cross_check_headings(MODELS[outcome.model].title))
        for index, (phase, value) in enumerate(zip(derived.phases, outcome.after_fixes, strict=True)):
            sheet.row(
                phase.name, *_in_metric(derived, model and _step(model, schedule, index)[2], value).and_compiled()
            )
        sheet.name(f"{outcome.model}_final", "B", sheet.next - 1)


def planned(model: ModelFormulas, phase: PhaseCells, share: float) -> str:
    """Return the scale that the plan commits to, a share of the way through a phase."""
    if model.has_modes:
        gained = f"IF({phase.fix_during_test},({phase.fixed_through}-{phase.fixed_before})*{share!r},0)"
        scale = model.idealized(f"({phase.fixed_before}+{gained})")
    else:
        scale = _average(model, phase)
    return f"IF({phase.target}>0,{algebra_of(model.derived.measure).to_scale.format(phase.target)},{scale})"


def _in_metric(derived: DerivedPlan, scale: str | None, value: float) -> Formula:
    return Formula(
        scale and algebra_of(derived.measure).from_scale.format(scale), value, metric_format(derived.measure)
    )


def _step(model: ModelFormulas, schedule: Sequence[PhaseCells], index: int) -> tuple[str, str, str]:
    """Return the scale at a phase's start, at its end, and after its corrective actions."""
    phase = schedule[index]
    if model.has_modes:
        before, after = model.idealized(phase.fixed_before), model.idealized(phase.fixed_through)
        return before, f"IF({phase.fix_during_test},{after},{before})", after
    average, reached = _average(model, phase), model.idealized(phase.end)
    following = _average(model, schedule[index + 1]) if index + 1 < len(schedule) else reached
    return average, f"IF(AND({phase.cap},NOT({phase.fix_during_test})),{average},{reached})", following


def _average(model: ModelFormulas, phase: PhaseCells) -> str:
    return f"{phase.length}/({model.part('failures', phase.end)}-{model.part('failures', phase.start)})"


def _failures(model: ModelFormulas, phase: PhaseCells, at_start: str) -> str:
    """Return the phase's length times its mean failure rate, which is integrated where it falls during the test."""
    algebra = algebra_of(model.derived.measure)
    retained = f"*IF({phase.operational},1-degradation,1)" if model.derived.demonstration else ""

    def rate(scale: str) -> str:
        return algebra.failure_rate.format(scale + retained)

    mean = rate(algebra.to_scale.format(at_start))
    if model.has_modes:
        low, high = phase.fixed_before, phase.fixed_through
        corner = f"MAX({low},{model.part('onset')})"
        falling = f"SUMPRODUCT(weights*{rate(model.after_onset(f'({corner}+({high}-{corner})*nodes)'))})"
        mixed = f"(({corner}-{low})*{mean}+({high}-{corner})*{falling})/({high}-{low})"
        mean = f"IF(AND({phase.fix_during_test},{high}>{corner}),{mixed},{mean})"
    return f"{phase.length}*IF({phase.target}>0,{rate(algebra.to_scale.format(phase.target))},{mean})"


def _step_headings(measure: Measure) -> tuple[str, ...]:
    compared = ("After corrective actions", "Expected failures", "Exit threshold")
    start = f"{capital(measure.metric)} at start"
    return ("Phase", start, "At end", *(title for live in compared for title in (live, COMPILED)))


def _cross_check_headings(model: str) -> tuple[str, ...]:
    return f"Cross-check: {model}", "After corrective actions", COMPILED


_SAMPLES, _ROOM = 30, 0.7
_PLANNED: dict[str, Any] = {"line": {"color": INK, "width": 2.25}}
_IDEALIZED = {"line": {"color": "#7F8C99", "width": 1.25}}
_FORECAST = {
    "line": {"none": True},
    "marker": {"type": "diamond", "size": 9, "fill": {"color": "#C77700"}, "border": {"color": "#C77700"}},
}
_LIMITS = {
    "development_goal": {"line": {"color": "#222222", "width": 1, "dash_type": "dash"}},
    "requirement": {"line": {"color": "#A8432B", "width": 1.25, "dash_type": "square_dot"}},
}
_Point = tuple[str, float, str | None, float]
"""The formula and the value of a test time, and those of the scale at that time."""


def write_curve(sheet: Sheet, derived: DerivedPlan, solved: SolvedPlan, schedule: Sequence[PhaseCells]) -> Any:
    """Write each line's points, and return the chart. Its titles are cells, so a user's words stay text."""
    measure, algebra, total = derived.measure, algebra_of(derived.measure), solved.inputs.total
    lines = [
        (PLANNED_CURVE, _PLANNED, _planned(derived, solved, schedule)),
        (IDEALIZED_CURVE, _IDEALIZED, _idealized(derived, solved)),
    ]
    for name, look in _LIMITS.items():
        scale = algebra.to_scale.format(name), measure.to_scale(getattr(derived.goals, name))
        lines.append((figure_title(measure, name), look, [("0", 0.0, *scale), ("total_time", total, *scale)]))
    forecast = algebra.to_scale.format("forecast_final"), measure.to_scale(derived.forecast.final)
    lines.append((figure_title(measure, "forecast_final"), _FORECAST, [("total_time", total, *forecast)]))
    chart = sheet.book.add_chart({"type": "scatter", "subtype": "straight"})
    sheet.header(*_curve_headings(measure))
    titles, time_format, tab = (
        sheet.next - 2,
        with_places(0 if total >= 1000 else 2 if total >= 1 else 6),
        sheet.page.name,
    )
    for title, look, points in lines:
        first = sheet.next - 1
        for time_formula, time, scale_formula, value in points:
            formula = scale_formula and algebra.from_scale.format(scale_formula.replace("{t}", f"B{sheet.next}"))
            height = Formula(formula, measure.from_scale(value), metric_format(measure))
            sheet.row(title, Formula(time_formula, time, time_format), height)
        times, heights = ([tab, first, column, sheet.next - 2, column] for column in (1, 2))
        chart.add_series({"name": [tab, first, 0], "categories": times, "values": heights, **look})
    axis = {"name_font": {"bold": False, "size": 10}, "num_format": "General", "line": {"color": "#7F8C99"}}
    grid = {"visible": True, "line": {"color": "#E3E7EB"}}
    chart.set_x_axis({**axis, "name": [tab, titles, 1], "min": 0, "num_format": WHOLE if total >= 1000 else "General"})
    lowest = min(value for _, _, points in lines for *_, value in points)
    chart.set_y_axis({**axis, "name": [tab, titles, 2], "major_gridlines": grid, **_range(measure, lowest)})
    chart.set_title({"name": CHART, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"})
    return chart


def _range(measure: Measure, lowest: float) -> dict[str, float]:
    """Start the axis at a round figure, far enough below the lowest point to leave room for a changed input."""
    floor = measure.from_scale(_ROOM * lowest)
    if measure.one_shot:
        return {"min": round(1 - round_toward(1 - floor, +1, 2), 12), "max": 1}
    return {"min": round_toward(floor, -1, 1)}


def _planned(derived: DerivedPlan, solved: SolvedPlan, schedule: Sequence[PhaseCells]) -> list[_Point]:
    model, points = formulas_of(derived, derived.plan.growth.model), []
    pieces = max(2, min(8, 2 * _SAMPLES // len(schedule))) if solved.kind.has_modes else 1
    for cells, scheduled in zip(schedule, solved.schedule, strict=True):
        for share in ((index / pieces) ** 2 for index in range(pieces + 1)):
            time = scheduled.start + scheduled.length * share
            scale = model and planned(model, cells, share), solved.planned(scheduled, time)
            points.append((f"{cells.start}+{cells.length}*{share!r}", time, *scale))
    final = algebra_of(derived.measure).to_scale.format("final")
    return [*points, ("total_time", solved.inputs.total, final, solved.final)]


def _idealized(derived: DerivedPlan, solved: SolvedPlan) -> list[_Point]:
    """The curve is flat up to its onset, where it may jump."""
    model, total = formulas_of(derived, derived.plan.growth.model), solved.inputs.total
    flat = solved.kind.has_modes and solved.model.discovery is None
    onset = total if flat else min(solved.model.onset, total)
    start = f"MIN({model.part('onset')},total_time)" if model else repr(onset)
    times = [("0", 0.0), (start, onset)]
    for share in (1e-6, *(round((index / _SAMPLES) ** 2, 6) for index in range(1, _SAMPLES + 1))):
        times.append((f"{start}+(total_time-{start})*{share:f}", onset + (total - onset) * share))
    at = f"({{t}}+{carried!r})" if (carried := solved.surfacing_time(0.0)) else "{t}"
    return [(text, time, model and model.idealized(at), solved.model.idealized(time + carried)) for text, time in times]


def _curve_headings(measure: Measure) -> tuple[str, ...]:
    metric = capital(measure.metric) + (f" ({measure.level_unit})" if measure.level_unit else "")
    return "Line", f"Cumulative test ({measure.unit})", metric
