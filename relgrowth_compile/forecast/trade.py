"""The demonstration's length, traded against the goal that it sets and against growth test."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from relgrowth_compile.derive.goals import SizedDemonstration, least_allowed_failures
from relgrowth_compile.derive.schedule import retimed
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.alternatives import Alternatives, alternatives_of
from relgrowth_compile.forecast.forecast import AssumedSystem, GrowthCurves
from relgrowth_compile.forecast.outlook import DoubtedSystem
from relgrowth_compile.forecast.pricing import Priced, priced, program_cost
from relgrowth_compile.methods.potential import harmonic_mean
from relgrowth_compile.results.record import Points, Record
from relgrowth_compile.results.verdict import Verdict
from relgrowth_compile.spec.source import Assignment

_NEIGHBORS = 4
"""Counts of allowed failures on each side of the plan's, so that the table fits a third of a page."""
_RANKED = 5


class TestOption(Record):
    """The shortest test that allows a given number of failures, and the unrounded goals that it sets."""

    max_failures: int
    length: float
    demonstration_goal: float
    development_goal: float
    initial: float
    """The MI that keeps this plan's ratio of MG to MI."""
    acceptance_probability: float
    """For the system as this plan leaves it."""


class Split(Priced):
    """One way to divide the total test time. Growth test that is not yet run stretches in proportion."""

    growth_time: float
    demonstration_length: float
    max_failures: int
    final: float
    acceptance_probability: float


class TradeFigures(Record):
    """The trade, by one of the three answers."""

    answer: Literal["as planned", "forecast", "outlook"]
    options: tuple[TestOption, ...]
    true_level: float
    """The operational MTBF or reliability for which `shortest` is sized."""
    shortest: TestOption | None
    """The shortest test that meets both risks. Null where the true value is not above the requirement."""
    total_time: float
    time_run: float = 0.0
    """The part of the total that is already run, and that no split takes back."""
    best_split: Split
    splits_by_cost: tuple[Split, ...] = ()
    """With `costs`, the splits that gain the most for their cost."""
    goal_by_length: Points
    """MR+ against length: a sawtooth, because the allowed failures are a whole number."""
    acceptance_by_split: Points
    """The probability of acceptance against the demonstration's part of the total."""


class Trade(TradeFigures):
    """The top-level figures are as planned."""

    forecast: TradeFigures
    """The same figures at the forecast's discovery rate."""
    outlook: TradeFigures | None = None
    """The same figures by the outlook, where the plan has test results."""
    alternatives: Alternatives | None = None
    """The plan's test beside a sequential and a credited one. Null for trials, or a true value not above MR."""
    result: Verdict | None = None
    """The demonstration's result, once it has been run. No other figure here counts it."""
    what_if: tuple[Assignment, ...] = ()
    """Each value that `--set` put in place of the file's."""

    @property
    def by_answer(self) -> list[TradeFigures]:
        return [self, self.forecast, *([self.outlook] if self.outlook else [])]

    @property
    def judged(self) -> TradeFigures:
        """The figures to decide by."""
        return self.outlook or self.forecast


_Ending = tuple[float, Callable[[int, float], float]]
"""A final MTBF, and the probability of acceptance for allowed failures and a length."""


@dataclass(frozen=True)
class _OnCurves:
    name: Literal["as planned", "forecast"]
    curves: GrowthCurves
    splits = 120
    """How many to try in one pass."""

    def ending(self, program: SolvedPlan) -> _Ending:
        finals = replace(self.curves, solved=program).finals
        operational = np.array(finals) * (1 - self.curves.degradation)
        return harmonic_mean(finals), lambda count, length: float(
            np.mean(program.measure.acceptance(count, length, operational))
        )

    @property
    def degradation(self) -> float:
        return self.curves.degradation


class _ByOutlook:
    name: Literal["outlook"] = "outlook"
    splits = 24

    def __init__(self, solved: SolvedPlan) -> None:
        self.system = DoubtedSystem.of(solved)
        self.degradation = self.system.on(solved).degradation

    def ending(self, program: SolvedPlan) -> _Ending:
        updated = self.system.on(program)
        return updated.final, updated.acceptance


def _time_run(solved: SolvedPlan) -> float:
    return sum(run.time for run in solved.runs)


def _with_growth_left(solved: SolvedPlan, time: float) -> SolvedPlan:
    """Stretch the growth test that has not been run, in proportion, to a given amount."""
    inputs, run = solved.as_run, {run.name: run.time for run in solved.runs}
    done = [run.get(scheduled.name, 0.0) for scheduled in inputs.schedule]
    left = [(each.length - done[i]) * (i >= solved.completed) for i, each in enumerate(inputs.schedule)]
    factor = time / sum(left) if any(left) else 0.0
    lengths = [was + factor * more for was, more in zip(done, left, strict=True)]
    return replace(solved, inputs=replace(inputs, schedule=retimed(inputs.schedule, lengths, solved.plan.carried_over)))


