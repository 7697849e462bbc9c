"""A log's analysis in sentences and tables, which the terminal and the documents share."""

from collections.abc import Iterator
from typing import NamedTuple

from relgrowth_compile.formatting import counted, given, given_percent, number, percent
from relgrowth_compile.logs.analysis.estimates import OBSTACLES, SIGNIFICANCE, Estimate, LogAnalysis, Method
from relgrowth_compile.logs.failure_log import figures
from relgrowth_compile.logs.options import shell_word
from relgrowth_compile.methods.growth_curves import CurveId
from relgrowth_compile.report.log_reading import clock_of, reading_sentences
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.measures import Measure, Mtbf, Reliability
from relgrowth_compile.results.table import Table

_AT_SIGNIFICANCE = f"at {given_percent(SIGNIFICANCE)} significance"
_KINDS = {
    "time_terminated": "time-terminated",
    "failure_terminated": "failure-terminated, because the log gives no end after its last failure",
    "grouped": "grouped into intervals",
    "multi_system": "several systems, each timed from its own start",
    "trials": "counted in trials",
    "mode_summary": "a summary by failure mode",
}
_BOUNDS = {
    "crow_exact": "Crow’s exact bounds",
    "fisher_matrix": "Fisher matrix approximation",
    "chi_square": "chi-square, for a constant failure rate",
    None: "",
}
_TRENDS = {
    "growth": "Reliability is growing",
    "none": "No trend is shown",
    "deterioration": "Reliability is deteriorating",
    "untested": "There are too few results to test for a trend",
}
_NO_TIME_TO_GOAL = {
    "trials": "The goal is an MTBF, and this log counts trials",
    "no_fit": "No growth curve is fitted",
    "no_growth": "The trend test does not show growth",
    "poor_fit": "The Crow-AMSAA model does not fit",
    "out_of_reach": "The fitted curve does not reach the goal in any feasible test",
}
_FITS = {
    "accepted": "{model} fits",
    "rejected": "{model} does not fit",
    "untested": "There are too few results to test the fit",
}


class Line(NamedTuple):
    quantity: str
    value: str
    convention: str


def measure_of_log(log: LogAnalysis) -> Measure:
    """Return the measure to write a log's figures in, where there is no plan to give one."""
    if log.kind == "trials":
        return Reliability(min(max(log.cumulative.lower, 0.5), 1 - 1e-9), "reliability", "trials", log.confidence)
    return Mtbf(log.cumulative.value or log.end, "MTBF", log.unit or "", log.confidence)


def log_summary(log: LogAnalysis, measure: Measure) -> str:
    """State what the log shows, and how it was read."""
    return " ".join([log_results(log, measure), *reading_sentences(log)])


def log_results(log: LogAnalysis, measure: Measure) -> str:
    length = measure.in_units(given(log.end)) if measure.unit else f"{given(log.end)} units of test time"
    systems = f" on {counted(log.systems, 'system')}" if log.systems > 1 else ""
    left_out = f" It leaves out {counted(log.non_relevant, 'failure')} scored as not relevant." * bool(log.non_relevant)
    if log.unobserved:
        left_out += (
            f" A further {measure.time(log.unobserved)} went unobserved, and the fit covers only the time observed."
        )
    trend = "" if log.kind == "mode_summary" else f" {_TRENDS[log.trend.verdict]}."
    return (
        f"The log has {counted(log.failures, 'relevant failure')} in {length}{systems}.{left_out} "
        f"The data are {_KINDS[log.kind]}.{trend}"
    )


def bounds_text(measure: Measure, estimate: Estimate) -> str:
    lower = measure.level(estimate.lower)
    return f"{lower} or more" if estimate.upper is None else f"{lower} to {measure.level(estimate.upper)}"


def log_lines(log: LogAnalysis, measure: Measure) -> list[Line]:
    return [
        *_growth(log, measure),
        *_goal(log, measure),
        *_discrete(log, measure),
        *_cumulative(log, measure),
        *_trend(log),
        *_fit(log),
        *_modes(log, measure),
    ]


