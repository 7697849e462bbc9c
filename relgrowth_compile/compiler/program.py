"""Several requirements of one program: what their plans share, and how they stand together."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.scalars import unit_name

_SCHEDULE = {"name", "length", "lag", "cap", "fix_during_test", "environment", "first_day", "last_day", "cap_last_day"}


class JointAcceptance(Record):
    """The probability of passing every demonstration. The bounds (Fréchet's) hold however the failures overlap."""

    low: float
    high: float
    if_independent: float


class Shared(NamedTuple):
    """Something that several plans have in common."""

    key: str
    plans: tuple[int, ...]
    """Their positions, from 0."""


class Program(Record):
    limiting: int
    """The position of the plan with the lowest outlook: by probability if all have a demonstration."""
    by_acceptance: bool
    as_planned: JointAcceptance | None
    expected: JointAcceptance | None
    """From each plan's outlook."""
    schedules: tuple[Shared, ...]
    criteria: tuple[Shared, ...]
    narratives: tuple[Shared, ...]

    def shared_by(self, position: int) -> set[str]:
        """Return the keys that are printed once for several plans, and so not with this one."""
        return {item.key for item in (*self.schedules, *self.criteria, *self.narratives) if position in item.plans}


def program_of(plans: Sequence[DerivedPlan]) -> Program:
    expected = [plan.outlook.acceptance_probability for plan in plans]
    margins = [
        plan.measure.to_scale(plan.outlook.final) / plan.measure.to_scale(plan.goals.development_goal) for plan in plans
    ]
    ranks = margins if None in expected else expected
    keys = dict.fromkeys(section.key for plan in plans for section in plan.prose.sections)
    return Program(
        limiting=min(range(len(plans)), key=lambda position: ranks[position] or 0.0),
        by_acceptance=None not in expected,
        as_planned=_joint(
            [plan.demonstration.acceptance_probability if plan.demonstration else None for plan in plans]
        ),
        expected=_joint(expected),
        schedules=_shared(plans, "schedule", _schedule),
        criteria=_shared(plans, "criteria", lambda plan: plan.prose.criteria),
        narratives=tuple(item for key in keys for item in _shared(plans, key, partial(_passage, key))),
    )


def _joint(probabilities: Sequence[float | None]) -> JointAcceptance | None:
    each = [probability for probability in probabilities if probability is not None]
    if len(each) < 2:
        return None
    return JointAcceptance(low=max(0.0, sum(each) - len(each) + 1), high=min(each), if_independent=math.prod(each))


def _shared(plans: Sequence[DerivedPlan], key: str, content: Callable[[DerivedPlan], Hashable]) -> tuple[Shared, ...]:
    groups: dict[Hashable, list[int]] = {}
    for position, plan in enumerate(plans):
        groups.setdefault(content(plan), []).append(position)
    return tuple(Shared(key, tuple(group)) for found, group in groups.items() if found and len(group) > 1)


def _schedule(plan: DerivedPlan) -> Hashable:
    rows = tuple(row.model_dump_json(include=_SCHEDULE) for row in plan.phases)
    return (
        unit_name(plan.measure.unit),
        rows,
        tuple(phase.units for phase in plan.plan.phases),
        plan.plan.document.milestones,
    )


def _passage(key: str, plan: DerivedPlan) -> Hashable:
    return next((section.markdown for section in plan.prose.sections if section.key == key), None)
