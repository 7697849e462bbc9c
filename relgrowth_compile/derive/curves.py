"""The curves that figures are drawn from, as (x, y) points."""

from collections.abc import Callable, Iterable, Sequence

from relgrowth_compile.derive.models.protocol import Discovery, GrowthModel
from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.methods.potential import harmonic_mean
from relgrowth_compile.results.record import Points, Record

_SAMPLES = 80


class ModelCurves(Record):
    """One model's MTBF against cumulative test time."""

    nominal: Points
    """With every corrective action made at once."""
    actual: Points
    """Held back by the lags."""


class ForecastCurves(Record):
    """The forecast MTBF of the system under test, from the first test hour to the last corrective action."""

    mean: Points
    low: Points
    high: Points


class Curves(Record):
    """Sampled curves. One that does not apply is empty."""

    operating_characteristic: Points
    """The probability of acceptance against the true MTBF or reliability."""
    planned: tuple[Points, ...]
    """The planned MTBF within each phase."""
    models: dict[str, ModelCurves]
    expected_modes: Points
    new_mode_rate: Points
    share_surfaced: Points
    forecast: ForecastCurves


def curves_of(solved: SolvedPlan, forecast: ForecastCurves) -> Curves:
    times = sorted({*_times(0.0, solved.inputs.total, _SAMPLES), *(scheduled.end for scheduled in solved.schedule)})
    metric, discovery = solved.measure.from_scale, solved.model.discovery

    def of_modes(read: Callable[[Discovery, float], float]) -> Points:
        return _sampled(lambda time: read(discovery, solved.surfacing_time(time)), times) if discovery else ()

    return Curves(
        forecast=forecast,
        operating_characteristic=_operating_characteristic(solved),
        planned=tuple(_within(solved, scheduled, solved.planned) for scheduled in solved.schedule),
        models={name: _model_curves(solved, model, times, metric) for name, model in solved.models.items()},
        expected_modes=of_modes(lambda modes, time: modes.modes(time)),
        new_mode_rate=of_modes(lambda modes, time: modes.b_intensity * modes.unseen(time)),
        share_surfaced=of_modes(lambda modes, time: 1 - modes.unseen(time)),
    )


def forecast_curves(solved: SolvedPlan, models: Sequence[GrowthModel]) -> ForecastCurves:
    """Sample one over the mean intensity of several curves, and the least and the most of them."""
    rows: list[tuple[float, list[float]]] = []
    for scheduled in solved.schedule:
        for time, _ in _within(solved, scheduled, models[-1].planned):
            rows.append((time, [model.planned(scheduled, time) for model in models]))
    rows.append((solved.inputs.total, [model.step(solved.schedule[-1]).after_fixes for model in models]))
    mean, low, high = (
        tuple((time, solved.measure.from_scale(pick(mtbfs))) for time, mtbfs in rows)
        for pick in (harmonic_mean, min, max)
    )
    return ForecastCurves(mean=mean, low=low, high=high)


def _model_curves(
    solved: SolvedPlan, model: GrowthModel, times: list[float], metric: Callable[[float], float]
) -> ModelCurves:
    actual = tuple(point for scheduled in solved.schedule for point in _within(solved, scheduled, model.actual))
    return ModelCurves(
        nominal=_sampled(
            lambda time: metric(model.idealized(solved.surfacing_time(time))), _with_corners(model, times)
        ),
        actual=actual,
    )


def _with_corners(model: GrowthModel, times: list[float]) -> list[float]:
    """Add a point on each side of a corner or jump, so that it is drawn sharp."""
    corner = model.onset
    return sorted({*times, corner, corner * (1 + 1e-9)}) if 0 < corner < times[-1] else times


def _within(
    solved: SolvedPlan, scheduled: ScheduledPhase, function: Callable[[ScheduledPhase, float], float]
) -> Points:
    flat = function(scheduled, scheduled.start) == function(scheduled, scheduled.end)
    count = 1 if flat else max(6, round(_SAMPLES * scheduled.length / solved.inputs.total))
    times = _times(scheduled.start, scheduled.end, count)
    return _sampled(lambda time: solved.measure.from_scale(function(scheduled, time)), times)


def _times(start: float, end: float, count: int) -> list[float]:
    """Space times more closely near the start, where curves bend most."""
    return [start + (end - start) * (index / count) ** 2 for index in range(count)] + [end]


def _sampled(function: Callable[[float], float], times: Iterable[float]) -> Points:
    return tuple((time, function(time)) for time in times)


def _operating_characteristic(solved: SolvedPlan) -> Points:
    test, measure = solved.test, solved.measure
    if test is None:
        return ()
    marks = [measure.to_scale(measure.required), solved.parameters.demonstration_goal or test.goal]
    marks.append(solved.final * (1 - test.degradation))
    low, high = test.scale_for(0.004), test.scale_for(0.99)
    low = min(low, min(marks) / 1.02)
    high = max(high if measure.one_shot else min(high, 3 * max(marks)), max(marks) * 1.02)
    scales = [low * (high / low) ** (index / _SAMPLES) for index in range(_SAMPLES + 1)]
    return tuple((measure.from_scale(scale), test.acceptance_at(scale)) for scale in sorted({*scales, *marks}))
