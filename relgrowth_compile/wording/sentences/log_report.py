"""A log's projections and its six curves, in sentences and tables. The terminal and the documents share them."""

from collections.abc import Iterator
from typing import NamedTuple

from relgrowth_compile.formatting import counted, number, percent
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.logs.analysis.mode_estimates import OBSTACLES, Method
from relgrowth_compile.methods.growth_curves import CurveId
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Table
from relgrowth_compile.wording.sentences.log import log_lines, log_results
from relgrowth_compile.wording.sentences.log_reading import reading_sentences

METHODS: dict[Method, str] = {"crow_extended": "Crow extended", "ampm": "AMPM", "ampm_stein": "AMPM-Stein"}
CURVES: dict[CurveId, tuple[str, str]] = {
    "duane": ("Duane", "K·t^α"),
    "ibm": ("IBM", "t/(λt + K1·(1 − exp(−K2·t)))"),
    "exponential": ("Exponential", "K·(1 − K1·exp(−K2·t))"),
    "lloyd_lipow": ("Lloyd-Lipow", "K − K1/t"),
    "aroef": ("Aroef", "K·exp(−K1/t)"),
    "simple_exponential": ("Simple exponential", "K·exp(K1·t)"),
}
"""Each curve's name and its equation."""
_POINTS = {"phase_end": "Phase end", "analysis_point": "Analysis point", "log_end": "End of the log"}


class LogReport(NamedTuple):
    """A part that the log does not support is empty, or None."""

    results: str
    reading: str
    estimates: Table
    projection: str
    projections: Table | None
    evaluations: Table | None
    comparison: str
    curve_fits: Table | None


def log_report(log: LogAnalysis, measure: Measure) -> LogReport:
    return LogReport(
        results=log_results(log, measure),
        reading=" ".join(reading_sentences(log)),
        estimates=Table.of(("Quantity", "Value", "Convention"), log_lines(log, measure), [1]),
        projection=" ".join(_projection(log, measure)),
        projections=_projections(log, measure),
        evaluations=_evaluations(log, measure),
        comparison=_comparison(log, measure),
        curve_fits=_curve_fits(log),
    )


def _projection(log: LogAnalysis, measure: Measure) -> Iterator[str]:
    crow, lead = log.projection, log.lead_projection
    found = {"crow_extended": crow, "ampm": log.ampm, "ampm_stein": log.ampm_stein}[lead or "crow_extended"]
    if found is None or found.projected is None or crow.demonstrated is None:
        return
    waiting = (crow.delayed_modes or 0) - crow.fixed_modes
    after = f"after {counted(waiting, 'delayed corrective action')}" if waiting else "with no corrective action pending"
    method = METHODS[lead or "crow_extended"]
    yield f"The projected {measure.metric} is {measure.amount(found.projected)} {after}, by {method}."
    if lead:
        yield f"That method suits this log because {_reason(log)}."
    if found.projected < crow.demonstrated * (1 - 1e-6):
        cause = "it rests on first occurrences alone" if lead == "ampm" else "new BD modes still appear at a high rate"
        yield f"The projection is below the demonstrated {measure.metric}, because {cause}."
    if crow.fixed_modes:
        yield f"No further credit is taken for the {counted(crow.fixed_modes, 'BD mode')} corrected earlier."
    if crow.fixed_by_plan:
        some = (
            "those corrective actions" if crow.fixed_by_plan == crow.fixed_modes else f"{crow.fixed_by_plan:,} of them"
        )
        yield f"The log gives no time for {some}, so the plan’s schedule is assumed."


def _reason(log: LogAnalysis) -> str:
    withheld = {item.method: item.reason for item in log.withheld_projections}
    if log.lead_projection == "ampm_stein":
        return "every corrective action is delayed and some modes recur, so that each mode’s rate can be estimated"
    if log.lead_projection == "ampm":
        return f"Crow extended gives no projection: {OBSTACLES[withheld['crow_extended']]}"
    if withheld["ampm_stein"] == "fixed_in_test":
        return "corrective actions went in during the test, and it judges them by the failures that followed"
    return f"AMPM-Stein does not apply: {OBSTACLES[withheld['ampm_stein']]}"


def _projections(log: LogAnalysis, measure: Measure) -> Table | None:
    crow, ampm, stein = log.projection, log.ampm, log.ampm_stein
    if not (crow.projected or crow.growth_potential or ampm or stein):
        return None
    basis = "No BD modes, so no further growth is counted"
    if crow.delayed_modes:
        basis = f"{crow.delayed_modes - crow.fixed_modes:,} of {counted(crow.delayed_modes, 'BD mode')} uncorrected"
        basis += f"; discovery β {number(crow.discovery_beta, 3)}" * bool(crow.discovery_beta)
    figures: dict[Method, tuple[float | None, float | None, str]] = {
        "crow_extended": (crow.projected, crow.growth_potential, basis)
    }
    if ampm:
        basis = f"β {number(ampm.beta, 3)}; λB {number(ampm.b_intensity, 3)}; FEF {percent(ampm.fix_effectiveness)}"
        figures["ampm"] = ampm.projected, ampm.growth_potential, basis
    if stein:
        figures["ampm_stein"] = stein.projected, None, f"Shrinkage θ {number(stein.shrinkage, 3)}"
    for item in log.withheld_projections:
        potential = crow.growth_potential if item.method == "crow_extended" else None
        figures[item.method] = None, potential, f"Not applicable: {OBSTACLES[item.reason]}"
    order = sorted(figures, key=lambda method: (method != log.lead_projection, figures[method][0] is None))
    rows = ((METHODS[method], *map(measure.cell, figures[method][:2]), figures[method][2]) for method in order)
    chosen = [0] * bool(log.lead_projection)
    return Table.of(("Method", "Projected", "Growth potential", "Basis"), rows, (1, 2), chosen=chosen)


def _evaluations(log: LogAnalysis, measure: Measure) -> Table | None:
    rows = (
        (
            f"End of {point.phase}" if point.phase else _POINTS[point.kind],
            *map(number, (point.time, point.failures, point.unfixed_modes)),
            *map(measure.cell, (point.demonstrated, point.projected, point.growth_potential)),
        )
        for point in log.evaluations
    )
    headings = "Point", "Time", "Failures", "Uncorrected", "Demonstrated", "Projected", "Growth potential"
    return Table.of(headings, rows, range(1, 7)) if any(point.kind != "log_end" for point in log.evaluations) else None


def _curve_fits(log: LogAnalysis) -> Table:
    rows = (
        (
            CURVES[fit.id][0],
            number(fit.r_bar, places=1),
            number(fit.residual, places=3),
            CURVES[fit.id][1],
            ", ".join(f"{name} {number(value, 3)}" for name, value in zip(fit.symbols, fit.parameters, strict=True)),
        )
        for fit in sorted(log.curve_fits, key=lambda fit: fit.residual)
    )
    return Table.of(("Curve", "R-bar", "R.E.", "Equation", "Parameters"), rows, (1, 2))


def _comparison(log: LogAnalysis, measure: Measure) -> str:
    if not log.curve_fits:
        return ""
    best = min(log.curve_fits, key=lambda fit: fit.residual)
    return (
        f"Of the curves that RADC-TR-84-20 compares, {CURVES[best.id][0]} has the least residual error (R.E.) on "
        f"cumulative {measure.metric}. R-bar is the mean absolute error, in percent. The curves describe this log "
        "only: they test nothing, and must not be extrapolated."
    )
