"""A demonstration that was sized with no plan, in words and on the terminal."""

from collections.abc import Iterator

from relgrowth_compile.derive.demonstrate import DemonstrationOption, DemonstrationSizing
from relgrowth_compile.formatting import capital, counted, given, given_percent, number, percent
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.table import Table
from relgrowth_compile.terms import LABELS, RISK_ROWS

CONSUMER, PRODUCER = RISK_ROWS["consumer_risk"][0], RISK_ROWS["producer_risk"][0]
OPTIONS_TITLE = "The shortest test for each count of allowed failures"


def length_phrase(sizing: DemonstrationSizing, test: DemonstrationOption) -> str:
    allowed = counted(test.max_failures, "failure") if test.max_failures else "no failures"
    return f"{sizing.measure.in_units(given(test.rounded_length))}, with {allowed} allowed"


def conclusion(sizing: DemonstrationSizing) -> str:
    test = length_phrase(sizing, sizing)
    if sizing.sized_by == "risks":
        return f"The shortest test that meets both risks is {test}."
    verdict = {
        (True, True): "meets both risks",
        (True, None): "meets the consumer’s risk",
        (True, False): "meets the consumer’s risk but not the producer’s",
        (False, True): "meets the producer’s risk but not the consumer’s",
        (False, None): "does not meet the consumer’s risk",
        (False, False): "meets neither risk",
    }[sizing.meets_consumer_risk, sizing.meets_producer_risk]
    shortest = length_phrase(sizing, sizing.shortest or sizing)
    return f"A test of {test}, {verdict}." + f" The shortest that meets both is {shortest}." * (shortest != test)


def consumer_risk(sizing: DemonstrationSizing, test: DemonstrationOption) -> str:
    limit = [] if test.meets_consumer_risk else [1 - sizing.requirement.confidence]
    return percent(test.consumer_risk, apart_from=limit)


def producer_risk(sizing: DemonstrationSizing, test: DemonstrationOption) -> str:
    return percent(test.producer_risk, apart_from=[] if test.meets_producer_risk else [1 - sizing.desired_acceptance])


def facts(sizing: DemonstrationSizing) -> Iterator[tuple[str, str, str]]:
    """Yield each figure's name, its value and its meaning."""
    measure, stated, names = sizing.measure, sizing.requirement, sizing.measure.symbols

    def mission(reliability: float | None) -> str:
        if not (reliability and stated.mission_time):
            return ""
        return f"a reliability of {number(reliability, apart_from=[1])} over {measure.time(stated.mission_time)}"

    yield measure.phrase(LABELS["goals.requirement"]), measure.amount(sizing.required), mission(stated.reliability)
    if sizing.true_value:
        ratio = f"discrimination ratio {number(sizing.discrimination_ratio, 3, apart_from=[1])}"
        meaning = "; ".join(filter(None, (mission(sizing.true_reliability), ratio)))
        yield f"True {measure.metric}", measure.amount(sizing.true_value, [sizing.required]), meaning
    limit = f"the limit is {given_percent(1 - stated.confidence)}"
    yield CONSUMER, consumer_risk(sizing, sizing), f"of accepting a system that is only at {names.requirement}; {limit}"
    if sizing.true_value:
        limit = f"the limit is {given_percent(1 - sizing.desired_acceptance)}"
        yield PRODUCER, producer_risk(sizing, sizing), f"of rejecting a system at the true {measure.metric}; {limit}"
    yield (
        measure.phrase(LABELS["goals.demonstration_goal"]),
        measure.amount(sizing.demonstration_goal),
        f"the {measure.metric} whose probability of acceptance is {given_percent(sizing.desired_acceptance)}",
    )


def option_table(sizing: DemonstrationSizing) -> Table:
    """Return the nearby options. Without a true value, the last two columns are empty."""
    measure, judged = sizing.measure, sizing.true_value is not None
    header = ("Failures", capital(measure.unit), measure.symbols.demonstration_goal, CONSUMER, PRODUCER * judged, "")
    rows = (
        (
            number(test.max_failures),
            given(test.rounded_length),
            measure.cell(test.demonstration_goal),
            consumer_risk(sizing, test),
            producer_risk(sizing, test) * judged,
            "meets both risks" * bool(test.meets_producer_risk),
        )
        for test in sizing.options
    )
    chosen = [index for index, test in enumerate(sizing.options) if test.length == sizing.length]
    return Table.of(header, rows, range(5), chosen=chosen)


def assumption(sizing: DemonstrationSizing) -> str:
    if sizing.measure.one_shot:
        return "The figures assume independent trials of one configuration (binomial)."
    return "The figures assume a constant failure rate (Poisson). The length is the total over all units under test."


def sizing_text(sizing: DemonstrationSizing, color: bool = False) -> str:
    screen = Screen(color)
    screen.paragraph(conclusion(sizing), "bold")
    screen.gap()
    screen.table(Table.of([""] * 3, facts(sizing)))
    screen.heading(OPTIONS_TITLE)
    screen.table(option_table(sizing))
    screen.gap()
    screen.paragraph(assumption(sizing))
    return screen.text()
