"""A failure log, analyzed on its own."""

from collections.abc import Iterator
from pathlib import PurePath

from relgrowth_compile.formatting import counted
from relgrowth_compile.logs.analysis.estimates import (
    OBSTACLES,
    CrowAmsaa,
    Discrete,
    DuaneFit,
    Estimate,
    IntervalRow,
    LogAnalysis,
    Trend,
)
from relgrowth_compile.logs.analysis.fits import (
    compare_curves,
    constant_rate_bounds,
    crow_amsaa_of,
    curves_of,
    discrete_of,
    trend_of,
)
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Milestones, check_effectiveness, mode_rows, modes_of
from relgrowth_compile.logs.analysis.projections import Projections, evaluations_of, projections_of
from relgrowth_compile.logs.failure_log import LOG_KEY, FailureLog
from relgrowth_compile.methods import duane_regression, fit_tests
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.measures import Measure, Mtbf, Reliability


def analyze(
    history: FailureHistory,
    confidence: float,
    goal: float | None,
    planned_fef: float | None = None,
    *,
    compare: bool = False,
    milestones: Milestones | None = None,
) -> LogAnalysis:
    """`compare` adds the six curves. A plan gives its FEF and its `milestones`."""
    log, trend, milestones = history.log, trend_of(history), milestones or Milestones()
    counter = (Reliability if log.one_shot else Mtbf)(0.5, "", "", confidence)
    crow, discrete = crow_amsaa_of(history, confidence, trend, goal), discrete_of(history, confidence)
    modes = modes_of(history, planned_fef, milestones.fixes)
    mode_findings = check_effectiveness(modes)
    projections = projections_of(history, modes)
    curve_fits, comparison_findings = compare_curves(history) if compare else ((), [])
    line = None if log.one_shot or history.unobserved else duane_regression.fit(*history.running_counts)
    end = log.total_time
    cumulative = estimate(counter, log.count, end)
    if history.kind == "failure_terminated":
        cumulative = cumulative.model_copy(update={"lower": constant_rate_bounds(history, (1 - confidence) / 2)[0]})
    return LogAnalysis(
        **dict(log.reading),
        file=PurePath(log.name).name,
        kind=history.kind,
        unit=log.unit,
        confidence=confidence,
        end=end,
        unobserved=history.unobserved,
        systems=log.systems,
        failures=log.count,
        non_relevant=log.non_relevant,
        cumulative=cumulative,
        crow_amsaa=crow,
        trend=trend,
        duane=line
        and DuaneFit(
            growth_rate=line.growth_rate,
            cumulative_mtbf=line.cumulative_mtbf(end),
            mtbf=line.mtbf(end),
            r_squared=line.r_squared,
        ),
        discrete=discrete,
        projection=projections.crow_extended,
        ampm=projections.ampm,
        ampm_stein=projections.ampm_stein,
        lead_projection=projections.lead,
        withheld_projections=projections.withheld,
        evaluations=evaluations_of(history, modes, milestones),
        modes=mode_rows(modes),
        intervals=tuple(
            IntervalRow(
                start=row.start,
                end=row.end,
                failures=row.failures,
                phase=row.phase or None,
                estimate=estimate(counter, row.failures, row.end - row.start),
            )
            for row in log.intervals
        ),
        curves=curves_of(history, line, modes.first_times),
        curve_fits=curve_fits,
        findings=(
            *reading_findings(log),
            *_verdicts(history, crow, discrete, trend),
            *mode_findings,
            *_projection_findings(log, projections),
            *comparison_findings,
        ),
    )


def estimate(measure: Measure, failures: int, length: float) -> Estimate:
    value, lower, upper = measure.bounds(failures, length)
    return Estimate(value=value, lower=lower, upper=upper)


def reading_findings(log: FailureLog) -> Iterator[Finding]:
    for item in log.remarks:
        yield Finding(
            code=item.code,
            severity=item.severity,
            message=item.message,
            path=LOG_KEY,
            mend=item.mend,
            row=item.line,
        )
    if log.non_relevant:
        yield Finding.note(
            "non-relevant", LOG_KEY, f"left out {counted(log.non_relevant, 'failure')} scored as not relevant"
        )


def _verdicts(history: FailureHistory, crow: CrowAmsaa, discrete: Discrete | None, trend: Trend) -> Iterator[Finding]:
    log = history.log
    if crow.beta is None and not log.one_shot:
        cause = "the failures are not spread in time"
        if log.mode_totals:
            cause = "the log gives only the first failure time of each mode"
        elif log.count < 2:
            cause = f"the log has {counted(log.count, 'failure')}"
        elif history.unobserved:
            cause = "no power law matches the failures in the time observed"
        message = f"no growth curve is fitted, because {cause}; the bound is for a constant rate"
        yield Finding.note("too-thin", LOG_KEY, message)
    if trend.verdict == "deterioration":
        yield Finding.warning(
            "deteriorating",
            LOG_KEY,
            "the failure intensity is increasing",
            "look for wear, or for a corrective action that introduced a failure mode",
        )
    if crow.fit == "rejected" or (discrete and discrete.fit == "rejected"):
        model, figures = ("RGTMD", "reliability and bound") if discrete else ("the Crow-AMSAA model", "MTBF and bounds")
        advice = "look for a change in the system or the test, and analyze each side of it"
        yield Finding.warning(
            "poor-fit", LOG_KEY, f"{model} does not fit this log, so its {figures} are doubtful", advice
        )
    if discrete and discrete.optimistic_bound:
        yield Finding.note(
            "optimistic-bound",
            LOG_KEY,
            "the RGTMD lower bound is optimistic, because the later configurations have few of the trials",
            "use the exact bounds of the last configuration",
        )
    if crow.beta and crow.chi_square is not None and fit_tests.chi_square(*history.groups, crow.beta)[1] < 5:
        yield Finding.note(
            "sparse-intervals",
            LOG_KEY,
            "some intervals expect under 5 failures, so the chi-square test is approximate",
        )


def _projection_findings(log: FailureLog, projections: Projections) -> Iterator[Finding]:
    if log.mode_totals and projections.crow_extended.management_strategy == 1:
        yield Finding.note(
            "no-a-modes",
            LOG_KEY,
            "the summary lists no A-mode, so every figure assumes that there were no other failures",
            "add a row of class A for the failures that will not be corrected",
        )
    if projections.lead is None:
        for item in projections.withheld:
            if item.method == "crow_extended":
                yield Finding.note("no-projection", LOG_KEY, f"no MTBF is projected, because {OBSTACLES[item.reason]}")
