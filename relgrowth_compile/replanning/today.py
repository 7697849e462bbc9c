"""The system as the results show it today, as the inputs of a new plan. MTBFs are on the models' scale."""

import math
from dataclasses import dataclass, replace

from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.outlook import DoubtedSystem
from relgrowth_compile.methods.outlook_filter import Mixture, Normal
from relgrowth_compile.methods.pm2 import solve_beta
from relgrowth_compile.tracking.status import Tracking

_LEAST_SHARE, _MOST_SURFACED = 1e-4, 0.95
"""They keep PM2's β finite and above zero."""


@dataclass(frozen=True)
class Today:
    mtbf: float
    """The developmental median. After a complete phase, its corrective actions are taken as made."""
    deviation: float
    """Of its logarithm."""
    degradation: Normal | None
    """δ, where operational phases have measured it."""
    final: float
    """The outlook."""
    strategy: float | None = None
    """The share of today's intensity that can still be addressed."""
    strategy_from_log: bool = False
    """Whether the log's own share of B-mode failures is the lower, and so is the one used."""
    effectiveness: float | None = None
    """The planned FEF, or a lower one where the results show less growth than that gives."""
    pm2_beta: float | None = None
    """The rate at which the B-modes that remain surface. None for a model without modes."""
    carried_over: float = 0.0


def today_of(solved: SolvedPlan, tracking: Tracking) -> Today:
    system, inputs, latest = DoubtedSystem.of(solved).on(solved), solved.as_run, solved.runs[-1]
    scheduled, parameters = inputs.schedule[solved.begun - 1], solved.parameters
    time, has_modes = scheduled.start + latest.time, system.candidates[0].discovery is not None
    # The times at which a candidate's idealized curve gives today's MTBF, and the final one.
    now, end = time, inputs.total
    if has_modes:
        corrected = latest.complete or scheduled.phase.fix_during_test
        now, end = scheduled.fixed_at(time) if corrected else scheduled.fixed_before, inputs.fixed_through

    def level(effective: float) -> Mixture:
        """Return ln λ today, had the modes of this much test been corrected."""
        drift = system.remainder * (latest.time / 2) / (inputs.total - time + latest.time / 2)
        return system.posterior.log_intensity(system.intensities(lambda model: model.idealized(effective)), drift)

    def mtbf_at(effective: float) -> float:
        return math.exp(-level(effective).quantiles([0.5])[0])

    degradation = system.posterior.degradation if system.learned_degradation else None
    today = Today(mtbf_at(now), level(now).moments.deviation, degradation, final=mtbf_at(end))
    if not (parameters.potential and parameters.strategy and parameters.effectiveness):
        return today
    least, planned_fef = 1 / parameters.potential, parameters.effectiveness

    def uncorrected(effective: float) -> float:
        """Return the share of the curves' intensity today that is in B-modes still uncorrected then: λB·(1 − θ)."""
        then, at_present = (system.intensities(lambda model, at=at: model.idealized(at)) for at in (effective, now))  # type: ignore[misc]
        return max(system.posterior.mean_by_curve((then - least) / planned_fef / at_present), _LEAST_SHARE)

    modeled = min(uncorrected(now), parameters.strategy)
    observed = tracking.log.projection.management_strategy
    strategy = modeled if observed is None else max(min(modeled, observed), _LEAST_SHARE)
    today = replace(today, strategy=strategy, strategy_from_log=strategy < modeled, effectiveness=planned_fef)
    if not has_modes:
        return today
    # Where no corrective action remains to fit the rate at, fit it as if one followed the last test.
    carried = solved.plan.carried_over
    until = end if end > now * (1 + 1e-6) else carried + inputs.total
    removed = (1 - today.mtbf / mtbf_at(until)) / strategy
    surfaced = max(1 - uncorrected(until) / uncorrected(now), removed / planned_fef, _LEAST_SHARE)
    surfaced = min(surfaced, _MOST_SURFACED)
    return replace(
        today,
        effectiveness=min(planned_fef, max(removed / surfaced * (1 + 1e-9), 0.01)),
        pm2_beta=solve_beta(max(until - now, _LEAST_SHARE * until), surfaced),
        carried_over=max(carried + time - now, 0.0),
    )
