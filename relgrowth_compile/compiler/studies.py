"""The studies of a plan, from where its test results leave it."""

from functools import cached_property

from relgrowth_compile.compiler.compile import with_results
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.advice import Advice, advice_for
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.forecast.sensitivity import Sensitivity, sensitivity_of
from relgrowth_compile.forecast.simulation import Simulation, affordable_runs, obstacle, simulation_of
from relgrowth_compile.forecast.trade import Trade, trade_of
from relgrowth_compile.methods.crow_bounds import demonstration_probability
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.plan import Plan

_RUNS = 20_000
"""Enough for a standard error of about a fifth of a point."""


class Study:
    """The studies of one plan. Each is run when it is first read, so a section that is not printed costs nothing."""

    def __init__(self, solved: SolvedPlan) -> None:
        self._solved = solved

    @cached_property
    def not_simulated(self) -> str | None:
        """Why there is no simulation."""
        problem = obstacle(self._solved)
        return problem.message if problem else None

    @cached_property
    def simulation(self) -> Simulation | None:
        return None if self.not_simulated else simulation_of(self._solved, affordable_runs(self._solved, _RUNS))

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """Conditional on the planned discovery rate."""
        return sensitivity_of(GrowthCurves.as_planned(self._solved))

    @cached_property
    def forecast_sensitivity(self) -> Sensitivity:
        return sensitivity_of(GrowthCurves.as_forecast(self._solved))

    @cached_property
    def trade(self) -> Trade | None:
        return trade_of(self._solved, self._solved.test) if self._solved.test else None

    @cached_property
    def advice(self) -> Advice:
        return advice_for(self._solved, self.trade)

    @cached_property
    def growth_test_probability(self) -> float | None:
        """The probability that the growth test itself demonstrates the requirement (SPLAN), on the Duane curve."""
        return growth_test_probability(self._solved)

    @property
    def growth_test_chance(self) -> float | None:
        """The same, by the name that a house style's copy of a 1.0.0 template uses."""
        return self.growth_test_probability


def growth_test_probability(solved: SolvedPlan) -> float | None:
    """Return the SPLAN probability. It holds only for a power law, which a curve built from modes is not."""
    if solved.kind.has_modes:
        return None
    model = solved.model
    expected = sum(scheduled.length / model.planned(scheduled, scheduled.end) for scheduled in solved.schedule)
    return demonstration_probability(expected, solved.final / solved.measure.required, solved.measure.confidence)


def advise(plan: Plan) -> Advice:
    """Find options for a low forecast or outlook, for a missed goal, and for each risk that is not low."""
    return Study(with_results(plan)).advice


def trade(plan: Plan, *, true_level: float | None = None) -> Trade:
    """Trade the demonstration's length. `true_level` is the final MTBF after degradation unless it is given."""
    solved = with_results(plan)
    if solved.test is None:
        raise plan.source.error([Problem((), "no-demonstration", "the plan has no demonstration to trade", "add one")])
    return trade_of(solved, solved.test, true_level)
