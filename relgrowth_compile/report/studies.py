"""The simulation, the trade and the options for reducing risk: their sentences, and their text for the terminal."""

from collections.abc import Iterator
from dataclasses import replace

from relgrowth_compile.derive.risk_matrix import RISK_RULES, RiskChange
from relgrowth_compile.derive.solved_plan import solve
from relgrowth_compile.forecast.advice import Advice, RiskOption
from relgrowth_compile.forecast.alternatives import MOST_FAILURES, Alternatives
from relgrowth_compile.forecast.forecast import ForecastFigures, GrowthCurves, forecast_of
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.forecast.pricing import Priced
from relgrowth_compile.forecast.sensitivity import Case, Sensitivity
from relgrowth_compile.forecast.simulation import SimulatedFigures, Simulation, Spread
from relgrowth_compile.forecast.trade import Trade, TradeFigures
from relgrowth_compile.formatting import capital, compare, counted, given, listed, number, percent, sentence
from relgrowth_compile.report.answers import basis_sentence
from relgrowth_compile.report.demonstration import AGREE_FIRST, CONSUMER, PRODUCER
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.quantities import label, show_figure
from relgrowth_compile.results.table import Column, Table
from relgrowth_compile.results.verdict import Verdict, observed, verdict_phrase
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import what_if_notice
from relgrowth_compile.spec.yaml_writing import yaml_lines
from relgrowth_compile.terms import ADVICE_TARGETS

BEFORE_THE_RESULT = (
    "This study does not count the demonstration’s result. It shows the plan as it stood before that test."
)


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


def alternatives_table(measure: Measure, trade: Trade) -> Table:
    """Its notes say what each form costs in risk."""
    found = trade.alternatives
    assert found
    columns = [Column("Test"), *(Column(name, True, measure.unit) for name in ("Mean", "Longest"))]
    columns += [Column(name, True) for name in ("Failures", CONSUMER, PRODUCER)]
    rows = [
        (
            capital(test.kind) + ", as planned" * (test.kind == "fixed"),
            *(given(measure.round_length(length, +1)) for length in (test.mean_length, test.longest_length)),
            number(test.max_failures),
            percent(test.consumer_risk),
            percent(test.producer_risk),
        )
        for test in found.tests
    ]
    notes = [
        "Failures are the most that are allowed. The mean length and the producer’s risk are for a true "
        f"{measure.metric} of {measure.amount(found.true_level)}.",
        _sequential_cost(measure, found),
        _credited_cost(measure, found, trade.judged.answer),
    ]
    return Table(columns, rows, notes=notes, chosen=[0])


def _against(measure: Measure, length: float, planned: float) -> str:
    gap = measure.round_length(length, +1) - planned
    return f"{measure.time(abs(gap))} {'longer' if gap > 0 else 'shorter'}" if gap else "no shorter"


def _sequential_cost(measure: Measure, found: Alternatives) -> str:
    fixed, test = found.tests[0], next((each for each in found.tests if each.kind == "sequential"), None)
    if test is None:
        return f"A sequential test would allow over {MOST_FAILURES} failures, and is not sized here."
    mean, longest = (
        _against(measure, length, fixed.longest_length) for length in (test.mean_length, test.longest_length)
    )
    return (
        f"The sequential test keeps both risks within their limits. It is {mean} on average, but the range must be "
        f"scheduled for its longest length, which is {longest}."
    )


def _credited_cost(measure: Measure, found: Alternatives, answer: str) -> str:
    credit, fixed, test, required = found.credit, found.tests[0], found.tests[-1], measure.symbols.requirement
    if credit is None:
        return "No test is credited, because none of the final configuration follows the last corrective action."
    basis = f"{listed(credit.phases)}, with {observed(measure, float(f'{credit.time:.5g}'), credit.failures)}"
    basis += "" if credit.complete else f" as the {answer} expects"
    if test.kind != "credited":
        return f"A test with credit for {basis}, would allow over {MOST_FAILURES} failures, and is not sized here."
    length = f"It is {_against(measure, test.longest_length, fixed.longest_length)}."
    if test.longest_length == fixed.longest_length:
        nearly = "nearly " * (credit.risk_without_test > 1 - measure.confidence)
        length = f"That alone {nearly}meets the confidence and determines no useful length, so the planned one is kept."
    return (
        f"The credited test counts {basis}. {length} A system only at {required} passes it "
        f"{percent(test.consumer_risk)} of the time, against {percent(fixed.consumer_risk)} as planned. Credit "
        f"{AGREE_FIRST}, and the plan’s goals do not use it."
    )


def _opened(plan: Plan, title: str, color: bool, answer: str | None = "forecast") -> Screen:
    """Begin with the plan's name, its demonstration's result, and the answer that the study varies."""
    screen = Screen(color)
    screen.paragraph(what_if_notice(plan.source.what_if) or "", "yellow")
    screen.heading(title)
    solved = solve(plan)
    if solved.verdict and plan.demonstration:
        verdict = sentence(verdict_phrase(solved.measure, plan.demonstration.name, solved.verdict))
        screen.paragraph(verdict, "green" if solved.verdict.passed else "red")
        if answer is None:
            return screen
        screen.paragraph(BEFORE_THE_RESULT)
    if answer == "outlook":
        screen.paragraph("This study varies the outlook. It counts the results, and changes only what is not yet run.")
    else:
        screen.paragraph(varies_forecast(plan), "yellow" if plan.actuals else None)
        screen.paragraph(basis_sentence(forecast_of(GrowthCurves.as_forecast(solved))))
    return screen


