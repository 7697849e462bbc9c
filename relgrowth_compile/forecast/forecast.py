"""The forecast: what a plan's schedule delivers at a discovery rate that does not depend on that schedule."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.models import Basis, DiscoveryRate, discovery_rate_of, duane
from relgrowth_compile.derive.models.protocol import GrowthModel
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.methods.potential import harmonic_mean
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record


@dataclass(frozen=True)
class GrowthCurves:
    """Curves of equal weight on one plan's schedule and demonstration. MTBFs are on the models' scale."""

    solved: SolvedPlan
    models: tuple[GrowthModel, ...]
    parameters: PlanningParameters
    degradation: float

    @staticmethod
    def as_planned(solved: SolvedPlan) -> "GrowthCurves":
        return GrowthCurves(solved, (solved.model,), solved.parameters, solved.plan.degradation)

    @staticmethod
    def as_forecast(solved: SolvedPlan) -> "GrowthCurves":
        return AssumedSystem.of(solved).curves_on(solved)

    def finals_if(self, *, lags: float = 1.0, test_time: float = 1.0, **changed: float) -> list[float]:
        """Return each curve's final MTBF, for other parameters or with every lag or phase a multiple of the plan's."""
        inputs, parameters = self.solved.inputs, replace(self.parameters, **changed)
        carried = self.solved.plan.carried_over
        fixed = [
            carried + phase.end * test_time - phase.lag * lags for phase in inputs.schedule if phase.lag is not None
        ]
        return [model.final_if(parameters, max([0.0, *fixed]), inputs.total * test_time) for model in self.models]

    @cached_property
    def finals(self) -> list[float]:
        return self.finals_if()

    @property
    def final(self) -> float:
        return harmonic_mean(self.finals)

    def acceptances(self, finals: list[float], degradation: float) -> list[float]:
        """Return each curve's probability of acceptance; none without a demonstration."""
        test = self.solved.test
        return [test.acceptance_at(final * (1 - degradation)) for final in finals] if test else []

    def acceptance_if(self, finals: list[float], degradation: float) -> float | None:
        each = self.acceptances(finals, degradation)
        return sum(each) / len(each) if each else None

    @cached_property
    def acceptance(self) -> float | None:
        return self.acceptance_if(self.finals, self.degradation)


@dataclass(frozen=True)
class AssumedSystem:
    """What a plan takes to be true of the system. Holding it fixed is how a change to the program is judged."""

    initial: float
    strategy: float | None
    effectiveness: float | None
    degradation: float | None
    """None where the plan has no demonstration, and so assumes nothing about it."""
    rate: DiscoveryRate
    initial_time: float

    @staticmethod
    def of(solved: SolvedPlan) -> "AssumedSystem":
        parameters = solved.parameters
        return AssumedSystem(
            parameters.initial,
            parameters.strategy,
            parameters.effectiveness,
            solved.test.degradation if solved.test else None,
            discovery_rate_of(solved.inputs),
            duane.initial_time(solved.plan.growth, solved.schedule),
        )

    def curves_on(self, program: SolvedPlan) -> GrowthCurves:
        """Put this system through a plan's schedule and demonstration."""
        parameters = replace(
            program.parameters, initial=self.initial, strategy=self.strategy, effectiveness=self.effectiveness
        )
        growth = program.plan.growth.model_copy(update={"initial_time": self.initial_time})
        inputs = replace(program.inputs, parameters=parameters, growth=growth)
        degradation = program.plan.degradation if self.degradation is None else self.degradation
        return GrowthCurves(program, self.rate.models(inputs), parameters, degradation)


_WELL_BELOW = 0.05
"""In probability of acceptance or, without a demonstration, as a share of the final MTBF."""


class ForecastFigures(Record):
    """Where a schedule should end."""

    final: float
    """Before degradation: one over the mean final intensity of the curves."""
    acceptance_probability: float | None
    """The mean over the curves. Null without a demonstration."""

    @staticmethod
    def of(curves: GrowthCurves) -> "ForecastFigures":
        final = curves.solved.measure.from_scale(curves.final)
        return ForecastFigures(final=final, acceptance_probability=curves.acceptance)


class Forecast(ForecastFigures):
    """What this schedule should deliver. The low and high figures are those of the slowest and the fastest curve."""

    basis: Basis
    """`given` is the plan's own discovery rate. `historical` is the thirteen growth rates of RADC-TR-84-20."""
    model: str
    """The model of the curves."""
    rate: float | None
    """The given discovery rate."""
    final_low: float
    final_high: float
    acceptance_low: float | None
    acceptance_high: float | None


def forecast_of(curves: GrowthCurves) -> Forecast:
    rate, from_scale = discovery_rate_of(curves.solved.inputs), curves.solved.measure.from_scale
    each = curves.acceptances(curves.finals, curves.degradation)
    return Forecast(
        **dict(ForecastFigures.of(curves)),
        basis=rate.basis,
        model=rate.model,
        rate=rate.values[0] if rate.basis == "given" else None,
        final_low=from_scale(min(curves.finals)),
        final_high=from_scale(max(curves.finals)),
        acceptance_low=min(each, default=None),
        acceptance_high=max(each, default=None),
    )


def forecast_findings(solved: SolvedPlan, curves: GrowthCurves) -> Iterator[Finding]:
    planned, forecast, measure = solved.acceptance, curves.acceptance, solved.measure
    shortfall = 1 - curves.final / solved.final if planned is None or forecast is None else planned - forecast
    if shortfall >= _WELL_BELOW:
        ours, theirs = (measure.amount(measure.from_scale(final)) for final in (curves.final, solved.final))
        yield Finding.note(
            "forecast-below-plan",
            "phases",
            f"the forecast for this schedule is {ours}, well below the planned {theirs}",
            "`relgrowth advise` lists the smallest changes that raise it",
        )
