"""The Crow extended planning model."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from relgrowth_compile.derive.goals import Chain
from relgrowth_compile.derive.models.discovering import DiscoveringModel, level_after, require_fixes
from relgrowth_compile.derive.models.protocol import Brief
from relgrowth_compile.derive.records import Finding, ImpossibleError, Record, note
from relgrowth_compile.formatting import compare, given
from relgrowth_compile.methods.crow_extended import CrowDiscovery, least_time, solve_beta
from relgrowth_compile.methods.timeline import actual_time
from relgrowth_compile.spec.diagnostics import Problem

GoalCase = Literal["at_start", "before_last_phase", "in_last_phase", "after_plan"]


class CrowFigures(Record):
    """The Crow extended model. Its figures are null where it cannot be fitted."""

    beta: float | None = None
    beta_solved: bool = False
    """Whether β was solved to reach the goal, for want of a given one."""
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


class CrowExtended(DiscoveringModel[CrowDiscovery]):
    @property
    def tail(self) -> float:
        return self.discovery.beta if self.discovery else 0.0

    def test_still_needed(self) -> float | None:
        if compare(self.final, self.brief.chain.goal) >= 0:
            return 0.0
        nominal = self._nominal_time()
        return None if nominal is None else max(0.0, nominal - self.brief.fixed_through)

    def final_if(self, chain: Chain, fixed_through: float, total: float) -> float:
        if self.discovery is None or chain.b_intensity is None:
            return chain.initial
        return level_after(chain, CrowDiscovery(chain.b_intensity, self.discovery.beta), fixed_through)

    def figures(self) -> CrowFigures:
        brief, discovery, level = self.brief, self.discovery, self.brief.measure.from_scale
        knots = [(window.end, window.fixed_through) for window in brief.windows]
        nominal, needed = self._nominal_time(), self.test_still_needed()
        actual = actual_time(min(nominal or 0.0, brief.fixed_through), knots) if needed == 0 else None
        reached_in = next((window for window in brief.windows if actual and actual <= window.end), None)
        case: GoalCase = "after_plan" if actual is None else "at_start"
        if reached_in:
            case = "in_last_phase" if reached_in is brief.windows[-1] else "before_last_phase"
        return CrowFigures.model_validate(
            {
                "beta": discovery and discovery.beta,
                "beta_solved": discovery is not None and brief.growth.discovery_beta is None,
                "beta_for_goal": _beta_for_goal(brief),
                "lambda": discovery and discovery.scale,
                "growth_rate": discovery and 1 - discovery.beta,
                "initialization_time": discovery and discovery.onset,
                "actual_initialization_time": discovery and actual_time(discovery.onset, knots),
                "nominal_time_to_goal": nominal,
                "actual_time_to_goal": actual,
                "goal_case": case,
                "goal_phase": reached_in and reached_in.name,
                "test_still_needed": needed,
                "share_fixed": discovery and 1 - discovery.unseen(brief.fixed_through),
                "expected_modes": discovery and discovery.modes(brief.total),
                "nominal_final": level(self.idealized(brief.total)),
                "final": level(self.final),
            }
        )

    def remarks(self, governs: bool) -> Iterator[Finding]:
        measure, needed = self.brief.measure, self.test_still_needed()
        if not governs and needed != 0:
            goal = measure.from_scale(self.brief.chain.goal)
            more = f"; it needs {measure.time(measure.round_length(needed, +1))} more" if needed else ""
            final = measure.amount(measure.from_scale(self.final), [goal])
            message = (
                f"at a discovery beta of {given(self.tail)}, Crow extended ends at {final}, "
                f"short of the goal of {measure.amount(goal)}{more}"
            )
            yield note("models-disagree", "growth.discovery_beta", message)

    def _nominal_time(self) -> float | None:
        return self.discovery.time_to_surface(self.brief.chain.share_needed or 0.0) if self.discovery else 0.0


def _beta_for_goal(brief: Brief) -> float | None:
    chain = brief.chain
    if not (chain.b_intensity and chain.share_needed):
        return None
    return solve_beta(chain.b_intensity, brief.fixed_through, chain.share_needed)


def fit(brief: Brief) -> CrowExtended | None:
    chain, measure = brief.chain, brief.measure
    if chain.b_intensity is None:
        return None
    if brief.growth.discovery_beta:
        return CrowExtended(brief, CrowDiscovery(chain.b_intensity, brief.growth.discovery_beta))
    if not chain.share_needed:
        return CrowExtended(brief, None)
    require_fixes(brief)
    if beta := _beta_for_goal(brief):
        return CrowExtended(brief, CrowDiscovery(chain.b_intensity, beta))
    least = measure.round_length(least_time(chain.b_intensity, chain.share_needed), +1)
    message = f"no discovery beta lets Crow extended reach the goal on the modes of {measure.time(brief.fixed_through)}"
    mend = f"fix the modes of at least {measure.time(least)}, or give growth.discovery_beta to see the shortfall"
    raise ImpossibleError(Problem(("phases",), "no-discovery-beta", message, mend))
