"""The what-if panel's fields, and the `--set` values that their entries stand for."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.formatting import given, given_percent, number
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import is_share, label, show_figure
from relgrowth_compile.spec.paths import dig, phase_path, split_path, to_location
from relgrowth_compile.spec.plan import Plan

_COLUMNS = {
    "length": "Length",
    "duration": "Duration",
    "fix_delay": "Fix delay",
    "lag": "Lag",
    "cap": "CAP",
    "cap.duration": "CAP duration",
    "fix_during_test": "Fix during test",
}
_CALENDAR = ("duration", "fix_delay", "cap.duration")
_FLAGS = ("cap", "fix_during_test")
_IN_UNITS = ("mtbf", "initial_mtbf", "goal_mtbf", "mission_time", "initial_time", "length")


@dataclass(frozen=True)
class Field:
    path: str
    label: str
    saved: str
    """As it is shown: empty where the plan does not give it, and `true` or `false` for a flag."""
    flag: bool
    unit: str
    step: float
    """What one press of a key adds to the number."""


@dataclass(frozen=True)
class Form:
    sections: dict[str, list[Field]]
    columns: list[str]
    phases: dict[str, list[Field]]

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {field.path: field for group in (*self.sections.values(), *self.phases.values()) for field in group}


def form_of(derived: DerivedPlan) -> Form:
    plan, measure, data, worked_out = derived.plan, derived.measure, derived.plan.data(), derived_values(derived)

    def field(path: str, name: str = "") -> Field:
        value, key = value_at(data, path), split_path(path)[2][-1]
        unit = measure.unit * (key in _IN_UNITS)
        step = _step(measure, path, worked_out.get(path) if value is None else value)
        return Field(path, name or label(measure, path), written(path, value), key in _FLAGS, unit, step)

    test = [f"requirement.{plan.requirement.key}"] + ["requirement.mission_time"] * bool(plan.requirement.mission_time)
    if plan.demonstration:
        test += ["requirement.confidence", "demonstration.length"]
        test += ["demonstration.acceptance_probability", "demonstration.degradation"]
    on_calendar = any(phase.fix_delay or not phase.length for phase in plan.phases)
    columns = {key: title for key, title in _COLUMNS.items() if on_calendar or key not in _CALENDAR}
    return Form(
        {
            "Assumptions": [field(f"growth.{key}") for key in _assumptions(derived)],
            "Demonstration" if plan.demonstration else "Requirement": [field(path) for path in test],
        },
        list(columns.values()),
        {
            phase.name: [field(phase_path(phase.name, key), f"{phase.name}: {title}") for key, title in columns.items()]
            for phase in plan.phases
        },
    )


def _assumptions(derived: DerivedPlan) -> Iterator[str]:
    """Yield the keys that the governing model and the forecast use, and any other that the plan gives."""
    growth, kind, measure = derived.plan.growth, MODELS[derived.plan.growth.model], derived.measure
    always = {f"initial_{measure.key}", kind.rate_key, "discovery_beta" if kind.has_modes else "initial_time"}
    keys = [f"initial_{measure.key}", "potential_ratio", "design_margin", "management_strategy", "fix_effectiveness"]
    keys += [*(model.rate_key for model in MODELS.values()), "initial_time", f"goal_{measure.key}"]
    yield from (key for key in keys if key in always or getattr(growth, key))


def value_at(data: dict[str, Any], path: str) -> Any:
    value = dig(data, *to_location(path, data))
    return value is not None if path.endswith("].cap") else value


def written(path: str, value: Any) -> str:
    """Write an input as a plan usually does: MS and FEF as fractions, and probabilities as percentages."""
    if isinstance(value, float):
        return given_percent(value) if in_percent(path) else given(value)
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def in_percent(path: str) -> bool:
    return is_share(path) and not path.startswith("growth.")


def derived_values(derived: DerivedPlan) -> dict[str, float]:
    """Return what the compiler works out for an input that is left empty, by path."""
    data = derived.plan.data()
    values = {item.path: item.value for item in derived.assumptions}
    values["growth.pm2_beta"] = getattr(derived.models.pm2, "beta", None)
    for row in derived.phases:
        values |= {phase_path(row.name, "length"): row.length, phase_path(row.name, "lag"): row.lag}
    return {path: value for path, value in values.items() if isinstance(value, float) and value_at(data, path) is None}


def placeholders(derived: DerivedPlan) -> dict[str, str]:
    def show(path: str, value: float) -> str:
        is_rate = path.endswith(("_beta", "_rate"))
        return number(value, 3) if is_rate else show_figure(derived.measure, path, value, unit=False)

    return {path: f"= {show(path, value)}" for path, value in derived_values(derived).items()}


def _step(measure: Measure, path: str, value: Any) -> float:
    if path.endswith(("_strategy", "_effectiveness", "_ratio", "_margin", "discovery_beta", "_rate")):
        return 0.01
    if in_percent(path) or not isinstance(value, float):
        return 1
    size = (1 - value if path.endswith("reliability") else value or measure.to_scale(measure.required)) / 9
    step = 10.0 ** math.floor(math.log10(size))
    step *= 5 if size >= 5 * step else 1
    return max(step, 1) if measure.one_shot and path.endswith(("length", "lag")) else step


_STARTS = ("initial_mtbf", "initial_reliability", "potential_ratio", "design_margin")


class Entries(NamedTuple):
    changes: dict[str, str]
    """The text of each `--set`, by path, in the order of the form."""
    unused: list[str]
    """Fields that another entry has made void."""


def entries_of(form: Form, typed: Mapping[str, str]) -> Entries:
    """`typed` has the latest entry last. Where a plan takes only one of several keys, the latest displaces the rest."""
    fields = form.fields
    typed = {
        path: text.strip() for path, text in typed.items() if path in fields and text.strip() != fields[path].saved
    }
    unused = [path for path in _unused(form, typed) if path in fields and typed.get(path, fields[path].saved)]
    changes = {path: text or "null" for path, text in typed.items() if path not in unused}
    changes |= {path: "null" for path in unused if fields[path].saved and not path.endswith("cap.duration")}
    return Entries({path: changes[path] for path in fields if path in changes}, list(dict.fromkeys(unused)))


def _unused(form: Form, typed: Mapping[str, str]) -> Iterator[str]:
    rivals = [[f"growth.{key}" for key in _STARTS]]
    for name in form.phases:
        rivals.append([phase_path(name, "lag"), phase_path(name, "fix_delay")])
        cap, during = (phase_path(name, key) for key in ("cap", "fix_during_test"))
        if typed.get(cap, form.fields[cap].saved) == "false":
            yield phase_path(name, "cap.duration")
        now = {typed.get(flag, form.fields[flag].saved) for flag in (cap, during)}
        if now == {"false"} and (cap in typed or during in typed):
            yield from rivals[-1]
    for group in rivals:
        if entered := [path for path, text in typed.items() if text and path in group]:
            yield from (path for path in group if path != entered[-1])


def differences(form: Form, saved: Plan, tried: Plan) -> list[str]:
    """Return the fields whose meaning differs. `2400` for `2,400` is no change."""
    before, after = saved.data(), tried.data()
    return [path for path in form.fields if value_at(before, path) != value_at(after, path)]


def edits_of(paths: list[str], saved: Plan, tried: Plan) -> dict[str, Any]:
    """Return the values to write in the file. A CAP is written whole, since `cap:` with nothing under it is no CAP."""
    before, after, edits = saved.data(), tried.data(), {}
    for path in paths:
        if path.endswith(("].cap", "].cap.duration")):
            path = path.removesuffix(".duration")
            was, now = (dig(data, *to_location(path, data)) for data in (before, after))
            dropped = dict.fromkeys(was or ()) if now and saved.source.bases else {}
            edits[path] = now is not None and ((dropped | now) or True)
        else:
            value = value_at(after, path)
            edits[path] = written(path, value) if in_percent(path) else value
    return edits
