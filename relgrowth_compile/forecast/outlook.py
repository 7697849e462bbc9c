"""The outlook: where a program should end, allowing that its assumptions may be wrong, and counting its results.

Targets play no part in it. methods/outlook_filter.py has the model.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from relgrowth_compile.derive.models import crow_extended, pm2
from relgrowth_compile.derive.models.protocol import GrowthModel
from relgrowth_compile.derive.schedule import PhaseRun
from relgrowth_compile.derive.solved_plan import SolvedPlan, mean_rate, uncertain_inputs
from relgrowth_compile.forecast.forecast import AssumedSystem, GrowthCurves
from relgrowth_compile.formatting import compare
from relgrowth_compile.methods import triangle
from relgrowth_compile.methods.outlook_filter import Array, Mixture, Normal, Observation, Posterior, Priors
from relgrowth_compile.methods.pm2 import solve_beta
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record

INITIAL_DEVIATION, GROWTH_DEVIATION, DEGRADATION_DEVIATION = 0.35, 0.2, 0.2
"""Of ln MI, of g and of δ, where a plan gives no range. They are judgments; docs/forecast.md says on what."""
LEAST_DEVIATION = 0.1
"""So that a narrow range cannot buy certainty."""


class OutlookFigures(Record):
    """Where a program should end."""

    final: float
    """The median, before degradation."""
    acceptance_probability: float | None
    """The mean. Null without a demonstration."""


class Outlook(OutlookFigures):
    """Where a program should end, if its assumptions may be wrong. Bounds are two-sided, at the plan's confidence."""

    phases: tuple[str, ...]
    """The phases whose results it counts."""
    ratio: float
    """Its final MTBF over the planned one, on the models' scale."""
    goal_met: bool
    acceptance_low: float | None
    acceptance_high: float | None
    final_low: float | None = None
    final_high: float | None = None
    degradation: float | None = None
    """What the results of operational phases show. Null where none has been run."""
    defaults: tuple[str, ...] = ()
    """The assumptions that have no range under `uncertainty`, and so take this tool's."""
    measure_first: str | None = None
    """The assumption whose true value would remove the most doubt."""


def loss_scale(degradation: Any) -> Any:
    """Return δ."""
    return -np.log1p(-degradation)


def initial_scale(measure: Measure) -> Callable[[Any], Any]:
    """Return the function that gives ln λ0 from MI or RI."""
    return lambda initial: -np.log(measure.to_scale(initial))


def priors_of(solved: SolvedPlan) -> Priors:
    """Take each range that the plan states by its triangle's mean and deviation, and a default for the rest."""
    ranges, stated = solved.plan.uncertainty.ranges(), uncertain_inputs(solved.plan, solved.inputs)

    def prior(path: str, scale: Callable[[Any, float], Any], default: Normal) -> Normal:
        if path not in ranges:
            return default
        peak, (low, high) = stated[path] or 0.0, ranges[path]
        return triangle.moments(low, peak, high, lambda values: scale(values, peak))

    to_log, loss = initial_scale(solved.measure), float(loss_scale(solved.plan.degradation))
    initial = prior(next(iter(stated)), lambda x, peak: to_log(x) - to_log(peak), Normal(0, INITIAL_DEVIATION))
    fixes = prior("growth.fix_effectiveness", np.divide, Normal(1, GROWTH_DEVIATION))
    strategy = prior("growth.management_strategy", np.divide, Normal(1, 0))
    growth = Normal(fixes.mean * strategy.mean, math.hypot(fixes.deviation, strategy.deviation))
    degradation = prior("demonstration.degradation", lambda x, _: loss_scale(x), Normal(loss, DEGRADATION_DEVIATION))
    return Priors(*(Normal(mean, max(spread, LEAST_DEVIATION)) for mean, spread in (initial, growth, degradation)))


def drift_of(solved: SolvedPlan) -> tuple[float, ...]:
    """Return the shares of all test up to the middle of each phase run, from one to the next, and then to the end.

    All test includes that of earlier baselines. Otherwise a new baseline would have a whole program's drift again.
    """
    starts = {scheduled.name: scheduled.start for scheduled in solved.as_run.schedule}
    times = [0.0, *(starts[run.name] + run.time / 2 for run in solved.runs), solved.as_run.total]
    earlier = sum(phase.time_run or 0.0 for baseline in solved.plan.baselines for phase in baseline.phases)
    return tuple((after - before) / (earlier + times[-1]) for before, after in pairwise(times))


@dataclass(frozen=True)
class DoubtedSystem:
    """An assumed system, with the doubt about it. Holding it fixed gives the outlook on the same system.

    The drift is held too. Otherwise more test would add drift, and could lower the outlook by a point or two.
    """

    assumed: AssumedSystem
    priors: Priors
    drift: tuple[float, ...]

    @staticmethod
    def of(solved: SolvedPlan) -> "DoubtedSystem":
        return DoubtedSystem(AssumedSystem.of(solved), priors_of(solved), drift_of(solved))

    def on(self, program: SolvedPlan) -> "UpdatedSystem":
        """Put this system through a plan's schedule, results and demonstration."""
        priors = self.priors
        if self.assumed.degradation is None:  # It had no demonstration, and so assumed nothing about degradation.
            priors = priors._replace(degradation=priors_of(program).degradation)
        return UpdatedSystem(
            program, self.assumed.curves_on(replace(program, inputs=program.as_run)), priors, self.drift
        )


