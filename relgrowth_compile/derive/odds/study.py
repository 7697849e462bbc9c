"""Everything that the document shows beyond the derived plan."""

from relgrowth_compile.derive.odds.advice import Advice, advise
from relgrowth_compile.derive.odds.sensitivity import Sensitivity, sensitivity_of
from relgrowth_compile.derive.odds.simulation import Simulation, obstacle, simulate
from relgrowth_compile.derive.records import Record
from relgrowth_compile.derive.solution import Solution, solve
from relgrowth_compile.methods.crow_bounds import demonstration_chance
from relgrowth_compile.spec.plan import Plan


class Study(Record):
    simulation: Simulation | None
    not_simulated: str | None
    """Why there is no simulation."""
    sensitivity: Sensitivity
    advice: Advice
    growth_test_chance: float | None
    """The chance that the growth test itself demonstrates the requirement (SPLAN), on the Duane curve."""


def study_of(plan: Plan) -> Study:
    solution = solve(plan)
    problem = obstacle(solution)
    simulation = None if problem else simulate(plan)
    return Study(
        simulation=simulation,
        not_simulated=problem.message if problem else None,
        sensitivity=simulation.sensitivity if simulation else sensitivity_of(solution),
        advice=advise(plan),
        growth_test_chance=growth_test_chance(solution),
    )


def growth_test_chance(solution: Solution) -> float | None:
    """Return the SPLAN chance. It holds only for a curve that is a power law, which one built from modes is not."""
    if solution.kind.has_modes:
        return None
    model = solution.model
    expected = sum(window.length / model.planned(window, window.end) for window in solution.windows)
    return demonstration_chance(expected, solution.final / solution.measure.required, solution.measure.confidence)
