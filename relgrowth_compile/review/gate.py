"""The review gate: each reason that a revision is worse, or needs a person's decision.

An assumption or a commitment trips it by the kind that its key declares, and with no threshold, so that many small
revisions trip where their sum would. A key that declares no direction trips on any change, unless a rule here judges
its effect.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, product

import numpy as np
from pydantic import JsonValue

from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.risk_matrix import rank, rating_changes
from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.formatting import compare, counted, given_percent, listed, number
from relgrowth_compile.logs.failure_log import FailureLog
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.quantities import show_figure, show_input
from relgrowth_compile.results.verdict import Verdict, observed, outcome_phrase, verdict_phrase
from relgrowth_compile.review.change import Level, Reason
from relgrowth_compile.review.evidence import last_failure, lost_failures
from relgrowth_compile.review.revision import Revision
from relgrowth_compile.spec.explain import keys_at
from relgrowth_compile.spec.kinds import Easier, Kind, declared
from relgrowth_compile.spec.paths import phase_path, split_path
from relgrowth_compile.spec.plan import BaselineDemonstration
from relgrowth_compile.spec.scalars import days
from relgrowth_compile.tracking.flag import planned_counts
from relgrowth_compile.tracking.status import implausibly_few

CODES: dict[str, tuple[Level, str]] = {
    "plan-deleted": ("worse", "The plan is deleted"),
    "demonstration-failed": ("worse", "The demonstration has newly failed"),
    "result-removed": ("worse", "The demonstration's result is removed, and no new baseline records it"),
    "result-softened": (
        "worse",
        "The demonstration's result has fewer failures or more time; or a failed one now passes, by any change",
    ),
    "new-baseline": ("worse", "A new baseline replaces the plan"),
    "baseline-altered": ("worse", "The record of an earlier baseline is changed or removed"),
    "forecast-falls": (
        "worse",
        "The forecast falls by half a point (with no demonstration, by 1% of the final MTBF): on the same system, or "
        "through an assumption that the author changed",
    ),
    "outlook-falls": ("worse", "The outlook falls likewise, on the same results"),
    "requirement-lowered": ("worse", "The requirement or its confidence is lowered"),
    "requirement-restated": ("worse", "The requirement has another unit or measure, so that nothing compares"),
    "demonstration-removed": ("worse", "The demonstration is removed"),
    "corrective-actions-removed": ("worse", "No phase makes corrective actions; or, under Duane, one ceases to"),
    "test-cut": (
        "worse",
        "Growth test, operational test, the demonstration's length or the count of CAPs falls, by any amount",
    ),
    "results-removed": ("worse", "The test results are removed"),
    "flag-red": ("worse", "The flag turns red, or would under the old scoring, targets and curve"),
    "results-worse": (
        "worse",
        "New results take ten points from the outlook (with no demonstration, 20% of the final MTBF), under the old "
        "scoring or the new",
    ),
    "goal-missed": ("worse", "As planned, the goal is newly missed"),
    "planned-falls": ("worse", "The probability of acceptance as planned falls by half a point"),
    "rating-rises": ("worse", "A rating rises. The level is review where the revision only adds test"),
    "assumption-raised": (
        "review",
        "Any one assumption moves the favorable way, by any amount. That includes a derived MI, a lag, a range, an "
        "overridden rating and `allow_shortfall`",
    ),
    "commitment-lowered": (
        "review",
        "A stated goal, target or desired probability falls; the metric changes; or the curve falls for a phase "
        "already run",
    ),
    "rescored": (
        "review",
        "Test time that was already logged has fewer failures, or a change of scoring leaves out more",
    ),
    "too-good": (
        "review",
        "Added test time has no failure where the plan expected four or more; or it, or all test since the last "
        "failure, has so few that the log may be incomplete",
    ),
    "result-off-plan": (
        "review",
        "A result passes where the planned test might not have: it stopped early, or ran past its allowed failures",
    ),
    "past-changed": (
        "review",
        "A phase that is over has another length, environment or corrective actions; or a demonstration that has been "
        "run has another planned length",
    ),
}
"""Each code's level, and when it is given. Reasons are reported in this order."""

