"""What reviewers send plans back for. A finding is one rule in the table at the foot of this file."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from relgrowth_compile.derive.goals import shortfall, start_key
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.phases import hours_per_unit
from relgrowth_compile.derive.resources import allocation_of
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.derive.schedule import weekly_rate
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.derive.summary import unexplained
from relgrowth_compile.formatting import compare, counted, day, given_percent, listed, number, percent
from relgrowth_compile.methods.resources import LEAST_MULTIPLES, UNIT_HOURS_A_YEAR
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.verdict import verdict_phrase
from relgrowth_compile.spec.diagnostics import Problem
from relgrowth_compile.spec.paths import phase_path


def test_rates(solved: SolvedPlan) -> Iterator[Finding]:
    time = solved.measure.time
    for scheduled in solved.schedule:
        days, rate, hours = scheduled.dates.days, weekly_rate(scheduled.phase), hours_per_unit(solved, scheduled)
        path, name, length = phase_path(scheduled.name, "units"), scheduled.name, scheduled.length
        if days and rate and length > rate * days / 7 * (1 + 1e-6):
            yield Finding.warning(
                "test-rate",
                path,
                f"{name} plans {time(length)}, but its units deliver {time(rate * days / 7)} in its duration",
                f"add units, or allow {number(length / rate, 3)} weeks",
            )
        elif days and hours and compare(yearly := hours * 365.25 / days, UNIT_HOURS_A_YEAR) > 0:
            shown = number(yearly, apart_from=[UNIT_HOURS_A_YEAR])
            yield Finding.warning(
                "test-rate",
                path,
                f"{name} runs each unit at {shown} hours a year, and one unit rarely exceeds "
                f"{number(UNIT_HOURS_A_YEAR)}",
                "add units, or lengthen its duration",
            )


def short_program(solved: SolvedPlan) -> Iterator[Finding]:
    measure, total = solved.measure, solved.inputs.total
    least = LEAST_MULTIPLES * measure.to_scale(measure.required)
    if solved.parameters.growth_needed and compare(total, least) < 0:
        needed = measure.time(measure.round_length(least, +1))
        yield Finding.warning(
            "test-too-short",
            "phases",
            f"the {measure.time(total)} of growth test would expect under {LEAST_MULTIPLES} failures at the required "
            f"{measure.metric}; growth tests usually run to between 5 and 25",
            f"plan at least {needed}",
        )


def unverified_fixes(solved: SolvedPlan) -> Iterator[Finding]:
    measure, demonstration = solved.measure, solved.plan.demonstration
    least = measure.to_scale(measure.required)
    for scheduled, step in zip(solved.schedule, solved.steps, strict=True):
        left, cap, path = solved.inputs.total - scheduled.end, scheduled.cap_name, phase_path(scheduled.name, "cap")
        if not (cap and compare(step.after_fixes, step.at_end) > 0 and compare(left, least) < 0):
            continue
        if left == 0 and demonstration:
            yield Finding.note(
                "fixes-unverified", path, f"the corrective actions of {cap} are first tested in {demonstration.name}"
            )
        else:
            needed = measure.time(measure.round_length(least, +1))
            follows = f"only {measure.time(left)} of growth test follow" if left else "no test follows"
            message = f"{follows} {cap}, and verifying a corrective action takes {needed}"
            yield Finding.warning("fixes-unverified", path, message, "add test after it")


def weak_subsystems(solved: SolvedPlan) -> Iterator[Finding]:
    allocation, amount = allocation_of(solved), solved.measure.amount
    if allocation and not allocation.supports_goal:
        series, goal = allocation.series_mtbf, solved.parameters.goal
        weakest = min(allocation.subsystems, key=lambda row: row.mtbf)
        yield Finding.warning(
            "subsystems-short",
            "subsystems",
            f"the subsystems in series give {amount(series, [goal])}, below the goal of {amount(goal, [series])}",
            f"raise their MTBFs; that of {weakest.name} is the lowest",
        )


_AT = "document.markings"


def marking_findings(solved: SolvedPlan) -> Iterator[Finding]:
    markings = solved.plan.document.markings
    block, statement, stated = markings.cui, markings.distribution_statement, markings.stated_letter
    if stated == "A" and (block or markings.banner_says_cui):
        yield Finding.warning(
            "cui-public-release",
            f"{_AT}.distribution_statement",
            "Distribution Statement A approves public release, and cannot apply to a document that is marked as CUI",
            "give one of the statements B to F, or delete the CUI markings",
        )
    if block is None:
        if markings.banner_says_cui:
            yield Finding.warning(
                "cui-block-missing",
                f"{_AT}.banner",
                "the banner marks the document as CUI, but it has no CUI designation indicator block",
                "add document.markings.cui, with controlled_by, category and poc",
            )
    elif (control := block.dissemination_control) and (block.distribution or statement):
        yield Finding.warning(
            "statement-and-control",
            f"{_AT}.cui.dissemination_control",
            f"the document has both a distribution statement and the limited dissemination control {control}; DoD "
            "marking guidance permits only one of them",
            "delete dissemination_control, or delete the distribution statement and its letter",
        )
    elif block.distribution and not markings.statement_in_full:
        yield Finding.warning(
            "statement-missing",
            f"{_AT}.cui.distribution",
            f"the CUI designation indicator block cites Distribution Statement {block.distribution}, which is not "
            "given in full",
            "write document.markings.distribution_statement, with its reason, its date and the controlling office",
        )
    elif stated and stated not in ("A", block.distribution):
        yield Finding.warning(
            "statement-letter-differs",
            f"{_AT}.distribution_statement",
            f"the statement is Distribution Statement {stated}, but the CUI designation indicator block cites "
            f"{block.distribution or 'no letter'}",
            f"write `distribution: {stated}` in the block" + ", or correct the statement" * bool(block.distribution),
        )


_TARGET_TOLERANCE = 0.2
"""How far a committed target may lie outside the idealized curve's range over its phase."""
_ROUNDING_TOLERANCE = 0.05
"""Rounding that moves a goal by more than this is a planning decision, and no longer a convenience."""
_LEAST_PUBLISHED_DEGRADATION = 0.2
"""Dickinson, Freeman, Simpson and Wilson, Journal of Quality Technology, 2015. We have the figure second-hand."""


def find(solved: SolvedPlan) -> list[Finding]:
    return [finding for rule in _RULES for finding in rule(solved)]


def _demonstration_result(solved: SolvedPlan) -> Iterator[Finding]:
    verdict, test, given, measure = solved.verdict, solved.test, solved.plan.demonstration, solved.measure
    if not (verdict and test and given):
        return
    if not verdict.passed:
        yield Finding.warning(
            "demonstration-failed",
            "demonstration.result",
            verdict_phrase(measure, given.name, verdict),
            "plan corrective actions and another demonstration; `relgrowth replan` writes the new baseline",
        )
    elif test.passes_off_plan(verdict):
        yield Finding.warning(
            "result-off-plan",
            "demonstration.result.time",
            test.off_plan_phrase(given.name, verdict),
            "confirm with the evaluator that the length was settled without regard to the failures",
        )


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
    _demonstration_result,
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
    test_rates,
    short_program,
    unverified_fixes,
    weak_subsystems,
    marking_findings,
    _idle_overrides,
    _no_rationale,
)
