"""The planning curve against test time: with the forecast, with test results, and inside the simulation's band."""

from collections.abc import Iterable, Sequence

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.forecast.simulation import SimulatedFigures, Simulation
from relgrowth_compile.formatting import capital
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import Canvas, margin_for
from relgrowth_compile.report.charts.frame import (
    FEW_PHASES,
    GOAL_CHAIN,
    MAIN_GOALS,
    Cell,
    Frame,
    phase_names,
    planned_path,
)
from relgrowth_compile.report.charts.lettering import SMALL, Point
from relgrowth_compile.report.charts.scales import Scale, metric_scale, time_title
from relgrowth_compile.report.charts.series import (
    along,
    draw_forecast,
    draw_outlook,
    draw_results,
    draw_verdict,
    forecast_values,
    name_among,
    outlook_name,
    result_values,
    verdict_names,
    verdict_values,
)
from relgrowth_compile.report.charts.style import BLUE, DASHED, DOTTED, GRAY, GREEN, INK, RUST, SAND, WASH

__all__ = ["along", "fan", "handbook_curve", "overview", "planning_curve", "results"]

_AFTER = 0.19
"""The period after the last phase, as a share of the test time. It is not to scale."""


def planning_curve(derived: DerivedPlan) -> Canvas:
    return _curve(derived, _first_page_height(derived), GOAL_CHAIN, idealized=True, forecast=True)


def handbook_curve(derived: DerivedPlan) -> Canvas:
    return _curve(derived, _first_page_height(derived), GOAL_CHAIN, idealized=True, outlook=False)


def _first_page_height(derived: DerivedPlan) -> float:
    """Leave the rest of the first page its room."""
    marked = derived.plan.document.markings
    judged = derived.demonstration and derived.demonstration.result
    return 280 - 23 * sum(map(bool, (marked.cui, marked.distribution_statement, derived.tracking, judged)))


def overview(derived: DerivedPlan) -> Canvas:
    return _curve(derived, 260, MAIN_GOALS, forecast=True)


def results(derived: DerivedPlan) -> Canvas:
    return _curve(derived, 260, GOAL_CHAIN)


def fan(derived: DerivedPlan, simulation: SimulatedFigures) -> Canvas:
    """Draw the band of the runs around the curve whose discovery rate they have."""
    name, curve, color = "Forecast", list(derived.curves.forecast.mean), GREEN
    if isinstance(simulation, Simulation):
        name, curve, color = "Planned", planned_path(derived), BLUE
    before = (derived.goals.initial,) * 3
    rows: list[tuple[float, ...]] = []
    for phase, simulated in zip(derived.phases, simulation.phases, strict=True):
        after = (simulated.after_fixes.p10, simulated.after_fixes.p50, simulated.after_fixes.p90)
        rows += [
            (phase.start, *before),
            (phase.end, *(after if phase.fix_during_test else before)),
            (phase.end, *after),
        ]
        before = after
    ends = zip((*before, curve[-1][1]), ("10th", "Median", "90th", name), (GRAY, RUST, GRAY, color), strict=True)
    named = [(value, f"{text} {derived.measure.level(value)}", ink) for value, text, ink in ends]
    values, bounds = [value for value, _, _ in named], [value for row in rows for value in row[1:]]
    canvas = _frame(derived, 195, MAIN_GOALS, values, bounds, demonstration=False, named=named)
    times, low, middle, high = zip(*rows, (canvas.x.high, *before), strict=True)
    canvas.band(times, low, high, "#d5e0eb")
    canvas.line(zip(times, middle, strict=True), RUST, 1.1, DASHED)
    canvas.line([*curve, (canvas.x.high, curve[-1][1])], color, 1.8)
    return canvas


def _curve(
    derived: DerivedPlan,
    height: float,
    goals: Sequence[str],
    *,
    idealized: bool = False,
    forecast: bool = False,
    outlook: bool = True,
) -> Canvas:
    nominal = derived.curves.models[derived.plan.growth.model].nominal if idealized else ()
    values, bounds = result_values(derived)
    values += [derived.outlook.final] * outlook + verdict_values(derived)
    values += [value for _, value in nominal] + (forecast_values(derived) if forecast else [])
    named = [outlook_name(derived)] * outlook + verdict_names(derived)
    canvas = _frame(derived, height, goals, values, bounds, demonstration=True, named=named)
    end = derived.phases[-1].end * (1 + 0.2 * _AFTER) if derived.demonstration else canvas.x.high
    if nominal:
        canvas.line(nominal, GRAY, 0.8)
    name_forecast = draw_forecast(canvas, derived, end) if forecast else None
    _draw_steps(canvas, derived, end)
    name_results = draw_results(canvas, derived)
    if outlook:
        draw_outlook(canvas, derived)
    draw_verdict(canvas, derived, end + 0.88 * (canvas.x.high - end))
    _name_steps(canvas, derived, end)
    for name in filter(None, (name_results, name_forecast)):
        name()
    if nominal:
        name_among(canvas, "Idealized curve", nominal, [planned_path(derived), derived.curves.forecast.mean], GRAY)
    return canvas


