"""The log of a predecessor or a prototype to planning inputs, each with its evidence or the reason that it has none."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePath
from typing import NamedTuple, Unpack

import numpy as np
from scipy import special

from relgrowth_compile.formatting import counted, given_percent, number
from relgrowth_compile.logs.analysis.analyze import reading_findings
from relgrowth_compile.logs.analysis.estimates import OBSTACLES, Trend
from relgrowth_compile.logs.analysis.fits import trend_of
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Mode, ModeHistory, modes_of
from relgrowth_compile.logs.failure_log import LOG_KEY, FailureLog, LogReading
from relgrowth_compile.logs.track import LogKeywords, open_log
from relgrowth_compile.methods import binomial, poisson, triangle
from relgrowth_compile.methods.crow_amsaa import Array, conditional_beta
from relgrowth_compile.methods.mode_inference import Draws, ModeExposures, infer
from relgrowth_compile.methods.outlook_filter import Normal
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record


class CalibratedGrowth(Record):
    """Keys of a plan's `growth`. Each is null where the log cannot support it."""

    initial_mtbf: float | None = None
    initial_reliability: float | None = None
    management_strategy: float | None = None
    fix_effectiveness: float | None = None
    discovery_beta: float | None = None
    pm2_beta: float | None = None


class Bounds(Record):
    """The two ends of a range."""

    low: float
    high: float


class Calibration(LogReading):
    """Planning inputs, and the evidence for them. The mappings are keyed by an input's path in a plan."""

    file: str
    unit: str | None
    confidence: float
    end: float
    """Total test time, or trials."""
    failures: int
    growth: CalibratedGrowth
    uncertainty: dict[str, Bounds]
    """The ranges that a plan can take: the limits of a triangle that has the estimate's own deviation."""
    bounds: dict[str, Bounds]
    """Two-sided, at the calibration's confidence."""
    discovery_bounds: dict[str, Bounds]
    """Those of the discovery rates, for which a plan has no range."""
    rationale: dict[str, str]
    left_out: dict[str, str]
    """Why the log cannot support an input."""
    findings: tuple[Finding, ...]


LEAST_MODES = 5
"""With fewer, the joint estimate is little more than its prior."""
_CLEAR_GROWTH = 0.02
"""The two-sided p at which growth outweighs a log's own word that nothing was corrected."""


class Supported(NamedTuple):
    value: float
    bounds: Callable[[float], tuple[float, float]] | None
    """Gives the two-sided bounds that each have this probability beyond them."""
    basis: str


@dataclass(frozen=True)
class Evidence:
    history: FailureHistory

    @cached_property
    def modes(self) -> ModeHistory:
        return modes_of(self.history)

    @cached_property
    def trend(self) -> Trend:
        return trend_of(self.history)

    @property
    def from_start(self) -> bool:
        """Whether any system was observed from its entry into test."""
        return bool(self.history.windows[0].min() == 0)

    @property
    def unrecorded_fixes(self) -> bool:
        """Whether the log plainly shows growth, but classes no mode as corrected during the test."""
        trend = self.trend
        p_value = trend.chi_square_p if trend.decided_by == "chi_square" else trend.p_value
        clear = trend.verdict == "growth" and (p_value or 0) <= _CLEAR_GROWTH
        return clear and self.modes.classed and not self.modes.fixed_in_test

    @property
    def one_configuration(self) -> bool:
        """Whether the classes show that the system did not change."""
        return self.modes.classed and not self.modes.fixed_in_test and not self.unrecorded_fixes

    @cached_property
    def draws(self) -> Draws | None:
        """The joint estimate from each mode's history. It needs the modes, and their discovery from the start."""
        modes = self.modes
        if len(modes.correctable) < LEAST_MODES or not modes.all_named or not self.from_start:
            return None
        end, dated = modes.log.total_time, modes.classed and not self.unrecorded_fixes
        rows = np.array([_exposure(mode, end, dated) for mode in modes.correctable], dtype=float)
        return infer(ModeExposures(*rows.T), modes.classes["A"], end)

    def summarize(self, draws: Array, basis: str) -> Supported:
        return Supported(float(np.median(draws)), lambda tail: tuple(np.quantile(draws, [tail, 1 - tail])), basis)


