"""What Crow extended and PM2 share: growth comes from finding modes and correcting them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from relgrowth_compile.derive.solving.goals import PlanningParameters
from relgrowth_compile.derive.solving.models.protocol import Discovery, ModelInputs, ModelKind, Step
from relgrowth_compile.derive.solving.schedule import ScheduledPhase
from relgrowth_compile.formatting import compare, given
from relgrowth_compile.methods.potential import mtbf_after
from relgrowth_compile.methods.solvers import integrate
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem

D = TypeVar("D", bound=Discovery)


@dataclass(frozen=True)
class ModeBasedModel(Generic[D]):
    inputs: ModelInputs
    discovery: D | None
    """None where no growth is needed and no discovery rate is given, so that the curve stays flat."""

    @property
    def onset(self) -> float:
        return self.discovery.onset if self.discovery else 0.0

    def idealized(self, time: float) -> float:
        return mtbf_at(self.inputs.parameters, self.discovery, time)

    def actual(self, scheduled: ScheduledPhase, time: float) -> float:
        return self.idealized(scheduled.fixed_at(time))

    def planned(self, scheduled: ScheduledPhase, time: float) -> float:
        return (
            self.actual(scheduled, time) if scheduled.phase.fix_during_test else self.idealized(scheduled.fixed_before)
        )

    def step(self, scheduled: ScheduledPhase) -> Step:
        before, after = self.idealized(scheduled.fixed_before), self.idealized(scheduled.fixed_through)
        return Step(before, after if scheduled.phase.fix_during_test else before, after)

    def mean_rate(self, scheduled: ScheduledPhase, until: float, rate: Callable[[float], float]) -> float:
        low, high = scheduled.fixed_before, scheduled.fixed_at(until)
        if not (scheduled.phase.fix_during_test and high > low):
            return rate(self.idealized(low))
        corner = min(max(self.onset, low), high)
        flat = (corner - low) * rate(self.idealized(low))
        return (flat + integrate(lambda time: rate(self.idealized(time)), corner, high)) / (high - low)

    @property
    def final(self) -> float:
        return self.idealized(self.inputs.fixed_through)

    def nominal_time_to_goal(self) -> float | None:
        share = self.inputs.parameters.share_needed
        if share is None:
            return None
        return self.discovery.time_to_surface(share) if self.discovery else 0.0

    def test_still_needed(self) -> float | None:
        if compare(self.final, self.inputs.parameters.goal) >= 0:
            return 0.0
        nominal = self.nominal_time_to_goal()
        return None if nominal is None else max(0.0, nominal - self.inputs.fixed_through)

    def cross_check(self, model: ModelKind) -> Iterator[Finding]:
        """Note that this model, at its given rate, misses the goal."""
        measure, needed = self.inputs.measure, self.test_still_needed()
        if needed != 0:
            goal = measure.from_scale(self.inputs.parameters.goal)
            beta, final = given(getattr(self.inputs.growth, model.rate_key) or 0.0), measure.from_scale(self.final)
            more = f"; it needs {measure.time(measure.round_length(needed, +1))} more" if needed else ""
            yield Finding.note(
                "models-disagree",
                f"growth.{model.rate_key}",
                f"at a discovery beta of {beta}, {model.title} ends at {measure.amount(final, [goal])}, short of the "
                f"goal of {measure.amount(goal)}{more}",
            )


def mtbf_at(parameters: PlanningParameters, discovery: Discovery | None, time: float) -> float:
    return (
        mtbf_after(parameters.initial, parameters.reach or 0.0, 1 - discovery.unseen(time))
        if discovery
        else parameters.initial
    )


def share_to_solve_for(inputs: ModelInputs) -> float:
    """Return the θ that the goal needs, or refuse where no discovery rate could reach it."""
    if (share := inputs.parameters.share_needed) is None:
        message = "the goal is not below the growth potential, so no discovery rate reaches it"
        raise ImpossibleError(Problem(("growth",), "goal-unreachable", message, "give this model's discovery rate"))
    if inputs.fixed_through > 0:
        return share
    if any(scheduled.fixes for scheduled in inputs.schedule):
        message, mend = "the lags are so long that no mode is ever corrected", "shorten a lag, or lengthen a phase"
    else:
        message, mend = "no phase makes any corrective actions", "add `cap: true` or `fix_during_test: true` to a phase"
    raise ImpossibleError(Problem(("phases",), "no-fixes", f"{message}, so the system cannot grow to its goal", mend))
