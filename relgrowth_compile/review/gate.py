"""What makes a revision worse."""

from collections.abc import Iterator

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.rating.risk_matrix import RiskChange
from relgrowth_compile.derive.solving.models import MODELS
from relgrowth_compile.derive.solving.schedule import ScheduledPhase
from relgrowth_compile.formatting import compare, given_percent
from relgrowth_compile.review.forecast_move import amounts, move_between, move_of, percents
from relgrowth_compile.review.same_system import Revision
from relgrowth_compile.wording import review as text

_WEIGHED = {"requirement", "demonstration", "growth", "risk"}
_LABELS = {"demonstration": {"name", "start", "duration"}, "requirement": {"metric"}}


def weakenings(revision: Revision, old: DerivedPlan, new: DerivedPlan) -> Iterator[str]:
    """Give the reasons that no added test time excuses."""
    was, now = old.measure, new.measure
    if len(new.baselines) > len(old.baselines):
        before, after = was.amount(old.outlook.final), now.amount(new.forecast.final)
        yield text.NEW_BASELINE.format(flag=new.baselines[-1].flag, before=before, after=after)
    elif new.plan.baselines != old.plan.baselines:
        yield text.BASELINE_ALTERED
    if revision.same_system and (move := move_of(revision.before, revision.same_system)).direction < 0:
        yield text.SAME_SYSTEM_FALLS.format(**move.words)
    if not revision.comparable:
        before, after = (f"{each.metric} {each.amount(each.required)}" for each in (was, now))
        yield text.REQUIREMENT_RESTATED.format(before=before, after=after)
    elif compare(now.required, was.required) < 0:
        yield text.REQUIREMENT_LOWERED.format(**amounts(now, was.to_scale(was.required), now.to_scale(now.required)))
    if compare(now.confidence, was.confidence) < 0:
        yield text.CONFIDENCE_LOWERED.format(before=given_percent(was.confidence), after=given_percent(now.confidence))
    if old.demonstration and not new.demonstration:
        yield text.DEMONSTRATION_REMOVED
    if any(phase.fixes for phase in revision.old.schedule) and not any(phase.fixes for phase in revision.new.schedule):
        yield text.CORRECTIVE_ACTIONS_REMOVED
    elif not MODELS[revision.old_system.rate.model].has_modes:  # Its forecast does not see corrective actions.
        for name in (after.name for before, after in revision.kept_phases if before.fixes and not after.fixes):
            yield text.PHASE_CORRECTS_NOTHING.format(phase=name)
    if old.tracking and not new.tracking and not revision.rebaselined:
        yield text.RESULTS_REMOVED
    if new.tracking and new.tracking.flag == "red" and not (old.tracking and old.tracking.flag == "red"):
        yield text.FLAG_RED


def side_effects(revision: Revision, old: DerivedPlan, risks: tuple[RiskChange, ...]) -> Iterator[str]:
    """Give the other reasons, which more test time can cause by itself."""
    if revision.same_system:
        move = move_of(revision.before, revision.after)
        if move.direction < 0 and move != move_of(revision.before, revision.same_system):
            yield text.FORECAST_FALLS.format(**move.words)
    outlooks = revision.outlooks if old.tracking else None
    if outlooks and (move := move_between(old.measure, *outlooks)).direction < 0:
        yield text.OUTLOOK_FALLS.format(**move.words)
    if revision.old.goal_met and not revision.new.goal_met:
        yield text.GOAL_MISSED
    before, after = revision.old.acceptance, revision.new.acceptance
    if before is not None and after is not None and after < before - 1e-9:
        yield text.PLANNED_FALLS.format(**percents(before, after))
    yield from (text.RATING_RISES.format(row=risk.id, level=risk.after) for risk in risks if risk.direction > 0)


def adds_test(revision: Revision) -> bool:
    """Whether growth test is longer, and nothing else that bears on a figure is changed for the worse."""
    old, new = (solved.plan.model_dump(include=_WEIGHED, exclude=_LABELS) for solved in (revision.old, revision.new))
    kept, order = revision.kept_phases, [scheduled.name for scheduled in revision.new.schedule]
    places = [order.index(after.name) for _, after in kept]
    return (
        old == new
        and compare(revision.new.inputs.total, revision.old.inputs.total) > 0
        and len(kept) == len(revision.old.schedule)
        and places == sorted(places)
        and all(_only_strengthened(*pair) for pair in kept)
    )


def _only_strengthened(before: ScheduledPhase, after: ScheduledPhase) -> bool:
    was, now = before.phase, after.phase
    lag_kept = not before.fixes or (was.fix_delay == now.fix_delay and (now.lag or 0) <= (was.lag or 0))
    fixes_kept = bool(now.cap) >= bool(was.cap) and now.fix_during_test >= was.fix_during_test
    return compare(after.length, before.length) >= 0 and lag_kept and fixes_kept and was.environment == now.environment