def _exposure(mode: Mode, end: float, dated: bool) -> tuple[float, int, float, int]:
    """Where the time of its corrective action is unknown, only a mode's first failure is sure to precede it."""
    first = mode.times[0]
    if dated and mode.mode_class == "BD" and not mode.fixed_before(end):
        return end, mode.failures, 0.0, 0
    if dated and mode.fixed_before(end) and len(mode.times) == mode.failures:
        fixed = max(mode.fix_time, first)
        before = sum(time <= fixed for time in mode.times)
        return fixed, before, end - fixed, mode.failures - before
    return first, 1, 0.0, 0


_SCALES: dict[str, triangle.Scale] = {
    "initial_mtbf": np.log,
    "initial_reliability": lambda reliability: -np.log(-np.log(reliability)),
    "management_strategy": np.asarray,
    "fix_effectiveness": np.asarray,
}
"""Each input that a plan can give a range, with the scale on which the outlook reads that range."""
_TAIL = 0.05
"""An estimate's deviation is read from its 90% bounds, whatever the confidence that is asked for."""


def calibrate(log: str | Path, *, confidence: float = 0.8, **keywords: Unpack[LogKeywords]) -> Calibration:
    """Estimate planning inputs from a failure log, which is read as `track` reads it. Raises InputError."""
    if not 0 < confidence < 1:
        raise ValueError("confidence must lie between 0 and 1")
    return calibration_of(open_log(log, **keywords), confidence)


def calibration_of(log: FailureLog, confidence: float) -> Calibration:
    evidence, file = Evidence(FailureHistory(log)), PurePath(log.name).name
    unit, end = "trials" if log.one_shot else log.unit, log.total_time
    source = _source(file, log.count, end, unit)
    values, rationale, left_out = {}, {}, {}
    uncertainty: dict[str, Bounds] = {}
    bounds: dict[str, Bounds] = {}
    for key, estimator in ESTIMATORS.items():
        if key == ("initial_mtbf" if log.one_shot else "initial_reliability"):
            continue
        path = f"growth.{key}"
        found = (
            "a log of trials gives no history of failure modes"
            if log.one_shot and key != "initial_reliability"
            else estimator(evidence)
        )
        if isinstance(found, str):
            left_out[path] = found
            continue
        ends = found.bounds and found.bounds((1 - confidence) / 2)
        values[key], rationale[path] = found.value, _rationale(source, found.basis, ends, confidence)
        if ends:
            bounds[path] = Bounds(low=min(ends[0], found.value), high=max(ends[1], found.value))
        if found.bounds and key in _SCALES:
            uncertainty[path] = _limits(key, found.value, found.bounds(_TAIL))
    findings = [
        *reading_findings(log),
        *[
            Finding.warning(
                "unrecorded-fixes",
                LOG_KEY,
                "the log shows growth but records no corrective action, so only each mode's first failure is used",
                "give the times of the corrective actions",
            )
        ]
        * evidence.unrecorded_fixes,
    ]
    return Calibration(
        **dict(log.reading),
        file=file,
        unit=unit,
        confidence=confidence,
        end=end,
        failures=log.count,
        growth=CalibratedGrowth(**values),
        uncertainty=uncertainty,
        bounds=bounds,
        discovery_bounds={path: ends for path, ends in bounds.items() if path not in uncertainty},
        rationale=rationale,
        left_out=left_out,
        findings=tuple(findings),
    )


def _limits(key: str, value: float, bounds: tuple[float, float]) -> Bounds:
    """Return the limits of the triangle that has the estimate's own deviation."""
    scale, least, most = _SCALES[key], value / 100, 20 * value if key == "initial_mtbf" else 1.0
    most = 1 - (1 - value) / 100 if key == "initial_reliability" else most
    low, high = scale(np.clip(bounds, least, most)).tolist()
    wanted = Normal((low + high) / 2, (high - low) / (2 * float(special.ndtri(1 - _TAIL))))
    low, high = triangle.limits(value, wanted, scale, least, most)
    return Bounds(low=low, high=high)


