"""From the requirement to the goals: allowed failures, MR+, MG, MI and MGP. MTBFs here are on the models' scale."""

import math
from dataclasses import dataclass

from relgrowth_compile.formatting import compare, given, given_percent, listed, number, round_toward
from relgrowth_compile.methods import potential
from relgrowth_compile.methods.solvers import first_whole
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.verdict import Verdict, observed, outcome_phrase
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import ImpossibleError, Location, Problem
from relgrowth_compile.spec.plan import Demonstration, Growth

_RESULT = ("demonstration", "result")


@dataclass(frozen=True)
class SizedDemonstration:
    """The demonstration, sized."""

    measure: Measure
    length: float
    max_failures: int
    degradation: float
    goal: float
    """MR+, before any rounding."""

    def acceptance(self, developmental: float) -> float:
        """Return the probability of acceptance for a system that leaves development at this MTBF."""
        return self.acceptance_at(developmental * (1 - self.degradation))

    def acceptance_at(self, operational: float) -> float:
        return float(self.measure.acceptance(self.max_failures, self.length, operational))

    def scale_for(self, probability: float) -> float:
        """Return the operational MTBF that passes with this probability."""
        return self.measure.scale_for_acceptance(self.max_failures, self.length, probability)

    def passes_off_plan(self, verdict: Verdict) -> bool:
        """Whether a result passes where this test might not have: it stopped a failure's worth early, or it ran on."""
        stopped_early = (self.measure.allowed_failures(verdict.time) or 0) < self.max_failures
        return verdict.passed and (stopped_early or verdict.failures > self.max_failures)

    def off_plan_phrase(self, name: str, verdict: Verdict) -> str:
        return (
            f"{outcome_phrase(self.measure, name, verdict)}, but was planned to allow {number(self.max_failures)} in "
            f"{self.measure.in_units(given(self.length))}; a test that ends when its count is favorable has more than "
            "its stated consumer’s risk"
        )

    @property
    def consumer_risk(self) -> float:
        return self.acceptance_at(self.measure.to_scale(self.measure.required))


@dataclass(frozen=True)
class PlanningParameters:
    """MR+, MG and MI, and the shares that bound growth."""

    demonstration_goal: float | None
    goal: float
    initial: float
    initial_bound: float | None
    """A derived MI before any rounding; None where MI is given."""
    strategy: float | None
    effectiveness: float | None

    @property
    def reach(self) -> float | None:
        """MS·d."""
        return self.strategy * self.effectiveness if self.strategy and self.effectiveness else None

    @property
    def potential(self) -> float | None:
        return potential.growth_potential(self.initial, self.reach) if self.reach and self.reach < 1 else None

    @property
    def b_intensity(self) -> float | None:
        return self.strategy / self.initial if self.strategy else None

    @property
    def growth_needed(self) -> bool:
        return compare(self.initial, self.goal) < 0

    @property
    def goal_reachable(self) -> bool:
        return not (self.growth_needed and self.potential and compare(self.goal, self.potential) >= 0)

    @property
    def share_needed(self) -> float | None:
        """The θ at which MG is reached, if any is."""
        if self.reach is None or not self.goal_reachable:
            return None
        return potential.share_needed(self.initial, self.reach, self.goal) if self.growth_needed else 0.0


def size_demonstration(measure: Measure, demonstration: Demonstration) -> SizedDemonstration:
    at, length = ("demonstration", "length"), demonstration.length
    check_length(measure, at, length, measure.to_scale(measure.required))
    if result := demonstration.result:
        check_result(measure, (*_RESULT, "time"), (*_RESULT, "failures"), result.time, result.failures)
    allowed = measure.allowed_failures(length)
    if allowed is None:
        raise ImpossibleError(too_short(measure, at, length, measure.shortest_test(0)))
    goal = measure.scale_for_acceptance(allowed, length, demonstration.acceptance_probability)
    return SizedDemonstration(measure, length, allowed, demonstration.degradation, goal)


def too_short(measure: Measure, at: Location, length: float, shortest: float) -> Problem:
    message = (
        f"{measure.in_units(given(length))} cannot demonstrate {measure.amount(measure.required)} at "
        f"{given_percent(measure.confidence)} confidence, even with no failures"
    )
    mend = f"the shortest test that can is {measure.in_units(given(measure.round_length(shortest, +1)))}"
    return Problem(at, "demonstration-too-short", message, mend)


def least_allowed_failures(measure: Measure, true: float, desired: float) -> int | None:
    """Return the allowed failures of the shortest test that a system at `true` passes with the desired probability."""

    def passes(count: int, fewer_trials: int = 0) -> bool:
        if count > limits.FAILURES:  # The true value is too near the requirement for any real test.
            return True
        return bool(measure.acceptance(count, measure.shortest_test(count) - fewer_trials, true) >= desired - 1e-12)

    if not passes(0) and true <= measure.to_scale(measure.required):
        return None
    least = first_whole(passes)
    if least > limits.FAILURES:
        return None
    # Whole trials make the probability uneven, so an earlier count may pass too. None can below one that fails even
    # with a trial fewer, since that test exceeds both risks and is the most powerful of its length (Neyman-Pearson).
    earliest = least
    while measure.one_shot and earliest > 0 and passes(earliest, fewer_trials=1):
        earliest -= 1
    return next(filter(passes, range(earliest, least + 1)))