SIDE_EFFECTS = ("goal-missed", "planned-falls", "rating-rises")
"""Added test can cause these by itself, as a longer first phase does to a Duane curve."""
STEP, MTBF_STEP = 0.005, 0.01
"""The least fall that counts: in probability, or without a demonstration as a share of the MTBF."""
_RESULTS_STEPS = 20
"""Results move an outlook all the time, so only twenty such steps count."""
_TOO_GOOD = 4
"""On plan, test that expects this many failures has none 2% of the time, which is the red flag's rate."""
_STATED_WITHIN = 1e-6
"""A derived MI that is then stated is written to seven digits, and its rounding is no rise."""
_NAMED = 10
"""The failures that a message lists. The JSON has them all."""
_BY_KIND = {"assumption": "assumption-raised", "commitment": "commitment-lowered"}

_COUNTS = ("the count of CAPs", "the count of phases with corrective actions")
_JUDGED_BY_EFFECT = re.compile(
    r"requirement\.(mtbf|reliability|mission_time|confidence|unit)|phases\[.*\]\.(lag|fix_delay|target)|risk\..*"
    r"|uncertainty\..*|growth\.(model|(initial|goal)_\w+|potential_ratio|design_margin|\w+_beta|growth_rate)",
    re.DOTALL,
)
"""The keys for which a rule below compares what is in effect, so that adding or removing one need not trip."""

Figures = ForecastFigures | OutlookFigures


def reason(code: str, message: str, path: str = "", before: JsonValue = None, after: JsonValue = None) -> Reason:
    return Reason(code=code, level=CODES[code][0], message=message, path=path, before=before, after=after)


def reasons_of(revision: Revision) -> tuple[Reason, ...]:
    rules = [_verdict, _baselines, _requirement, _removals, _flag, _as_planned]
    rules += [_cuts] * revision.comparable
    if revision.same_system:
        rules += [_answers, _by_kind, _assumptions, _lags, _ranges, _overrides, _commitments, _past, _results]
    # A rule for a key's effect can repeat the rule for its kind. The first to name an input stands.
    found: dict[tuple[str, str], Reason] = {}
    for each in (each for rule in rules for each in rule(revision)):
        found.setdefault((each.code, each.path if each.code in _BY_KIND.values() else each.message), each)
    reasons = [*found.values(), *_ratings(revision, excused=adds_test(revision))]
    return tuple(sorted(reasons, key=lambda each: list(CODES).index(each.code)))


def steps_between(measure: Measure, before: Figures, after: Figures) -> float:
    """Return how far an answer moves, in the least steps that count."""
    was, now = before.acceptance_probability, after.acceptance_probability
    if was is None or now is None:
        return float(measure.to_scale(after.final) / measure.to_scale(before.final) - 1) / MTBF_STEP
    return (now - was) / STEP


def moved(measure: Measure, before: Figures, after: Figures) -> tuple[str, str, float, float]:
    """Return the figure that an answer is judged by, the words `from A to B`, and both values."""
    was, now = before.acceptance_probability, after.acceptance_probability
    if was is None or now is None:
        return (
            f"final {measure.metric}",
            from_to(measure, "final", before.final, after.final),
            before.final,
            after.final,
        )
    return "probability of acceptance", from_to(measure, "acceptance_probability", was, now), was, now


def from_to(measure: Measure, path: str, before: float, after: float) -> str:
    """Write two figures with enough digits to tell them apart."""
    was = show_figure(measure, path, before, unit=False, apart_from=[after])
    return f"from {was} to {show_figure(measure, path, after, apart_from=[before])}"


def _fall(
    code: str, path: str, lead: str, measure: Measure, before: Figures, after: Figures | None, steps: int = 1
) -> list[Reason]:
    if after is None or compare(steps_between(measure, before, after), -steps) > 0:
        return []
    figure, words, was, now = moved(measure, before, after)
    return [reason(code, f"{lead} {figure} falls {words}", path, was, now)]


