"""The goal chain, the OC curve, the forecast and the risk matrix, as live formulas."""

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS, discovery_rate_of
from relgrowth_compile.derive.risk_matrix import RISK_RULES, RiskRule
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.formatting import TOLERANCE
from relgrowth_compile.report.workbook.cells import (
    COMPILED,
    FIGURE_HEADINGS,
    NONE,
    PERCENT,
    WHOLE,
    Formula,
    Number,
    algebra_of,
    below,
    figure_title,
    metric_format,
)
from relgrowth_compile.report.workbook.formulas import formulas_of
from relgrowth_compile.report.workbook.inputs import input_name
from relgrowth_compile.report.workbook.sheets import Sheet
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import label

_REACH = "(management_strategy*fix_effectiveness)"


def write_goals(sheet: Sheet, derived: DerivedPlan) -> None:
    growth, goals, test, measure = derived.plan.growth, derived.goals, derived.demonstration, derived.measure
    algebra = algebra_of(measure)
    to_scale = algebra.to_scale.format

    def rounded(formula: str) -> str:
        return f"ROUNDUP(({formula})*(1-1E-13),0)" if growth.round_up else formula

    def figure(name: str, formula: str | None, compiled: float | None, shown: str | None = None) -> None:
        sheet.row(figure_title(measure, name), *Formula(formula, compiled, shown).and_compiled(), name, name=name)

    def goal(name: str, scale: str | None) -> None:
        figure(name, scale and algebra.from_scale.format(scale), getattr(goals, name), metric_format(measure))

    sheet.header(*FIGURE_HEADINGS)
    needed = to_scale("requirement")
    if derived.plan.requirement.mission_time:
        goal("requirement", "-mission_time/LN(mission_reliability)")
    if test:
        allowed = algebra.allowed_failures
        figure("allowed_failures", f"IF({allowed}<0,NA(),{allowed})", test.max_failures, WHOLE)
        figure("consumer_risk", algebra.acceptance.format(needed), test.consumer_risk, PERCENT)
        goal("demonstration_goal", rounded(algebra.scale_for_desired_acceptance))
        needed = f"{to_scale('demonstration_goal')}/(1-degradation)"
    goal("development_goal", to_scale("contracted_goal") if growth.goal_mtbf or growth.goal_reliability else needed)
    needed, initial = to_scale("development_goal"), to_scale("initial")
    if not goals.initial_derived:
        goal("initial", to_scale("given_initial"))
    elif growth.potential_ratio or growth.design_margin:
        margin = "/potential_ratio" if growth.potential_ratio else "*design_margin"
        goal("initial", rounded(f"{needed}*(1-{_REACH}){margin}"))
    else:
        bound = (model := formulas_of(derived, growth.model)) and model.initial()
        goal("initial", bound and rounded(bound))
    figure("growth_needed", below(initial, needed), goals.growth_needed)
    if growth.management_strategy:
        goal("growth_potential", f"{initial}/(1-{_REACH})")
        figure("a_intensity", f"(1-management_strategy)/{initial}", goals.a_intensity, "0.000E+00")
        figure("b_intensity", f"management_strategy/{initial}", goals.b_intensity, "0.000E+00")
        beyond = NONE if derived.plan.may_exceed_potential else "NA()"
        share = f"IF({below(needed, to_scale('growth_potential'))},(1-{initial}/{needed})/{_REACH},{beyond})"
        figure("share_needed", f"IF(growth_needed,{share},0)", goals.share_needed, PERCENT)
    goal("final", to_scale(f"{growth.model}_final"))
    if test:
        acceptance = algebra.acceptance.format(f"{to_scale('final')}*(1-degradation)")
        figure("acceptance_probability", acceptance, test.acceptance_probability, PERCENT)


def write_characteristic(sheet: Sheet, derived: DerivedPlan) -> None:
    measure, algebra = derived.measure, algebra_of(derived.measure)
    sheet.header(*_characteristic_headings(measure))
    for true, acceptance in derived.curves.operating_characteristic:
        if true > 0 and (true < 1 or not measure.one_shot):
            formula = algebra.acceptance.format(algebra.to_scale.format(f"A{sheet.next}"))
            sheet.row(Number(true, metric_format(measure)), *Formula(formula, acceptance, PERCENT).and_compiled())


def _characteristic_headings(measure: Measure) -> tuple[str, ...]:
    return f"True {measure.metric}", "Probability of acceptance", COMPILED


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
    sheet.header(*FIGURE_HEADINGS)
    for key, figure in figures.items():
        name = f"forecast_{key}"
        sheet.row(figure_title(measure, name), *figure.and_compiled(), name, name=name)
    _write_curves(sheet, derived, solved)