def _frame(
    derived: DerivedPlan,
    height: float,
    goals: Sequence[str],
    values: Iterable[float],
    bounds: Iterable[float],
    *,
    demonstration: bool,
    named: Sequence[tuple[float, str, str]] = (),
) -> Frame:
    phases, measure, total = derived.phases, derived.measure, derived.phases[-1].end
    x = Scale(0, total * (1 + _AFTER), time_title(measure), whole=measure.one_shot, last_tick=total)
    caps = [(phase.end, (lettering.legible(phase.cap, "CAP"), "CAP")) for phase in phases if phase.cap]
    canvas = Frame(derived, height, x, goals, values, bounds, lettering.height("", SMALL) * bool(caps), named)
    test = derived.demonstration if demonstration else None
    cells = [Cell(phase.start, phase.end, phase_names(phase.name, n)) for n, phase in enumerate(phases, start=1)]
    last = [test.name, "Demonstration"] if test else ["Final"]
    if test and test.result:
        outcome = "passed" if test.result.passed else "failed"
        last = [f"{test.name} {outcome}", capital(outcome)]
    canvas.strip([*cells, Cell(total, x.high, last, SAND if test else WASH)])
    canvas.events(caps)
    for phase in phases:
        canvas.guide(phase.end)
    return canvas


def _draw_steps(canvas: Canvas, derived: DerivedPlan, end: float) -> None:
    """Draw the planning curve to `end`, and what degradation leaves of it in operational test."""
    goals = derived.goals
    canvas.line([*planned_path(derived), (end, goals.final)], BLUE, 1.9)
    if derived.demonstration:
        canvas.line([(end, goals.final), (end, goals.final_operational)], RUST, 0.6)
        canvas.line([(end, goals.final_operational), (canvas.x.high, goals.final_operational)], RUST, 1.9)
    for step in _operational_steps(derived):
        canvas.line(step, RUST, 1.2)


def _operational_steps(derived: DerivedPlan) -> list[tuple[Point, Point]]:
    return [
        ((phase.start, phase.operational_at_start), (phase.end, phase.operational_at_end))
        for phase in derived.phases
        if phase.operational_at_start and phase.operational_at_end and derived.plan.degradation
    ]


def _name_steps(canvas: Canvas, derived: DerivedPlan, end: float) -> None:
    goals, write, total = derived.goals, derived.measure.level, derived.phases[-1].end
    few = len(derived.phases) <= FEW_PHASES
    if derived.demonstration:
        spot = ((end + canvas.x.high) / 2, goals.final_operational)
        canvas.label(write(goals.final_operational), [spot], ("s", "n"), RUST, bold=True)
    if not few or write(goals.final) != write(derived.curves.planned[-1][0][1]):
        canvas.label(write(goals.final), [(total, goals.final), (end, goals.final)], ("ne", "n"), BLUE, bold=True)
    for phase, points in zip(derived.phases if few else derived.phases[:1], derived.curves.planned, strict=False):
        start, value = points[0]
        if value == points[-1][1]:
            spots = [(start + phase.length * share, value) for share in (0.5, 0.65, 0.35, 0.8, 0.2)]
            canvas.label(write(value), spots, ("s", "n"), BLUE, bold=True)
        else:
            canvas.label(write(value), [points[0]], ("se", "nw", "ne"), BLUE, bold=True)
    for (start, value), (stop, last) in _operational_steps(derived):
        spot = ((start + stop) / 2, (value + last) / 2)
        canvas.label(f"{write(value)} in OT", [spot], ("s", "se", "sw"), RUST, needed=few)


def baselines(derived: DerivedPlan) -> Canvas:
    """Draw each earlier baseline, what was observed under it, and this plan from where the last one stopped."""
    measure, goal, today = derived.measure, derived.goals.development_goal, derived.baselines[-1].replaced_at
    current = [(today + time, value) for time, value in planned_path(derived)]
    earlier = [
        [(row.start + offset, row.planned) for row in baseline.phases for offset in (0, row.length)]
        for baseline in derived.baselines
    ]
    observed = [
        (row.start + row.time_run / 2, row.observed.value)
        for baseline in derived.baselines
        for row in baseline.phases
        if row.time_run and row.observed and row.observed.value is not None
    ]
    names = [(current[-1][1], f"This plan: {measure.level(current[-1][1])}", BLUE)]
    names += [(goal, f"{measure.symbols.development_goal} {measure.level(goal)}", INK)]
    for number, path in enumerate(earlier, start=1):
        names.append((path[-1][1], "Earlier baseline" + f" {number}" * (len(earlier) > 1), RUST))
    points = [*current, *observed, *(point for path in earlier for point in path)]
    x = Scale(0, 1.03 * max(time for time, _ in points), time_title(measure), whole=measure.one_shot)
    y = metric_scale(measure, [goal, *(value for _, value in points)])
    canvas = Canvas(175, x, y, right=margin_for(name for _, name, _ in names))
    canvas.line([(0, goal), (x.high, goal)], GRAY, 0.7, DOTTED)
    for path in earlier:
        canvas.line([*path, (x.high, path[-1][1])], RUST, 1.2, DASHED)
    canvas.line([*current, (x.high, current[-1][1])], BLUE, 1.9)
    canvas.dots(observed, INK, "D")
    canvas.guide(today)
    if observed:
        canvas.label("Observed", observed)
    canvas.margin(names)
    return canvas