def _verdict(revision: Revision) -> Iterator[Reason]:
    old, new, at = revision.old, revision.new, "demonstration.result"
    was, now, name = old.verdict, new.verdict, new.plan.demonstration.name if new.plan.demonstration else ""
    records = [baseline.demonstration for baseline in new.plan.baselines[len(old.plan.baselines) :]]
    if (
        was
        and BaselineDemonstration.model_construct(time=was.time, failures=was.failures, passed=was.passed) in records
    ):
        was = None  # A result that follows is that of a retest.
    if was and now:
        yield from _softened(revision, was, now)
    elif was:
        outcome = outcome_phrase(old.measure, "it", was)
        yield reason("result-removed", f"the demonstration’s result is removed: {outcome}", at, was.passed, None)
    if now and not now.passed and (was is None or was.passed):
        yield reason("demonstration-failed", verdict_phrase(new.measure, name, now), at, True if was else None, False)
    # By the old plan's test, so that rewriting the planned length to match does not hide it.
    planned = old.test if revision.comparable and not revision.rebaselined and old.test else new.test
    recorded = was and now and (was.time, was.failures) == (now.time, now.failures)
    if now and planned and planned.passes_off_plan(now) and not recorded:
        yield reason("result-off-plan", planned.off_plan_phrase(name, now), f"{at}.time", planned.length, now.time)


def _softened(revision: Revision, was: Verdict, now: Verdict) -> Iterator[Reason]:
    old, new, at = revision.old, revision.new, "demonstration.result"
    before, after = observed(old.measure, was.time, was.failures), observed(new.measure, now.time, now.failures)
    moves = f"the demonstration’s result changes from {before} to {after}"
    softer = now.failures < was.failures or now.time > was.time
    if now.passed and not was.passed:
        cause = moves if softer else "the requirement is changed after the demonstration"
        yield reason("result-softened", f"{cause}, which turns its failure into a pass", at, False, True)
    elif softer:
        yield reason("result-softened", moves, at, was.lower_bound, now.lower_bound)
    if old.test and new.test and compare(old.test.length, new.test.length):
        path, lengths = "demonstration.length", (old.test.length, new.test.length)
        message = (
            f"the planned length of the demonstration, already run, changes {from_to(new.measure, path, *lengths)}"
        )
        yield reason("past-changed", message, path, *lengths)


def _baselines(revision: Revision) -> Iterator[Reason]:
    old, new = revision.old_derived, revision.new_derived
    if len(new.baselines) > len(old.baselines):
        was, now = old.measure.amount(old.outlook.final), new.measure.amount(new.outlook.final)
        replaced = f"a new baseline replaces a plan whose flag was {new.baselines[-1].flag}"
        if (test := new.baselines[-1].demonstration) and not test.passed:
            replaced += " and whose demonstration failed"
        yield reason("new-baseline", f"{replaced}; its outlook was {was}, and is now {now}", "baselines")
    if new.plan.baselines[: len(old.baselines)] != old.plan.baselines:
        yield reason("baseline-altered", "the record of an earlier baseline is changed or removed", "baselines")


def _requirement(revision: Revision) -> Iterator[Reason]:
    was, now = revision.old.measure, revision.new.measure
    if not revision.comparable:
        before, after = (f"{each.metric} {each.amount(each.required)}" for each in (was, now))
        message = f"the requirement is restated from {before} to {after}, so the forecasts cannot be compared"
        yield reason("requirement-restated", message, "requirement")
    elif compare(now.required, was.required) < 0:
        message = f"the requirement is lowered {from_to(now, 'requirement', was.required, now.required)}"
        yield reason("requirement-lowered", message, "requirement", was.required, now.required)
    if compare(now.confidence, was.confidence) < 0:
        message = f"the confidence is lowered from {given_percent(was.confidence)} to {given_percent(now.confidence)}"
        yield reason("requirement-lowered", message, "requirement.confidence", was.confidence, now.confidence)


def _removals(revision: Revision) -> Iterator[Reason]:
    old, new = revision.old, revision.new
    if old.test and not new.test:
        yield reason("demonstration-removed", "the demonstration is removed", "demonstration")
    if old.runs and not new.runs and not revision.rebaselined:
        yield reason("results-removed", "the test results are removed", "actuals")
    if any(phase.fixes for phase in old.schedule) and not any(phase.fixes for phase in new.schedule):
        yield reason("corrective-actions-removed", "no phase makes corrective actions now", "phases")
    elif not MODELS[revision.old_system.rate.model].has_modes:
        for name in (after.name for before, after in revision.kept_phases if before.fixes and not after.fixes):
            message = f"{name} no longer makes corrective actions, which the Duane forecast cannot show"
            yield reason("corrective-actions-removed", message, phase_path(name))


