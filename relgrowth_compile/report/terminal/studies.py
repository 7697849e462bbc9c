"""The simulation, the options for reducing risk and the trade, for the terminal."""

from dataclasses import replace

from relgrowth_compile.derive.solving.solved_plan import solve
from relgrowth_compile.forecast.advice import Advice
from relgrowth_compile.forecast.assumed_system import GrowthCurves
from relgrowth_compile.forecast.forecast import forecast_of
from relgrowth_compile.forecast.sensitivity import Case, Sensitivity
from relgrowth_compile.forecast.simulation import SimulatedFigures, Simulation, Spread
from relgrowth_compile.forecast.trade import Trade
from relgrowth_compile.formatting import capital, counted, listed, number, percent, sentence
from relgrowth_compile.report.answers import basis_sentence
from relgrowth_compile.report.terminal.layout import Screen
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.table import Column, Table
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.yaml_writing import yaml_lines
from relgrowth_compile.wording.quantities import label
from relgrowth_compile.wording.sentences import studies
from relgrowth_compile.wording.sentences.what_if_notice import what_if_notice


def _opened(plan: Plan, title: str, color: bool, answer: str = "forecast") -> Screen:
    """Begin with the plan's name, and with the answer that the study varies."""
    screen = Screen(color)
    screen.paragraph(what_if_notice(plan.source.what_if) or "", "yellow")
    screen.heading(title)
    if answer == "outlook":
        screen.paragraph("This study varies the outlook. It counts the results, and changes only what is not yet run.")
    else:
        screen.paragraph(studies.varies_forecast(plan), "yellow" if plan.actuals else None)
        screen.paragraph(basis_sentence(forecast_of(GrowthCurves.as_forecast(solve(plan)))))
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
    screen.table(Table.of(headings, table, range(1, 5), notes=[studies.how_matched(forecast)]))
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
        return f"{studies.swing_value(measure, path, one.value, unit=False)} gives {outcome}"

    screen.heading("Sensitivity of the forecast to each input, with the program as planned")
    rows = [
        (
            label(measure, swing.path),
            case(swing.path, swing.worse),
            case(swing.path, swing.better),
            studies.swing_value(measure, swing.path, swing.break_even),
        )
        for swing in sensitivity.swings
    ]
    screen.table(Table.of(("Input", "Worse", "Better", "Break-even"), rows))


def advice_text(plan: Plan, advice: Advice, color: bool = False) -> str:
    screen, measure = _opened(plan, plan.program.name, color, advice.judged_by), measure_of(plan.requirement)
    now = studies.option_forecast(measure, getattr(advice, advice.judged_by))
    screen.paragraph(f"The {advice.judged_by} is {now}. No option below lowers it.")
    if not advice.targets:
        screen.line(f"The {advice.judged_by} meets the plan’s objective, and every risk is low.", "green")
    for target in advice.targets:
        screen.heading(f"{studies.target_title(target)} ({target})")
        for option in (option for option in advice.remedies if option.target == target):
            evidence = " This rests on an assumption, so it needs evidence." * (option.group == "assumption")
            screen.paragraph(f"* {option.summary}.{evidence}", "yellow" if evidence else "green", "  ", 2)
            for line in yaml_lines(plan, {edit.path: edit.value for edit in option.changes}):
                screen.line(f"        {line}")
            effects = [
                f"Forecast: {studies.option_forecast(measure, option.forecast)}",
                f"Outlook: {studies.option_forecast(measure, option.outlook)}",
                *filter(None, [studies.price(plan, option)]),
                *studies.effects(measure, option),
            ]
            screen.paragraph(" ".join(map(sentence, effects)), indent="    ")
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
    table = studies.trade_table(measure, trade)
    names = table.headings[5:]
    notes = (studies.shortest_test(measure, judged), studies.best_split(measure, judged))
    columns = [Column("Failures", True), Column(capital(measure.unit), True), *table.columns[2:]]
    screen.table(replace(table, columns=columns, notes=[f"{listed(names)} are probabilities of acceptance.", *notes]))
    if ranked := studies.priced_splits(plan, measure, judged):
        screen.heading("Splits, by cost for each point gained")
    for text in ranked:
        screen.paragraph(text, indent="  ", hang=2)
