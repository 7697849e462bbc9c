"""Two revisions, taken apart: the new program on the old assumptions, the new assumptions, and the new results."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.schedule import PhaseRun, ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.forecast import AssumedSystem, ForecastFigures, GrowthCurves
from relgrowth_compile.forecast.outlook import DoubtedSystem, OutlookFigures, drift_of, priors_of
from relgrowth_compile.logs.failure_log import FailureLog
from relgrowth_compile.methods.shapley import shapley
from relgrowth_compile.review.change import Cause, InputChange, JudgedResults
from relgrowth_compile.review.evidence import Rescoring, log_of, under_old_scoring
from relgrowth_compile.review.inputs import Pair, input_changes
from relgrowth_compile.spec.scalars import unit_name
from relgrowth_compile.tracking.flag import color_of, planned_counts, tail_probability

_SETS_INITIAL = {"initial_mtbf", "initial_reliability", "potential_ratio", "design_margin", "round_up"}
_SETS_INITIAL |= {"management_strategy", "fix_effectiveness", "growth_rate", "initial_time"}
"""The keys under `growth` from which MI can follow."""


class _ChangedAssumption(NamedTuple):
    fields: tuple[str, ...]
    """Of AssumedSystem."""
    paths: tuple[str, ...]


@dataclass(frozen=True)
class Revision:
    """An old plan and a new one, solved."""

    old: SolvedPlan
    new: SolvedPlan
    old_derived: DerivedPlan
    new_derived: DerivedPlan
    pair: Pair

    @staticmethod
    def of(old: DerivedPlan, new: DerivedPlan) -> "Revision":
        return Revision(old.solved(), new.solved(), old, new, Pair.of(old, new))

    @cached_property
    def inputs(self) -> list[InputChange]:
        return input_changes(self.pair, self.old_derived, self.new_derived)

    @cached_property
    def old_names(self) -> tuple[str, ...]:
        """Each old phase, by the name that it has in the new plan."""
        return tuple(self.pair.lists["phases"].old)

    @cached_property
    def old_system(self) -> AssumedSystem:
        return AssumedSystem.of(self.old)

    @cached_property
    def new_system(self) -> AssumedSystem:
        return AssumedSystem.of(self.new)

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
    def old_runs(self) -> tuple[PhaseRun, ...] | None:
        """The old results, by the new plan's names. None where the new plan has no place for them."""
        return _placed(self.old.runs, {was.name: now.name for was, now in self.kept_phases}, self.new)

    @cached_property
    def doubted(self) -> DoubtedSystem:
        return DoubtedSystem.of(self.old)

    @cached_property
    def same_system_outlook(self) -> OutlookFigures | None:
        return self.outlook_for(self.doubted)

    def outlook_for(self, system: DoubtedSystem) -> OutlookFigures | None:
        """Put a system through the new program and the old results."""
        if self.same_system is None or self.old_runs is None:
            return None
        return system.on(replace(self.new, runs=self.old_runs)).figures

    @cached_property
    def authored(self) -> DoubtedSystem:
        """The old system, with the assumptions that the author changed.

        A derived MI also falls with the goal, and a default t1 moves with the first phase. Neither is the author's.
        """
        old, new, system = self.old_system, self.new_system, self.doubted
        changed = {change.path.removeprefix("growth.") for change in self.inputs}
        initial = new.initial if changed & _SETS_INITIAL else old.initial
        if changed & _SETS_INITIAL and self.new.parameters.initial_bound is not None:
            initial *= max(1.0, self.old.parameters.goal / self.new.parameters.goal)
        start = new.initial_time if "initial_time" in changed else old.initial_time
        assumed = replace(new, initial=initial, initial_time=start)
        # A range on a derived MI stays where it is written, so its prior is moved back as far as MI was.
        priors, ranged = (
            priors_of(self.new),
            f"growth.initial_{self.new.measure.key}" in self.new.plan.uncertainty.ranges(),
        )
        error = priors.initial.mean + math.log(initial / new.initial) * ranged
        return replace(system, assumed=assumed, priors=priors._replace(initial=priors.initial._replace(mean=error)))

    @cached_property
    def logs(self) -> tuple[FailureLog | None, FailureLog | None] | None:
        """The old log and the new, each where its file is at hand. None where the results cannot have changed."""
        same = not any(change.path.startswith("actuals") for change in self.inputs)
        return None if same or self.same_system is None or not self.new.runs else (log_of(self.old), log_of(self.new))

    @cached_property
    def rescoring(self) -> Rescoring | None:
        return under_old_scoring(self.old, self.new, self.logs[1]) if self.logs and self.logs[1] else None

    def on_old_terms(self, runs: tuple[PhaseRun, ...]) -> JudgedResults:
        """Judge results by the old plan. A phase that only the new plan has is judged by that plan's curve."""
        names = {now.name: was.name for was, now in self.kept_phases}
        counts = [
            planned_counts(self.old, [run._replace(name=names[run.name])])[0]
            if run.name in names
            else planned_counts(self.new, [run])[0]
            for run in runs
        ]
        placed = _placed(runs, names, self.old)
        program = replace(self.old, runs=placed) if placed else replace(self.new, runs=runs)
        tail = tail_probability(self.old.measure, counts)
        return JudgedResults(
            flag=color_of(tail),
            tail_probability=tail,
            failures=sum(run.failures for run in runs),
            outlook=replace(self.doubted, drift=drift_of(program)).on(program).figures,
        )

    @cached_property
    def results_on_old_terms(self) -> list[JudgedResults]:
        """The new results by the old plan: under the old scoring first and then, where it differs, the new."""
        if self.same_system is None or not self.new.runs:
            return []
        scored = self.rescoring.runs if self.rescoring else None
        return [self.on_old_terms(runs) for runs in dict.fromkeys((scored, self.new.runs)) if runs]

    @cached_property
    def assumption_causes(self) -> dict[str, list[Cause]]:
        """By forecast figure, each assumption's Shapley share of the step from the same system to the new one."""
        changed = self._changed_assumptions()
        worth = []
        for mask in range(1 << len(changed)):
            names = [name for index, item in enumerate(changed) if mask >> index & 1 for name in item.fields]
            system = replace(self.old_system, **{name: getattr(self.new_system, name) for name in names})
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
        old, new = self.old_system, self.new_system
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


def _placed(runs: Sequence[PhaseRun], names: Mapping[str, str], plan: SolvedPlan) -> tuple[PhaseRun, ...] | None:
    """Give results the names of another revision's phases. None where it lacks one, or has them in another order."""
    wanted = [names.get(run.name) for run in runs]
    if [scheduled.name for scheduled in plan.schedule if scheduled.name in wanted] != wanted:
        return None
    return tuple(run._replace(name=names[run.name]) for run in runs)
