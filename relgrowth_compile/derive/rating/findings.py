"""What reviewers send plans back for. A finding is one rule in the table at the foot of this file."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from relgrowth_compile.derive.rating import resource_findings
from relgrowth_compile.derive.rating.marking_findings import marking_findings
from relgrowth_compile.derive.rating.risk_matrix import RISK_RULES
from relgrowth_compile.derive.solving.goals import shortfall, start_key
from relgrowth_compile.derive.solving.models import MODELS
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.derive.tabulating.assumptions import unexplained
from relgrowth_compile.formatting import compare, counted, day, given_percent, listed, number, percent
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.paths import phase_path

_TARGET_TOLERANCE = 0.2
"""How far a committed target may lie outside the idealized curve's range over its phase."""
_ROUNDING_TOLERANCE = 0.05
_LEAST_PUBLISHED_DEGRADATION = 0.2
"""Dickinson, Freeman, Simpson and Wilson, Journal of Quality Technology, 2015. We have the figure second-hand."""


def find(solved: SolvedPlan) -> list[Finding]:
    return [finding for rule in _RULES for finding in rule(solved)]


def _goal_missed(solved: SolvedPlan) -> Iterator[Finding]:
    if solved.plan.growth.allow_shortfall and not solved.parameters.goal_reachable:
        yield Finding.warning(
            "goal-unreachable",
            "growth.allow_shortfall",
            shortfall(solved.measure, solved.parameters),
            "the design or the requirement must change; `relgrowth advise` lists options",
        )
        return
    if solved.goal_met:
        return
    measure, needed = solved.measure, solved.model.test_still_needed()
    final, goal = measure.from_scale(solved.final), measure.from_scale(solved.parameters.goal)
    more = "no realistic amount of test would reach it"
    if needed:
        more = f"it needs {measure.time(measure.round_length(needed, +1))} more of test and corrective action"
    yield Finding.warning(
        "goal-not-met",
        "phases",
        f"the plan ends at {measure.amount(final, [goal])}, short of its goal of {measure.amount(goal, [final])}; "
        f"{more}",
        "`relgrowth advise` lists the smallest changes that reach it",
    )


def _goal_too_low(solved: SolvedPlan) -> Iterator[Finding]:
    plan, measure, parameters, test = solved.plan, solved.measure, solved.parameters, solved.test
    path = "demonstration" if test else f"requirement.{plan.requirement.key}"
    if plan.growth.goal_mtbf or plan.growth.goal_reliability:
        path = f"growth.goal_{measure.key}"
    goal = measure.amount(measure.from_scale(parameters.goal))
    if compare(parameters.goal, measure.to_scale(measure.required)) <= 0:
        yield Finding.warning(
            "goal-not-above-requirement",
            path,
            f"the goal of {goal} is no higher than the requirement, so a system that just meets it cannot demonstrate "
            "the requirement with confidence",
            "raise the goal or the desired probability of acceptance"
            if test
            else "add a demonstration, to derive the goal from",
        )
    elif test and compare(parameters.goal * (1 - plan.degradation), test.goal) < 0:
        needed = measure.round_metric(measure.from_scale(test.goal / (1 - plan.degradation)), +1)
        yield Finding.warning(
            "goal-below-demonstration",
            path,
            f"the contracted goal of {goal} is too low for the desired probability of acceptance",
            f"raise it to {measure.amount(needed)}",
        )


def _no_degradation(solved: SolvedPlan) -> Iterator[Finding]:
    path = "demonstration.degradation"
    message = "the plan allows for no loss of reliability between developmental and operational test"
    if solved.test and not solved.test.degradation and path in solved.plan.rationale:
        yield Finding.note("no-degradation", path, message)
    elif solved.test and not solved.test.degradation:
        yield Finding.warning("no-degradation", path, message, "add `degradation: 10%`, or a rationale for none")


def _low_degradation(solved: SolvedPlan) -> Iterator[Finding]:
    plan, path = solved.plan, "demonstration.degradation"
    supported = path in plan.rationale or path in plan.uncertainty.ranges()
    if solved.test and compare(plan.degradation, _LEAST_PUBLISHED_DEGRADATION) < 0 and not supported:
        yield Finding.note(
            "low-degradation",
            path,
            f"the plan assumes a degradation of {given_percent(plan.degradation)}, where losses of 20% to 50% from "
            "developmental to operational test are reported for vehicles (Dickinson, Freeman, Simpson and Wilson, "
            "2015)",
            "give a rationale for demonstration.degradation, or a range under uncertainty",
        )


def _initial_mtbf(solved: SolvedPlan) -> Iterator[Finding]:
    measure, parameters = solved.measure, solved.parameters
    initial = f"{measure.symbols.initial} of {measure.amount(measure.from_scale(parameters.initial))}"
    path, key = f"growth.{start_key(measure, solved.plan.growth)}", f"growth.initial_{measure.key}"
    derived = f"growth rests on a derived {initial}, which is a bound that the design must meet, not an estimate"
    if not parameters.growth_needed:
        yield Finding.note("no-growth-needed", path, f"{initial} already meets the goal, so no growth is needed")
    elif parameters.initial_bound is not None and key in solved.plan.rationale:
        yield Finding.note("derived-initial", path, derived)
    elif parameters.initial_bound is not None:
        advice = f"give {key} from evidence, or a rationale for {key} that shows the design will meet it"
        yield Finding.warning("derived-initial", path, derived, advice)


