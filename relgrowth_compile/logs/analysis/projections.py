"""The three projections beside each other, and the one that suits a log."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from relgrowth_compile.formatting import TOLERANCE, compare
from relgrowth_compile.logs.analysis.estimates import (
    Ampm,
    AmpmStein,
    Evaluation,
    Method,
    Obstacle,
    Projection,
    Withheld,
)
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Milestones, ModeHistory
from relgrowth_compile.methods import ampm
from relgrowth_compile.methods.crow_amsaa import conditional_beta
from relgrowth_compile.methods.projection import DelayedModes, project

_MOST_ANALYSIS_POINTS = 50
"""Each needs its own fit."""


class _Evaluated(NamedTuple):
    failures: int
    unfixed_modes: int
    demonstrated: float
    growing: bool
    """Whether the demonstrated MTBF is Crow-AMSAA's, because corrective actions went in during the test."""
    projected: float | None
    growth_potential: float | None
    discovery_beta: float | None
    obstacle: Obstacle | None


def projection_of(history: FailureHistory, modes: ModeHistory) -> tuple[Projection, Obstacle | None]:
    """Return the projection at the end of the log, and the reason if it has no projected MTBF."""
    found = _evaluate(history, modes, history.log.total_time) if modes.classed else None
    if found is None:
        return Projection(), None
    fefs = [fef for mode in modes.delayed if (fef := modes.fef_of(mode)) is not None]
    projection = Projection(
        demonstrated=found.demonstrated,
        demonstrated_method="crow_amsaa" if found.growing else "constant",
        projected=found.projected,
        growth_potential=found.growth_potential,
        delayed_modes=len(modes.delayed),
        discovery_beta=found.discovery_beta,
        management_strategy=1 - modes.classes["A"] / history.log.count,
        fix_effectiveness=sum(fefs) / len(fefs) if fefs else None,
        fixed_modes=len(modes.fixed),
        fixed_by_plan=sum(mode.fixed_by_plan for mode in modes.fixed),
    )
    return projection, found.obstacle


def evaluations_of(history: FailureHistory, modes: ModeHistory, milestones: Milestones) -> tuple[Evaluation, ...]:
    """A plan's phase ends take the place of the log's own."""
    log, end = history.log, history.log.total_time
    if not (modes.classed and log.failures):
        return ()
    points = log.analysis_points[:: math.ceil(len(log.analysis_points) / _MOST_ANALYSIS_POINTS) or 1]
    marks = [(mark.time, "phase_end", mark.name or None) for mark in milestones.phase_ends or log.phase_ends]
    marks += [*((time, "analysis_point", None) for time in points), (end, "log_end", None)]
    rows: list[Evaluation] = []
    for time, kind, phase in marks:
        new = compare(time, end) <= 0 and all(compare(time, row.time) for row in rows)
        if new and (found := _evaluate(history, modes, time)):
            figures = {key: value for key, value in found._asdict().items() if key in Evaluation.model_fields}
            rows.append(Evaluation.model_validate({"time": time, "kind": kind, "phase": phase, **figures}))
    return tuple(sorted(rows, key=lambda row: row.time))


