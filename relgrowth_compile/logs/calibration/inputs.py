"""Each planning input: its estimate and bounds, or the reason that a log cannot support it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from relgrowth_compile.logs.calibration.evidence import LEAST_MODES, Evidence, Supported
from relgrowth_compile.methods import binomial, poisson
from relgrowth_compile.methods.crow_amsaa import conditional_beta
from relgrowth_compile.wording import calibration as says

_LEAST_FAILURES, _LEAST_CLASSED, _LEAST_FIXES = 5, 10, 3
_WIDEST_FEF, _WIDEST_PM2_RATIO = 0.5, 10.0
"""The central 80% of an estimate may span no more than this, whatever the confidence that is asked for."""
_HIGHEST_BETA = 0.99


def initial_mtbf(evidence: Evidence) -> Supported | str:
    if reason := _no_initial(evidence):
        return reason
    history, draws = evidence.history, evidence.draws
    if evidence.modes.classed and not evidence.one_configuration and draws is not None:
        basis = says.from_mode_histories(len(evidence.modes.correctable))
        return evidence.summarize(1 / (draws.a_intensity + draws.b_intensity), basis)
    if not (period := _initial_period(evidence)):
        return says.NO_FAILURE_TIMES
    failures, time, basis = period
    ends_at_failure = time in history.total_times[failures - 1 : failures]

    def bounds(tail: float) -> tuple[float, float]:
        low = poisson.mtbf_bounds(failures - ends_at_failure, time, tail)[0]
        return low, poisson.mtbf_for_acceptance(failures - 1, time, 1 - tail)

    return Supported(time / failures, bounds, basis)


def initial_reliability(evidence: Evidence) -> Supported | str:
    if reason := _no_initial(evidence):
        return reason
    failures, trials, basis = _initial_period(evidence) or (0, 0.0, "")
    if failures >= trials:
        return says.NO_SUCCESS
    return Supported(1 - failures / trials, partial(binomial.reliability_bounds, failures, trials), basis)


def _no_initial(evidence: Evidence) -> str | None:
    if evidence.history.log.count < _LEAST_FAILURES:
        return says.too_few(evidence.history.log.count, "failure", _LEAST_FAILURES)
    return None if evidence.from_start else says.LATE_START


def _initial_period(evidence: Evidence) -> tuple[int, float, str] | None:
    """Return the failures and the test time that stand for the system as it entered, and why they do."""
    log, (times, counts) = evidence.history.log, evidence.history.running_counts
    if evidence.one_configuration:
        return log.count, log.total_time, says.ONE_CONFIGURATION
    if not evidence.modes.fixed_in_test and evidence.trend.verdict == "none":
        return log.count, log.total_time, says.NO_TREND
    if not len(times):
        return None
    enough = int(np.searchsorted(counts, max(_LEAST_FAILURES, log.count // 10)))
    time = float(times[enough])
    if log.phase_ends and log.phase_ends[0].time >= times[np.searchsorted(counts, _LEAST_FAILURES)]:
        time = log.phase_ends[0].time
    failures = int(counts[np.searchsorted(times, time, side="right") - 1])
    return failures, time, says.early_period(failures, time, "trials" if log.one_shot else log.unit)


def management_strategy(evidence: Evidence) -> Supported | str:
    modes, draws = evidence.modes, evidence.draws
    total, uncorrected = modes.log.count, modes.classes["A"]
    if not modes.classed:
        return says.NO_CLASSES
    if total < _LEAST_CLASSED:
        return says.too_few(total, "failure", _LEAST_CLASSED)
    if total == uncorrected:
        return says.NO_B_MODES
    if modes.log.mode_totals and not uncorrected:
        return says.NO_A_MODES_LISTED
    if evidence.one_configuration:
        share = 1 - uncorrected / total if uncorrected else (total + 0.5) / (total + 1)
        bounds = partial(binomial.reliability_bounds, uncorrected, total)
        return Supported(share, bounds, says.share_of_failures(total - uncorrected, total))
    if draws is None:
        return says.SHARE_CHANGED
    share_drawn = draws.b_intensity / (draws.a_intensity + draws.b_intensity)
    return evidence.summarize(share_drawn, says.share_of_intensity(uncorrected))


def fix_effectiveness(evidence: Evidence) -> Supported | str:
    """What the failures after the corrective actions show comes first, if it is precise or refutes the assessment."""
    modes, draws, end = evidence.modes, evidence.draws, evidence.history.log.total_time
    assessed = np.array([mode.fef for mode in modes.correctable if mode.fef is not None])
    mean = float(assessed.mean()) if len(assessed) >= _LEAST_FIXES else None
    fixed = [mode for mode in modes.correctable if mode.fixed_before(end)]
    if draws is not None and len(fixed) >= _LEAST_FIXES:
        low, high, most = np.quantile(draws.effectiveness, [0.1, 0.9, 0.975])
        if high - low <= _WIDEST_FEF or (mean or 0) > most:
            recurrences = sum(time > mode.fix_time for mode in fixed for time in mode.times[1:])
            return evidence.summarize(draws.effectiveness, says.measured_fef(len(fixed), recurrences, mean))
    if not mean:
        return says.FEF_TOO_UNCERTAIN if fixed else says.NO_FEF
    error = float(assessed.std(ddof=1)) / math.sqrt(len(assessed))

    def bounds(tail: float) -> tuple[float, float]:
        margin = float(special.stdtrit(len(assessed) - 1, 1 - tail)) * error
        return max(mean - margin, mean / 100), min(mean + margin, 1.0)

    return Supported(mean, bounds if error > 1e-9 else None, says.assessed_fef(len(assessed)))


def discovery_beta(evidence: Evidence) -> Supported | str:
    if reason := _no_discovery(evidence):
        return reason
    fractions = evidence.modes.first_times / evidence.history.log.total_time
    if evidence.history.kind == "failure_terminated" and fractions[-1] == 1:
        fractions = fractions[:-1]
    beta = conditional_beta(fractions)
    if beta is None or beta > _HIGHEST_BETA:
        return says.NO_SLOWING
    count = len(fractions)
    basis = says.first_occurrences(len(evidence.modes.correctable), evidence.modes.classed)
    return Supported(beta, lambda tail: tuple(beta / (count - 1) * special.gammaincinv(count, [tail, 1 - tail])), basis)


def pm2_beta(evidence: Evidence) -> Supported | str:
    if reason := _no_discovery(evidence):
        return reason
    modes, draws = evidence.modes, evidence.draws
    if draws is None or modes.first_times.mean() >= modes.log.total_time / 2:
        return says.NO_SLOWING
    low, high = np.quantile(draws.beta, [0.1, 0.9])
    if high > _WIDEST_PM2_RATIO * low:
        return says.PM2_TOO_UNCERTAIN
    return evidence.summarize(draws.beta, says.pm2_fit(len(modes.correctable), modes.classed, modes.log.unit))


def _no_discovery(evidence: Evidence) -> str | None:
    modes = evidence.modes
    if not modes.modes:
        return says.NO_MODES
    if not modes.all_named:
        return says.UNNAMED_MODES
    if len(modes.correctable) < LEAST_MODES:
        return says.too_few(len(modes.correctable), "B-mode", LEAST_MODES)
    return None if evidence.from_start else says.LATE_START


ESTIMATORS: dict[str, Callable[[Evidence], Supported | str]] = {
    estimator.__name__: estimator
    for estimator in (
        initial_mtbf,
        initial_reliability,
        management_strategy,
        fix_effectiveness,
        discovery_beta,
        pm2_beta,
    )
}
