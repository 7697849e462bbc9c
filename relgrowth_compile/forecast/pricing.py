"""What a change to the program costs, and what each point that it gains costs."""

from statistics import fmean

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.models.protocol import GrowthModel, ModelInputs
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.plan import Costs

_LEAST_GAIN = 0.05
"""Points. A smaller gain is not printed as one, and a cost divided by it would mean nothing."""


class Priced(Record):
    """A change, beside the plan as it is. Points are the outlook's where there are results, and else the forecast's."""

    points_gained: float | None = None
    """In probability of acceptance or, without a demonstration, in percent of the final MTBF."""
    cost: float | None = None
    """Added test, CAPs and corrective actions. Null without `costs`, and for a change that those do not price."""
    cost_per_point: float | None = None
    """Null where nothing is gained."""

    @property
    def cost_rank(self) -> tuple[int, float]:
        """Sort by this: what is free, by its gain; then by cost for each point; then what gains nothing, by cost."""
        if self.cost is None:
            return 3, 0.0
        if self.cost_per_point is None:
            return 2, self.cost
        return (1, self.cost_per_point) if self.cost > 0 else (0, -(self.points_gained or 0.0))


def priced(points: float, before: float | None, after: float | None) -> Priced:
    cost = None if before is None or after is None else after - before
    per_point = cost / points if cost is not None and points >= _LEAST_GAIN else None
    return Priced(points_gained=points, cost=cost, cost_per_point=per_point)


def program_cost(prices: Costs | None, curves: GrowthCurves, demonstration: float) -> float | None:
    """Return the cost of a system's growth test, CAPs, corrective actions and demonstration."""
    if prices is None:
        return None
    inputs = curves.solved.inputs
    fixes = fmean(expected_fixes(model, inputs, curves.parameters) for model in curves.models)
    caps = sum(scheduled.cap_name is not None for scheduled in inputs.schedule)
    rate = prices.per_test_unit if prices.per_demonstration_unit is None else prices.per_demonstration_unit
    return inputs.total * prices.per_test_unit + caps * prices.per_cap + fixes * prices.per_fix + demonstration * rate


def expected_fixes(model: GrowthModel, inputs: ModelInputs, parameters: PlanningParameters) -> float:
    """Return the B-modes corrected or, on a curve without modes, the failures that are addressed."""
    if model.discovery:
        return model.discovery.modes(inputs.fixed_through)
    failures = sum(scheduled.length / model.planned(scheduled, scheduled.end) for scheduled in inputs.schedule)
    return (parameters.strategy or 1) * failures
