"""What each input and figure is called, and how it is written, by its path."""

from collections.abc import Iterable, Mapping
from datetime import date

from relgrowth_compile.formatting import MISSING, day, given, given_percent, number, percent
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.spec.paths import split_path
from relgrowth_compile.terms import DESIRED_ACCEPTANCE, LABELS

_KEYS = {
    "metric": "mtbf reliability initial_mtbf initial_reliability goal_mtbf goal_reliability target requirement "
    "demonstration_goal development_goal initial growth_potential final final_operational nominal_final at_start "
    "at_end after_fixes operational_at_start operational_at_end unrounded_demonstration_goal unrounded_initial "
    "final_low final_high planned series_mtbf demonstrated projected lower_bound estimate",
    "time": "time mission_time length start end lag fixed_through through initial_time "
    "initialization_time actual_initialization_time "
    "nominal_time_to_goal actual_time_to_goal time_to_goal test_still_needed fleet_usage time_run",
    "share": "confidence acceptance_probability degradation efficiency consumer_risk producer_risk acceptance_at_goal "
    "acceptance_low acceptance_high confidence_reached "
    "share_surfaced share_needed systematic_share management_strategy fix_effectiveness",
}
_KINDS = {key: kind for kind, keys in _KEYS.items() for key in keys.split()}


def label(measure: Measure, path: str, *, derived: bool = False) -> str:
    """Name an input, or with `derived` a figure of the derived plan."""
    if path == "demonstration.acceptance_probability" and not derived:
        return DESIRED_ACCEPTANCE
    if path in LABELS:
        return measure.phrase(LABELS[path])
    top, name, keys = split_path(path)
    words = " ".join(keys).replace("_", " ").replace("cap", "CAP")
    words = words.replace("max failures", "exit threshold").replace("after fixes", "after corrective actions")
    return ": ".join(part for part in (name or top.capitalize(), words) if part)


def show_input(measure: Measure, path: str, value: object) -> str:
    """Write an input with its unit, and with all the digits that its author gave."""
    if not isinstance(value, int | float) or isinstance(value, bool):
        return _plain(value)
    kind = _kind(path)
    return given_percent(value) if kind == "share" else _with_unit(measure, kind, given(value))


def show_figure(
    measure: Measure, path: str, value: object, *, unit: bool = True, apart_from: Iterable[float] = ()
) -> str:
    """Write a derived figure, rounded for reading."""
    if not isinstance(value, int | float) or isinstance(value, bool):
        return _plain(value)
    kind = _kind(path)
    if kind == "share":
        return percent(value, apart_from=apart_from)
    text = measure.level(value, apart_from) if kind == "metric" else number(value, apart_from=apart_from)
    return _with_unit(measure, kind, text) if unit else text


def is_share(path: str) -> bool:
    return _kind(path) == "share"


def _kind(path: str) -> str | None:
    if path == "requirement.reliability":
        return None
    return _KINDS.get(path.removesuffix(".low").removesuffix(".high").rpartition(".")[2])


def _with_unit(measure: Measure, kind: str | None, written: str) -> str:
    if kind == "metric":
        return measure.in_level_units(written)
    return measure.in_units(written) if kind == "time" else written


def _plain(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_plain(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_plain, value)) + "]"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:.10g}"
    return day(value) if isinstance(value, date) else MISSING if value is None else str(value)
