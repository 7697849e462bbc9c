"""The analysis of a failure log."""

from typing import Literal

from pydantic import Field

from relgrowth_compile.logs.failure_log import LogReading, ModeClass
from relgrowth_compile.methods.growth_curves import CurveId
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Points, Record

Method = Literal["crow_extended", "ampm", "ampm_stein"]
Obstacle = Literal["few_modes", "excess_credit", "unnamed_modes", "no_fef", "no_slowing", "fixed_in_test", "no_repeat"]


class ModeRow(Record):
    name: str
    mode_class: ModeClass | None = Field(alias="class")
    failures: int
    share: float
    """Of all relevant failures."""
    first_time: float | None
    """Null only for an A-mode in a summary of modes."""
    fef: float | None
    remaining_intensity: float | None
    """What a BD mode is left with after its corrective action."""
    fixed_at: float | None = None
    """When a BD mode's corrective action went in, if that was before the end of the log."""


class Projection(Record):
    """The Crow extended projection, as MTBF. Its figures are null where failures are not classed."""

    demonstrated: float | None = None
    demonstrated_method: Literal["constant", "crow_amsaa"] | None = None
    projected: float | None = None
    growth_potential: float | None = None
    delayed_modes: int | None = None
    discovery_beta: float | None = None
    management_strategy: float | None = None
    """The share of failures that are BC or BD."""
    fix_effectiveness: float | None = None
    """The mean over BD modes."""
    fixed_modes: int = 0
    """The BD modes that were corrected before the end of the log. They are not credited again."""
    fixed_by_plan: int = 0
    """Those of them whose times are taken from the plan, because the log gives none."""


class Evaluation(Record):
    """The Crow extended figures, as MTBF, from the failures and corrective actions up to one time."""

    time: float
    kind: Literal["phase_end", "analysis_point", "log_end"]
    phase: str | None
    failures: int
    unfixed_modes: int
    demonstrated: float
    projected: float | None
    growth_potential: float | None


class Ampm(Record):
    """The AMSAA Maturity Projection Model, from the first occurrences of the B-modes."""

    beta: float
    b_intensity: float
    """λB: the initial failure intensity of all B-modes, seen and unseen."""
    projected: float
    """MTBF once every B-mode that was seen is corrected."""
    growth_potential: float | None
    fix_effectiveness: float
    """The mean over the B-modes that have one."""


class AmpmStein(Record):
    """AMPM-Stein, from the number of failures in each B-mode."""

    shrinkage: float
    projected: float


class Withheld(Record):
    """A projection whose conditions this log does not meet."""

    method: Method
    reason: Obstacle


OBSTACLES = {
    "few_modes": "there are too few B-modes",
    "excess_credit": "the corrective actions would remove more than the demonstrated intensity",
    "unnamed_modes": "some B-mode failures name no mode",
    "no_fef": "no mode has a fix effectiveness",
    "no_slowing": "the discovery of new B-modes has not slowed",
    "fixed_in_test": "corrective actions went in during the test",
    "no_repeat": "no B-mode failed more than once",
}
"""Why a projection is withheld."""


SIGNIFICANCE = 0.10
"""Of the tests of fit and trend, whatever the confidence of the bounds."""
LogKind = Literal["time_terminated", "failure_terminated", "grouped", "multi_system", "trials", "mode_summary"]
NoTimeToGoal = Literal["trials", "no_fit", "no_growth", "poor_fit", "out_of_reach"]


class Estimate(Record):
    """MTBF or reliability, with two-sided bounds. With no failures an MTBF has only a lower bound."""

    value: float | None
    lower: float
    upper: float | None


class CrowAmsaa(Record):
    """The power-law fit by maximum likelihood. Its figures are null where the log is too thin to fit."""

    beta: float | None = None
    unbiased_beta: float | None = None
    scale: float | None = Field(default=None, alias="lambda")
    mtbf: float | None = None
    """Instantaneous, at the end of the test, from the plain β."""
    unbiased_mtbf: float | None = None
    """The same, from the unbiased β."""
    lower_bound: float | None = None
    """One-sided. Without a fit it is the bound for a constant failure rate."""
    two_sided_lower: float | None = None
    two_sided_upper: float | None = None
    bounds_method: Literal["crow_exact", "fisher_matrix", "chi_square"] | None = None
    cramer_von_mises: float | None = None
    chi_square: float | None = None
    critical_value: float | None = None
    fit: Literal["accepted", "rejected", "untested"] = "untested"
    time_to_goal: float | None = None
    """Null unless there is a goal, the trend test shows growth and the fit is not rejected."""
    goal: float | None = None
    no_time_to_goal: NoTimeToGoal | None = None
    """Why a goal has no time."""