def _coarse_rounding(solved: SolvedPlan) -> Iterator[Finding]:
    goals, test = solved.parameters, solved.test
    pairs = ((goals.demonstration_goal, test.goal if test else None), (goals.initial, goals.initial_bound))
    shift = max((rounded / exact - 1 for rounded, exact in pairs if rounded and exact), default=0.0)
    if shift > _ROUNDING_TOLERANCE:
        yield Finding.warning(
            "coarse-rounding",
            "growth.round_up",
            f"rounding up to whole {solved.measure.unit} moves a goal by {percent(shift, 0)}",
            "delete round_up",
        )


def _cumulative_lengths(solved: SolvedPlan) -> Iterator[Finding]:
    lengths = [phase.length or 0.0 for phase in solved.plan.phases]
    if len(lengths) >= 3 and "phases" not in solved.plan.rationale and all(0 < a < b for a, b in pairwise(lengths)):
        own = listed([number(b - a) for a, b in pairwise([0.0, *lengths])][:8] + ["so on"] * (len(lengths) > 8))
        yield Finding.warning(
            "cumulative-lengths",
            phase_path(solved.schedule[-1].name, "length"),
            "each phase is longer than the one before, so the lengths may be cumulative totals",
            f"if they are, write {own}; if not, add a rationale for `phases`",
        )


def _lags(solved: SolvedPlan) -> Iterator[Finding]:
    time = solved.measure.time
    for scheduled in solved.schedule:
        phase = scheduled.phase
        path = phase_path(phase.name, "fix_delay" if phase.fix_delay else "lag")
        if scheduled.lag is not None and compare(scheduled.lag, scheduled.length) >= 0:
            held = scheduled.fixed_through == scheduled.fixed_before
            result = (
                "its corrective actions add nothing" if held else "none of the modes found in it is corrected with it"
            )
            yield Finding.warning(
                "lag-swallows-phase",
                path,
                f"the lag of {time(scheduled.lag)} covers all {time(scheduled.length)} of {phase.name}, so {result}",
                "shorten the lag, or lengthen the phase or its CAP",
            )
        if phase.fix_delay and phase.cap and not phase.cap.duration:
            yield Finding.warning(
                "cap-without-duration",
                path,
                f"the CAP after {phase.name} has no duration, so none of the fix delay is taken to pass in it",
                "write, for example, `cap: {duration: 3 months}`",
            )


def _overlaps(solved: SolvedPlan) -> Iterator[Finding]:
    for before, scheduled in pairwise(solved.schedule):
        if scheduled.dates.overlaps:
            yield Finding.warning(
                "phases-overlap",
                phase_path(scheduled.name, "start"),
                f"{scheduled.name} starts before {before.cap_name or before.name} is over; it is taken to follow it",
                f"start it on {day(before.dates.cap_end)}",
            )


def _short_phases(solved: SolvedPlan) -> Iterator[Finding]:
    for scheduled in solved.schedule:
        expected = solved.expected_failures(scheduled, scheduled.end)
        if compare(expected, 1) < 0:
            yield Finding.warning(
                "phase-too-short",
                phase_path(scheduled.name, "length"),
                f"{scheduled.name} expects only {number(expected, 2, apart_from=[1])} failures, so it may surface no "
                "failure mode",
                "lengthen it, or merge it with another",
            )


def _stray_targets(solved: SolvedPlan) -> Iterator[Finding]:
    measure = solved.measure
    for scheduled, step in zip(solved.schedule, solved.steps, strict=True):
        if not (stated := scheduled.phase.target):
            continue
        target, low, high = measure.to_scale(stated), step.at_start, solved.model.idealized(scheduled.end)
        if not low * (1 - _TARGET_TOLERANCE) <= target <= high * (1 + _TARGET_TOLERANCE):
            top = measure.amount(measure.from_scale(high))
            yield Finding.warning(
                "target-strays",
                phase_path(scheduled.name, "target"),
                f"the target of {measure.amount(stated)} for {scheduled.name} lies far "
                f"{'below' if target < low else 'above'} the model, which runs from "
                f"{measure.level(measure.from_scale(low))} to {top} there",
                "move it nearer to the model",
            )


def _model_remarks(solved: SolvedPlan) -> Iterator[Finding]:
    for name, fit in solved.fits.items():
        if isinstance(fit, Problem):
            yield Finding.note(
                f"{name.replace('_', '-')}-not-fitted",
                str(fit.at[0]),
                f"{MODELS[name].title} gives no cross-check: {fit.message}",
                fit.mend,
            )
        elif fit is not None:
            yield from fit.remarks(governs=fit is solved.model)


def _idle_overrides(solved: SolvedPlan) -> Iterator[Finding]:
    for name, override in solved.plan.risk:
        if override and RISK_RULES[name].value(solved) is None:
            yield Finding.note(
                "override-unused",
                f"risk.{name}",
                f"the {name} row does not apply to this plan, so its override is not used",
            )


def _no_rationale(solved: SolvedPlan) -> Iterator[Finding]:
    if paths := unexplained(solved):
        count = counted(len(paths), "assumption has", "assumptions have")
        yield Finding.note("no-rationale", "rationale", f"{count} no rationale: {listed(paths)}")


_RULES: tuple[Callable[[SolvedPlan], Iterator[Finding]], ...] = (
    _goal_missed,
    _goal_too_low,
    _no_degradation,
    _low_degradation,
    _initial_mtbf,
    _coarse_rounding,
    _cumulative_lengths,
    _lags,
    _overlaps,
    _short_phases,
    _stray_targets,
    _model_remarks,
    resource_findings.test_rates,
    resource_findings.short_program,
    resource_findings.unverified_fixes,
    resource_findings.weak_subsystems,
    marking_findings,
    _idle_overrides,
    _no_rationale,
)