_LEAST_FAILURES, _LEAST_CLASSED, _LEAST_FIXES = 5, 10, 3
"""With fewer, the bounds are too wide to plan from."""
_WIDEST_FEF, _WIDEST_PM2_RATIO = 0.5, 10.0
"""The central 80% of an estimate may span no more than this, whatever the confidence that is asked for."""
_HIGHEST_BETA = 0.99
"""A plan's β must be below 1, also after rounding."""


def initial_mtbf(evidence: Evidence) -> Supported | str:
    if reason := _no_initial(evidence):
        return reason
    history, draws = evidence.history, evidence.draws
    if evidence.modes.classed and not evidence.one_configuration and draws is not None:
        basis = from_mode_histories(len(evidence.modes.correctable))
        return evidence.summarize(1 / (draws.a_intensity + draws.b_intensity), basis)
    if not (period := _initial_period(evidence)):
        return "the system changed during the test, and the log gives no failure times"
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
        return "every early trial failed"
    return Supported(1 - failures / trials, partial(binomial.reliability_bounds, failures, trials), basis)


def _no_initial(evidence: Evidence) -> str | None:
    if evidence.history.log.count < _LEAST_FAILURES:
        return too_few(evidence.history.log.count, "failure", _LEAST_FAILURES)
    return None if evidence.from_start else LATE_START


