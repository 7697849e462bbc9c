"""What happens when one input turns out better or worse, while the program stays as planned."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from relgrowth_compile.derive.records import Record
from relgrowth_compile.derive.solution import Solution, uncertain_inputs
from relgrowth_compile.formatting import compare
from relgrowth_compile.methods.solvers import bisect


class Case(Record):
    value: float
    """The input's value. For `lags` and `test_time` it is a multiple of the planned ones."""
    final: float
    acceptance_probability: float | None


class Swing(Record):
    """One bar of the tornado."""

    path: str
    planned: float
    worse: Case
    better: Case
    range_given: bool
    """Whether the two cases come from the plan's `uncertainty`."""
    break_even: float | None
    """The value that just gives the wanted chance of acceptance, or, without a demonstration, just reaches the goal."""
    even_odds: float | None
    """The value at which the chance of acceptance is 50%."""


class Sensitivity(Record):
    """The schedule, the allowed failures and the pace of discovery are held. The widest swing is first."""

    final: float
    acceptance_probability: float | None
    swings: tuple[Swing, ...]


@dataclass(frozen=True)
class _Input:
    path: str
    planned: float
    usual: tuple[float, float]
    """Worse and better, where the plan gives no range."""
    extremes: tuple[float, float]
    """The worst and the best that can be."""
    final: Callable[[float], float]
    degradation: Callable[[float], float]


def final_with(solution: Solution, *, lags: float = 1.0, test_time: float = 1.0) -> float:
    """Return the final level when every lag, or every phase, is a multiple of the planned one."""
    fixed = [window.end * test_time - window.lag * lags for window in solution.windows if window.lag is not None]
    return solution.model.final_if(solution.chain, max([0.0, *fixed]), solution.brief.total * test_time)


def sensitivity_of(solution: Solution) -> Sensitivity:
    swings = [_swing(solution, varied) for varied in _inputs(solution)]

    def width(swing: Swing) -> float:
        better, worse = swing.better, swing.worse
        return (better.acceptance_probability or 0) - (worse.acceptance_probability or 0) or better.final - worse.final

    return Sensitivity(
        final=solution.measure.from_scale(solution.final),
        acceptance_probability=solution.acceptance,
        swings=tuple(sorted((swing for swing in swings if width(swing) > 0), key=width, reverse=True)),
    )


def _inputs(solution: Solution) -> Iterator[_Input]:
    chain, brief, measure = solution.chain, solution.brief, solution.measure

    def final(**changed: float) -> float:
        return solution.model.final_if(replace(chain, **changed), brief.fixed_through, brief.total)

    def as_planned(_: float) -> float:
        return solution.plan.degradation

    def levels(*multiples: float) -> tuple[float, float]:
        low, high = (measure.from_scale(chain.initial * multiple) for multiple in multiples)
        return max(low, 1e-12), min(high, 1 - 1e-14) if measure.one_shot else high

    (path, initial), *_ = uncertain_inputs(solution.plan, brief).items()
    yield _Input(
        path,
        initial or 0,
        levels(0.8, 1.2),
        levels(0.01, 100),
        lambda x: final(initial=measure.to_scale(x)),
        as_planned,
    )
    top = 1 - 1e-9
    if (ms := chain.strategy) and (fef := chain.effectiveness):
        most = top if max(ms, fef) == 1 else 1.0  # With both at 100% growth has no limit.
        usual = (max(ms - 0.05, ms / 2), max(ms, min(ms + 0.05, most)))
        yield _Input("growth.management_strategy", ms, usual, (1e-6, top), lambda x: final(strategy=x), as_planned)
        usual = (max(fef - 0.1, fef / 2), max(fef, min(fef + 0.1, most)))
        yield _Input("growth.fix_effectiveness", fef, usual, (1e-6, top), lambda x: final(effectiveness=x), as_planned)
    if solution.test:
        loss = solution.test.degradation
        usual = (min(loss + 0.1, (1 + loss) / 2), max(loss - 0.1, 0.0))
        yield _Input("demonstration.degradation", loss, usual, (top, 0.0), lambda _: solution.final, lambda x: x)
    yield _Input("lags", 1.0, (2.0, 0.0), (1000.0, 0.0), lambda x: final_with(solution, lags=x), as_planned)
    yield _Input(
        "test_time", 1.0, (0.75, 1.25), (0.001, 100.0), lambda x: final_with(solution, test_time=x), as_planned
    )


def _swing(solution: Solution, varied: _Input) -> Swing:
    test, given = solution.test, solution.plan.uncertainty.ranges().get(varied.path)
    worst, best = varied.extremes

    def case(value: float) -> Case:
        final = varied.final(value)
        chance = test.acceptance_at(final * (1 - varied.degradation(value))) if test else None
        return Case(value=value, final=solution.measure.from_scale(final), acceptance_probability=chance)

    def crossing(needed: float) -> float | None:
        """Return the value that just delivers a level in the demonstration, if any can."""

        def delivers(share: float) -> bool:
            value = worst + (best - worst) * share
            return varied.final(value) * (1 - varied.degradation(value)) >= needed

        if not compare(solution.final * (1 - solution.plan.degradation), needed):
            return varied.planned
        return worst + (best - worst) * bisect(delivers, 0.0, 1.0) if delivers(1) and not delivers(0) else None

    worse, better = (given if worst < best else given[::-1]) if given else varied.usual
    return Swing(
        path=varied.path,
        planned=varied.planned,
        worse=case(worse),
        better=case(better),
        range_given=given is not None,
        break_even=crossing(test.goal if test else solution.chain.goal),
        even_odds=crossing(test.scale_for(0.5)) if test else None,
    )
