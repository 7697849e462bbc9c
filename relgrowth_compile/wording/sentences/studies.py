"""The simulation, the demonstration trade and the options for reducing risk, in words."""

from collections.abc import Iterator

from relgrowth_compile.derive.rating.risk_matrix import RISK_RULES, RiskChange
from relgrowth_compile.forecast.advice import RiskOption
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.forecast.pricing import Priced
from relgrowth_compile.forecast.simulation import SimulatedFigures
from relgrowth_compile.forecast.trade import Trade, TradeFigures
from relgrowth_compile.formatting import capital, compare, counted, given, number, percent
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Column, Table
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.wording.quantities import show_figure
from relgrowth_compile.wording.terms import ADVICE_TARGETS


def target_title(target: str) -> str:
    return RISK_RULES[target].title if target in RISK_RULES else ADVICE_TARGETS[target]


def rating_move(move: RiskChange) -> str:
    if move.after is None:
        return f"{RISK_RULES[move.id].title} no longer applies"
    return f"{RISK_RULES[move.id].title} {'rises' if move.direction > 0 else 'falls'} to {move.after}"


def swing_value(measure: Measure, path: str, value: float | None, *, unit: bool = True) -> str:
    """Write an input of the tornado. Lags and test time are multiples of the planned ones."""
    if value is None:
        return "none"
    return f"× {number(value, 3)}" if path in ("lags", "test_time") else show_figure(measure, path, value, unit=unit)


def effects(measure: Measure, option: RiskOption) -> list[str]:
    """Say what else an option does, with the harm first."""
    harm = ["The goal is then missed"] * (option.before.goal_met and not option.after.goal_met)
    harm += [*map(rating_move, option.worse), *(f"Warning: {message}" for message in option.new_warnings)]
    return [*harm, *_moves(measure, option), *map(rating_move, option.better)]


def _moves(measure: Measure, option: RiskOption) -> Iterator[str]:
    before, after, names = option.before, option.after, measure.symbols
    for name, was, now in (
        (names.development_goal, measure.level(before.development_goal), measure.level(after.development_goal)),
        (names.initial, measure.level(before.initial), measure.level(after.initial)),
        (
            "The probability of acceptance as planned",
            percent(before.acceptance_probability),
            percent(after.acceptance_probability),
        ),
    ):
        if was != now:
            yield f"{name} goes from {was} to {now}"


def option_forecast(measure: Measure, figures: ForecastFigures | OutlookFigures) -> str:
    if figures.acceptance_probability is None:
        return measure.amount(figures.final)
    return f"{percent(figures.acceptance_probability)}, at {measure.amount(figures.final)}"


def price(plan: Plan, change: Priced) -> str:
    """Say what a change costs, or nothing where the plan gives no costs."""
    if plan.costs is None:
        return ""
    if change.cost is None:
        return "The plan’s costs do not price it."
    currency = f" {plan.costs.currency}" if plan.costs.currency else ""
    total = f"It {'costs' if change.cost > 0 else 'saves'} {number(abs(change.cost), 3)}{currency}"
    if change.cost_per_point is None or change.cost <= 0:
        return f"{total}."
    return f"{total}, or {number(change.cost_per_point, 3)} for each point gained."


def how_matched(simulation: SimulatedFigures) -> str:
    if simulation.matches_plan:
        return "The simulation is matched to the curve at its end. Earlier phases agree with it only approximately."
    return "No set of modes could surface as fast as the curve requires, so the simulated mean falls short of it."


def varies_forecast(plan: Plan) -> str:
    unused = ", and does not use the test results" * bool(plan.actuals)
    return f"This study varies the forecast{unused}. The conclusion is the outlook, which `relgrowth check` prints."


def shortest_test(measure: Measure, trade: TradeFigures) -> str:
    true = f"For a true {measure.metric} of {measure.amount(trade.true_level)}"
    if trade.shortest is None:
        return f"{true}, no test meets both risks, because that is not clearly above the requirement."
    length = measure.in_units(given(measure.round_length(trade.shortest.length, +1)))
    allowed = counted(trade.shortest.max_failures, "failure")
    return f"{true}, the shortest test that meets both risks is {length}, with {allowed} allowed."


def best_split(measure: Measure, trade: TradeFigures) -> str:
    best = trade.best_split
    length = given(measure.round_length(best.demonstration_length, +1))
    result = f"The {trade.answer} is then {percent(best.acceptance_probability)}."
    if compare(best.growth_time + best.demonstration_length, trade.total_time):
        return f"No growth test remains, and the best demonstration that fits is {measure.in_units(length)}. {result}"
    whole = f"{measure.time(trade.total_time - trade.time_run)} {'that remain' if trade.time_run else 'in all'}"
    return f"Of the {whole}, the best split gives {length} to the demonstration and the rest to growth. {result}"


def priced_splits(plan: Plan, measure: Measure, trade: TradeFigures) -> list[str]:
    return [
        f"A demonstration of {measure.in_units(given(measure.round_length(split.demonstration_length, +1)))} gains "
        f"{number(split.points_gained, places=1)} points. {price(plan, split)}"
        for split in trade.splits_by_cost
    ]


def trade_table(measure: Measure, trade: Trade, planned_count: int | None = None) -> Table:
    columns = [Column("Allowed failures"), Column("Length", True, measure.unit)]
    columns += [Column(name, True) for name in (*measure.symbols[1:4], *(capital(x.answer) for x in trade.by_answer))]
    rows = [
        (
            number(option.max_failures),
            given(measure.round_length(option.length, +1)),
            *map(measure.cell, (option.demonstration_goal, option.development_goal, option.initial)),
            *(percent(figures.options[index].acceptance_probability) for figures in trade.by_answer),
        )
        for index, option in enumerate(trade.options)
    ]
    chosen = [index for index, option in enumerate(trade.options) if option.max_failures == planned_count]
    return Table(columns, rows, chosen=chosen)
