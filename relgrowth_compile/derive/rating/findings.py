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
from relgrowth_compile.wording import findings as text

_TARGET_TOLERANCE = 0.2
"""How far a committed target may lie outside the idealized curve's range over its phase."""
_ROUNDING_TOLERANCE = 0.05
_LEAST_PUBLISHED_DEGRADATION = 0.2
"""Dickinson, Freeman, Simpson and Wilson, Journal of Quality Technology, 2015. We have the figure second-hand."""


def find(solved: SolvedPlan) -> list[Finding]:
    return [finding for rule in _RULES for finding in rule(solved)]


def _goal_missed(solved: SolvedPlan) -> Iterator[Finding]:
    if solved.plan.growth.allow_shortfall and not solved.parameters.goal_reachable:
        yield text.SHORTFALL.warning("growth.allow_shortfall", shortfall=shortfall(solved.measure, solved.parameters))
        return
    if solved.goal_met:
        return
    measure, needed = solved.measure, solved.model.test_still_needed()
    final, goal = measure.from_scale(solved.final), measure.from_scale(solved.parameters.goal)
    yield (text.GOAL_NOT_MET if needed else text.GOAL_OUT_OF_REACH).warning(
        "phases",
        final=measure.amount(final, [goal]),
        goal=measure.amount(goal, [final]),
        more=needed and measure.time(measure.round_length(needed, +1)),
    )


def _goal_too_low(solved: SolvedPlan) -> Iterator[Finding]:
    plan, measure, parameters, test = solved.plan, solved.measure, solved.parameters, solved.test
    path = "demonstration" if test else f"requirement.{plan.requirement.key}"
    if plan.growth.goal_mtbf or plan.growth.goal_reliability:
        path = f"growth.goal_{measure.key}"
    goal = measure.amount(measure.from_scale(parameters.goal))
    if compare(parameters.goal, measure.to_scale(measure.required)) <= 0:
        yield (text.GOAL_NOT_ABOVE_REQUIREMENT if test else text.GOAL_WITHOUT_DEMONSTRATION).warning(path, goal=goal)
    elif test and compare(parameters.goal * (1 - plan.degradation), test.goal) < 0:
        needed = measure.round_metric(measure.from_scale(test.goal / (1 - plan.degradation)), +1)
        yield text.GOAL_BELOW_DEMONSTRATION.warning(path, goal=goal, needed=measure.amount(needed))


def _no_degradation(solved: SolvedPlan) -> Iterator[Finding]:
    path = "demonstration.degradation"
    if solved.test and not solved.test.degradation:
        explained = path in solved.plan.rationale
        yield text.NO_DEGRADATION_EXPLAINED.note(path) if explained else text.NO_DEGRADATION.warning(path)


def _low_degradation(solved: SolvedPlan) -> Iterator[Finding]:
    plan, path = solved.plan, "demonstration.degradation"
    supported = path in plan.rationale or path in plan.uncertainty.ranges()
    if solved.test and compare(plan.degradation, _LEAST_PUBLISHED_DEGRADATION) < 0 and not supported:
        yield text.LOW_DEGRADATION.note(path, stated=given_percent(plan.degradation))


def _initial_mtbf(solved: SolvedPlan) -> Iterator[Finding]:
    measure, parameters = solved.measure, solved.parameters
    values = {"symbol": measure.symbols.initial, "initial": measure.amount(measure.from_scale(parameters.initial))}
    path, key = f"growth.{start_key(measure, solved.plan.growth)}", f"growth.initial_{measure.key}"
    if not parameters.growth_needed:
        yield text.NO_GROWTH_NEEDED.note(path, **values)
    elif parameters.initial_bound is not None and key in solved.plan.rationale:
        yield text.DERIVED_INITIAL_EXPLAINED.note(path, **values)
    elif parameters.initial_bound is not None:
        yield text.DERIVED_INITIAL.warning(path, key=key, **values)


def _coarse_rounding(solved: SolvedPlan) -> Iterator[Finding]:
    goals, test = solved.parameters, solved.test
    pairs = ((goals.demonstration_goal, test.goal if test else None), (goals.initial, goals.initial_bound))
    shift = max((rounded / exact - 1 for rounded, exact in pairs if rounded and exact), default=0.0)
    if shift > _ROUNDING_TOLERANCE:
        yield text.COARSE_ROUNDING.warning("growth.round_up", unit=solved.measure.unit, shift=percent(shift, 0))