def check_length(measure: Measure, at: Location, length: float, scale: float | None = None) -> None:
    """Refuse part of a trial, and a test in which absurdly many failures are expected."""
    if measure.one_shot and not length.is_integer():
        message = f"{given(length)} is not a whole number of {measure.unit}"
        raise ImpossibleError(Problem(at, "whole-trials", message, f"write {math.ceil(length)}"))
    if scale is not None and length / scale > limits.EXPECTED_FAILURES:
        message = f"this test would expect over {number(limits.EXPECTED_FAILURES)} failures"
        raise ImpossibleError(Problem(at, "limit", message, f"check its length against the {measure.metric}"))


def check_result(measure: Measure, at: Location, failures_at: Location, time: float, failures: int) -> None:
    check_length(measure, at, time, measure.to_scale(measure.required))
    if measure.one_shot and failures > time:
        message = f"{observed(measure, time, failures)} is more than one for each trial"
        raise ImpossibleError(Problem(failures_at, "range", message, "count each trial that failed once"))


def derive_parameters(
    measure: Measure,
    test: SizedDemonstration | None,
    growth: Growth,
    schedule_growth: float | None = None,
    must_reach: bool = True,
) -> PlanningParameters:
    """`schedule_growth` is MG/MI at the plan's given rate, from which MI is derived where no other key sets it."""

    def rounded(value: float) -> float:
        return float(math.ceil(value * (1 - 1e-13))) if growth.round_up else value

    strategy, effectiveness = growth.management_strategy, growth.fix_effectiveness
    if strategy == effectiveness == 1:
        message = "with MS and FEF both 100%, every failure would be removed for good, and growth has no limit"
        raise ImpossibleError(Problem(("growth", "fix_effectiveness"), "range", message, "0.70 is usual"))
    demonstration_goal = rounded(test.goal) if test else None
    if contracted := growth.goal_mtbf or growth.goal_reliability:
        goal = measure.to_scale(contracted)
    elif test and demonstration_goal:
        goal = demonstration_goal / (1 - test.degradation)
    else:
        goal = measure.to_scale(measure.required)
    if stated := growth.initial_mtbf or growth.initial_reliability:
        bound, initial = None, measure.to_scale(stated)
    else:
        if schedule_growth:
            bound = goal / schedule_growth
        else:
            assert strategy and effectiveness
            ratio = growth.potential_ratio or 1 / (growth.design_margin or 1)
            bound = potential.initial_for_ratio(goal, strategy * effectiveness, ratio)
        initial = rounded(bound)
    parameters = PlanningParameters(demonstration_goal, goal, initial, bound, strategy, effectiveness)
    if must_reach and not parameters.goal_reachable:
        raise ImpossibleError(_unreachable(measure, parameters, start_key(measure, growth)))
    return parameters


def start_key(measure: Measure, growth: Growth) -> str:
    """Return the key under `growth` that sets MI."""
    keys = (f"initial_{measure.key}", "potential_ratio", "design_margin", "growth_rate")
    return next(key for key in keys if getattr(growth, key))


def _unreachable(measure: Measure, parameters: PlanningParameters, key: str) -> Problem:
    assert parameters.reach and parameters.strategy and parameters.effectiveness and parameters.potential
    nudge = 1 + 1e-7
    least, usual = (
        measure.round_metric(
            measure.from_scale(potential.initial_for_ratio(parameters.goal, parameters.reach, ratio)), +1
        )
        for ratio in (1 / nudge, 0.8)
    )
    options = [f"initial_{measure.key} to at least {given(least)} ({given(usual)} for a potential ratio of 0.80)"]
    for name, other in (("management_strategy", parameters.effectiveness), ("fix_effectiveness", parameters.strategy)):
        needed = round_toward((1 - parameters.initial / parameters.goal) / other * nudge, +1, 3)
        if needed <= 1:
            options.append(f"{name} to at least {given(needed)}")
    mend = f"raise {listed(options, 'or')}; or, to publish the shortfall, set growth.allow_shortfall to true"
    return Problem(("growth", key), "goal-unreachable", shortfall(measure, parameters), mend)


def shortfall(measure: Measure, parameters: PlanningParameters) -> str:
    assert parameters.potential
    names, goal, ceiling = measure.symbols, *map(measure.from_scale, (parameters.goal, parameters.potential))
    return (
        f"the goal {names.development_goal} of {measure.amount(goal, [ceiling])} is not below the growth potential "
        f"{names.growth_potential} of {measure.amount(ceiling, [goal])}, so no amount of testing reaches it"
    )