def _amounts_of_test(phases: Sequence[ScheduledPhase], run: Mapping[str, float]) -> dict[str, float]:
    left = {scheduled.name: scheduled.length - run.get(scheduled.name, 0.0) for scheduled in phases}
    return {
        "growth test": sum(left.values()),
        "operational test": sum(left[each.name] for each in phases if each.phase.environment == "operational"),
        _COUNTS[0]: sum(each.phase.cap is not None for each in phases),
        _COUNTS[1]: sum(each.fixes for each in phases),
    }


def _still_to_run(solved: SolvedPlan) -> dict[str, float]:
    return _amounts_of_test(solved.schedule[solved.completed :], {run.name: run.time for run in solved.runs})


def _cuts(revision: Revision) -> Iterator[Reason]:
    """Compare the whole plans, and what each leaves after the old results. Hours put into the past are then no gain."""
    old, new, time = revision.old, revision.new, revision.new.measure.time
    pairs = [("", _amounts_of_test(old.schedule, {}), _amounts_of_test(new.schedule, {}))]
    if revision.rebaselined:
        pairs = [(" still to be run", _still_to_run(old), pairs[0][2])]
    elif revision.old_runs:
        pairs.append((" still to be run", _still_to_run(old), _still_to_run(replace(new, runs=revision.old_runs))))
    if old.test and new.test:
        pairs.append(("", {"the demonstration": old.test.length}, {"the demonstration": new.test.length}))
    cuts: dict[str, Reason] = {}
    for which, before, after in pairs:
        for name in (name for name in before if compare(after[name], before[name]) < 0):
            was, now, path = before[name], after[name], "demonstration.length" if len(before) == 1 else "phases"
            words = f"from {number(was, apart_from=[now])} to {number(now) if name in _COUNTS else time(now)}"
            cuts.setdefault(name, reason("test-cut", f"{name}{which} falls {words}", path, was, now))
    if _COUNTS[0] in cuts:
        cuts.pop(_COUNTS[1], None)
    yield from cuts.values()


def _answers(revision: Revision) -> Iterator[Reason]:
    assert revision.same_system
    measure, authored = revision.new.measure, revision.authored
    curves = revision.before, revision.same_system, authored.assumed.curves_on(revision.new)
    answers: dict[str, Sequence[Figures | None]] = {
        "forecast": [ForecastFigures.of(each) for each in curves],
        "outlook": [revision.old_derived.outlook, revision.same_system_outlook, revision.outlook_for(authored)],
    }
    for name, (before, same, after) in answers.items():
        assert before
        code, answer = f"{name}-falls", "the forecast" if name == "forecast" else "the outlook’s"
        yield from _fall(code, f"{name}.same_system", f"on the same system, {answer}", measure, before, same)
        if same and after and steps_between(measure, same, after) < -1e-6:
            yield from _fall(code, name, f"with the changed assumptions, {answer}", measure, before, after)


def _as_planned(revision: Revision) -> Iterator[Reason]:
    if revision.old.goal_met and not revision.new.goal_met:
        yield reason("goal-missed", "the goal is now missed", "goals.goal_met", True, False)
    was, now, path = revision.old.acceptance, revision.new.acceptance, "demonstration.acceptance_probability"
    if was is not None and now is not None and compare(was - now, STEP) >= 0:
        words = from_to(revision.new.measure, path, was, now)
        yield reason("planned-falls", f"the probability of acceptance as planned falls {words}", path, was, now)


def _ratings(revision: Revision, excused: bool) -> Iterator[Reason]:
    for risk in rating_changes(revision.old_derived.risks, revision.new_derived.risks):
        if risk.direction > 0:
            found = reason("rating-rises", f"{risk.id} rises to {risk.after}", risk.id, risk.before, risk.after)
            yield found.model_copy(update={"level": "review"}) if excused else found