def _growth(log: LogAnalysis, measure: Measure) -> Iterator[Line]:
    crow, metric, confidence = log.crow_amsaa, measure.metric, given_percent(log.confidence)
    method = _BOUNDS[crow.bounds_method]
    if crow.mtbf is not None:
        unbiased = f"; {measure.level(crow.unbiased_mtbf)} with the unbiased β" if crow.unbiased_mtbf else ""
        yield Line(f"Current {metric}", measure.amount(crow.mtbf), f"Crow-AMSAA instantaneous, plain β{unbiased}")
    if crow.lower_bound is not None:
        yield Line(f"{confidence} lower bound", measure.amount(crow.lower_bound), f"One-sided; {method}")
    if crow.two_sided_lower is not None:
        ends = Estimate(value=crow.mtbf, lower=crow.two_sided_lower, upper=crow.two_sided_upper)
        yield Line(f"{confidence} bounds", bounds_text(measure, ends), f"Two-sided; {method}")
    if crow.beta is not None:
        unbiased = f"; unbiased {number(crow.unbiased_beta)}" if crow.unbiased_beta else ""
        yield Line("Shape, β", number(crow.beta), f"Maximum likelihood{unbiased}")
        yield Line("Scale, λ", number(crow.scale), "Maximum likelihood")


def _goal(log: LogAnalysis, measure: Measure) -> Iterator[Line]:
    crow = log.crow_amsaa
    if crow.time_to_goal is not None:
        passed = crow.time_to_goal <= log.end + log.unobserved
        how = "Cumulative; the fitted curve has passed it" if passed else "Cumulative, if the fitted trend continues"
        yield Line("Time to the goal", measure.time(crow.time_to_goal), how)
    elif crow.no_time_to_goal:
        yield Line("Time to the goal", "no estimate", _NO_TIME_TO_GOAL[crow.no_time_to_goal])


def _discrete(log: LogAnalysis, measure: Measure) -> Iterator[Line]:
    current = f"Current {measure.metric}"
    if found := log.discrete:
        last = f"the last of {counted(found.configurations, 'configuration')}"
        pooled = " after pooling" * (found.configurations < len(log.intervals))
        yield Line(current, measure.amount(found.reliability), f"RGTMD; {last}{pooled}")
        bound = f"{given_percent(log.confidence)} lower bound"
        yield Line(bound, measure.amount(found.lower_bound), "One-sided; RGTMD’s chi-square approximation")
        yield Line("Shape, β", number(found.beta), "Binomial maximum likelihood")
        yield Line("Scale, λ", number(found.scale), "Binomial maximum likelihood")
    elif log.kind == "trials" and log.clock:
        yield Line(current, "no estimate", "RGTMD needs three configurations, with failures spread among them")


def _cumulative(log: LogAnalysis, measure: Measure) -> Iterator[Line]:
    seen, method = log.cumulative, "exact binomial" if measure.one_shot else "chi-square"
    bounds = f"{given_percent(log.confidence)} two-sided {method} bounds {bounds_text(measure, seen)}"
    value = "no estimate" if seen.value is None else measure.amount(seen.value)
    yield Line(f"Cumulative {measure.metric}", value, f"As if constant; {bounds}")
    if duane := log.duane:
        current = f"; instantaneous {measure.amount(duane.mtbf)}" if duane.mtbf else ""
        yield Line("Duane growth rate, α", number(duane.growth_rate, 3), f"Least squares on logarithms{current}")


def _trend(log: LogAnalysis) -> Iterator[Line]:
    trend = log.trend
    tests = {
        "chi_square": ("Trend, MIL-HDBK-189", trend.chi_square, trend.chi_square_p, 4),
        "laplace": ("Trend, Laplace", trend.laplace, trend.p_value, 3),
    }
    for test, (name, statistic, p_value, digits) in tests.items():
        if statistic is not None and p_value is not None:
            p_text = "under 0.001" if p_value < 0.001 else number(p_value, 3, apart_from=[SIGNIFICANCE])
            verdict = f"{_TRENDS[trend.verdict]} {_AT_SIGNIFICANCE}" if test == trend.decided_by else "For comparison"
            degrees = f"χ² on {number(trend.degrees_of_freedom)} degrees, " * (test == "chi_square")
            yield Line(name, number(statistic, digits), f"{verdict}; {degrees}p is {p_text}")