def simulation_text(plan: Plan, simulation: Simulation, color: bool = False) -> str:
    title = f"{plan.program.name}: {counted(simulation.runs, 'run')}, seed {simulation.seed}"
    screen, measure, forecast = _opened(plan, title, color), measure_of(plan.requirement), simulation.forecast
    screen.heading("The forecast, with random variation")
    _probabilities(screen, plan, forecast)
    if simulation.final != forecast.final:
        screen.heading("As planned, with random variation")
        _probabilities(screen, plan, simulation)
    if simulation.uncertain_inputs:
        screen.paragraph(f"Drawn from their ranges: {listed(simulation.uncertain_inputs)}.", indent="  ")
    screen.heading(f"Percentiles of {measure.metric} after each phase’s corrective actions, at the forecast’s rate")
    table = [
        (phase.name, *map(measure.cell, _ends(phase.after_fixes)), " / ".join(map(number, _ends(phase.fixes))))
        for phase in forecast.phases
    ]
    headings = ("Phase", "10th", "50th", "90th", "Corrective actions")
    screen.table(Table.of(headings, table, range(1, 5), notes=[how_matched(forecast)]))
    _sensitivity(screen, measure, forecast.sensitivity)
    return screen.text(plan.document.markings.banner)


def _probabilities(screen: Screen, plan: Plan, figures: SimulatedFigures) -> None:
    goal = f"Probability of reaching {measure_of(plan.requirement).symbols.development_goal}"
    rows = [(goal, percent(figures.goal_probability), _error(figures.goal_standard_error), "")]
    if plan.demonstration:
        exact = f"{percent(figures.planned_acceptance_probability)} without random variation"
        simulated = percent(figures.acceptance_probability), _error(figures.acceptance_standard_error)
        rows.insert(0, ("Probability of acceptance", *simulated, exact))
    screen.table(Table.of([""] * 4, rows, [1]))


def _ends(spread: Spread) -> tuple[float, float, float]:
    return spread.p10, spread.p50, spread.p90


def _error(error: float | None) -> str:
    return "" if error is None else f"standard error {percent(error, 2)}"


def _sensitivity(screen: Screen, measure: Measure, sensitivity: Sensitivity) -> None:
    def case(path: str, one: Case) -> str:
        outcome = (
            measure.level(one.final) if one.acceptance_probability is None else percent(one.acceptance_probability)
        )
        return f"{swing_value(measure, path, one.value, unit=False)} gives {outcome}"

    screen.heading("Sensitivity of the forecast to each input, with the program as planned")
    rows = [
        (
            label(measure, swing.path),
            case(swing.path, swing.worse),
            case(swing.path, swing.better),
            swing_value(measure, swing.path, swing.break_even),
        )
        for swing in sensitivity.swings
    ]
    screen.table(Table.of(("Input", "Worse", "Better", "Break-even"), rows))


def no_advice(result: Verdict) -> str:
    retest = " Add phases for corrective action and test; `relgrowth replan` then writes a baseline for a retest."
    return "No change to this plan can alter that result, so there are no options." + retest * (not result.passed)


def advice_text(plan: Plan, advice: Advice, color: bool = False) -> str:
    if advice.result:
        screen = _opened(plan, plan.program.name, color, None)
        screen.paragraph(no_advice(advice.result))
        return screen.text(plan.document.markings.banner)
    screen, measure = _opened(plan, plan.program.name, color, advice.judged_by), measure_of(plan.requirement)
    now = option_forecast(measure, getattr(advice, advice.judged_by))
    screen.paragraph(f"The {advice.judged_by} is {now}. No option below lowers it.")
    if not advice.targets:
        screen.line(f"The {advice.judged_by} meets the plan’s objective, and every risk is low.", "green")
    for target in advice.targets:
        screen.heading(f"{target_title(target)} ({target})")
        for option in (option for option in advice.remedies if option.target == target):
            evidence = " This rests on an assumption, so it needs evidence." * (option.group == "assumption")
            screen.paragraph(f"* {option.summary}.{evidence}", "yellow" if evidence else "green", "  ", 2)
            for line in yaml_lines(plan, {edit.path: edit.value for edit in option.changes}):
                screen.line(f"        {line}")
            said = [
                f"Forecast: {option_forecast(measure, option.forecast)}",
                f"Outlook: {option_forecast(measure, option.outlook)}",
                *filter(None, [price(plan, option)]),
                *effects(measure, option),
            ]
            screen.paragraph(" ".join(map(sentence, said)), indent="    ")
        for item in (item for item in advice.unmended if item.target == target):
            screen.paragraph(f"No option: {item.reason}.", indent="  ")
    if advice.trade:
        _trade(screen, plan, advice.trade)
    return screen.text(plan.document.markings.banner)


def trade_text(plan: Plan, trade: Trade, color: bool = False) -> str:
    screen = _opened(plan, plan.program.name, color, trade.judged.answer)
    _trade(screen, plan, trade)
    return screen.text(plan.document.markings.banner)


def _trade(screen: Screen, plan: Plan, trade: Trade) -> None:
    measure, judged = measure_of(plan.requirement), trade.judged
    screen.heading("The shortest demonstration for each count of allowed failures")
    table = trade_table(measure, trade)
    names = table.headings[5:]
    notes = (shortest_test(measure, judged), best_split(measure, judged))
    columns = [Column("Failures", True), Column(capital(measure.unit), True), *table.columns[2:]]
    screen.table(replace(table, columns=columns, notes=[f"{listed(names)} are probabilities of acceptance.", *notes]))
    if trade.alternatives:
        screen.heading("Other forms of the demonstration")
        screen.table(alternatives_table(measure, trade))
    if ranked := priced_splits(plan, measure, judged):
        screen.heading("Splits, by cost for each point gained")
    for text in ranked:
        screen.paragraph(text, indent="  ", hang=2)
