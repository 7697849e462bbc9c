"""The assumptions that a plan rests on, each marked as given or derived."""

from collections.abc import Iterator
from typing import Literal

from relgrowth_compile.derive.goals import start_key
from relgrowth_compile.derive.headline import Goals
from relgrowth_compile.derive.models import ModelFigures
from relgrowth_compile.derive.records import Record
from relgrowth_compile.derive.solution import Solution
from relgrowth_compile.spec.paths import dig, to_location

Origin = Literal["given", "derived", "solved", "default"]
NEED_RATIONALE = (
    "demonstration.degradation",
    "growth.management_strategy",
    "growth.fix_effectiveness",
    "growth.initial_mtbf",
    "growth.initial_reliability",
    "growth.potential_ratio",
    "growth.design_margin",
    "growth.discovery_beta",
    "growth.growth_rate",
    "growth.goal_mtbf",
    "growth.goal_reliability",
)
"""The inputs that are matters of belief, so that a reviewer will ask for the evidence."""


class Assumption(Record):
    """One input, or one figure that stands in for an input."""

    path: str
    value: bool | float | str | None
    origin: Origin
    rationale: str | None

    @property
    def needs_rationale(self) -> bool:
        return self.path in NEED_RATIONALE and bool(self.value)


def assumptions_of(solution: Solution, goals: Goals, models: ModelFigures) -> tuple[Assumption, ...]:
    """List the standard assumptions, and then every other input that has a rationale."""
    plan = solution.plan
    data = plan.data()
    stated = plan.model_dump(exclude_unset=True)
    rows = []
    for path, worked_out, origin in _standard(solution, goals, models):
        at = to_location(path, data)
        value = dig(data, *at)
        if value is not None:
            origin = "default" if dig(stated, *at) is None else "given"
        if value is not None or worked_out is not None:
            rows.append((path, worked_out if value is None else value, origin))
    listed = {path for path, _, _ in rows}
    for path in plan.rationale:
        if path not in listed:
            value = dig(data, *to_location(path, data))
            rows.append((path, value if isinstance(value, bool | int | float | str) else None, "given"))
    return tuple(
        Assumption(path=path, value=value, origin=origin, rationale=plan.rationale.get(path))
        for path, value, origin in rows
    )


def _standard(solution: Solution, goals: Goals, models: ModelFigures) -> Iterator[tuple[str, float | None, Origin]]:
    key = solution.measure.key
    inputs = [f"requirement.{key}", "requirement.confidence"]
    inputs += [f"demonstration.{name}" for name in ("length", "acceptance_probability", "degradation")]
    inputs += [f"growth.{name}" for name in ("model", "management_strategy", "fix_effectiveness")]
    if goals.initial_derived:
        inputs.append(f"growth.{start_key(solution.measure, solution.plan.growth)}")
    yield from ((path, None, "given") for path in inputs)
    yield f"growth.goal_{key}", goals.development_goal, "derived"
    yield f"growth.initial_{key}", goals.initial, "derived"
    yield "growth.discovery_beta", models.crow_extended.beta, "solved"
    yield "growth.growth_rate", models.duane.growth_rate, "solved"
    yield "growth.initial_time", models.duane.initial_time, "default"


def unexplained(solution: Solution) -> list[str]:
    """Return the given assumptions that have no rationale."""
    plan = solution.plan
    sections = {"growth": plan.growth, "demonstration": plan.demonstration}
    pairs = (path.split(".") for path in NEED_RATIONALE if path not in plan.rationale)
    return [f"{section}.{key}" for section, key in pairs if getattr(sections[section], key, None)]
