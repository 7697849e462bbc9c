"""The goals and the demonstration, as the derived plan states them."""

from datetime import date

from relgrowth_compile.derive.solving.calendar import date_after
from relgrowth_compile.derive.solving.models.protocol import GrowthModel
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.derive.tabulating.phases import last_day
from relgrowth_compile.formatting import compare
from relgrowth_compile.results.record import Record


class Goals(Record):
    """The requirement and the goals, in the plan's own measure: MTBF, or reliability."""

    requirement: float
    """MR."""
    demonstration_goal: float | None
    """MR+. Null without a demonstration."""
    development_goal: float
    """MG."""
    initial: float
    """MI."""
    growth_potential: float | None
    """MGP. Null without MS and FEF."""
    final: float
    """Where the governing model ends."""
    final_operational: float
    """The same, after degradation."""
    goal_met: bool
    growth_needed: bool
    test_still_needed: float | None
    """The further effective test time needed to reach MG: 0 if it is met, null if no real amount would do."""
    initial_derived: bool
    """Whether MI is a bound that the design must meet, and not an estimate."""
    unrounded_demonstration_goal: float | None
    unrounded_initial: float
    a_intensity: float | None
    """λA. For a one-shot system the intensities are on the scale −ln R."""
    b_intensity: float | None
    """λB."""
    share_needed: float | None
    """The share of λB that must be found and corrected to reach MG."""
    goal_assumed: bool = False
    """Whether the discovery rate or MI was solved to reach MG, so that `goal_met` holds on any schedule."""
    above_potential: bool = False
    """Whether MG is at or over MGP, so that no amount of test reaches it."""
    at_forecast_rate: bool = False
    """Whether the discovery rate was therefore solved to end at the forecast."""


class DemonstrationDesign(Record):
    """The demonstration."""

    name: str
    length: float
    max_failures: int
    consumer_risk: float
    acceptance_probability: float
    """At the final MTBF, after degradation."""
    producer_risk: float
    acceptance_at_goal: float
    """At MR+."""
    risk_with_one_more: float
    """The consumer's risk if one more failure were allowed."""
    expected_failures: float
    first_day: date | None
    last_day: date | None


class ModelResult(Record):
    """Where one model ends this plan."""

    model: str
    after_fixes: tuple[float, ...]
    """For each phase."""
    final: float
    goal_met: bool
    acceptance_probability: float | None
    widest_gap_phase: str | None
    """The phase after which it is furthest from the governing model. Null where they never differ."""


def goals_of(solved: SolvedPlan) -> Goals:
    plan, parameters, test, measure = solved.plan, solved.parameters, solved.test, solved.measure
    growth, metric = plan.growth, measure.from_scale
    stated_goal = growth.goal_mtbf or growth.goal_reliability or (None if test else measure.required)
    initial = growth.initial_mtbf or growth.initial_reliability or metric(parameters.initial)
    return Goals(
        requirement=measure.required,
        demonstration_goal=metric(parameters.demonstration_goal) if parameters.demonstration_goal else None,
        development_goal=stated_goal or metric(parameters.goal),
        initial=initial,
        growth_potential=metric(parameters.potential) if parameters.potential else None,
        final=metric(solved.final),
        final_operational=metric(solved.final * (1 - plan.degradation)),
        goal_met=solved.goal_met,
        growth_needed=parameters.growth_needed,
        test_still_needed=solved.model.test_still_needed(),
        initial_derived=parameters.initial_bound is not None,
        unrounded_demonstration_goal=metric(test.goal) if test else None,
        unrounded_initial=metric(parameters.initial_bound) if parameters.initial_bound else initial,
        a_intensity=(1 - parameters.strategy) / parameters.initial if parameters.strategy else None,
        b_intensity=parameters.b_intensity,
        share_needed=parameters.share_needed,
        goal_assumed=solved.goal_assumed,
        above_potential=not parameters.goal_reachable,
        at_forecast_rate=solved.at_forecast_rate,
    )


def demonstration_of(solved: SolvedPlan) -> DemonstrationDesign | None:
    given, test, measure = solved.plan.demonstration, solved.test, solved.measure
    if given is None or test is None:
        return None
    acceptance = test.acceptance(solved.final)
    start = given.start or (solved.schedule[-1].dates.cap_end if given.duration else None)
    return DemonstrationDesign(
        name=given.name,
        length=test.length,
        max_failures=test.max_failures,
        consumer_risk=test.consumer_risk,
        acceptance_probability=acceptance,
        producer_risk=1 - acceptance,
        acceptance_at_goal=test.acceptance_at(solved.parameters.demonstration_goal or test.goal),
        risk_with_one_more=float(
            measure.acceptance(test.max_failures + 1, test.length, measure.to_scale(measure.required))
        ),
        expected_failures=test.length * measure.failure_rate(solved.final * (1 - test.degradation)),
        first_day=start,
        last_day=last_day(date_after(start, given.duration), start) if given.duration else None,
    )


def model_result_of(solved: SolvedPlan, name: str, model: GrowthModel) -> ModelResult:
    mtbfs = [model.step(scheduled).after_fixes for scheduled in solved.schedule]
    gaps = [abs(mtbf - step.after_fixes) for mtbf, step in zip(mtbfs, solved.steps, strict=True)]
    return ModelResult(
        model=name,
        after_fixes=tuple(map(solved.measure.from_scale, mtbfs)),
        final=solved.measure.from_scale(mtbfs[-1]),
        goal_met=compare(mtbfs[-1], solved.parameters.goal) >= 0,
        acceptance_probability=solved.test.acceptance(mtbfs[-1]) if solved.test else None,
        widest_gap_phase=solved.schedule[gaps.index(max(gaps))].name if max(gaps) > 1e-6 * solved.final else None,
    )
