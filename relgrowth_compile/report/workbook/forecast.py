"""The forecast, with each of its curves as a live formula."""

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.solving.models import MODELS, discovery_rate_of
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.forecast.assumed_system import GrowthCurves
from relgrowth_compile.report.workbook.algebra import algebra_of
from relgrowth_compile.report.workbook.cells import PERCENT, Formula, Number, metric_format
from relgrowth_compile.report.workbook.inputs import input_name
from relgrowth_compile.report.workbook.models import formulas_of
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.wording.sentences import workbook as words


def write_forecast(sheet: Sheet, derived: DerivedPlan, solved: SolvedPlan) -> None:
    forecast, measure, algebra = derived.forecast, derived.measure, algebra_of(derived.measure)
    scale = f"ROWS(curve_finals)/SUMPRODUCT(1/{algebra.to_scale.format('curve_finals')})"
    figures = {"final": Formula(algebra.from_scale.format(scale), forecast.final, metric_format(measure))}
    if derived.demonstration:
        figures["acceptance_probability"] = Formula(
            "AVERAGE(curve_acceptances)", forecast.acceptance_probability, PERCENT
        )
        if forecast.basis == "historical":
            figures["acceptance_low"] = Formula("MIN(curve_acceptances)", forecast.acceptance_low, PERCENT)
            figures["acceptance_high"] = Formula("MAX(curve_acceptances)", forecast.acceptance_high, PERCENT)
    sheet.header(*words.FIGURES)
    for key, figure in figures.items():
        name = f"forecast_{key}"
        sheet.row(words.figure(measure, name), *figure.and_compiled(), name, name=name)
    _write_curves(sheet, derived, solved)


def _write_curves(sheet: Sheet, derived: DerivedPlan, solved: SolvedPlan) -> None:
    measure, algebra = derived.measure, algebra_of(derived.measure)
    rate, curves = discovery_rate_of(solved.inputs), GrowthCurves.as_forecast(solved)
    model, acceptances = formulas_of(derived, rate.model), curves.acceptances(curves.finals, curves.degradation)
    sheet.header(*words.forecast_curves(derived))
    first = sheet.next
    for index, (value, final) in enumerate(zip(rate.values, curves.finals, strict=True)):
        row = sheet.next
        given = Formula(input_name(MODELS[rate.model].rate_key), value, "General")
        scale = model and model.forecast(f"B{row}")
        cells = [Formula(scale and algebra.from_scale.format(scale), measure.from_scale(final), metric_format(measure))]
        if acceptances:
            acceptance = algebra.acceptance.format(f"{algebra.to_scale.format(f'C{row}')}*(1-degradation)")
            cells.append(Formula(acceptance, acceptances[index], PERCENT))
        sheet.row(MODELS[rate.model].title, given if rate.basis == "given" else Number(value, "0.00"), *cells)
    sheet.name("curve_finals", "C", first, sheet.next - 1)
    if acceptances:
        sheet.name("curve_acceptances", "D", first, sheet.next - 1)
