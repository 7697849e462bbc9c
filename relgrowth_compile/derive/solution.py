"""A plan, solved: its goals, its timeline and its governing model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from relgrowth_compile.derive.goals import Chain, TestDesign, check_length, derive_chain, design_test
from relgrowth_compile.derive.measures import Measure, measure_of
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.models.protocol import Brief, GrowthModel, ModelKind, Step
from relgrowth_compile.derive.records import ImpossibleError
from relgrowth_compile.derive.schedule import Window, lay_out
from relgrowth_compile.formatting import compare, given, number
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.plan import Plan

T = TypeVar("T")


@dataclass(frozen=True)
class Solution:
    """The least that must be worked out to rate a plan. Levels are on the models' scale."""

    plan: Plan
    brief: Brief
    test: TestDesign | None
    model: GrowthModel

    @property
    def kind(self) -> ModelKind:
        return MODELS[self.plan.growth.model]

    @property
    def measure(self) -> Measure:
        return self.brief.measure

    @property
    def chain(self) -> Chain:
        return self.brief.chain

    @property
    def windows(self) -> tuple[Window, ...]:
        return self.brief.windows

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self.model.step(window) for window in self.windows)

    @property
    def final(self) -> float:
        return self.steps[-1].after_fixes

    @property
    def goal_met(self) -> bool:
        return compare(self.final, self.chain.goal) >= 0

    @property
    def acceptance(self) -> float | None:
        return self.test.acceptance(self.final) if self.test else None

    @cached_property
    def fits(self) -> dict[str, GrowthModel | Problem | None]:
        """Every model, or the reason that it cannot be fitted."""
        fits: dict[str, GrowthModel | Problem | None] = {}
        for name, kind in MODELS.items():
            try:
                fits[name] = self.model if name == self.plan.growth.model else kind.fit(self.brief)
            except ImpossibleError as error:
                fits[name] = error.problems[0]
        return fits

    @property
    def models(self) -> dict[str, GrowthModel]:
        return {name: fit for name, fit in self.fits.items() if fit is not None and not isinstance(fit, Problem)}

    def retained(self, window: Window) -> float:
        """Return the share of the developmental level that is left in a phase's environment."""
        return 1 - self.plan.degradation if window.phase.environment == "operational" else 1.0

    def planned(self, window: Window, time: float) -> float:
        """Return the level that the plan commits to: the author's target, or else the model's."""
        target = window.phase.target
        return float(self.measure.to_scale(target)) if target else self.model.planned(window, time)

    def expected_failures(self, window: Window, until: float) -> float:
        """Return the failures planned from the start of a phase. One that overruns stays at its last level."""

        def rate(level: float) -> float:
            return float(self.measure.failure_rate(level * self.retained(window)))

        if until > window.end * (1 + 1e-9):
            overrun = (until - window.end) * rate(self.planned(window, window.end))
            return self.expected_failures(window, window.end) + overrun
        length = window.length if until >= window.end else until - window.start
        if window.phase.target:
            return length * rate(self.planned(window, until))
        return length * self.model.mean_rate(window, until, rate)


def attempt(problems: list[Problem], step: Callable[[], T]) -> T | None:
    """Run one step, and note its problems in place of raising them, so that the next step is still checked."""
    try:
        return step()
    except ImpossibleError as error:
        problems += error.problems
        return None


def solve(plan: Plan) -> Solution:
    """Solve a plan, or raise InputError with each reason that it is impossible."""
    measure, demonstration = measure_of(plan.requirement), plan.demonstration
    problems: list[Problem] = []
    test = attempt(problems, lambda: design_test(measure, demonstration)) if demonstration else None
    chain = None if problems else attempt(problems, lambda: derive_chain(measure, test, plan.growth))
    windows = attempt(problems, lambda: lay_out(measure, plan.phases))
    if chain and windows:
        brief = Brief(measure, plan.growth, chain, windows)
        problems += _ranges_off_peak(plan, brief)
        if (model := attempt(problems, lambda: _fit(plan, brief))) and not problems:
            return Solution(plan, brief, test, model)
    raise plan.source.error(problems)


def uncertain_inputs(plan: Plan, brief: Brief) -> dict[str, float | None]:
    """Return the plan's own value of each input that can be given a range, by its path."""
    growth, measure = plan.growth, brief.measure
    stated = growth.initial_mtbf or growth.initial_reliability
    return {
        f"growth.initial_{measure.key}": stated or measure.from_scale(brief.chain.initial),
        "growth.management_strategy": growth.management_strategy,
        "growth.fix_effectiveness": growth.fix_effectiveness,
        "demonstration.degradation": plan.degradation,
    }


def _ranges_off_peak(plan: Plan, brief: Brief) -> Iterator[Problem]:
    for path, (low, high) in plan.uncertainty.ranges().items():
        at, value = ("uncertainty", path), uncertain_inputs(plan, brief)[path]
        if value is None:
            yield Problem(at, "conflict", f"the plan gives no {path}", "give it, or delete this range", on_key=True)
        elif compare(low, value) > 0 or compare(value, high) > 0:
            shown = number(value, 6, apart_from=(low, high))
            message = f"the range from {given(low)} to {given(high)} does not hold the plan's own value, {shown}"
            yield Problem(at, "range", message, f"make low at most {shown}, and high at least that", on_key=True)


def _fit(plan: Plan, brief: Brief) -> GrowthModel | None:
    targets = [brief.measure.to_scale(phase.target) for phase in plan.phases if phase.target]
    lowest = min([brief.chain.initial, *targets]) * (1 - plan.degradation)
    check_length(brief.measure, ("phases",), brief.total, lowest)
    return MODELS[plan.growth.model].fit(brief)
