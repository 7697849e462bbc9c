"""What happens when one input turns out better or worse, while the program stays as planned."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from relgrowth_compile.derive.solved_plan import uncertain_inputs
from relgrowth_compile.forecast.forecast import GrowthCurves
from relgrowth_compile.formatting import compare
from relgrowth_compile.methods.potential import harmonic_mean
from relgrowth_compile.methods.solvers import bisect
from relgrowth_compile.results.record import Record


class Case(Record):
    value: float
    """The input's value. For `lags` and `test_time` it is a multiple of the planned ones."""
    final: float
    acceptance_probability: float | None


class InputSensitivity(Record):
    """One bar of the tornado."""

    path: str
    planned: float
    worse: Case
    better: Case
    range_given: bool
    """Whether the two cases come from the plan's `uncertainty`."""
    break_even: float | None
    """The value that just gives the desired probability of acceptance or, without a demonstration, reaches the goal."""
    even_odds: float | None
    """The value at which the probability of acceptance is 50%."""


class Sensitivity(Record):
    """The schedule, the allowed failures and the discovery rate are held. The widest swing is first."""

    final: float
    acceptance_probability: float | None
    swings: tuple[InputSensitivity, ...]


@dataclass(frozen=True)
class _Input:
    path: str
    planned: float
    usual: tuple[float, float]
    """Worse and better, where the plan gives no range."""
    extremes: tuple[float, float]
    """The worst and the best that can be."""
    finals: Callable[[float], list[float]]
    degradation: Callable[[float], float]


def sensitivity_of(curves: GrowthCurves) -> Sensitivity:
    swings = [_swing(curves, varied) for varied in _inputs(curves)]

    def width(swing: InputSensitivity) -> float:
        better, worse = swing.better, swing.worse
        return (better.acceptance_probability or 0) - (worse.acceptance_probability or 0) or better.final - worse.final

    return Sensitivity(
        final=curves.solved.measure.from_scale(curves.final),
        acceptance_probability=curves.acceptance,
        swings=tuple(sorted((swing for swing in swings if width(swing) > 0), key=width, reverse=True)),
    )


def _inputs(curves: GrowthCurves) -> Iterator[_Input]:
    solved, finals = curves.solved, curves.finals_if
    parameters, measure = solved.parameters, solved.measure

    def as_planned(_: float) -> float:
        return curves.degradation

    def multiples(*factors: float) -> tuple[float, float]:
        low, high = (measure.from_scale(parameters.initial * factor) for factor in factors)
        return max(low, 1e-12), min(high, 1 - 1e-14) if measure.one_shot else high

    (path, initial), *_ = uncertain_inputs(solved.plan, solved.inputs).items()
    usual, extremes = multiples(0.8, 1.2), multiples(0.01, 100)
    yield _Input(path, initial or 0, usual, extremes, lambda x: finals(initial=measure.to_scale(x)), as_planned)
    top = 1 - 1e-9
    if (ms := parameters.strategy) and (fef := parameters.effectiveness):
        most = top if max(ms, fef) == 1 else 1.0  # With both at 100% growth has no limit.
        usual = (max(ms - 0.05, ms / 2), max(ms, min(ms + 0.05, most)))
        yield _Input("growth.management_strategy", ms, usual, (1e-6, top), lambda x: finals(strategy=x), as_planned)
        usual = (max(fef - 0.1, fef / 2), max(fef, min(fef + 0.1, most)))
        yield _Input("growth.fix_effectiveness", fef, usual, (1e-6, top), lambda x: finals(effectiveness=x), as_planned)
    if solved.test:
        loss = curves.degradation
        usual = (min(loss + 0.1, (1 + loss) / 2), max(loss - 0.1, 0.0))
        yield _Input("demonstration.degradation", loss, usual, (top, 0.0), lambda _: curves.finals, lambda x: x)
    yield _Input("lags", 1.0, (2.0, 0.0), (1000.0, 0.0), lambda x: finals(lags=x), as_planned)
    yield _Input("test_time", 1.0, (0.75, 1.25), (0.001, 100.0), lambda x: finals(test_time=x), as_planned)


def _swing(curves: GrowthCurves, varied: _Input) -> InputSensitivity:
    solved = curves.solved
    demonstration, given = solved.plan.demonstration, solved.plan.uncertainty.ranges().get(varied.path)
    worst, best = varied.extremes

    def case(value: float) -> Case:
        finals = varied.finals(value)
        return Case(
            value=value,
            final=solved.measure.from_scale(harmonic_mean(finals)),
            acceptance_probability=curves.acceptance_if(finals, varied.degradation(value)),
        )

    def result(value: float) -> float:
        """Return the probability of acceptance or, without a demonstration, the final MTBF."""
        finals = varied.finals(value)
        acceptance = curves.acceptance_if(finals, varied.degradation(value))
        return harmonic_mean(finals) if acceptance is None else acceptance

    def crossing(needed: float) -> float | None:
        """Return the value that just gives a result, if any can."""

        def delivers(share: float) -> bool:
            return result(worst + (best - worst) * share) >= needed

        if not compare(result(varied.planned), needed):
            return varied.planned
        return worst + (best - worst) * bisect(delivers, 0.0, 1.0) if delivers(1) and not delivers(0) else None

    worse, better = (given if worst < best else given[::-1]) if given else varied.usual
    return InputSensitivity(
        path=varied.path,
        planned=varied.planned,
        worse=case(worse),
        better=case(better),
        range_given=given is not None,
        break_even=crossing(demonstration.acceptance_probability if demonstration else solved.parameters.goal),
        even_odds=crossing(0.5) if demonstration else None,
    )
