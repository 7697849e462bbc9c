"""The demonstration: its OC curve, what another length would do, and the boundaries of a sequential test."""

from collections.abc import Iterable
from dataclasses import replace

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.demonstrate import DemonstrationSizing
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.trade import TradeFigures
from relgrowth_compile.formatting import number, percent
from relgrowth_compile.report.answers import answers
from relgrowth_compile.report.charts import lettering
from relgrowth_compile.report.charts.canvas import WIDTH, Canvas
from relgrowth_compile.report.charts.lettering import Point
from relgrowth_compile.report.charts.scales import Scale, around, from_zero, metric_title, probability_scale, with_unit
from relgrowth_compile.report.charts.series import along
from relgrowth_compile.report.charts.style import BLUE, DOTTED, GRAY, GREEN, INK, MINT, RUST, SAND
from relgrowth_compile.report.demonstration import CONSUMER, PRODUCER, consumer_risk, length_phrase, producer_risk
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.verdict import observed


def operating_characteristic(derived: DerivedPlan, with_forecast: bool = True) -> Canvas:
    test, goals, measure = derived.demonstration, derived.goals, derived.measure
    forecast = forecast_mark(derived, derived.forecast)
    assert test and goals.demonstration_goal and forecast
    marks = {f"{measure.symbols.demonstration_goal} ": (goals.demonstration_goal, test.acceptance_at_goal)}
    planned = (goals.final_operational, test.acceptance_probability)
    for name, mark in (("As planned, ", planned), ("Forecast, ", forecast))[: 1 + with_forecast]:
        if all(measure.level(mark[0]) != measure.level(value) for value, _ in marks.values()):
            marks[name] = mark
    points, required = derived.curves.operating_characteristic, (goals.requirement, test.consumer_risk)
    x = true_value_scale(measure, (value for value, _ in (*points, *marks.values())))
    canvas = Canvas(185, x, probability_scale())
    canvas.line([(x.low, 1), (x.high, 1)], GRAY, 0.5, DOTTED)
    canvas.line(points, BLUE, 1.8)
    canvas.line([(required[0], 0), required], RUST, 2.4)
    canvas.line([planned, (planned[0], 1)], RUST, 2.4)
    canvas.dots([required, *marks.values()])
    consumer, producer = _risk("consumer_risk", test.consumer_risk), _risk("producer_risk", test.producer_risk)
    canvas.label(consumer, [(required[0], required[1] / 2)], ("e", "ne", "w", "nw"), RUST, bold=True)
    canvas.label(producer, [(planned[0], (1 + planned[1]) / 2)], ("w", "sw", "e", "se"), RUST, bold=True)
    canvas.label(f"{measure.symbols.requirement} {measure.level(required[0])}", [required], ("nw", "se", "n", "e"))
    for name, mark in marks.items():
        canvas.label(f"{name}{measure.level(mark[0])}: {percent(mark[1])}", [mark], ("se", "nw", "s", "sw"))
    return canvas


def forecast_mark(derived: DerivedPlan, forecast: ForecastFigures | None) -> Point | None:
    """Return where a forecast lies on an OC curve, after this plan's degradation."""
    if forecast is None or forecast.acceptance_probability is None:
        return None
    measure = derived.measure
    degraded = measure.from_scale(measure.to_scale(forecast.final) * (1 - derived.plan.degradation))
    return degraded, forecast.acceptance_probability


def _risk(name: str, value: float) -> str:
    return f"{RISK_RULES[name].title} {RISK_RULES[name].show(value)}"


def true_value_scale(measure: Measure, values: Iterable[float]) -> Scale:
    return around(values, metric_title(measure, "True operational"), 0.0)


def goal_by_length(derived: DerivedPlan, trade: TradeFigures) -> Canvas:
    test, measure, goal = derived.demonstration, derived.measure, derived.goals.unrounded_demonstration_goal
    assert test and goal
    lengths, goals = zip(*trade.goal_by_length, strict=True)
    title = with_unit(f"{measure.symbols.demonstration_goal} needed", measure.level_unit)
    canvas = Canvas(155, _length_scale(measure, lengths), around(goals, title, 0.2), left=48)
    canvas.line(trade.goal_by_length, BLUE, 1.2)
    shortest = {option.max_failures: (option.length, option.demonstration_goal) for option in trade.options}
    canvas.dots(shortest.values(), size=3.5)
    canvas.dots([(test.length, goal)], RUST, "D", 5)
    canvas.label(
        f"This plan, c = {number(test.max_failures)}", [(test.length, goal)], ("n", "ne", "nw", "se"), RUST, bold=True
    )
    for count, spot in shortest.items():
        if count != test.max_failures:
            canvas.label(f"c = {number(count)}", [spot], ("s", "se", "sw"), GRAY, needed=False)
    return canvas


def best_split(derived: DerivedPlan, trade: TradeFigures) -> Canvas:
    test, measure, best = derived.demonstration, derived.measure, trade.best_split
    assert test
    x = replace(_length_scale(measure, [trade.total_time]), low=0, high=trade.total_time)
    canvas = Canvas(150, x, probability_scale(), left=48)
    canvas.line(trade.acceptance_by_split, BLUE, 1.4)
    own = next(answer for answer in answers(derived) if answer.name == trade.answer).acceptance_probability
    assert own is not None
    planned, peak = (test.length, own), (best.demonstration_length, best.acceptance_probability)
    canvas.dots([peak])
    canvas.dots([planned], RUST, "D", 5)
    canvas.label(f"This plan: {percent(planned[1])}", [planned], ("se", "s", "nw", "sw"), RUST, bold=True)
    canvas.label(f"Best: {percent(peak[1])}", [peak], ("n", "ne", "s", "se", "sw"), BLUE, bold=True)
    return canvas


