"""The MIL-HDBK-189 idealized (Duane) curve. It has no failure modes, and lags do not enter it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.models.protocol import ModelInputs, ModelKind, Step
from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.formatting import compare, number
from relgrowth_compile.methods.duane import IdealizedCurve, solve_growth_rate
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import ImpossibleError, Problem
from relgrowth_compile.spec.plan import Growth

DOUBTFUL_RATE, UNREALISTIC_RATE = 0.3, 0.4
"""Published planning guidance: a rate above the first needs evidence, and one above the second is unrealistic."""
LEAST_INITIAL_MTBFS = 3
"""A forecast, and an implied rate, hold t1 to this many times MI. Otherwise shrinking every phase changes nothing."""


class DuaneFigures(Record):
    """The idealized Duane curve. Its figures are null where it cannot be fitted."""

    growth_rate: float | None = None
    growth_rate_solved: bool = False
    implied_growth_rate: float | None = None
    """The rate that reaches the goal in this plan's test time, with t1 at least three times MI."""
    initial_time: float | None = None
    time_to_goal: float | None = None
    expected_failures: float | None = None
    final: float | None = None


@dataclass(frozen=True)
class Duane:
    inputs: ModelInputs
    curve: IdealizedCurve
    discovery = None
    tail = 0.0

    @property
    def onset(self) -> float:
        return self.curve.initial_time

    def idealized(self, time: float) -> float:
        return self.curve.mtbf(time)

    def actual(self, scheduled: ScheduledPhase, time: float) -> float:
        return self.idealized(time)

    def planned(self, scheduled: ScheduledPhase, time: float) -> float:
        return self.curve.average_mtbf(scheduled.start, scheduled.end)

    def step(self, scheduled: ScheduledPhase) -> Step:
        average, reached = self.planned(scheduled, scheduled.start), self.idealized(scheduled.end)
        following = next((later for later in self.inputs.schedule if later.start >= scheduled.end), None)
        held = scheduled.phase.cap and not scheduled.phase.fix_during_test
        return Step(
            average, average if held else reached, self.planned(following, scheduled.end) if following else reached
        )

    def mean_rate(self, scheduled: ScheduledPhase, until: float, rate: Callable[[float], float]) -> float:
        return rate(self.planned(scheduled, until))

    def test_still_needed(self) -> float | None:
        if compare(self.curve.mtbf(self.inputs.total), self.inputs.parameters.goal) >= 0:
            return 0.0
        time = self.curve.time_to_goal(self.inputs.parameters.goal)
        return None if time is None else max(0.0, time - self.inputs.total)

    def final_if(self, parameters: PlanningParameters, fixed_through: float, total: float) -> float:
        return IdealizedCurve(parameters.initial, self.curve.initial_time, self.curve.growth_rate).mtbf(total)

    def figures(self) -> DuaneFigures:
        inputs, curve = self.inputs, self.curve
        return DuaneFigures(
            growth_rate=curve.growth_rate,
            growth_rate_solved=inputs.growth.growth_rate is None,
            implied_growth_rate=_implied_rate(inputs),
            initial_time=curve.initial_time,
            time_to_goal=curve.time_to_goal(inputs.parameters.goal) if inputs.parameters.growth_needed else 0.0,
            expected_failures=curve.failures(inputs.total),
            final=inputs.measure.from_scale(curve.mtbf(inputs.total)),
        )

    def remarks(self, governs: bool) -> Iterator[Finding]:
        inputs, parameters = self.inputs, self.inputs.parameters
        rate, verb = _implied_rate(inputs) or 0.0, "implies"
        if governs and (inputs.growth.growth_rate or self.curve.growth_rate >= rate):
            rate, verb = self.curve.growth_rate, "uses"
        if compare(rate, DOUBTFUL_RATE) > 0:
            steep = compare(rate, UNREALISTIC_RATE) > 0
            limit = (
                f"{UNREALISTIC_RATE} is too ambitious to be realistic" if steep else f"{DOUBTFUL_RATE} needs evidence"
            )
            shown = number(rate, 3, apart_from=(DOUBTFUL_RATE, UNREALISTIC_RATE))
            yield (Finding.warning if governs else Finding.note)(
                "growth-rate-unrealistic" if steep else "growth-rate-high",
                "growth.growth_rate",
                f"the plan {verb} a Duane growth rate of {shown}; a rate above {limit}",
                f"add test time, or start from a higher initial {inputs.measure.metric}",
            )
        if not governs:
            return
        last = next((scheduled for scheduled in reversed(inputs.schedule) if scheduled.fixes), None)
        if self.curve.growth_rate and last is None:
            yield Finding.warning(
                "no-corrective-actions",
                "phases",
                "no phase has a CAP or corrective actions during test, yet the planning curve assumes that the "
                "system grows",
                "add `fix_during_test: true` or `cap: true` to each phase that corrects failures",
            )
        elif self.curve.growth_rate and last and last.end < inputs.total:
            after = inputs.measure.time(inputs.total - last.end)
            yield Finding.note(
                "growth-without-fixes",
                "phases",
                f"the Duane curve assumes growth in the {after} after {last.name}, which have no corrective actions",
                "add `fix_during_test: true` to each phase that corrects failures",
            )
        if any(scheduled.lag for scheduled in inputs.schedule):
            yield Finding.note("lags-ignored", "growth.model", "lags and fix delays do not enter the Duane curve")
        if parameters.potential and compare(self.curve.mtbf(inputs.total), parameters.potential) > 0:
            yield Finding.warning(
                "above-potential",
                "growth.growth_rate",
                "the Duane curve ends above the growth potential that MS and FEF allow",
                "lower the growth rate",
            )


