"""The growth models. Each name in the plan's `ModelName` is a module here that declares a `MODEL`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, get_args

from pydantic import Field, create_model

from relgrowth_compile.derive.models.protocol import GrowthModel, ModelInputs, ModelKind
from relgrowth_compile.methods.resources import DEVELOPMENT_GROWTH_RATES
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.plan import ModelName

MODELS: dict[str, ModelKind] = {name: import_module(f"{__name__}.{name}").MODEL for name in get_args(ModelName)}

if TYPE_CHECKING:

    class ModelFigures(Record):
        def __getattr__(self, name: str) -> Any: ...

else:
    ModelFigures = create_model(
        "ModelFigures",
        __base__=Record,
        __doc__="Every model's own figures, whichever governs.",
        __module__=__name__,
        **{name: (kind.figures, Field(default_factory=kind.figures)) for name, kind in MODELS.items()},
    )


Basis = Literal["given", "historical"]


class DiscoveryRate(NamedTuple):
    """The forecast's rate, which does not depend on the schedule: one value, or several of equal weight."""

    basis: Basis
    model: str
    values: tuple[float, ...]

    @property
    def path(self) -> str:
        return f"growth.{MODELS[self.model].rate_key}"

    def models(self, inputs: ModelInputs) -> tuple[GrowthModel, ...]:
        return tuple(MODELS[self.model].at_rate(inputs, value) for value in self.values)


def discovery_rate_of(inputs: ModelInputs) -> DiscoveryRate:
    """Take the governing model's given rate, or else that of a model with failure modes, or else historical ones.

    Any plan with MS and FEF gets curves with failure modes, so that naming a model changes no forecast.
    """
    growth, reach = inputs.growth, inputs.parameters.reach
    for name in (growth.model, *(name for name, kind in MODELS.items() if kind.has_modes and reach)):
        if rate := getattr(growth, MODELS[name].rate_key):
            return DiscoveryRate("given", name, (rate,))
    if reach:
        return DiscoveryRate("historical", "crow_extended", tuple(1 - rate for rate in DEVELOPMENT_GROWTH_RATES))
    return DiscoveryRate("historical", "duane", DEVELOPMENT_GROWTH_RATES)