def _write_curves(sheet: Sheet, derived: DerivedPlan, solved: SolvedPlan) -> None:
    measure, algebra = derived.measure, algebra_of(derived.measure)
    rate, curves = discovery_rate_of(solved.inputs), GrowthCurves.as_forecast(solved)
    model, acceptances = formulas_of(derived, rate.model), curves.acceptances(curves.finals, curves.degradation)
    sheet.header(*_forecast_headings(derived))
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


def _forecast_headings(derived: DerivedPlan) -> tuple[str, ...]:
    rate = label(derived.measure, f"growth.{MODELS[derived.forecast.model].rate_key}")
    titles = "Curve", rate, f"Final {derived.measure.metric}", "Probability of acceptance"
    return titles if derived.demonstration else titles[:-1]


RISKS = (
    "Risk",
    "Value",
    "Low if",
    "Limit of low",
    "Limit of medium",
    "Computed rating",
    "Rating",
    COMPILED,
    "Reason for the author’s rating",
)

_FORMATS = {"percent": PERCENT, "ratio": "0.000", "count": WHOLE}
_COLORS = {"low": "#DCEFDC", "medium": "#FCE9B0", "high": "#F4C1BC"}


def write_risks(sheet: Sheet, derived: DerivedPlan) -> None:
    sheet.header(*RISKS)
    first, formulas = sheet.next, _values(derived)
    for risk in derived.risks:
        rule, row = RISK_RULES[risk.id], sheet.next
        value = Formula(formulas.get(risk.id), risk.value, _FORMATS[rule.style])
        rating = Formula(f"IF(ISTEXT(B{row}),{NONE},{_rating(rule, row)})", risk.computed_level)
        override = getattr(derived.plan.risk, risk.id, None)
        counted = Formula(f'IF(ISTEXT(B{row}),{NONE},"{override.level}")' if override else f"F{row}", risk.level)
        limits = Number(rule.low, value.shown), Number(rule.medium, value.shown)
        reason = override and override.reason
        sheet.row(rule.title, value, rule.low_bound, *limits, rating, *counted.and_compiled(), reason)
        sheet.name(f"risk_{risk.id}", "B", row)
        sheet.name(f"rating_{risk.id}", "G", row)
    sheet.name("ratings", "G", first, sheet.next - 1)
    for rating_name, color in _COLORS.items():
        look = sheet.book.add_format({"bg_color": color})
        when = {"type": "cell", "criteria": "==", "value": f'"{rating_name}"', "format": look}
        sheet.page.conditional_format(f"G{first}:G{sheet.next - 1}", when)


def _rating(rule: RiskRule, row: int) -> str:
    slack = f"{TOLERANCE:.0E}"
    conditions = {"<": f"<{{}}-{slack}", "≤": f"<={{}}+{slack}", "≥": f">={{}}-{slack}"}
    low = conditions[rule.low_bound].format(f"D{row}")
    medium = conditions["≥" if rule.low_bound == "≥" else "≤"].format(f"E{row}")
    return f'IF(B{row}{low},"low",IF(B{row}{medium},"medium","high"))'


def _values(derived: DerivedPlan) -> dict[str, str]:
    """Return the formula of each row that can apply to this plan. Any other row stays as compiled."""
    scale = algebra_of(derived.measure).to_scale.format
    goal, initial, final = map(scale, ("development_goal", "initial", "final"))
    grows = below(initial, final)

    def share_of_growth(gain: str) -> str:
        return f"IF({grows},({gain})/({final}-{initial}),{NONE})"

    formulas = {
        "growth_ratio": f"{goal}/{initial}",
        "cap_count": f"IF(OR(growth_needed,{grows}),SUMPRODUCT(--(has_cap+fixes_during_test>0)),{NONE})",
        "fix_verification": share_of_growth(f"{final}-{scale('last_at_end')}"),
        "largest_jump": share_of_growth(f"SUMPRODUCT(MAX(has_cap*({scale('after_fixes')}-{scale('at_end')})))"),
    }
    if derived.demonstration:
        formulas |= {"producer_risk": "1-acceptance_probability", "consumer_risk": "consumer_risk"}
    if derived.plan.growth.management_strategy:
        formulas |= {name: name for name in ("management_strategy", "fix_effectiveness")}
        formulas["potential_ratio"] = f"{goal}/{scale('growth_potential')}"
    if (model := formulas_of(derived, derived.plan.growth.model)) and model.has_modes:
        unseen, modes = (model.part(key, "effective_time") for key in ("unseen", "modes"))
        formulas["mode_concentration"] = f"IF({grows},MIN(1,(1-{unseen})/{modes}),{NONE})"
    return formulas
