"""The forecast: what a plan's schedule delivers at a discovery rate that does not depend on that schedule."""

from collections.abc import Iterator

from relgrowth_compile.derive.solving.models import Basis, discovery_rate_of
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.forecast.assumed_system import GrowthCurves
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record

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
