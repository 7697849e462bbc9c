"""The program, simulated mode by mode."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relgrowth_compile.derive.models.protocol import GrowthModel
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve, uncertain_inputs
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.forecast.sensitivity import Sensitivity, sensitivity_of
from relgrowth_compile.formatting import number, round_toward
from relgrowth_compile.methods import mode_process
from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.methods.tally import Histogram, Mean
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import Assignment

DEFAULT_RUNS, DEFAULT_SEED = 100_000, 0
_DEFAULT_MODE_DRAWS = 3_000_000
"""A plan with many modes gets fewer runs by default, so that it still finishes quickly."""
_BATCH_CELLS = 500_000
"""Runs times phases in one batch, so that memory does not grow with the runs."""


class Spread(Record):
    """Percentiles over the runs."""

    p10: float
    p50: float
    p90: float


class SimulatedPhase(Record):
    name: str
    after_fixes: Spread
    fixes: Spread
    """The corrective actions that this phase, or its CAP, must make."""


class SimulatedFigures(Record):
    """The runs at one discovery rate. They match its curve at the end; earlier phases agree with it approximately."""

    runs: int
    seed: int
    acceptance_probability: float | None
    acceptance_standard_error: float | None
    planned_acceptance_probability: float | None
    """That of the curve itself, without random variation."""
    goal_probability: float
    goal_standard_error: float | None
    final: Spread
    fixes: Spread
    phases: tuple[SimulatedPhase, ...]
    mean_final_intensity: float
    """On the models' scale. Without uncertain inputs it estimates the curve's own, 1/final."""
    matches_plan: bool
    """False where the schedule is so short that no set of modes could surface as fast as the plan needs."""
    uncertain_inputs: tuple[str, ...]
    sensitivity: Sensitivity


class Simulation(SimulatedFigures):
    """The top-level figures are conditional on the planned discovery rate. None uses the plan's test results."""

    forecast: SimulatedFigures
    """The same figures at the forecast's discovery rate."""
    what_if: tuple[Assignment, ...] = ()
    """Each value that `--set` put in place of the file's."""


def simulate(
    plan: Plan, *, runs: int | None = None, seed: int = DEFAULT_SEED, progress: Callable[[int, int], None] | None = None
) -> Simulation:
    """Simulate a plan, or raise InputError where that has no meaning. `progress` is told the runs done, and in all."""
    if not (runs is None or 1 <= runs <= limits.RUNS) or seed < 0:
        raise ValueError(f"runs must lie between 1 and {limits.RUNS:,}, and the seed cannot be negative")
    solved = solve(plan)
    if problem := obstacle(solved):
        raise plan.source.error([problem])
    return simulation_of(solved, runs or affordable_runs(solved, DEFAULT_RUNS), seed, progress)


def affordable_runs(solved: SolvedPlan, most: int) -> int:
    return max(200, min(most, int(round_toward(_DEFAULT_MODE_DRAWS / max(_modes(solved), 1), -1, 1))))


