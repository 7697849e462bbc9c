"""The three answers, in the words and the order that every output uses: as planned, forecast and outlook."""

from typing import NamedTuple, Protocol

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.summary import DemonstrationDesign, Goals
from relgrowth_compile.forecast.forecast import Forecast, ForecastFigures
from relgrowth_compile.forecast.outlook import (
    DEGRADATION_DEVIATION,
    GROWTH_DEVIATION,
    INITIAL_DEVIATION,
    Outlook,
    OutlookFigures,
)
from relgrowth_compile.formatting import capital, given, listed, number, percent, sentence
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Column, Table
from relgrowth_compile.results.verdict import verdict_phrase
from relgrowth_compile.tracking.flag import RED, YELLOW
from relgrowth_compile.tracking.status import TrackingSummary

_DOUBTED = {
    "growth.initial_mtbf": ("{MI}", f"{INITIAL_DEVIATION:.0%}"),
    "growth.initial_reliability": ("{MI}", f"{INITIAL_DEVIATION:.0%}"),
    "growth.fix_effectiveness": ("FEF", f"{GROWTH_DEVIATION:.0%}"),
    "growth.growth_rate": ("the growth rate", f"{GROWTH_DEVIATION:.0%}"),
    "demonstration.degradation": ("degradation", f"{DEGRADATION_DEVIATION:.0%} of the failure rate"),
}
"""Each assumption that the outlook doubts: its name in a sentence, and its default deviation."""


class Answer(NamedTuple):
    name: str
    assumes: str
    """It completes a sentence that begins with the answer's figure."""
    final: float
    acceptance_probability: float | None


class Answered(Protocol):
    """A derived plan, or as much of one as `check` makes."""

    @property
    def goals(self) -> Goals: ...
    @property
    def demonstration(self) -> DemonstrationDesign | None: ...
    @property
    def forecast(self) -> Forecast: ...
    @property
    def outlook(self) -> Outlook: ...


def answers(plan: Answered) -> tuple[Answer, Answer, Answer]:
    goals, test, forecast, outlook = plan.goals, plan.demonstration, plan.forecast, plan.outlook
    planned = "is as fast as the goal requires" if goals.goal_assumed else "follows the planning curve"
    doubted = "allowing that they may be wrong" + ", with the results so far" * bool(outlook.phases)
    return (
        Answer("as planned", f"if growth {planned}", goals.final, test.acceptance_probability if test else None),
        Answer("forecast", "if the stated assumptions are true", forecast.final, forecast.acceptance_probability),
        Answer("outlook", doubted, outlook.final, outlook.acceptance_probability),
    )


def result_sentence(plan: DerivedPlan) -> str:
    """State the demonstration's result, if it has one. That is a fact, which leads, and no fourth answer."""
    test = plan.demonstration
    return sentence(verdict_phrase(plan.measure, test.name, test.result)) if test and test.result else ""


def result_table(plan: DerivedPlan, with_ours: bool = True) -> Table:
    """Set the demonstration's result beside what each answer had been, in the operational environment."""
    measure, test = plan.measure, plan.demonstration
    assert test and test.result
    result, planned, learned = test.result, plan.plan.degradation, plan.outlook.degradation
    rows = [("Result", measure.cell(result.estimate), number(result.failures), "Passed" if result.passed else "Failed")]
    for answer, loss in zip(answers(plan), (planned, planned, planned if learned is None else learned), strict=True):
        scale = measure.to_scale(answer.final) * (1 - loss)
        expected = number(result.time * measure.failure_rate(scale), places=1)
        rows.append(
            (capital(answer.name), measure.cell(measure.from_scale(scale)), expected, answer_figure(measure, answer))
        )
    columns = [Column("Source"), Column(f"Operational {measure.metric}", True, measure.level_unit)]
    columns += [Column("Failures", True), Column("Acceptance", True)]
    return Table(columns, rows if with_ours else rows[:2], chosen=[0])


def answer_figure(measure: Measure, answer: Answer | ForecastFigures | OutlookFigures) -> str:
    """Write the probability of acceptance or, without a demonstration, the final MTBF."""
    probability = answer.acceptance_probability
    return measure.amount(answer.final) if probability is None else percent(probability)


