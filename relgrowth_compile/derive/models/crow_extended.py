"""The Crow extended planning model."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.models.protocol import ModeBasedModel, ModelInputs, ModelKind, mtbf_at, share_to_solve_for
from relgrowth_compile.methods.crow_extended import CrowDiscovery, least_time, solve_beta
from relgrowth_compile.methods.timeline import actual_time
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem

GoalCase = Literal["at_start", "before_last_phase", "in_last_phase", "after_plan"]


class CrowFigures(Record):
    """The Crow extended model. Its figures are null where it cannot be fitted."""

    beta: float | None = None
    beta_solved: bool = False
    """Whether β was solved to reach the goal, because the plan gives none."""
    beta_for_goal: float | None = None
    """The β that reaches the goal on this schedule."""
    scale: float | None = Field(default=None, alias="lambda")
    growth_rate: float | None = None
    initialization_time: float | None = None
    actual_initialization_time: float | None = None
    nominal_time_to_goal: float | None = None
    actual_time_to_goal: float | None = None
    """Null if the plan ends first."""
    goal_case: GoalCase | None = None
    goal_phase: str | None = None
    """The phase in which the actual curve reaches the goal."""
    test_still_needed: float | None = None
    share_fixed: float | None = None
    """θ at the last fixed_through."""
    expected_modes: float | None = None
    """By the end of the last phase."""
    nominal_final: float | None = None
    final: float | None = None


class CrowExtended(ModeBasedModel[CrowDiscovery]):
    @property
    def tail(self) -> float:
        return self.discovery.beta if self.discovery else 0.0

    def final_if(self, parameters: PlanningParameters, fixed_through: float, total: float) -> float:
        if self.discovery is None or parameters.b_intensity is None:
            return parameters.initial
        return mtbf_at(parameters, CrowDiscovery(parameters.b_intensity, self.discovery.beta), fixed_through)

    def figures(self) -> CrowFigures:
        inputs, discovery, metric = self.inputs, self.discovery, self.inputs.measure.from_scale
        knots = [(scheduled.end, scheduled.fixed_through) for scheduled in inputs.schedule]
        nominal, needed = self.nominal_time_to_goal(), self.test_still_needed()
        actual = actual_time(min(nominal or 0.0, inputs.fixed_through), knots) if needed == 0 else None
        reached_in = next((scheduled for scheduled in inputs.schedule if actual and actual <= scheduled.end), None)
        case: GoalCase = "after_plan" if actual is None else "at_start"
        if reached_in:
            case = "in_last_phase" if reached_in is inputs.schedule[-1] else "before_last_phase"
        return CrowFigures.model_validate(
            {
                "beta": discovery and discovery.beta,
                "beta_solved": discovery is not None and inputs.growth.discovery_beta is None,
                "beta_for_goal": _beta_for_goal(inputs),
                "lambda": discovery and discovery.scale,
                "growth_rate": discovery and 1 - discovery.beta,
                "initialization_time": discovery and discovery.onset,
                "actual_initialization_time": discovery and actual_time(discovery.onset, knots),
                "nominal_time_to_goal": nominal,
                "actual_time_to_goal": actual,
                "goal_case": case,
                "goal_phase": reached_in and reached_in.name,
                "test_still_needed": needed,
                "share_fixed": discovery and 1 - discovery.unseen(inputs.fixed_through),
                "expected_modes": discovery and discovery.modes(inputs.total),
                "nominal_final": metric(self.idealized(inputs.total)),
                "final": metric(self.final),
            }
        )

    def remarks(self, governs: bool) -> Iterator[Finding]:
        if not governs:
            yield from self.cross_check(MODEL)


def _beta_for_goal(inputs: ModelInputs) -> float | None:
    parameters = inputs.parameters
    if not (parameters.b_intensity and parameters.share_needed):
        return None
    return solve_beta(parameters.b_intensity, inputs.fixed_through, parameters.share_needed)


def at_rate(inputs: ModelInputs, beta: float) -> CrowExtended:
    assert inputs.parameters.b_intensity
    return CrowExtended(inputs, CrowDiscovery(inputs.parameters.b_intensity, beta))


def fit(inputs: ModelInputs) -> CrowExtended | None:
    parameters, measure = inputs.parameters, inputs.measure
    if parameters.b_intensity is None:
        return None
    if inputs.growth.discovery_beta:
        return at_rate(inputs, inputs.growth.discovery_beta)
    if not parameters.growth_needed:
        return CrowExtended(inputs, None)
    share = share_to_solve_for(inputs)
    if beta := _beta_for_goal(inputs):
        return at_rate(inputs, beta)
    least = measure.round_length(least_time(parameters.b_intensity, share), +1)
    effective = measure.time(inputs.fixed_through)
    message = f"no discovery beta lets Crow extended reach the goal in an effective test time of {effective}"
    mend = f"raise that to at least {measure.time(least)}, or give growth.discovery_beta to see the shortfall"
    raise ImpossibleError(Problem(("phases",), "no-discovery-beta", message, mend))


MODEL = ModelKind("Crow extended", CrowFigures, fit, "discovery_beta", at_rate)