def _fit(log: LogAnalysis) -> Iterator[Line]:
    fit, model = (log.discrete, "RGTMD") if log.discrete else (log.crow_amsaa, "The Crow-AMSAA model")
    for name, value in (
        ("Fit, Cramér-von Mises", log.crow_amsaa.cramer_von_mises),
        ("Fit, chi-square", fit.chi_square),
    ):
        if value is not None:
            limit = [fit.critical_value] if fit.critical_value else []
            detail = "".join(
                f" {_AT_SIGNIFICANCE}; the limit is {number(edge, 3, apart_from=[value])}" for edge in limit
            )
            yield Line(name, number(value, 3, apart_from=limit), _FITS[fit.fit].format(model=model) + detail)


def _modes(log: LogAnalysis, measure: Measure) -> Iterator[Line]:
    found = log.projection
    if found.demonstrated is None:
        return
    how = "Crow-AMSAA with the unbiased β" if found.demonstrated_method == "crow_amsaa" else "time over failures"
    yield Line(f"Demonstrated {measure.metric}", measure.amount(found.demonstrated), f"Crow extended; {how}")
    yield Line("Observed MS", percent(found.management_strategy), "Share of failures in BC and BD modes")
    if found.fix_effectiveness is not None:
        yield Line("Assessed FEF", percent(found.fix_effectiveness), "Mean over the BD modes")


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


_MODES, _INTERVALS = 10, 40


def log_text(log: LogAnalysis, banner: str | None = None, color: bool = False) -> str:
    screen, measure = Screen(color), measure_of_log(log)
    report = log_report(log, measure)
    screen.heading(log.file)
    screen.line(
        f"Read as {figures(log.failures, log.systems, log.end, log.unit)}; the clock is {clock_of(log)}.", "bold"
    )
    for other in log.alternatives:
        screen.paragraph(
            f"Or {figures(other.failures, other.systems, other.end, other.unit)}, if {other.when}:", "yellow", "  ", 2
        )
        screen.line("      " + " ".join(map(shell_word, other.options)))
    screen.gap()
    screen.paragraph(" ".join(reading_sentences(log, clock=False)))
    screen.gap()
    screen.paragraph(report.results)
    screen.gap()
    screen.table(Table.of([""] * 3, report.estimates.rows))
    _part(screen, "Projection", report.projection, report.projections)
    _part(screen, "Crow extended through the test", "", report.evaluations)
    _part(screen, "Six growth curves", report.comparison, report.curve_fits)
    if log.intervals and log.shape != "trial_results":
        screen.heading("Intervals" + f", the last {_INTERVALS}" * (len(log.intervals) > _INTERVALS))
        rows = [
            (
                *(row.phase or "", given(row.start), given(row.end), number(row.failures)),
                *(measure.level(row.estimate.value), bounds_text(measure, row.estimate)),
            )
            for row in log.intervals[-_INTERVALS:]
        ]
        header = ("", "Start", "End", "Failures", measure.metric, f"{given_percent(log.confidence)} bounds")
        screen.table(Table.of(header, rows, range(1, 5)))
    if log.modes:
        screen.heading(f"The leading modes, of {counted(len(log.modes), 'mode')}")
        modes = [
            (mode.name, mode.mode_class or "", number(mode.failures), percent(mode.share), number(mode.fef))
            for mode in log.modes[:_MODES]
        ]
        screen.table(Table.of(("Mode", "Class", "Failures", "Share", "FEF"), modes, range(2, 5)))
    return screen.text(banner)


def _part(screen: Screen, title: str, lead: str, table: Table | None) -> None:
    if table:
        screen.heading(title)
        if lead:
            screen.paragraph(lead)
            screen.gap()
        screen.table(table)
