"""A plan, solved: its goals, its timeline and its governing model."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from relgrowth_compile.derive.goals import (
    PlanningParameters,
    SizedDemonstration,
    check_length,
    derive_parameters,
    size_demonstration,
    start_key,
)
from relgrowth_compile.derive.models import MODELS, discovery_rate_of, duane
from relgrowth_compile.derive.models.protocol import GrowthModel, ModelInputs, ModelKind, Step
from relgrowth_compile.derive.schedule import PhaseRun, ScheduledPhase, lay_out, retimed
from relgrowth_compile.formatting import compare, given, number
from relgrowth_compile.methods.potential import harmonic_mean
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.verdict import Verdict, judge
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem
from relgrowth_compile.spec.plan import Growth, Plan

T = TypeVar("T")


@dataclass(frozen=True)
class SolvedPlan:
    """The least that must be worked out to rate a plan. MTBFs are on the models' scale."""

    plan: Plan
    inputs: ModelInputs
    test: SizedDemonstration | None
    model: GrowthModel
    runs: tuple[PhaseRun, ...] = ()
    """The test results, where the caller has read them."""

    @property
    def begun(self) -> int:
        """The count of phases up to the latest that has results."""
        return [scheduled.name for scheduled in self.schedule].index(self.runs[-1].name) + 1 if self.runs else 0

    @property
    def completed(self) -> int:
        """The count of phases that are over."""
        return self.begun - (not self.runs[-1].complete) if self.runs else 0

    @cached_property
    def as_run(self) -> ModelInputs:
        """The inputs, with each phase that is over at the length that was really run."""
        run, over = {run.name: run.time for run in self.runs}, self.completed
        lengths = [run.get(each.name, 0.0) for each in self.schedule[:over]]
        if not any(compare(length, each.length) for length, each in zip(lengths, self.schedule, strict=False)):
            return self.inputs
        lengths += [each.length for each in self.schedule[over:]]
        return replace(self.inputs, schedule=retimed(self.schedule, lengths, self.plan.carried_over))

    @property
    def kind(self) -> ModelKind:
        return MODELS[self.plan.growth.model]

    @property
    def measure(self) -> Measure:
        return self.inputs.measure

    @property
    def parameters(self) -> PlanningParameters:
        return self.inputs.parameters

    @property
    def schedule(self) -> tuple[ScheduledPhase, ...]:
        return self.inputs.schedule

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self.model.step(scheduled) for scheduled in self.schedule)

    @property
    def final(self) -> float:
        return self.steps[-1].after_fixes

    @property
    def goal_met(self) -> bool:
        return compare(self.final, self.parameters.goal) >= 0

    def surfacing_time(self, time: float) -> float:
        """Return all the test that has surfaced modes by a time in this plan, with that of an earlier baseline."""
        return time + self.plan.carried_over if self.kind.has_modes else time

    @property
    def goal_assumed(self) -> bool:
        """Whether the discovery rate or MI was solved so that the curve ends at the goal, on any schedule."""
        growth = self.plan.growth
        solved_for = getattr(growth, self.kind.rate_key) is None or start_key(self.measure, growth) == "growth_rate"
        return self.parameters.growth_needed and solved_for and not self.at_forecast_rate

    @property
    def at_forecast_rate(self) -> bool:
        """Whether the goal is out of reach, so that the discovery rate was solved to end at the forecast."""
        return not self.parameters.goal_reachable and getattr(self.plan.growth, self.kind.rate_key) is None

    @property
    def acceptance(self) -> float | None:
        return self.test.acceptance(self.final) if self.test else None

    @cached_property
    def verdict(self) -> Verdict | None:
        """The demonstration's result, judged."""
        result = self.plan.demonstration.result if self.plan.demonstration else None
        return judge(self.measure, result.time, result.failures) if result else None

    @cached_property
    def fits(self) -> dict[str, GrowthModel | Problem | None]:
        """Every model, or the reason that it cannot be fitted."""
        fits: dict[str, GrowthModel | Problem | None] = {}
        for name, kind in MODELS.items():
            try:
                fits[name] = self.model if name == self.plan.growth.model else kind.fit(self.inputs)
            except ImpossibleError as error:
                fits[name] = error.problems[0]
        return fits

    @property
    def models(self) -> dict[str, GrowthModel]:
        return {name: fit for name, fit in self.fits.items() if fit is not None and not isinstance(fit, Problem)}

    def retained(self, scheduled: ScheduledPhase) -> float:
        """Return the share of the developmental MTBF that is left in a phase's environment."""
        return 1 - self.plan.degradation if scheduled.phase.environment == "operational" else 1.0

    def planned(self, scheduled: ScheduledPhase, time: float) -> float:
        """Return the MTBF that the plan commits to: the author's target, or else the model's."""
        target = scheduled.phase.target
        return float(self.measure.to_scale(target)) if target else self.model.planned(scheduled, time)

    def expected_failures(self, scheduled: ScheduledPhase, until: float) -> float:
        """Return the failures planned from the start of a phase."""

        def rate(mtbf: float) -> float:
            return float(self.measure.failure_rate(mtbf * self.retained(scheduled)))

        length = scheduled.length if until == scheduled.end else until - scheduled.start
        if scheduled.phase.target:
            return length * rate(self.planned(scheduled, until))
        return length * mean_rate(self.model, scheduled, until, rate)