def _cumulative_lengths(solved: SolvedPlan) -> Iterator[Finding]:
    lengths = [phase.length or 0.0 for phase in solved.plan.phases]
    if len(lengths) >= 3 and "phases" not in solved.plan.rationale and all(0 < a < b for a, b in pairwise(lengths)):
        own = listed([number(b - a) for a, b in pairwise([0.0, *lengths])][:8] + ["so on"] * (len(lengths) > 8))
        yield text.CUMULATIVE_LENGTHS.warning(phase_path(solved.schedule[-1].name, "length"), lengths=own)


def _lags(solved: SolvedPlan) -> Iterator[Finding]:
    time = solved.measure.time
    for scheduled in solved.schedule:
        phase = scheduled.phase
        path = phase_path(phase.name, "fix_delay" if phase.fix_delay else "lag")
        if scheduled.lag is not None and compare(scheduled.lag, scheduled.length) >= 0:
            held = scheduled.fixed_through == scheduled.fixed_before
            yield (text.LAG_LEAVES_NOTHING if held else text.LAG_COVERS_PHASE).warning(
                path, lag=time(scheduled.lag), length=time(scheduled.length), phase=phase.name
            )
        if phase.fix_delay and phase.cap and not phase.cap.duration:
            yield text.CAP_WITHOUT_DURATION.warning(path, phase=phase.name)


def _overlaps(solved: SolvedPlan) -> Iterator[Finding]:
    for before, scheduled in pairwise(solved.schedule):
        if scheduled.dates.overlaps:
            yield text.PHASES_OVERLAP.warning(
                phase_path(scheduled.name, "start"),
                phase=scheduled.name,
                earlier=before.cap_name or before.name,
                day=day(before.dates.cap_end),
            )


def _short_phases(solved: SolvedPlan) -> Iterator[Finding]:
    for scheduled in solved.schedule:
        expected = solved.expected_failures(scheduled, scheduled.end)
        if compare(expected, 1) < 0:
            yield text.PHASE_TOO_SHORT.warning(
                phase_path(scheduled.name, "length"), phase=scheduled.name, expected=number(expected, 2, apart_from=[1])
            )


def _stray_targets(solved: SolvedPlan) -> Iterator[Finding]:
    measure = solved.measure
    for scheduled, step in zip(solved.schedule, solved.steps, strict=True):
        if not (stated := scheduled.phase.target):
            continue
        target, low, high = measure.to_scale(stated), step.at_start, solved.model.idealized(scheduled.end)
        if not low * (1 - _TARGET_TOLERANCE) <= target <= high * (1 + _TARGET_TOLERANCE):
            yield text.TARGET_STRAYS.warning(
                phase_path(scheduled.name, "target"),
                target=measure.amount(stated),
                phase=scheduled.name,
                side="below" if target < low else "above",
                low=measure.level(measure.from_scale(low)),
                high=measure.amount(measure.from_scale(high)),
            )


def _model_remarks(solved: SolvedPlan) -> Iterator[Finding]:
    for name, fit in solved.fits.items():
        if isinstance(fit, Problem):
            yield text.NOT_FITTED.note(
                str(fit.at[0]),
                name=name.replace("_", "-"),
                model=MODELS[name].title,
                cause=fit.message,
                advice=fit.mend,
            )
        elif fit is not None:
            yield from fit.remarks(governs=fit is solved.model)


def _idle_overrides(solved: SolvedPlan) -> Iterator[Finding]:
    for name, override in solved.plan.risk:
        if override and RISK_RULES[name].value(solved) is None:
            yield text.OVERRIDE_UNUSED.note(f"risk.{name}", row=name)


def _no_rationale(solved: SolvedPlan) -> Iterator[Finding]:
    if paths := unexplained(solved):
        count = counted(len(paths), "assumption has", "assumptions have")
        yield text.NO_RATIONALE.note("rationale", count=count, paths=listed(paths))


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