def trade_of(solved: SolvedPlan, test: SizedDemonstration, true_level: float | None = None) -> Trade:
    answers: list[_OnCurves | _ByOutlook] = [
        _OnCurves("as planned", GrowthCurves.as_planned(solved)),
        _OnCurves("forecast", GrowthCurves.as_forecast(solved)),
        *([_ByOutlook(solved)] if solved.runs else []),
    ]
    planned, forecast, *outlook = (_figures(solved, test, answer, true_level) for answer in answers)
    return Trade(
        **dict(planned),
        forecast=forecast,
        outlook=outlook[0] if outlook else None,
        alternatives=alternatives_of(solved, test, answers[-1].ending(solved)[0], true_level),
        result=solved.verdict,
        what_if=solved.plan.source.what_if,
    )


def _figures(
    solved: SolvedPlan, test: SizedDemonstration, answer: _OnCurves | _ByOutlook, true_level: float | None
) -> TradeFigures:
    measure, demonstration = solved.measure, solved.plan.demonstration
    assert demonstration
    desired, (final, acceptance) = demonstration.acceptance_probability, answer.ending(solved)
    true = measure.to_scale(true_level) if true_level else final * (1 - answer.degradation)

    def goal(count: int, length: float) -> float:
        return measure.scale_for_acceptance(count, length, desired)

    def option(count: int) -> TestOption:
        length = measure.shortest_test(count)
        development = goal(count, length) / (1 - test.degradation)
        return TestOption(
            max_failures=count,
            length=length,
            demonstration_goal=measure.from_scale(goal(count, length)),
            development_goal=measure.from_scale(development),
            initial=measure.from_scale(
                development * (solved.parameters.initial_bound or solved.parameters.initial) / solved.parameters.goal
            ),
            acceptance_probability=acceptance(count, length),
        )

    least = least_allowed_failures(measure, true, desired)
    counts = range(max(0, test.max_failures - _NEIGHBORS), test.max_failures + _NEIGHBORS + 1)
    teeth = [(count, measure.shortest_test(count + step)) for count in counts for step in (0, 1)]
    splits = _splits(solved, test, answer)
    gaining = (split for split in splits if split.cost_per_point is not None)
    return TradeFigures(
        answer=answer.name,
        options=tuple(map(option, counts)),
        true_level=true_level or measure.from_scale(true),
        shortest=None if least is None else option(least),
        total_time=solved.as_run.total + test.length,
        time_run=_time_run(solved),
        splits_by_cost=tuple(sorted(gaining, key=lambda split: split.cost_rank)[:_RANKED]),
        best_split=max(splits, key=lambda split: split.acceptance_probability),
        goal_by_length=tuple((length, measure.from_scale(goal(count, length))) for count, length in teeth),
        acceptance_by_split=tuple((split.demonstration_length, split.acceptance_probability) for split in splits),
    )


def _splits(solved: SolvedPlan, test: SizedDemonstration, answer: _OnCurves | _ByOutlook) -> list[Split]:
    """Try the shortest test for each count of allowed failures; where there are many, close in on the best."""
    measure, system, run = solved.measure, AssumedSystem.of(solved), _time_run(solved)
    growing = solved.completed < len(solved.schedule)
    left = (solved.as_run.total - run) * growing + test.length

    def judged(count: int, length: float) -> tuple[float, float, float | None]:
        program = _with_growth_left(solved, max(left - length, 0.0))
        final, acceptance = answer.ending(program)
        prices = solved.plan.costs
        cost = program_cost(prices, system.curves_on(program), length) if prices else None
        return final, acceptance(count, length), cost

    _, acceptance_now, cost_now = judged(test.max_failures, test.length)

    def split(count: int) -> Split:
        length = measure.shortest_test(count)
        final, acceptance, cost = judged(count, length)
        return Split(
            **dict(priced(100 * (acceptance - acceptance_now), cost_now, cost)),
            growth_time=run + (left - length) * growing,
            demonstration_length=length,
            max_failures=count,
            final=measure.from_scale(final),
            acceptance_probability=acceptance,
        )

    most = max(measure.allowed_failures(left) or 0, test.max_failures)
    tried, low, high = {test.max_failures: split(test.max_failures)}, 0, most
    while True:
        stride = (high - low) // answer.splits + 1
        tried |= {count: split(count) for count in range(low, high + 1, stride) if count not in tried}
        if stride == 1:
            return [tried[count] for count in sorted(tried)]
        best = max(tried, key=lambda count: tried[count].acceptance_probability)
        low, high = max(0, best - stride), min(most, best + stride)