def mean_rate(model: GrowthModel, scheduled: ScheduledPhase, until: float, rate: Callable[[float], float]) -> float:
    """Return the mean of `rate(MTBF)` from the start of a phase. One that overruns stays at its last MTBF."""
    if until <= scheduled.end * (1 + 1e-9):
        return model.mean_rate(scheduled, until, rate)
    within = scheduled.length * model.mean_rate(scheduled, scheduled.end, rate)
    beyond = (until - scheduled.end) * rate(model.planned(scheduled, scheduled.end))
    return (within + beyond) / (until - scheduled.start)


def attempt(problems: list[Problem], step: Callable[[], T]) -> T | None:
    """Run one step, and note its problems in place of raising them, so that the next step is still checked."""
    try:
        return step()
    except ImpossibleError as error:
        problems += error.problems
        return None


def solve(plan: Plan) -> SolvedPlan:
    """Solve a plan, or raise InputError with each reason that it is impossible."""
    measure, demonstration = measure_of(plan.requirement), plan.demonstration
    problems: list[Problem] = []
    test = attempt(problems, lambda: size_demonstration(measure, demonstration)) if demonstration else None
    sized = not problems
    schedule = attempt(problems, lambda: lay_out(measure, plan.phases, plan.carried_over))
    parameters = (
        attempt(problems, lambda: parameters_for(measure, test, plan.growth, schedule, not plan.may_exceed_potential))
        if sized
        else None
    )
    if parameters and schedule:
        inputs = ModelInputs(measure, plan.growth, parameters, schedule)
        problems += _ranges_off_peak(plan, inputs)
        if (model := attempt(problems, lambda: _fit(plan, inputs))) and not problems:
            return SolvedPlan(plan, inputs, test, model)
    raise plan.source.error(problems)


def parameters_for(
    measure: Measure,
    test: SizedDemonstration | None,
    growth: Growth,
    schedule: Sequence[ScheduledPhase] | None,
    must_reach: bool = True,
) -> PlanningParameters | None:
    """Derive the goals and MI. None where MI follows from the schedule, and there is no schedule."""
    from_schedule = start_key(measure, growth) == "growth_rate"
    if from_schedule and not schedule:
        return None
    multiple = duane.schedule_growth(measure, growth, schedule) if from_schedule and schedule else None
    return derive_parameters(measure, test, growth, multiple, must_reach)


def uncertain_inputs(plan: Plan, inputs: ModelInputs) -> dict[str, float | None]:
    """Return the plan's own value of each input that can be given a range, by its path."""
    growth, measure = plan.growth, inputs.measure
    stated = growth.initial_mtbf or growth.initial_reliability
    return {
        f"growth.initial_{measure.key}": stated or measure.from_scale(inputs.parameters.initial),
        "growth.management_strategy": growth.management_strategy,
        "growth.fix_effectiveness": growth.fix_effectiveness,
        "demonstration.degradation": plan.degradation,
    }


def _ranges_off_peak(plan: Plan, inputs: ModelInputs) -> Iterator[Problem]:
    for path, (low, high) in plan.uncertainty.ranges().items():
        at, value = ("uncertainty", path), uncertain_inputs(plan, inputs)[path]
        if value is None:
            yield Problem(at, "conflict", f"the plan gives no {path}", "give it, or delete this range", on_key=True)
        elif compare(low, value) > 0 or compare(value, high) > 0:
            shown = number(value, 6, apart_from=(low, high))
            message = f"the range from {given(low)} to {given(high)} does not hold the plan's own value, {shown}"
            yield Problem(at, "range", message, f"make low at most {shown}, and high at least that", on_key=True)


def _fit(plan: Plan, inputs: ModelInputs) -> GrowthModel | None:
    targets = [inputs.measure.to_scale(phase.target) for phase in plan.phases if phase.target]
    lowest = min([inputs.parameters.initial, *targets]) * (1 - plan.degradation)
    check_length(inputs.measure, ("phases",), inputs.total, lowest)
    kind = MODELS[plan.growth.model]
    if inputs.parameters.goal_reachable or getattr(plan.growth, kind.rate_key) or not plan.growth.allow_shortfall:
        return kind.fit(inputs)
    # No rate reaches the goal, so the curve is solved to end at the forecast.
    finals = [model.step(inputs.schedule[-1]).after_fixes for model in discovery_rate_of(inputs).models(inputs)]
    most = (inputs.parameters.potential or math.inf) * (1 - 1e-6)
    aimed = kind.fit(replace(inputs, parameters=replace(inputs.parameters, goal=min(harmonic_mean(finals), most))))
    return aimed and replace(aimed, inputs=inputs)  # type: ignore[type-var]