class UpdatedSystem:
    """A system's curves on the schedule as it was run, weighed by the results. MTBFs are on the models' scale."""

    def __init__(self, program: SolvedPlan, curves: GrowthCurves, priors: Priors, drift: Sequence[float]) -> None:
        self.program, self.parameters, self.remainder = program, curves.parameters, drift[-1]
        # Before any result only a curve's end matters, and there each PM2 twin is the same as its Crow curve.
        self.candidates = _with_twins(curves.models) if program.runs else curves.models
        observations = list(map(self._observation, program.runs, drift))
        self.posterior = Posterior(
            1 / self.parameters.initial, self.parameters.effectiveness, priors, len(self.candidates), observations
        )
        self._finals = self.intensities(lambda model: model.step(program.as_run.schedule[-1]).after_fixes)

    def intensities(self, mtbf: Callable[[GrowthModel], float]) -> Array:
        """Return each candidate curve's intensity, at the point where `mtbf` reads it."""
        return np.array([1 / mtbf(model) for model in self.candidates])

    def ending(self, operational: bool = False) -> Mixture:
        """Return ln λ at the end of the planned test."""
        return self.posterior.log_intensity(self._finals, self.remainder, operational)

    def acceptance(self, max_failures: int, length: float) -> float:
        passes_at = partial(self.program.measure.scale_for_acceptance, max_failures, length)
        return _uncertain(self.ending(operational=True).acceptance(lambda share: -math.log(passes_at(share))))

    def explained(self) -> tuple[float, float, float]:
        """Return the doubt about the end that is doubt about MI, about the growth achieved and about degradation."""
        return self.posterior.explained(self._finals, self.program.test is not None)

    @cached_property
    def final(self) -> float:
        return math.exp(-self.ending().quantiles([0.5])[0])

    @cached_property
    def probability(self) -> float | None:
        """That of the plan's own demonstration."""
        test = self.program.test
        return self.acceptance(test.max_failures, test.length) if test else None

    @property
    def figures(self) -> OutlookFigures:
        return OutlookFigures(
            final=self.program.measure.from_scale(self.final), acceptance_probability=self.probability
        )

    @property
    def degradation(self) -> float:
        """The share of the MTBF that is lost in operational test, at the mean of δ."""
        return -math.expm1(-self.posterior.degradation.mean)

    @property
    def learned_degradation(self) -> bool:
        operational = {phase.name for phase in self.program.plan.phases if phase.environment == "operational"}
        return any(run.name in operational for run in self.program.runs)

    def _observation(self, run: PhaseRun, drift: float) -> Observation:
        scheduled = next(scheduled for scheduled in self.program.as_run.schedule if scheduled.name == run.name)
        until = scheduled.start + run.time
        return Observation(
            np.array([mean_rate(model, scheduled, until, lambda mtbf: 1 / mtbf) for model in self.candidates]),
            drift,
            scheduled.phase.environment == "operational",
            partial(self.program.measure.log_likelihood, run.failures, run.time),
        )


def outlook_of(solved: SolvedPlan) -> Outlook:
    system, measure, test = DoubtedSystem.of(solved).on(solved), solved.measure, solved.test
    tails = (1 + measure.confidence) / 2, (1 - measure.confidence) / 2
    low, high = map(measure.from_scale, np.exp(-system.ending().quantiles(tails)).tolist())
    in_test = np.exp(-system.ending(operational=True).quantiles(tails)).tolist() if test else []
    paths = [f"growth.initial_{measure.key}", "growth.fix_effectiveness", "demonstration.degradation"]
    if solved.parameters.effectiveness is None:
        paths[1] = "growth.growth_rate"
    doubt = dict(zip(paths if test else paths[:2], system.explained(), strict=False))
    return Outlook(
        **dict(system.figures),
        phases=tuple(run.name for run in solved.runs),
        ratio=system.final / solved.final,
        goal_met=compare(system.final, solved.parameters.goal) >= 0,
        acceptance_low=_uncertain(test.acceptance_at(in_test[0])) if test else None,
        acceptance_high=_uncertain(test.acceptance_at(in_test[1])) if test else None,
        final_low=low,
        final_high=high,
        degradation=system.degradation if system.learned_degradation else None,
        defaults=tuple(path for path in doubt if path not in solved.plan.uncertainty.ranges()),
        measure_first=max(doubt, key=doubt.__getitem__),
    )


def _uncertain(probability: float) -> float:
    """Keep a probability from rounding to a certainty."""
    return min(max(probability, 1e-300), 1 - 1e-15)


def _with_twins(models: Sequence[GrowthModel]) -> tuple[GrowthModel, ...]:
    """Return the forecast's curves and, for each Crow curve, the PM2 curve that ends at the same MTBF."""
    twins: list[GrowthModel] = []
    for model in models:
        if isinstance(model, crow_extended.CrowExtended) and model.discovery:
            time = model.inputs.fixed_through
            share = min(1 - model.discovery.unseen(time), 1 - 1e-12)
            twins.append(pm2.at_rate(model.inputs, solve_beta(time, share)) if share > 0 else model)
    return (*models, *twins)