def goal_phrase(measure: Measure, goals: Goals) -> str:
    """Say how a plan stands to its goal. One that was solved to end there requires that growth, and proves nothing."""
    if goals.goal_assumed:
        return f"requires growth from {measure.level(goals.initial)} to {measure.amount(goals.development_goal)}"
    return (
        "meets its goal" if goals.goal_met else "cannot reach its goal" if goals.above_potential else "misses its goal"
    )


def basis_phrase(forecast: Forecast) -> str:
    if forecast.rate is None:
        return "at historical growth rates"
    name = "discovery β" if MODELS[forecast.model].has_modes else "growth rate"
    return f"at the given {MODELS[forecast.model].title} {name} of {given(forecast.rate)}"


def basis_sentence(forecast: Forecast) -> str:
    if forecast.rate is not None:
        return f"The forecast is what this schedule delivers {basis_phrase(forecast)}."
    return (
        "The forecast is what this schedule delivers at the thirteen development growth rates of RADC-TR-84-20, which "
        "are old and come from programs that chose to publish; evidence from a similar system would be better."
    )


def doubt_sentences(measure: Measure, plan: Answered) -> list[str]:
    """Say which defaults the outlook used, what to measure, and why the outlook is the higher where it is."""
    outlook, found = plan.outlook, []
    if defaults := [measure.phrase("{} ({})".format(*_DOUBTED[path])) for path in outlook.defaults]:
        found.append(
            f"Where the plan gives no range, the outlook uses a default standard deviation: {listed(defaults)}."
        )
    if outlook.measure_first:
        found.append(f"It would help most to measure {measure.phrase(_DOUBTED[outlook.measure_first][0])}.")
    return [*found, *filter(None, [pull_sentence(plan)])]


def pull_sentence(plan: Answered) -> str:
    forecast, outlook = plan.forecast.acceptance_probability, plan.outlook.acceptance_probability
    if forecast is None or outlook is None or not forecast + 0.0005 < outlook or forecast >= 0.5:
        return ""
    if plan.outlook.phases and plan.outlook.final > 1.05 * plan.forecast.final:
        return ""  # The results are what raise it.
    return "The outlook is above the forecast because doubt pulls a low probability toward 50%; that is no gain."


def outlook_sentence(measure: Measure, tracking: TrackingSummary) -> str:
    return f"The outlook counts the results of {measure.time(tracking.through)} of test."


def flag_sentence(tracking: TrackingSummary) -> str:
    """Give the flag's reason, and its false-alarm rate. A derived plan stored by release 1.0.0 has neither."""
    if tracking.false_alarms is None:
        return "It is by the rules of release 1.0.0, which were unsound; compile the plan again."
    tail, alarms = percent(tracking.tail_probability, apart_from=(RED, YELLOW)), tracking.false_alarms
    return (
        f"On plan, the probability of this many failures or more is {tail}. A program exactly on plan would be yellow "
        f"or red {percent(alarms.yellow_or_red, 0)} of the time at this point, and red {percent(alarms.red)}."
    )


class ComparedAnswer(NamedTuple):
    name: str
    assumes: str
    before: str
    same_system: str
    after: str


def compared_answers(
    old: DerivedPlan, new: DerivedPlan, forecast: ForecastFigures | None, outlook: OutlookFigures | None
) -> list[ComparedAnswer]:
    """Set two revisions' answers side by side. `forecast` and `outlook` are the new program's, on the old system."""
    return [
        ComparedAnswer(
            after.name,
            after.assumes,
            answer_figure(old.measure, before),
            answer_figure(new.measure, same) if same else "–",
            answer_figure(new.measure, after),
        )
        for before, same, after in zip(answers(old), (None, forecast, outlook), answers(new), strict=True)
    ]


def answer_title(plan: DerivedPlan) -> str:
    if plan.demonstration is None:
        return f"Final {plan.measure.metric}"
    return "Probability of acceptance" + " before the demonstration" * bool(plan.demonstration.result)