def simulation_of(
    solved: SolvedPlan, runs: int, seed: int = DEFAULT_SEED, progress: Callable[[int, int], None] | None = None
) -> Simulation:
    rates = [GrowthCurves.as_planned(solved), GrowthCurves.as_forecast(solved)]
    if [model.discovery for model in rates[1].models] == [solved.model.discovery]:
        del rates[1]
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        if progress:
            progress(done // len(rates), runs)

    figures = [_simulated(curves, runs, seed, advance) for curves in rates]
    return Simulation(**dict(figures[0]), forecast=figures[-1], what_if=solved.plan.source.what_if)


def _simulated(curves: GrowthCurves, runs: int, seed: int, advance: Callable[[int], None]) -> SimulatedFigures:
    solved, random = curves.solved, np.random.default_rng(seed)
    schedule, test = solved.schedule, solved.test
    programs = [_SimulatedProgram.of(solved, model) for model in curves.models]
    mtbfs, fixes = [Histogram() for _ in schedule], [Histogram() for _ in range(len(schedule) + 1)]
    passed, reached, intensity = Mean(), Mean(), Mean()
    batch = min(50_000, _BATCH_CELLS // len(schedule))
    for done in range(0, runs, batch):
        size = min(batch, runs - done)
        shares = random.multinomial(size, [1 / len(programs)] * len(programs)) if len(programs) > 1 else [size]
        drawn = [program.draw(random, share) for program, share in zip(programs, shares, strict=True) if share]
        mtbf, count, retained = (np.concatenate(part, axis=-1) for part in zip(*drawn, strict=True))
        for histogram, values in zip([*mtbfs, *fixes], [*np.log(mtbf), *count, count.sum(axis=0)], strict=True):
            histogram.add(values)
        if test:
            passed.add(solved.measure.acceptance(test.max_failures, test.length, mtbf[-1] * retained))
        reached.add((mtbf[-1] >= solved.parameters.goal * (1 - 1e-9)).astype(float))
        intensity.add(1 / mtbf[-1])
        advance(size)
    phases = tuple(
        SimulatedPhase(
            name=scheduled.name,
            after_fixes=_spread(histogram, lambda log: solved.measure.from_scale(float(np.exp(log)))),
            fixes=_spread(counts, round),
        )
        for scheduled, histogram, counts in zip(schedule, mtbfs, fixes, strict=False)
    )
    return SimulatedFigures(
        runs=runs,
        seed=seed,
        acceptance_probability=passed.value if test else None,
        acceptance_standard_error=passed.standard_error,
        planned_acceptance_probability=curves.acceptance,
        goal_probability=reached.value,
        goal_standard_error=reached.standard_error,
        final=phases[-1].after_fixes,
        fixes=_spread(fixes[-1], round),
        phases=phases,
        mean_final_intensity=intensity.value,
        matches_plan=all(program.matches_plan for program in programs),
        uncertain_inputs=tuple(solved.plan.uncertainty.ranges()),
        sensitivity=sensitivity_of(curves),
    )


def obstacle(solved: SolvedPlan) -> Problem | None:
    """Say why a plan cannot be simulated, if it cannot."""
    if not solved.kind.has_modes:
        message = f"the {solved.kind.title} curve has no failure modes, so there is nothing to simulate"
        return Problem(("growth", "model"), "no-modes", message, "use pm2 or crow_extended")
    if _modes(solved) > limits.SIMULATED_MODES:
        message = f"the plan may surface over {number(limits.SIMULATED_MODES)} failure modes, too many to simulate"
        return Problem(("phases",), "limit", message, "check the phase lengths against MI and its range")
    return None


def _modes(solved: SolvedPlan) -> float:
    """Return a generous count of the modes in one run."""
    time, models = solved.inputs.fixed_through, (solved.model, *GrowthCurves.as_forecast(solved).models)
    found = [model.discovery for model in models if model.discovery]
    lowest = solved.plan.uncertainty.ranges().get(f"growth.initial_{solved.measure.key}")
    faster = solved.parameters.initial / solved.measure.to_scale(lowest[0]) if lowest else 1.0
    return float(max((min(each.modes(time), each.b_intensity * time) for each in found), default=0.0) * faster)


def _spread(histogram: Histogram, convert: Callable[[float], float]) -> Spread:
    p10, p50, p90 = (convert(histogram.percentile(share)) for share in (0.1, 0.5, 0.9))
    return Spread(p10=p10, p50=p50, p90=p90)


@dataclass(frozen=True)
class _SimulatedProgram:
    solved: SolvedPlan
    shape: mode_process.Shape | None
    """None where the plan itself surfaces nothing."""
    matches_plan: bool

    @staticmethod
    def of(solved: SolvedPlan, model: GrowthModel) -> "_SimulatedProgram":
        discovery, time = model.discovery, solved.inputs.fixed_through
        if discovery is None or time == 0:
            return _SimulatedProgram(solved, None, True)
        exposure, unseen = discovery.b_intensity * time, discovery.unseen(time)
        shape = mode_process.solve_shape(model.tail, exposure, unseen)
        return _SimulatedProgram(solved, shape, abs(mode_process.mean_unseen(shape, exposure) - unseen) < 1e-4)

    def draw(self, random: np.random.Generator, runs: int) -> tuple[Array, Array, Array]:
        """Return the MTBF and the corrective actions by phase and run, and each run's share left after degradation."""
        solved = self.solved
        ranges = solved.plan.uncertainty.ranges()

        def triangular(path: str, peak: float) -> Array:
            low, high = ranges.get(path, (peak, peak))
            return random.triangular(low, min(max(peak, low), high), high, runs) if low < high else np.full(runs, peak)

        peaks = uncertain_inputs(solved.plan, solved.inputs)
        value, strategy, effectiveness, degradation = (triangular(path, peak or 0.0) for path, peak in peaks.items())
        initial = solved.measure.to_scale(value)
        fixed_through = np.array([scheduled.fixed_through for scheduled in solved.schedule])
        removed = fixes = np.zeros((len(fixed_through), runs))
        if self.shape:
            removed, fixes = mode_process.simulate(random, self.shape, strategy / initial, effectiveness, fixed_through)
        return initial / np.maximum(1 - strategy * removed.cumsum(axis=0), 1e-12), fixes, 1 - degradation
