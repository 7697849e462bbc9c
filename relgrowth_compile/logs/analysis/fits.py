"""What is fitted to a log: its trend, Crow-AMSAA, RGTMD and the six curves, with the points to plot them by."""

from typing import Any

import numpy as np

from relgrowth_compile.logs.analysis.estimates import (
    SIGNIFICANCE,
    CrowAmsaa,
    CurveFit,
    Discrete,
    LogCurves,
    NoTimeToGoal,
    Trend,
)
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.failure_log import LOG_KEY
from relgrowth_compile.methods import fit_tests, growth_curves, poisson, rgtmd
from relgrowth_compile.methods.crow_amsaa import Array, PowerLaw, observed_by
from relgrowth_compile.methods.duane_regression import DuaneLine
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Points

LEAST_FOR_TESTS = 3
"""Failures. With fewer, no test of trend or of fit means anything."""


def trend_of(history: FailureHistory) -> Trend:
    """The MIL-HDBK-189 test decides for one system observed from 0: against a power law it is the most powerful."""
    log = history.log
    if len(log.intervals) > 1 and log.count >= LEAST_FOR_TESTS:
        ends, counts, starts = history.groups
        laplace = fit_tests.laplace_grouped((ends - starts).cumsum(), counts)
    elif log.failures and len(history.free[0]) >= LEAST_FOR_TESTS:
        laplace = fit_tests.laplace(*history.free)
    else:
        return Trend()
    p_value, growing = fit_tests.two_sided_p(laplace), laplace < 0
    figures: dict[str, Any] = {"laplace": laplace, "p_value": p_value}
    if log.failures and not history.unobserved:
        fractions = history.free[0] / history.free[1]
        statistic, handbook_p = fit_tests.handbook_trend(fractions)
        figures |= {"chi_square": statistic, "degrees_of_freedom": 2 * len(fractions), "chi_square_p": handbook_p}
        if len(log.runs) == 1:
            p_value, growing, figures["decided_by"] = handbook_p, statistic > 2 * len(fractions), "chi_square"
    return Trend(verdict="none" if p_value > SIGNIFICANCE else "growth" if growing else "deterioration", **figures)


def crow_amsaa_of(history: FailureHistory, confidence: float, trend: Trend, goal: float | None) -> CrowAmsaa:
    log, fit, unbiased = history.log, history.fit, history.unbiased_beta
    if log.one_shot:
        return CrowAmsaa(goal=goal, no_time_to_goal="trials" if goal else None)
    if fit is None:
        lower = constant_rate_bounds(history, 1 - confidence)[0]
        return CrowAmsaa(
            lower_bound=lower, bounds_method="chi_square", goal=goal, no_time_to_goal="no_fit" if goal else None
        )
    lower, upper = history.multipliers(fit, (1 - confidence) / 2)
    goodness = _goodness(history, fit)
    reached, obstacle = _time_to_goal(fit, goal, trend, goodness.get("fit") == "rejected") if goal else (None, None)
    return CrowAmsaa.model_validate(
        {
            "beta": fit.beta,
            "unbiased_beta": unbiased,
            "lambda": fit.scale,
            "mtbf": fit.mtbf,
            "unbiased_mtbf": fit.mtbf * fit.beta / unbiased if unbiased and history.exact else None,
            "lower_bound": fit.mtbf * history.multipliers(fit, 1 - confidence)[0],
            "two_sided_lower": fit.mtbf * lower,
            "two_sided_upper": upper and fit.mtbf * upper,
            "bounds_method": "crow_exact" if history.exact else "fisher_matrix",
            "time_to_goal": reached and reached * (log.total_time + history.unobserved) / fit.end,
            "goal": goal,
            "no_time_to_goal": obstacle,
            **goodness,
        }
    )


def _time_to_goal(fit: PowerLaw, goal: float, trend: Trend, rejected: bool) -> tuple[float | None, NoTimeToGoal | None]:
    if trend.verdict != "growth":
        return None, "no_growth"
    if rejected:
        return None, "poor_fit"
    reached = fit.time_to_reach(goal)
    return reached, "out_of_reach" if reached is None else None


def constant_rate_bounds(history: FailureHistory, tail: float) -> tuple[float, float | None]:
    """Return chi-square bounds. A test that stops at a failure has two fewer degrees of freedom in its lower bound."""
    count, total = history.log.count, history.log.total_time
    lower = poisson.mtbf_bounds(count - (history.kind == "failure_terminated"), total, tail)[0]
    return lower, poisson.mtbf_bounds(count, total, tail)[1]


def _goodness(history: FailureHistory, fit: PowerLaw) -> dict[str, Any]:
    intervals = len(history.log.intervals)
    if intervals > 2:
        name, statistic = "chi_square", fit_tests.chi_square(*history.groups, fit.beta)[0]
        critical = fit_tests.chi_square_critical(intervals, SIGNIFICANCE)
    elif history.unbiased_beta:
        fractions = history.free[0] / history.free[1]
        name, statistic = "cramer_von_mises", fit_tests.cramer_von_mises(fractions, history.unbiased_beta)
        critical = fit_tests.cramer_von_mises_critical(len(fractions), SIGNIFICANCE)
    else:
        return {}
    if history.log.count < LEAST_FOR_TESTS:
        return {name: statistic}
    return {name: statistic, "critical_value": critical, "fit": "rejected" if statistic > critical else "accepted"}