def adds_test(revision: Revision) -> bool:
    """Whether test is added, and every other change only adds corrective actions or is presentation."""
    old, new = revision.old, revision.new
    totals = [solved.inputs.total + (solved.test.length if solved.test else 0) for solved in (old, new)]
    kept = all(compare(after.length, before.length) >= 0 for before, after in revision.kept_phases)
    for change in revision.inputs:
        in_program = change.kind != "moved" and kind_of(change.path)[0] == "program"
        comes_with_a_cap = change.kind == "added" and change.path.endswith(("].lag", "].fix_delay"))
        if not (in_program or comes_with_a_cap or kind_of(change.path)[0] in ("presentation", "evidence")):
            return False
    lost = any(before.fixes and not after.fixes for before, after in revision.kept_phases)
    whole = len(revision.kept_phases) == len(old.schedule) and not lost and not any(_cuts(revision))
    return revision.comparable and compare(*totals) < 0 and kept and whole


def kind_of(path: str) -> tuple[Kind, Easier]:
    """Return what an input's own field declares, or the nearest above it where it is a key of the author's choosing."""
    top, _, keys = split_path(path)
    if top == "uncertainty" and keys:
        keys = (keys[0].rpartition(".")[0],)  # A range moves as its input does.
    at: tuple[str, ...] = (top, *keys)
    while at[-1] not in keys_at(at[:-1]):
        at = at[:-1]
    return declared(keys_at(at[:-1])[at[-1]])


def _by_kind(revision: Revision) -> Iterator[Reason]:
    measure, tested = revision.new.measure, bool(revision.old.test and revision.new.test)
    for change in revision.inputs:
        (kind, easier), was, now = kind_of(change.path), change.before, change.after
        if kind not in _BY_KIND or (change.path.startswith("demonstration.") and not tested):
            continue
        if easier and isinstance(was, int | float) and isinstance(now, int | float):
            if (now > was) != (easier == "higher") or change.path.startswith("requirement."):
                continue
        elif _JUDGED_BY_EFFECT.fullmatch(change.path) or str(was).casefold() == str(now).casefold():
            continue
        before, after = (show_input(measure, change.path, value) for value in (was, now))
        yield reason(_BY_KIND[kind], f"{change.path} changes from {before} to {after}", change.path, was, now)


def _assumptions(revision: Revision) -> Iterator[Reason]:
    """Judge MI and the discovery rate as they are in effect, whichever keys give them."""
    old, new, measure = revision.old_system, revision.new_system, revision.new.measure
    derived = [solved.parameters.initial_bound is not None for solved in (revision.old, revision.new)]
    if compare(new.initial, old.initial * (1 + _STATED_WITHIN * (derived == [True, False]))) > 0:
        path, was, now = f"growth.initial_{measure.key}", *map(measure.from_scale, (old.initial, new.initial))
        message = f"{'the derived ' * derived[1]}{path} rises {from_to(measure, path, was, now)}"
        yield reason("assumption-raised", message, path, was, now)
    rate = replace(old, rate=new.rate, initial_time=new.initial_time)
    if (new.strategy is None) == (old.strategy is None) and revision.same_system:
        was, now = (measure.from_scale(each.final) for each in (revision.same_system, rate.curves_on(revision.new)))
        path = new.rate.path if new.rate.basis == "given" else old.rate.path
        path = "growth.initial_time" if new.rate == old.rate else path
        if compare(now, was) > 0:
            message = f"{path} raises the forecast final {measure.metric} {from_to(measure, 'final', was, now)}"
            yield reason("assumption-raised", message, path, was, now)
    changed = [
        item.path for item in revision.inputs if re.fullmatch(r"growth\.(model|\w+_beta|growth_rate)", item.path)
    ]
    reached = [solved.final / solved.parameters.goal for solved in (revision.old, revision.new)]
    if changed and compare(*reached) < 0:
        yield reason("assumption-raised", f"a change of {listed(changed)} raises the planning curve", changed[0])


def _lags(revision: Revision) -> Iterator[Reason]:
    """A lag can also be shortened by writing it as a fix delay, or by moving its CAP to another phase."""
    written = {change.path.rpartition(".")[0] for change in revision.inputs if change.path.endswith(("lag", "delay"))}
    pairs = [(was, now) for was, now in revision.kept_phases if was.fixes and now.fixes]
    gone = [each for each in revision.old.schedule if each.fixes and not any(each is was for was, _ in pairs)]
    come = [each for each in revision.new.schedule if each.fixes and not any(each is now for _, now in pairs)]
    for was, now in [*(pair for pair in pairs if phase_path(pair[1].name) in written), *product(gone, come)]:
        before, after, path = was.lag or 0.0, now.lag or 0.0, phase_path(now.name, "lag")
        sooner = was.phase.fix_delay and now.phase.fix_delay and days(now.phase.fix_delay) < days(was.phase.fix_delay)
        if sooner:
            message = f"the fix delay of {now.name} is shortened from {was.phase.fix_delay} to {now.phase.fix_delay}"
            yield reason("assumption-raised", message, path, was.phase.fix_delay, now.phase.fix_delay)
        elif compare(after, before) < 0:
            message = f"the lag of {now.name} is shortened {from_to(revision.new.measure, path, before, after)}"
            yield reason("assumption-raised", message, path, before, after)