class CappedDuane(Duane):
    """The curve that a forecast uses: it cannot pass the growth potential, where the plan has one."""

    def idealized(self, time: float) -> float:
        return _capped(super().idealized(time), self.inputs.parameters)

    def planned(self, scheduled: ScheduledPhase, time: float) -> float:
        return _capped(super().planned(scheduled, time), self.inputs.parameters)

    def final_if(self, parameters: PlanningParameters, fixed_through: float, total: float) -> float:
        return _capped(super().final_if(parameters, fixed_through, total), parameters)


def _capped(mtbf: float, parameters: PlanningParameters) -> float:
    return min(mtbf, parameters.potential or math.inf)


def initial_time(growth: Growth, schedule: Sequence[ScheduledPhase]) -> float:
    return growth.initial_time or schedule[0].length


def _held_initial_time(inputs: ModelInputs) -> float:
    return max(initial_time(inputs.growth, inputs.schedule), LEAST_INITIAL_MTBFS * inputs.parameters.initial)


def _rate_for_goal(inputs: ModelInputs, start: float) -> float | None:
    parameters = inputs.parameters
    return (
        solve_growth_rate(parameters.initial, start, parameters.goal, inputs.total) if parameters.growth_needed else 0.0
    )


def _implied_rate(inputs: ModelInputs) -> float | None:
    return _rate_for_goal(inputs, _held_initial_time(inputs))


def _cannot_grow(measure: Measure, start: float, total: float) -> ImpossibleError:
    message = f"the Duane curve cannot grow to the goal between t1 = {measure.time(start)} and {measure.time(total)}"
    mend = f"set growth.initial_time well under {measure.time(total)}, or add a phase"
    return ImpossibleError(Problem(("growth", "initial_time"), "no-growth-rate", message, mend))


def schedule_growth(measure: Measure, growth: Growth, schedule: Sequence[ScheduledPhase]) -> float:
    """Return M(total time)/MI at the plan's given growth rate."""
    start, total = initial_time(growth, schedule), schedule[-1].end
    if start >= total:
        raise _cannot_grow(measure, start, total)
    return IdealizedCurve(1.0, start, growth.growth_rate or 0.0).mtbf(total)


def at_rate(inputs: ModelInputs, rate: float) -> CappedDuane:
    return CappedDuane(inputs, IdealizedCurve(inputs.parameters.initial, _held_initial_time(inputs), rate))


def fit(inputs: ModelInputs) -> Duane:
    start = initial_time(inputs.growth, inputs.schedule)
    rate = inputs.growth.growth_rate or _rate_for_goal(inputs, start)
    if rate is None or (rate > 0 and start >= inputs.total):
        raise _cannot_grow(inputs.measure, start, inputs.total)
    return Duane(inputs, IdealizedCurve(inputs.parameters.initial, start, rate))


MODEL = ModelKind("Duane", DuaneFigures, fit, "growth_rate", at_rate, has_modes=False)