_PLOTTED, _CURVE_STEPS = 300, 60


def curves_of(history: FailureHistory, line: DuaneLine | None, first_times: Array) -> LogCurves:
    times, counts = (np.zeros(0), np.zeros(0)) if history.log.one_shot else history.running_counts
    span = (float(times[0]), history.log.total_time) if len(times) else ()
    return LogCurves(
        cumulative_mtbf=thinned(times, times / counts),
        crow_amsaa=_fitted(history, history.fit, span) if history.fit else (),
        duane=tuple((time, line.cumulative_mtbf(time)) for time in span) if line else (),
        distinct_modes=thinned(first_times, np.arange(1.0, len(first_times) + 1)),
    )


def thinned(x: Array, y: Array) -> Points:
    if len(x) > _PLOTTED:
        kept = np.unique(np.geomspace(1, len(x), _PLOTTED).round().astype(int)) - 1
        x, y = x[kept], y[kept]
    return tuple(zip(x.tolist(), y.tolist(), strict=True))


def _fitted(history: FailureHistory, fit: PowerLaw, span: tuple[float, ...]) -> Points:
    """Return the fitted cumulative MTBF. Over observation windows it is not a straight line."""
    if not history.unobserved:
        return tuple((time, fit.cumulative_mtbf(time * fit.end / span[1])) for time in span)
    starts, ends = history.windows
    first = history.times.min() if len(history.times) else ends[np.argmax(history.groups[1] > 0)]
    ages = np.geomspace(first, fit.end, _CURVE_STEPS)
    observed = observed_by(ages, starts, ends)
    expected = fit.expected * observed_by(*((values / fit.end) ** fit.beta for values in (ages, starts, ends)))
    drawn = (observed > 0) & (expected > 1e-9)
    return thinned(observed[drawn], observed[drawn] / expected[drawn])


_LEAST_EXPECTED = 2
"""Failures in each configuration, for the test of fit."""


def discrete_of(history: FailureHistory, confidence: float) -> Discrete | None:
    if not history.log.one_shot:
        return None
    ends, counts, starts = history.groups
    totals, failures = rgtmd.pooled((ends - starts).cumsum(), counts)
    if (fit := rgtmd.fit(totals, failures)) is None:
        return None
    failing = fit.failure_probabilities
    statistic, least = rgtmd.chi_square(totals, failures, failing)
    goodness: dict[str, Any] = {}
    if least >= _LEAST_EXPECTED:
        critical = fit_tests.chi_square_critical(len(totals), SIGNIFICANCE)
        verdict = "rejected" if statistic > critical else "accepted"
        goodness = {"chi_square": statistic, "critical_value": critical, "fit": verdict}
    return Discrete.model_validate(
        {
            "lambda": fit.scale,
            "beta": fit.beta,
            "reliability": 1 - failing[-1],
            "lower_bound": rgtmd.lower_bound(float(failing[-1]), history.log.count, confidence),
            "optimistic_bound": rgtmd.bound_is_optimistic(totals, fit),
            "configurations": len(totals),
            "steps": thinned(totals, 1 - failing),
            **goodness,
        }
    )


_LEAST_POINTS, _COMPARED_STEPS = 5, 80
"""The curves have up to three parameters, so fewer points would fit any of them."""


def compare_curves(history: FailureHistory) -> tuple[tuple[CurveFit, ...], list[Finding]]:
    times, counts = history.running_counts
    if history.log.one_shot or history.unobserved or len(np.unique(times)) < _LEAST_POINTS:
        return (), [
            Finding.note(
                "no-comparison",
                LOG_KEY,
                f"the six curves are not fitted, because they need failures at {_LEAST_POINTS} or more distinct test "
                "times, observed from the start",
            )
        ]
    cumulative = times / counts
    if np.ptp(cumulative) <= 1e-9 * cumulative.max():
        return (), [
            Finding.note(
                "no-comparison", LOG_KEY, "the six curves are not fitted, because the cumulative MTBF does not vary"
            )
        ]
    drawn = np.union1d(*(spaced(times[0], times[-1], _COMPARED_STEPS // 2) for spaced in (np.linspace, np.geomspace)))
    fits = (
        CurveFit(
            id=name,
            symbols=curve.symbols,
            parameters=fit.parameters,
            r_bar=fit.r_bar,
            residual=fit.residual,
            points=tuple(zip(drawn.tolist(), curve.function(drawn, *fit.parameters).tolist(), strict=True)),
        )
        for name, curve in growth_curves.CURVES.items()
        if (fit := growth_curves.fit(curve, times, cumulative))
    )
    return tuple(fits), []
