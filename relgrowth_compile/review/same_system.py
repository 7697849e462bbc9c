"""Two revisions on the same system: the new program, judged on the old assumptions."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.solving.schedule import ScheduledPhase
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.forecast.assumed_system import AssumedSystem, GrowthCurves
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import DoubtedSystem, OutlookFigures
from relgrowth_compile.methods.shapley import shapley
from relgrowth_compile.review.change import Cause
from relgrowth_compile.review.inputs import Pair
from relgrowth_compile.spec.scalars import unit_name


class _ChangedAssumption(NamedTuple):
    fields: tuple[str, ...]
    """Of AssumedSystem."""
    paths: tuple[str, ...]


@dataclass(frozen=True)
class Revision:
    """An old plan and a new one, solved."""

    old: SolvedPlan
    new: SolvedPlan
    old_names: tuple[str, ...]
    """Each old phase, by the name that it has in the new plan."""

    @staticmethod
    def of(pair: Pair, old: DerivedPlan, new: DerivedPlan) -> "Revision":
        return Revision(old.solved(), new.solved(), tuple(pair.lists["phases"].old))

    @cached_property
    def old_system(self) -> AssumedSystem:
        return AssumedSystem.of(self.old)

    @cached_property
    def comparable(self) -> bool:
        """Whether both plans measure the same thing, so that one system can be put through both."""
        old, new = self.old.measure, self.new.measure
        return old.key == new.key and (old.one_shot or unit_name(old.unit) == unit_name(new.unit))

    @property
    def rebaselined(self) -> bool:
        """Whether the plans start from different points of the program, so that their schedules do not compare."""
        return len(self.old.plan.baselines) != len(self.new.plan.baselines)

    @cached_property
    def before(self) -> GrowthCurves:
        return self.old_system.curves_on(self.old)

    @cached_property
    def same_system(self) -> GrowthCurves | None:
        return self.old_system.curves_on(self.new) if self.comparable and not self.rebaselined else None

    @cached_property
    def after(self) -> GrowthCurves:
        return GrowthCurves.as_forecast(self.new)

    @cached_property
    def kept_phases(self) -> list[tuple[ScheduledPhase, ScheduledPhase]]:
        """Each phase that both plans have, before and after."""
        new = {scheduled.name: scheduled for scheduled in self.new.schedule}
        return [(was, new[name]) for name, was in zip(self.old_names, self.old.schedule, strict=True) if name in new]

    @cached_property
    def outlooks(self) -> tuple[OutlookFigures, OutlookFigures] | None:
        """The outlook of the old program and of the new, for the old system and the old plan's results."""
        names = {was.name: now.name for was, now in self.kept_phases}
        if self.same_system is None or not all(run.name in names for run in self.old.runs):
            return None
        system, runs = DoubtedSystem.of(self.old), tuple(run._replace(name=names[run.name]) for run in self.old.runs)
        return system.on(self.old).figures, system.on(replace(self.new, runs=runs)).figures

    @cached_property
    def assumption_causes(self) -> dict[str, list[Cause]]:
        """By forecast figure, each assumption's Shapley share of the step from the same system to the new one."""
        new_system, changed = AssumedSystem.of(self.new), self._changed_assumptions()
        worth = []
        for mask in range(1 << len(changed)):
            names = [name for index, item in enumerate(changed) if mask >> index & 1 for name in item.fields]
            system = replace(self.old_system, **{name: getattr(new_system, name) for name in names})
            worth.append(ForecastFigures.of(system.curves_on(self.new)))
        return {
            f"forecast.{key}": [
                Cause(
                    path=" + ".join(item.paths),
                    contribution=share if abs(share) > 1e-12 * max(values) else 0.0,
                    inputs=item.paths,
                    grouped="invalid_mixture" if len(item.paths) > 1 else None,
                    group="assumption",
                )
                for item, share in zip(changed, shapley(values), strict=True)
            ]
            for key in ForecastFigures.model_fields
            if None not in (values := [getattr(figures, key) for figures in worth])
        }

    def _changed_assumptions(self) -> list[_ChangedAssumption]:
        old, new = self.old_system, AssumedSystem.of(self.new)
        rate = tuple(sorted({system.rate.path for system in (old, new) if system.rate.basis == "given"}))
        linked = [
            _ChangedAssumption(("strategy",), ("growth.management_strategy",)),
            _ChangedAssumption(("effectiveness",), ("growth.fix_effectiveness",)),
            _ChangedAssumption(("rate",), rate or ("growth.model",)),
        ]
        if (old.strategy is None) != (new.strategy is None):  # A model with modes cannot run without MS and FEF.
            linked = [_ChangedAssumption(*(sum(column, ()) for column in zip(*linked, strict=True)))]
        candidates = [_ChangedAssumption(("initial",), (f"growth.initial_{self.new.measure.key}",)), *linked]
        if self.old.test and self.new.test:
            candidates.append(_ChangedAssumption(("degradation",), ("demonstration.degradation",)))
        if "duane" in (old.rate.model, new.rate.model):
            candidates.append(_ChangedAssumption(("initial_time",), ("growth.initial_time",)))
        return [item for item in candidates if any(getattr(old, name) != getattr(new, name) for name in item.fields)]