class Trend(Record):
    """The MIL-HDBK-189 test and the Laplace test. Both are two-sided."""

    laplace: float | None = None
    p_value: float | None = None
    """Of the Laplace test."""
    verdict: Literal["growth", "none", "deterioration", "untested"] = "untested"
    chi_square: float | None = None
    """2·Σ ln(T/tᵢ). It needs failure times, observed from 0."""
    degrees_of_freedom: int | None = None
    chi_square_p: float | None = None
    decided_by: Literal["chi_square", "laplace"] = "laplace"
    """The MIL-HDBK-189 test decides for one system."""


class DuaneFit(Record):
    """Least squares of ln cumulative MTBF on ln time."""

    growth_rate: float
    cumulative_mtbf: float
    mtbf: float | None
    r_squared: float | None


class Discrete(Record):
    """The Reliability Growth Tracking Model, Discrete (RGTMD)."""

    scale: float = Field(alias="lambda")
    beta: float
    reliability: float
    """Of the last configuration."""
    lower_bound: float
    """One-sided and approximate."""
    optimistic_bound: bool
    """Whether the trials are spread so unevenly that the bound covers less often than it states."""
    configurations: int
    """As fitted. The first are pooled until they hold a success."""
    chi_square: float | None = None
    """Null where a configuration expects too few failures for the test of fit."""
    critical_value: float | None = None
    fit: Literal["accepted", "rejected", "untested"] = "untested"
    steps: Points = ()
    """The trials by the end of each configuration, and its fitted reliability."""


class CurveFit(Record):
    """One of the six curves of RADC-TR-84-20, fitted to cumulative MTBF. It describes the log, and predicts nothing."""

    id: CurveId
    symbols: tuple[str, ...]
    parameters: tuple[float, ...]
    """In the order of `symbols`."""
    r_bar: float
    """The mean absolute error, in percent."""
    residual: float
    """R.E.: the share of the variation that the curve leaves unexplained."""
    points: Points


class IntervalRow(Record):
    start: float
    end: float
    failures: int
    phase: str | None
    estimate: Estimate


class LogCurves(Record):
    """Against total test time, thinned to a few hundred points."""

    cumulative_mtbf: Points = ()
    crow_amsaa: Points = ()
    """The fitted cumulative MTBF."""
    duane: Points = ()
    distinct_modes: Points = ()
    """Modes that are not class A, in the order of their first failures."""


class LogAnalysis(LogReading):
    """How a failure log was read, and what it shows by itself."""

    file: str
    kind: LogKind
    unit: str | None
    confidence: float
    end: float
    """Total test time, or trials, over all systems."""
    systems: int
    failures: int
    non_relevant: int
    """Failures that are left out, because they are scored as not relevant."""
    cumulative: Estimate
    """As if the failure rate were constant: chi-square bounds on MTBF, or exact binomial bounds on reliability."""
    crow_amsaa: CrowAmsaa
    trend: Trend
    duane: DuaneFit | None
    projection: Projection
    modes: tuple[ModeRow, ...]
    """The most failures first."""
    intervals: tuple[IntervalRow, ...]
    curves: LogCurves
    findings: tuple[Finding, ...]
    unobserved: float = 0.0
    """Time before late starts and between observation windows. It is no part of `end`."""
    ampm: Ampm | None = None
    ampm_stein: AmpmStein | None = None
    lead_projection: Method | None = None
    """The projection that suits this log."""
    withheld_projections: tuple[Withheld, ...] = ()
    evaluations: tuple[Evaluation, ...] = ()
    """The Crow extended figures at each phase end and analysis point, and at the end of the log."""
    discrete: Discrete | None = None
    curve_fits: tuple[CurveFit, ...] = ()
    """Only on request."""
