"""The goals, the demonstration and the assumptions, as the derived plan states them."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from relgrowth_compile.derive.models import ModelFigures
from relgrowth_compile.derive.models.protocol import GrowthModel
from relgrowth_compile.derive.phases import last_day
from relgrowth_compile.derive.schedule import date_after
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare
from relgrowth_compile.results.record import Record
from relgrowth_compile.results.verdict import Verdict
from relgrowth_compile.spec.paths import dig, to_location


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
    result: Verdict | None = None
    """Null until it has been run. The three answers do not count it."""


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
        result=solved.verdict,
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


Origin = Literal["given", "derived", "solved", "default"]
NEED_RATIONALE = (
    "demonstration.degradation",
    "growth.management_strategy",
    "growth.fix_effectiveness",
    "growth.initial_mtbf",
    "growth.initial_reliability",
    "growth.potential_ratio",
    "growth.design_margin",
    "growth.discovery_beta",
    "growth.pm2_beta",
    "growth.growth_rate",
    "growth.goal_mtbf",
    "growth.goal_reliability",
)
"""The inputs that are estimates, so that a reviewer will ask for the evidence."""


class Assumption(Record):
    """One input, or one figure that stands in for an input."""

    path: str
    value: bool | float | str | None
    origin: Origin
    rationale: str | None

    @property
    def needs_rationale(self) -> bool:
        return self.path in NEED_RATIONALE and bool(self.value)


def assumptions_of(solved: SolvedPlan, goals: Goals, models: ModelFigures) -> tuple[Assumption, ...]:
    """List the standard assumptions, and then every other input that has a rationale."""
    plan = solved.plan
    data = plan.data()
    stated = plan.model_dump(exclude_unset=True)
    rows = []
    for path, worked_out, origin in _standard(solved, goals, models):
        at = to_location(path, data)
        value = dig(data, *at)
        if value is not None:
            origin = "default" if dig(stated, *at) is None else "given"
        if value is not None or worked_out is not None:
            rows.append((path, worked_out if value is None else value, origin))
    listed = {path for path, _, _ in rows}
    for path in plan.rationale:
        if path not in listed:
            value = dig(data, *to_location(path, data))
            rows.append((path, value if isinstance(value, bool | int | float | str) else None, "given"))
    return tuple(
        Assumption(path=path, value=value, origin=origin, rationale=plan.rationale.get(path))
        for path, value, origin in rows
    )


def _standard(solved: SolvedPlan, goals: Goals, models: ModelFigures) -> Iterator[tuple[str, float | None, Origin]]:
    key = solved.measure.key
    paths = [f"requirement.{name}" for name in (solved.plan.requirement.key, "mission_time", "confidence")]
    paths += [f"demonstration.{name}" for name in ("length", "acceptance_probability", "degradation")]
    paths += [f"growth.{name}" for name in ("model", "management_strategy", "fix_effectiveness")]
    paths += ["growth.potential_ratio", "growth.design_margin"]
    yield from ((path, None, "given") for path in paths)
    yield f"growth.goal_{key}", goals.development_goal, "derived"
    yield f"growth.initial_{key}", goals.initial, "derived"
    yield "growth.discovery_beta", models.crow_extended.beta, "solved"
    yield "growth.pm2_beta", None, "given"
    yield "growth.growth_rate", models.duane.growth_rate, "solved"
    yield "growth.initial_time", models.duane.initial_time, "default"


def unexplained(solved: SolvedPlan) -> list[str]:
    """Return the given assumptions that have no rationale."""
    plan = solved.plan
    sections = {"growth": plan.growth, "demonstration": plan.demonstration}
    pairs = (path.split(".") for path in NEED_RATIONALE if path not in plan.rationale)
    return [f"{section}.{key}" for section, key in pairs if getattr(sections[section], key, None)]