def _evaluate(history: FailureHistory, modes: ModeHistory, time: float) -> _Evaluated | None:
    log, limit = history.log, time * (1 + TOLERANCE)
    at_end, so_far = compare(time, log.total_time) >= 0, history.total_times <= limit
    failures = log.count if at_end else int(so_far.sum())
    if not failures:
        return None
    seen = [mode for mode in modes.delayed if mode.times[0] <= limit]
    unfixed = np.array([not mode.fixed_before(time) for mode in seen], dtype=bool)
    corrected = not unfixed.all() or bool(so_far[modes.first_bc : modes.first_bc + 1].any())
    if at_end and history.kind == "failure_terminated" and not history.unobserved:
        beta = history.unbiased_beta
    else:
        beta = conditional_beta(history.total_times[so_far] / time)
    demonstrated = failures / time * (beta if corrected and beta else 1)
    delayed = DelayedModes(
        first_times=np.array([mode.times[0] for mode in seen]),
        failures=np.array([mode.failures if at_end else bisect_right(mode.times, limit) for mode in seen], dtype=float),
        effectiveness=np.array([modes.fef_of(mode) or 0.0 for mode in seen]),
        unfixed=unfixed,
    )
    potential, projected, discovery_beta = project(demonstrated, delayed, time)
    obstacle: Obstacle | None = "few_modes" if projected is None else None
    credit = float(delayed.effectiveness[unfixed] @ delayed.failures[unfixed]) / time
    if compare(credit, demonstrated) > 0:
        projected, obstacle = None, "excess_credit"
    if log.mode_totals and modes.fixed_in_test:
        potential, projected, obstacle = None, None, "fixed_in_test"
    if seen and modes.assumed_fef is None:
        potential, projected, obstacle = (None, None, "no_fef") if unfixed.any() else (None, projected, obstacle)
    return _Evaluated(
        failures=failures,
        unfixed_modes=int(unfixed.sum()),
        demonstrated=1 / demonstrated,
        growing=bool(corrected and beta),
        projected=1 / projected if projected else None,
        growth_potential=1 / potential if potential and potential > TOLERANCE * demonstrated else None,
        discovery_beta=discovery_beta,
        obstacle=obstacle,
    )


_LEAST_MODES = 3
"""For AMPM and AMPM-Stein, which are models of many modes."""


class Projections(NamedTuple):
    crow_extended: Projection
    ampm: Ampm | None = None
    ampm_stein: AmpmStein | None = None
    lead: Method | None = None
    withheld: tuple[Withheld, ...] = ()


def projections_of(history: FailureHistory, modes: ModeHistory) -> Projections:
    """Lead with the first whose conditions hold. AMPM is last, because it cannot see a corrective action fail."""
    crow, obstacle = projection_of(history, modes)
    if crow.demonstrated is None:
        return Projections(crow)
    fit, stein = _ampm(modes), _stein(modes)
    found: dict[Method, object] = {"ampm_stein": stein, "crow_extended": obstacle, "ampm": fit}
    return Projections(
        crow,
        fit if isinstance(fit, Ampm) else None,
        stein if isinstance(stein, AmpmStein) else None,
        next((method for method, result in found.items() if not isinstance(result, str)), None),
        tuple(
            Withheld.model_validate({"method": method, "reason": result})
            for method, result in found.items()
            if isinstance(result, str)
        ),
    )


def _ampm(modes: ModeHistory) -> Ampm | Obstacle:
    if obstacle := _common_obstacle(modes):
        return obstacle
    fefs = [fef for mode in modes.correctable if (fef := modes.fef_of(mode)) is not None]
    effectiveness = sum(fefs) / len(fefs) if fefs else modes.planned_fef
    if effectiveness is None:
        return "no_fef"
    fit = ampm.fit(modes.first_times, modes.classes["A"], effectiveness, modes.log.total_time)
    if fit is None:
        return "no_slowing"
    return Ampm(
        beta=fit.beta,
        b_intensity=fit.b_intensity,
        projected=1 / fit.projected,
        growth_potential=1 / fit.potential if fit.potential else None,
        fix_effectiveness=effectiveness,
    )


def _stein(modes: ModeHistory) -> AmpmStein | Obstacle:
    if obstacle := "fixed_in_test" if modes.fixed_in_test else _common_obstacle(modes):
        return obstacle
    failures = np.array([mode.failures for mode in modes.delayed], dtype=float)
    effectiveness = np.array([modes.fef_of(mode) for mode in modes.delayed], dtype=float)
    fit = ampm.stein(failures, modes.classes["A"], effectiveness, modes.log.total_time)
    return AmpmStein(shrinkage=fit.shrinkage, projected=1 / fit.projected) if fit else "no_repeat"


def _common_obstacle(modes: ModeHistory) -> Obstacle | None:
    if not modes.all_named:
        return "unnamed_modes"
    return "few_modes" if len(modes.correctable) < _LEAST_MODES else None
