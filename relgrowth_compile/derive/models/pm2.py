"""PM2, and PM2-Discrete for one-shot systems."""

from collections.abc import Iterator

from relgrowth_compile.derive.goals import PlanningParameters
from relgrowth_compile.derive.models.protocol import ModeBasedModel, ModelInputs, ModelKind, mtbf_at, share_to_solve_for
from relgrowth_compile.formatting import given, number
from relgrowth_compile.methods.pm2 import Pm2Discovery, Pm2DiscreteDiscovery, solve_beta
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record


class Pm2Figures(Record):
    """PM2. Its figures are null where it cannot be fitted."""

    beta: float | None = None
    """Given, or solved so that the plan ends at its goal. Null where it is not given and no growth is needed."""
    n: float | None = None
    """The PM2-Discrete shape, 1/β, for a one-shot system."""
    share_fixed: float | None = None
    """θ at the last fixed_through."""
    expected_modes: float | None = None
    """By the end of the last phase."""
    final: float | None = None


class Pm2(ModeBasedModel[Pm2Discovery]):
    tail = 0.0

    def final_if(self, parameters: PlanningParameters, fixed_through: float, total: float) -> float:
        return mtbf_at(parameters, self.discovery, fixed_through)

    def figures(self) -> Pm2Figures:
        measure, beta = self.inputs.measure, self.discovery.beta if self.discovery else None
        return Pm2Figures(
            beta=beta,
            n=1 / beta if beta and measure.one_shot else None,
            share_fixed=1 - self.discovery.unseen(self.inputs.fixed_through) if self.discovery else None,
            expected_modes=self.discovery.modes(self.inputs.total) if self.discovery else None,
            final=measure.from_scale(self.final),
        )

    def remarks(self, governs: bool) -> Iterator[Finding]:
        beta, b_intensity = self.inputs.growth.pm2_beta, self.inputs.parameters.b_intensity
        if beta and b_intensity and beta > b_intensity:
            half, limit = self.inputs.measure.time(1 / beta), number(b_intensity, 2)
            yield Finding.warning(
                "pm2-beta-high",
                "growth.pm2_beta",
                f"a pm2_beta of {given(beta)} surfaces half of the B-mode intensity by {half}, before the first "
                "B-mode failure is expected",
                f"it is a rate for each unit of test, usually well below {limit}; the Crow extended beta is "
                "growth.discovery_beta",
            )
        if not governs:
            yield from self.cross_check(MODEL)


def at_rate(inputs: ModelInputs, beta: float) -> Pm2:
    assert inputs.parameters.b_intensity
    kind = Pm2DiscreteDiscovery if inputs.measure.one_shot else Pm2Discovery
    return Pm2(inputs, kind(inputs.parameters.b_intensity, beta))


def fit(inputs: ModelInputs) -> Pm2 | None:
    parameters = inputs.parameters
    if parameters.b_intensity is None:
        return None
    if inputs.growth.pm2_beta:
        return at_rate(inputs, inputs.growth.pm2_beta)
    if not parameters.growth_needed:
        return Pm2(inputs, None)
    return at_rate(inputs, solve_beta(inputs.fixed_through, share_to_solve_for(inputs)))


MODEL = ModelKind("PM2", Pm2Figures, fit, "pm2_beta", at_rate)