def _ranges(revision: Revision) -> Iterator[Reason]:
    """A range that is added or removed can claim more, or claim to know more. Even more doubt can raise an outlook."""
    old, new = (solved.plan.uncertainty.ranges() for solved in (revision.old, revision.new))
    was, now, same = revision.doubted.priors, revision.authored.priors, revision.same_system_outlook
    for path in (path for path in old | new if old.get(path) != new.get(path)):
        name, sign = {"initial": ("initial", -1), "degradation": ("degradation", -1)}.get(
            path.partition(".")[2].partition("_")[0], ("growth", 1)
        )
        before, after = getattr(was, name), getattr(now, name)
        claims = (path in old) != (path in new) and (
            sign * (after.mean - before.mean) > 1e-9 or after.deviation < before.deviation
        )
        outlook = revision.outlook_for(replace(revision.doubted, priors=was._replace(**{name: after})))
        if claims or (same and outlook and steps_between(revision.new.measure, same, outlook) > 1e-6):
            verb = "is added, and" if path not in old else "is removed, which" if path not in new else "now"
            yield reason("assumption-raised", f"the range of {path} {verb} favors the plan", f"uncertainty.{path}")


def _overrides(revision: Revision) -> Iterator[Reason]:
    earlier = {row.id: rank(row.computed_level) - rank(row.level) for row in revision.old_derived.risks}
    for row in revision.new_derived.risks:
        if rank(row.computed_level) - rank(row.level) > earlier.get(row.id, 0):
            message = f"the author rates {row.id} {row.level}, where its bands give {row.computed_level}"
            yield reason("assumption-raised", message, f"risk.{row.id}", row.computed_level, row.level)


def _commitments(revision: Revision) -> Iterator[Reason]:
    """A goal or a target can also be lowered by adding or removing it."""
    old, new, measure = revision.old, revision.new, revision.new.measure
    path = f"growth.goal_{measure.key}"
    if any(change.path == path for change in revision.inputs) and compare(new.parameters.goal, old.parameters.goal) < 0:
        was, now = (measure.from_scale(solved.parameters.goal) for solved in (old, new))
        yield reason("commitment-lowered", f"the goal is lowered {from_to(measure, path, was, now)}", path, was, now)
    kept = {was.name: now for was, now in revision.kept_phases}
    for before in old.schedule:
        if (after := kept.get(before.name)) is None and before.phase.target:
            yield reason("commitment-lowered", f"the target of {before.name} goes with it", phase_path(before.name))
        elif after and before.phase.target != after.phase.target:
            was, now = (
                measure.from_scale(plan.planned(each, each.end)) for plan, each in ((old, before), (new, after))
            )
            if compare(now, was) < 0:
                path = phase_path(after.name, "target")
                message = (
                    f"the committed {measure.metric} of {after.name} is lowered {from_to(measure, path, was, now)}"
                )
                yield reason("commitment-lowered", message, path, was, now)


def _past(revision: Revision) -> Iterator[Reason]:
    old, new = revision.old, revision.new
    earlier, lowered = {now.name: was for was, now in revision.kept_phases}, []
    for run in (run for run in new.runs or revision.old_runs or () if run.name in earlier):
        (before,) = planned_counts(old, [run._replace(name=earlier[run.name].name)])
        lowered += [run.name] * (compare(planned_counts(new, [run])[0].expected, before.expected) > 0)
    if lowered:
        yield reason("commitment-lowered", f"the curve falls for {listed(lowered)}, already run", "phases")

    def facts(scheduled: ScheduledPhase) -> object:
        phase = scheduled.phase
        return scheduled.length, phase.environment, phase.fix_during_test, phase.cap is not None

    over = {scheduled.name for scheduled in old.schedule[: old.completed]}
    changed = [now.name for was, now in revision.kept_phases if was.name in over and facts(was) != facts(now)]
    if changed or (old.runs and revision.old_runs is None):
        message = f"the plan of {listed(changed) or 'a phase'}, already run, is changed"
        yield reason("past-changed", message, phase_path(changed[0]) if changed else "phases")


