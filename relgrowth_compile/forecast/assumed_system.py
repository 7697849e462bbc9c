"""The system that a plan assumes, apart from its schedule, and the growth curves of that system on any schedule."""

from dataclasses import dataclass, replace
from functools import cached_property

from relgrowth_compile.derive.solving.goals import PlanningParameters
from relgrowth_compile.derive.solving.models import DiscoveryRate, discovery_rate_of, duane
from relgrowth_compile.derive.solving.models.protocol import GrowthModel
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.methods.potential import harmonic_mean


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
