"""What a reviewer should question in a revision, whether or not it trips the gate."""

from collections.abc import Iterator, Sequence
from typing import Literal

from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.formatting import compare, listed
from relgrowth_compile.review.change import Notice, Reason
from relgrowth_compile.review.gate import from_to, moved, steps_between
from relgrowth_compile.review.revision import Revision

_AS_NOTICE: dict[str, Literal["target", "metric", "results"]] = {
    "target": "target",
    "metric": "metric",
    "rescored": "results",
    "past-changed": "results",
}
"""Reasons, by their code or the key that they concern, that the JSON also lists as notices."""
REPEAT_A_REASON = set(_AS_NOTICE.values())


def notices_of(revision: Revision, reasons: Sequence[Reason]) -> tuple[Notice, ...]:
    repeated = (
        Notice(code=code, path=each.path, message=each.message)
        for each in reasons
        if (code := _AS_NOTICE.get(each.code) or _AS_NOTICE.get(each.path.rpartition(".")[2]))
    )
    return (*_effects(revision), *repeated, *_stale_rationale(revision), *_overrides(revision))


def _effects(revision: Revision) -> Iterator[Notice]:
    if revision.same_system is None:
        return
    measure, (same, own) = revision.new.measure, map(ForecastFigures.of, (revision.same_system, revision.after))
    if abs(steps := steps_between(measure, same, own)) >= 1:
        initial = f"growth.initial_{measure.key}" * revision.new_derived.goals.initial_derived
        causes = revision.assumption_causes["forecast.final"]
        causes = revision.assumption_causes.get("forecast.acceptance_probability", causes)
        names = [
            "the derived " * (each.path == initial) + each.path for each in causes if each.contribution * steps > 0
        ]
        figure, words, *_ = moved(measure, same, own)
        message = f"changed assumptions {'raise' if steps > 0 else 'lower'} the forecast {figure} {words}"
        yield Notice(code="assumption", path="growth", message=f"{message}: {listed(names)}")
    was, now = (plan.goals.development_goal for plan in (revision.old_derived, revision.new_derived))
    if compare(was, now) > 0:
        message = f"the development goal is lowered {from_to(measure, 'development_goal', was, now)}"
        yield Notice(code="goal", path="growth", message=message)


def _stale_rationale(revision: Revision) -> Iterator[Notice]:
    old, new, paths = revision.old_derived, revision.new_derived, {change.path for change in revision.inputs}
    altered = {change.path for change in revision.inputs if change.kind not in ("renamed", "moved")}
    initial = f"growth.initial_{new.measure.key}"
    if compare(old.goals.initial, new.goals.initial):
        altered.add(initial)
    for path in new.plan.rationale:
        touched = any(other == path or other.startswith((f"{path}.", f"{path}[")) for other in altered)
        if touched and f"rationale.{path}" not in paths:
            name = "the derived " * (path == initial and path not in paths) + path
            message = f"{name} changed, but its rationale did not"
            yield Notice(code="stale-rationale", path=path, message=message)


def _overrides(revision: Revision) -> Iterator[Notice]:
    earlier = {row.id: row.model_dump(exclude={"value"}) for row in revision.old_derived.risks}
    for row in revision.new_derived.risks:
        if row.override_reason and earlier.get(row.id) != row.model_dump(exclude={"value"}):
            message = f"{row.id} is overridden to {row.level}, from {row.computed_level}: {row.override_reason}"
            yield Notice(code="override", path=f"risk.{row.id}", message=message)