def _flag(revision: Revision) -> Iterator[Reason]:
    was, now = (plan.tracking.flag if plan.tracking else None for plan in (revision.old_derived, revision.new_derived))
    if was == "red":
        return
    if now == "red":
        yield reason("flag-red", "the flag turns red", "tracking.flag", was, now)
    elif any(judged.flag == "red" for judged in revision.results_on_old_terms):
        message = f"the flag is {now}, but would turn red under the old scoring, targets and curve"
        yield reason("flag-red", message, "tracking.flag", was, "red")


def _results(revision: Revision) -> Iterator[Reason]:
    if not revision.new.runs:
        return
    measure, before = revision.new.measure, revision.old_derived.outlook
    worst = min((each.outlook for each in revision.results_on_old_terms), key=partial(steps_between, measure, before))
    if revision.logs:
        yield from _fall(
            "results-worse", "outlook", "with the new results, the outlook’s", measure, before, worst, _RESULTS_STEPS
        )
    old_log, new_log = revision.logs or (None, None)
    lost = lost_failures(old_log, new_log) if old_log and new_log else ()
    yield from _rescored(revision, lost)
    if revision.logs:
        yield from _too_good(revision, len(lost), new_log)


def _rescored(revision: Revision, lost: tuple[str, ...]) -> Iterator[Reason]:
    def naming(message: str, failures: tuple[str, ...], path: str) -> Reason:
        names = list(dict.fromkeys(failures))
        shown = listed(names[:_NAMED] + [f"{len(names) - _NAMED:,} more"] * (len(names) > _NAMED))
        found = reason("rescored", f"{message}: {shown}", path, len(failures), 0)
        return found.model_copy(update={"failures": failures})

    now, rescoring = {run.name: run.failures for run in revision.new.runs}, revision.rescoring
    if lost:
        yield naming(f"the log no longer counts {counted(len(lost), 'failure')} that it had", lost, "actuals.file")
    elif fewer := [run for run in revision.old_runs or () if now.get(run.name, 0) < run.failures]:
        name, was = fewer[0].name, fewer[0].failures
        message = f"{name} has fewer failures than before: {now.get(name, 0):,} in place of {was:,}"
        yield reason("rescored", message, phase_path(name), was, now.get(name, 0))
    if rescoring and rescoring.runs is None:
        yield reason("rescored", "the scoring is changed, and the old scoring cannot read the new log", "actuals")
    elif rescoring and set(rescoring.left_out) - set(lost):
        left_out = rescoring.left_out
        yield naming(f"a change of scoring leaves out {counted(len(left_out), 'failure')}", left_out, "actuals")


def _too_good(revision: Revision, lost: int, log: FailureLog | None) -> Iterator[Reason]:
    new, earlier = revision.new, revision.old.runs
    counts, before = planned_counts(new, new.runs), sum(run.time for run in earlier)
    times, expected = (
        [0.0, *accumulate(column)] for column in zip(*((c.time, c.expected) for c in counts), strict=True)
    )

    def expected_since(time: float) -> float:
        return expected[-1] - float(np.interp(time, times, expected))

    added = max(sum(run.failures for run in new.runs) - sum(run.failures for run in earlier) + lost, 0)
    start, which = before, "of added test"
    quiet = not added and compare(expected_since(start), _TOO_GOOD) >= 0
    if log and not added and not quiet:  # Many small additions must trip where their sum would.
        start, which = min(last_failure(log), before), "since its last failure"
    if compare(times[-1], before) > 0 and (quiet or implausibly_few(added, expected_since(start))):
        found = f"{counted(added, 'failure') if added else 'no failure'} in {new.measure.time(times[-1] - start)}"
        message = f"the log has {found} {which}, where the plan expected {number(expected_since(start), 3)}"
        yield reason("too-good", message, "actuals", expected_since(start), added)