def _length_scale(measure: Measure, lengths: Iterable[float]) -> Scale:
    return replace(around(lengths, with_unit("Demonstration length", measure.unit), 0.04), whole=measure.one_shot)


_HEIGHT, _TITLE = 250, 22
_FEW_STEPS = 40
"""With more, the marks would run together."""


def sized_characteristic(sizing: DemonstrationSizing) -> Canvas:
    measure, points, names = sizing.measure, sizing.operating_characteristic, sizing.measure.symbols
    x = around((value for value, _ in points), metric_title(measure, "True"), 0.0)
    canvas = Canvas(_HEIGHT, x, probability_scale(), top=_TITLE)
    credited = ", by credit for earlier test" * bool(sizing.credit)
    _entitle(canvas, f"Operating characteristic of {length_phrase(sizing, sizing)}{credited}", "OC curve")
    required, goal = (sizing.required, sizing.consumer_risk), (sizing.demonstration_goal, sizing.desired_acceptance)
    true = [(sizing.true_value, sizing.acceptance_probability or 0.0)] if sizing.true_value else []
    canvas.line([(x.low, 1), (x.high, 1)], GRAY, 0.5, DOTTED)
    canvas.line(points, BLUE, 1.8)
    for spot, edge in ((required, 0), *((spot, 1) for spot in true)):
        canvas.line([spot, (spot[0], edge)], RUST, 2.4)
    canvas.dots([required, goal, *true])
    risk = f"{CONSUMER} {consumer_risk(sizing, sizing)}"
    canvas.label(risk, [(required[0], required[1] / 2)], ("e", "ne", "w", "nw"), RUST, bold=True)
    for value, accepted in true:
        risk = f"{PRODUCER} {producer_risk(sizing, sizing)}"
        canvas.label(risk, [(value, (1 + accepted) / 2)], ("w", "sw", "e", "se"), RUST, bold=True)
        canvas.label(f"True {measure.level(value)}: {percent(accepted)}", true, ("se", "s", "nw", "sw"))
    canvas.label(f"{names.requirement} {measure.level(required[0])}", [required], ("nw", "se", "n", "e"))
    text = f"{names.demonstration_goal} {measure.level(goal[0])}: {percent(goal[1])}"
    canvas.label(text, [goal], ("se", "w", "nw", "s"))
    return canvas


def sequential_chart(sizing: DemonstrationSizing) -> Canvas:
    """Draw the boundaries. A test is plotted on it as a staircase, and ends where that touches one."""
    test, measure = sizing.sequential, sizing.measure
    assert test
    accept = [(step.accept_at, step.failures) for step in test.steps if step.accept_at]
    reject = [(step.reject_by, step.failures) for step in test.steps if step.reject_by]
    now = [(test.decision.time, test.decision.failures)] if test.decision else []
    fixed = (sizing.length, sizing.max_failures)
    times, counts = zip(*reject, *now, fixed, strict=True)
    x = from_zero(max(times), with_unit("Total test time", measure.unit))
    canvas = Canvas(_HEIGHT, x, from_zero(max(counts) + 0.5, "Failures", whole=True), top=_TITLE)
    _entitle(
        canvas,
        f"Sequential test of {measure.amount(sizing.required)} against {measure.amount(sizing.true_value)}",
        "Sequential test",
    )
    # Failures are whole, so a path meets the accept boundary on a riser and the reject boundary on a tread.
    lower = [(time, max(count + rise, 0)) for time, count in accept for rise in (-1, 0)]
    starts = [0.0, *(time for time, _ in reject)]
    upper = [
        spot for start, (time, count) in zip(starts, reject, strict=False) for spot in ((start, count), (time, count))
    ]
    end = test.longest_length
    canvas.band(
        [time for time, _ in lower] + [x.high],
        [0] * (len(lower) + 1),
        [count for _, count in lower] + [lower[-1][1]],
        MINT,
    )
    canvas.band([time for time, _ in upper], [count for _, count in upper], [canvas.y.high] * len(upper), SAND)
    canvas.line(lower, GREEN, 1.6)
    canvas.line(upper, RUST, 1.6)
    canvas.dots(accept if len(accept) <= _FEW_STEPS else [], GREEN, size=4)
    canvas.dots([fixed], GRAY, "s", 5, hollow=True)
    canvas.dots(now, INK, "D", 6)
    for spot in now:
        canvas.label(observed(measure, *spot) if lettering.legible(measure.unit, "") else "Result", [spot], bold=True)
    canvas.label("Fixed-length test", [fixed], ("nw", "w", "n", "se"), GRAY)
    first, top = accept[0][0], reject[-1][1]
    canvas.label("Accept", [((first + 2 * x.high) / 3, 0.25 * accept[-1][1])], ("n", "e", "s"), GREEN, bold=True)
    canvas.label("Reject", [(0.2 * end, (top + canvas.y.high) / 2)], ("s", "e", "n"), RUST, bold=True)
    middles = [((x0 + x1) / 2, (y0 + y1) / 2) for (x0, y0), (x1, y1) in zip(along(lower), along(upper), strict=True)]
    canvas.label("Continue", middles, ("w", "n", "e", "s"), BLUE, bold=True)
    return canvas


def _entitle(canvas: Canvas, title: str, plain: str) -> None:
    title = lettering.shortened(lettering.legible(title, plain), 0.9 * WIDTH)
    canvas.write(title, (WIDTH / 2, _HEIGHT - _TITLE / 2), bold=True)
