"""What a growth model must provide, and what those with failure modes share. MTBFs are on the models' scale."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.formatting import compare, given
from relgrowth_compile.methods.potential import mtbf_after
from relgrowth_compile.methods.solvers import integrate
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem
from relgrowth_compile.spec.plan import Growth


@dataclass(frozen=True)
class ModelInputs:
    """What a model is fitted to."""

    measure: Measure
    growth: Growth
    parameters: PlanningParameters
    schedule: tuple[ScheduledPhase, ...]

    @property
    def total(self) -> float:
        return self.schedule[-1].end

    @property
    def fixed_through(self) -> float:
        return self.schedule[-1].fixed_through


class Step(NamedTuple):
    """A phase's planned MTBF on entry, at its last test hour, and after its corrective actions."""

    at_start: float
    at_end: float
    after_fixes: float


class Discovery(Protocol):
    """The rate at which test surfaces the modes that will be fixed."""

    @property
    def b_intensity(self) -> float: ...

    @property
    def onset(self) -> float:
        """The time before which nothing has surfaced."""

    def unseen(self, time: float) -> float:
        """Return 1 − θ(t)."""

    def modes(self, time: float) -> float:
        """Return the expected number of distinct B-modes."""

    def time_to_surface(self, share: float) -> float | None:
        """Return the time at which θ reaches `share`, or None if that is beyond any real test."""


class GrowthModel(Protocol):
    """A model, fitted to one plan."""

    @property
    def discovery(self) -> Discovery | None:
        """None for a model that has no failure modes, or that stays flat because no growth is needed."""

    @property
    def tail(self) -> float:
        """σ, the power-law tail of mode sizes that the simulation draws from."""

    @property
    def onset(self) -> float:
        """The time up to which the idealized curve is flat."""

    def idealized(self, time: float) -> float: ...

    def actual(self, scheduled: ScheduledPhase, time: float) -> float:
        """Return the idealized MTBF, held back by the lags."""

    def planned(self, scheduled: ScheduledPhase, time: float) -> float:
        """Return the MTBF of the system under test."""

    def step(self, scheduled: ScheduledPhase) -> Step: ...

    def mean_rate(self, scheduled: ScheduledPhase, until: float, rate: Callable[[float], float]) -> float:
        """Return the mean of `rate(planned MTBF)` from the start of a phase up to `until`."""

    def test_still_needed(self) -> float | None:
        """Return how much more test would reach the goal, or None if no real amount would."""

    def final_if(self, parameters: PlanningParameters, fixed_through: float, total: float) -> float:
        """Return the final MTBF for other inputs, at this curve's discovery rate."""

    def figures(self) -> Record: ...

    def remarks(self, governs: bool) -> Iterable[Finding]: ...


class ModelKind(NamedTuple):
    """What a model's module declares, as `MODEL`."""

    title: str
    figures: type[Record]
    """Its record in the derived plan. Every field has a default, for a plan that it cannot be fitted to."""
    fit: Callable[[ModelInputs], GrowthModel | None]
    """Gives the planning curve, or None for a plan without its inputs; or raises ImpossibleError."""
    rate_key: str
    """The key under `growth` that gives its discovery rate."""
    at_rate: Callable[[ModelInputs, float], GrowthModel]
    """Gives the curve that the forecast uses at a discovery rate, whatever the goal."""
    has_modes: bool = True
    """Whether growth comes from finding and correcting failure modes, so that it can be simulated mode by mode."""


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