def _initial_period(evidence: Evidence) -> tuple[int, float, str] | None:
    """Return the failures and the test time that stand for the system as it entered, and why they do."""
    log, (times, counts) = evidence.history.log, evidence.history.running_counts
    if evidence.one_configuration:
        return log.count, log.total_time, "the whole test, in which no corrective action is recorded"
    if not evidence.modes.fixed_in_test and evidence.trend.verdict == "none":
        return (
            log.count,
            log.total_time,
            "the whole test, which shows no trend; growth too slight to detect would make this optimistic",
        )
    if not len(times):
        return None
    enough = int(np.searchsorted(counts, max(_LEAST_FAILURES, log.count // 10)))
    time = float(times[enough])
    if log.phase_ends and log.phase_ends[0].time >= times[np.searchsorted(counts, _LEAST_FAILURES)]:
        time = log.phase_ends[0].time
    failures = int(counts[np.searchsorted(times, time, side="right") - 1])
    return failures, time, early_period(failures, time, "trials" if log.one_shot else log.unit)


def management_strategy(evidence: Evidence) -> Supported | str:
    modes, draws = evidence.modes, evidence.draws
    total, uncorrected = modes.log.count, modes.classes["A"]
    if not modes.classed:
        return "the failures are not classed as A, BC or BD"
    if total < _LEAST_CLASSED:
        return too_few(total, "failure", _LEAST_CLASSED)
    if total == uncorrected:
        return "every failure is class A"
    if modes.log.mode_totals and not uncorrected:
        return "the summary of modes lists no A-mode, so the failures that were not addressed are unknown"
    if evidence.one_configuration:
        share = 1 - uncorrected / total if uncorrected else (total + 0.5) / (total + 1)
        bounds = partial(binomial.reliability_bounds, uncorrected, total)
        return Supported(share, bounds, share_of_failures(total - uncorrected, total))
    if draws is None:
        return "corrective actions changed the share during the test, and the modes cannot show by how much"
    share_drawn = draws.b_intensity / (draws.a_intensity + draws.b_intensity)
    return evidence.summarize(share_drawn, share_of_intensity(uncorrected))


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
            return evidence.summarize(draws.effectiveness, measured_fef(len(fixed), recurrences, mean))
    if not mean:
        return (
            "too little test followed the corrective actions to measure them, and too few modes have a fef"
            if fixed
            else "the log gives no times of corrective actions, and too few modes have a fef"
        )
    error = float(assessed.std(ddof=1)) / math.sqrt(len(assessed))

    def bounds(tail: float) -> tuple[float, float]:
        margin = float(special.stdtrit(len(assessed) - 1, 1 - tail)) * error
        return max(mean - margin, mean / 100), min(mean + margin, 1.0)

    return Supported(mean, bounds if error > 1e-9 else None, assessed_fef(len(assessed)))


def discovery_beta(evidence: Evidence) -> Supported | str:
    if reason := _no_discovery(evidence):
        return reason
    fractions = evidence.modes.first_times / evidence.history.log.total_time
    if evidence.history.kind == "failure_terminated" and fractions[-1] == 1:
        fractions = fractions[:-1]
    beta = conditional_beta(fractions)
    if beta is None or beta > _HIGHEST_BETA:
        return NO_SLOWING
    count = len(fractions)
    basis = first_occurrences(len(evidence.modes.correctable), evidence.modes.classed)
    return Supported(beta, lambda tail: tuple(beta / (count - 1) * special.gammaincinv(count, [tail, 1 - tail])), basis)


def pm2_beta(evidence: Evidence) -> Supported | str:
    if reason := _no_discovery(evidence):
        return reason
    modes, draws = evidence.modes, evidence.draws
    if draws is None or modes.first_times.mean() >= modes.log.total_time / 2:
        return NO_SLOWING
    low, high = np.quantile(draws.beta, [0.1, 0.9])
    if high > _WIDEST_PM2_RATIO * low:
        return "the modes do not determine it to within a factor of 10"
    return evidence.summarize(draws.beta, pm2_fit(len(modes.correctable), modes.classed, modes.log.unit))


def _no_discovery(evidence: Evidence) -> str | None:
    modes = evidence.modes
    if not modes.modes:
        return "the log names no failure modes"
    if not modes.all_named:
        return OBSTACLES["unnamed_modes"]
    if len(modes.correctable) < LEAST_MODES:
        return too_few(len(modes.correctable), "B-mode", LEAST_MODES)
    return None if evidence.from_start else LATE_START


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


LATE_START = "the start of the test was not observed"
NO_SLOWING = OBSTACLES["no_slowing"]


def too_few(count: int, noun: str, least: int) -> str:
    return f"the log has {counted(count, noun)}, and {least} are needed"


def _source(file: str, failures: int, length: float, unit: str | None) -> str:
    return f"{file} ({counted(failures, 'failure')} in {_time(length, unit)})"


def _rationale(source: str, basis: str, bounds: tuple[float, float] | None, confidence: float) -> str:
    if bounds is None:
        return f"From {source}: {basis}."
    low, high = (number(bound, 3, apart_from=[1]) for bound in bounds)
    return f"From {source}: {basis}. The {given_percent(confidence)} bounds are {low} to {high}."


def early_period(failures: int, length: float, unit: str | None) -> str:
    period = f"the first {_time(length, unit)}, with {counted(failures, 'failure')}"
    return f"the average over {period}; any growth in that period makes this optimistic"


def from_mode_histories(modes: int) -> str:
    return f"the MTBF on entry, from the A-mode failures and the histories of {counted(modes, 'B-mode')}"


def share_of_failures(addressed: int, total: int) -> str:
    adjusted = ", with half a failure added to each class" * (addressed == total)
    return f"{addressed:,} of {counted(total, 'failure')} were in B-modes{adjusted}"


def share_of_intensity(a_failures: int) -> str:
    return f"the B-modes' share of the initial failure intensity, with {counted(a_failures, 'A-mode failure')}"


def measured_fef(modes: int, recurrences: int, assessed: float | None) -> str:
    beside = f", where the assessed values average {number(assessed, 2)}" if assessed is not None else ""
    return f"measured by {counted(recurrences, 'recurrence')} after {counted(modes, 'corrective action')}{beside}"


def assessed_fef(modes: int) -> str:
    return f"the mean of the values assessed for {counted(modes, 'mode')}, which the failures do not verify"


def first_occurrences(modes: int, classed: bool) -> str:
    return f"the unbiased power-law fit to the first occurrences of {_modes(modes, classed)}"


def pm2_fit(modes: int, classed: bool, unit: str | None) -> str:
    return f"PM2 fitted to the histories of {_modes(modes, classed)}, with time in {unit or 'the units of the log'}"


def _modes(count: int, classed: bool) -> str:
    return counted(count, "B-mode") if classed else f"{counted(count, 'mode')}, all taken to be B-modes"


def _time(length: float, unit: str | None) -> str:
    return f"{number(length)} {unit or 'units of test time'}"
