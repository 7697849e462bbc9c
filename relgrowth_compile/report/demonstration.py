"""A demonstration that was sized or judged with no plan, in words and on the terminal."""

from collections.abc import Iterable, Iterator

from relgrowth_compile.derive.demonstrate import CONFLICT, Credit, DemonstrationOption, DemonstrationSizing
from relgrowth_compile.formatting import capital, compare, counted, given, given_percent, number, percent, sentence
from relgrowth_compile.report.screen import Screen
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.sequential import SequentialTest
from relgrowth_compile.results.table import Table
from relgrowth_compile.results.verdict import Verdict, observed, verdict_phrase
from relgrowth_compile.spec.diagnostics import Diagnostic
from relgrowth_compile.terms import LABELS, RISK_ROWS

CONSUMER, PRODUCER = RISK_ROWS["consumer_risk"][0], RISK_ROWS["producer_risk"][0]
OPTIONS_TITLE = "The shortest test for each count of allowed failures"
AGREE_FIRST = "needs the evaluator’s agreement before the test"
Fact = tuple[str, str, str]
"""A figure's name, its value and its meaning."""


def sizing_text(sizing: DemonstrationSizing, color: bool = False) -> str:
    screen = Screen(color)
    if sizing.sequential:
        _write_sequential(screen, sizing, sizing.sequential)
    elif sizing.credit:
        _write_credited(screen, sizing, sizing.credit)
    else:
        _open(screen, sizing, _fixed_conclusion(sizing), _risk_facts(sizing))
    if not (sizing.sequential or sizing.result):
        screen.heading(OPTIONS_TITLE + ", with the credit" * bool(sizing.credit))
        screen.table(_option_table(sizing))
    screen.gap()
    screen.paragraph(" ".join(_assumptions(sizing)))
    return screen.text()


def _open(screen: Screen, sizing: DemonstrationSizing, conclusion: str, facts: Iterable[Fact]) -> None:
    """Lead with the result where there is one, and otherwise with the test."""
    measure, result = sizing.measure, sizing.result
    if result and not sizing.sequential:
        conclusion = sentence(
            verdict_phrase(measure, "with the credit, the test" if sizing.credit else "the test", result)
        )
        if result.passed != (compare(result.lower_bound, measure.required) >= 0):
            conclusion += " The verdict is by the given count of allowed failures, and the bound does not support it."
        if sizing.credit and sizing.credit.conflict:
            conclusion += " The result conflicts with the credit, so rely on the verdict with no credit, below."
    elif result and not result.passed and compare(result.lower_bound, measure.required) >= 0:
        conclusion += " The table decides, although the bound meets the requirement."
    screen.paragraph(conclusion, "bold")
    screen.gap()
    judged = result_facts(measure, result, with_allowed=not sizing.sequential) if result else ()
    screen.table(Table.of([""] * 3, [*_given_facts(sizing), *judged, *facts]))


def _assumptions(sizing: DemonstrationSizing) -> Iterator[str]:
    if sizing.measure.one_shot:
        yield "The figures assume independent trials of one configuration (binomial)."
    else:
        yield "The figures assume a constant failure rate (Poisson). The length is the total over all units under test."
    if sizing.credit:
        yield f"Credit is only for test of the final configuration, and {AGREE_FIRST}."
        yield "Its method, Bayesian assurance, could not be checked against its source."
    if sizing.sequential:
        yield "The test ends at the first boundary that it reaches. Its risks are exact, but its truncation could not"
        yield "be checked against MIL-HDBK-781, and it is none of that handbook’s plans."


def _mission(measure: Measure, reliability: float | None) -> str:
    if reliability is None or not measure.mission_time:
        return ""
    return f"a reliability of {number(reliability, apart_from=[1])} over {measure.time(measure.mission_time)}"


def _given_facts(sizing: DemonstrationSizing) -> Iterator[Fact]:
    measure = sizing.measure
    required = measure.amount(sizing.required)
    yield measure.phrase(LABELS["goals.requirement"]), required, _mission(measure, sizing.requirement.reliability)
    if sizing.true_value:
        ratio = f"discrimination ratio {number(sizing.discrimination_ratio, 3, apart_from=[1])}"
        meaning = "; ".join(filter(None, (_mission(measure, sizing.true_reliability), ratio)))
        yield f"True {measure.metric}", measure.amount(sizing.true_value, [sizing.required]), meaning


def result_facts(measure: Measure, result: Verdict, with_allowed: bool = True) -> Iterator[Fact]:
    confidence, run = given_percent(measure.confidence), measure.in_units(given(result.time))
    if with_allowed:
        yield LABELS["demonstration.max_failures"], number(result.max_failures), f"in {run}"
    basis = "the share of successes" if measure.one_shot else "test time over failures"
    estimate = (
        _mission(measure, result.mission_estimate) or basis if result.failures or measure.one_shot else "no failures"
    )
    yield "Point estimate", measure.amount(result.estimate, [measure.required]), estimate
    bound = "; ".join(filter(None, (f"one-sided, at {confidence}", _mission(measure, result.mission_lower_bound))))
    yield "Lower bound", measure.amount(result.lower_bound, [measure.required]), bound
    # Floating point rounds a near certainty to 0 or 1, which no test gives.
    reached = percent(min(max(result.confidence_reached, 1e-9), 1 - 1e-9), apart_from=[measure.confidence])
    yield "Confidence reached", reached, f"that the {measure.metric} is at least {measure.symbols.requirement}"


def length_phrase(sizing: DemonstrationSizing, test: DemonstrationOption) -> str:
    allowed = counted(test.max_failures, "failure") if test.max_failures else "no failures"
    return f"{sizing.measure.in_units(given(test.rounded_length))}, with {allowed} allowed"


def _fixed_conclusion(sizing: DemonstrationSizing) -> str:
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


def _risk_facts(sizing: DemonstrationSizing) -> Iterator[Fact]:
    measure, names = sizing.measure, sizing.measure.symbols
    if sizing.result and sizing.result.max_failures is None:
        return
    limit = f"the limit is {given_percent(1 - measure.confidence)}"
    yield CONSUMER, consumer_risk(sizing, sizing), f"of accepting a system that is only at {names.requirement}; {limit}"
    if sizing.true_value:
        limit = f"the limit is {given_percent(1 - sizing.desired_acceptance)}"
        yield PRODUCER, producer_risk(sizing, sizing), f"of rejecting a system at the true {measure.metric}; {limit}"
    if not sizing.result:
        yield (
            measure.phrase(LABELS["goals.demonstration_goal"]),
            measure.amount(sizing.demonstration_goal),
            f"the {measure.metric} whose probability of acceptance is {given_percent(sizing.desired_acceptance)}",
        )


def _headings(sizing: DemonstrationSizing) -> tuple[str, ...]:
    measure = sizing.measure
    producer = PRODUCER * (sizing.true_value is not None)
    return "Failures", capital(measure.unit), measure.symbols.demonstration_goal, CONSUMER, producer


def _cells(sizing: DemonstrationSizing, test: DemonstrationOption) -> tuple[str, ...]:
    """Without a true value, the last is empty."""
    return (
        number(test.max_failures),
        given(test.rounded_length),
        sizing.measure.cell(test.demonstration_goal),
        consumer_risk(sizing, test),
        producer_risk(sizing, test) * (sizing.true_value is not None),
    )


def _option_table(sizing: DemonstrationSizing) -> Table:
    met = "meets the producer’s risk" if sizing.credit else "meets both risks"
    rows = ((*_cells(sizing, test), met * bool(test.meets_producer_risk)) for test in sizing.options)
    chosen = [index for index, test in enumerate(sizing.options) if test.length == sizing.length]
    return Table.of((*_headings(sizing), ""), rows, range(5), chosen=chosen)


def _write_credited(screen: Screen, sizing: DemonstrationSizing, credit: Credit) -> None:
    _open(screen, sizing, _credited_conclusion(sizing, credit), _credit_facts(sizing, credit))
    if credit.classical_result:
        screen.gap()
        screen.paragraph(sentence(verdict_phrase(sizing.measure, "with no credit, it", credit.classical_result)))
    if sizing.result and sizing.result.max_failures is None:
        return
    screen.heading("The credited test beside the classical one")
    tests = {"Credited": sizing, "Classical, same length": credit.classical_same_length}
    tests["Classical" + ", same failures" * (sizing.sized_by != "risks")] = credit.classical
    rows = [(name, *_cells(sizing, test)) for name, test in tests.items() if test]
    screen.table(Table.of(("Test", *_headings(sizing)), rows, range(1, 6), chosen=[0], notes=[_price(sizing, credit)]))


def _credited_conclusion(sizing: DemonstrationSizing, credit: Credit) -> str:
    test, confidence = length_phrase(sizing, sizing), given_percent(sizing.measure.confidence)
    required, price = sizing.measure.symbols.requirement, percent(credit.passes_at_requirement)
    passes = f"A system only at {required} passes {price} of the time."
    if sizing.sized_by == "risks":
        return (
            f"With the credit, the shortest test that meets the desired probability of acceptance is {test}. {passes}"
        )
    meets = "meets" if credit.meets_confidence else "does not meet"
    said = f"With the credit, a test of {test}, {meets} the {confidence} confidence"
    if sizing.meets_producer_risk is not None:
        said += f", and {'meets' if sizing.meets_producer_risk else 'exceeds'} the limit on the producer’s risk"
    return f"{said}. {passes}"


def _price(sizing: DemonstrationSizing, credit: Credit) -> str:
    measure, classical = sizing.measure, credit.classical
    difference = measure.time(abs(classical.rounded_length - sizing.rounded_length))
    saved = f"{'saves' if credit.time_saved > 0 else 'adds'} {difference}" if credit.time_saved else "saves no test"
    if credit.time_saved and sizing.sized_by != "risks":
        saved += ", against the classical test that allows as many failures"
    risks = (
        f"{consumer_risk(sizing, sizing)}, where the confidence alone allows {given_percent(1 - measure.confidence)}"
    )
    lead = "The consumer’s risk is" if sizing.meets_consumer_risk else "Its price is a consumer’s risk of"
    return f"The credit {saved}. {lead} {risks}."


def _credit_facts(sizing: DemonstrationSizing, credit: Credit) -> Iterator[Fact]:
    measure, limit = sizing.measure, 1 - sizing.measure.confidence
    under = f"that the {measure.metric} is under {measure.symbols.requirement}"
    yield "Credit", measure.in_units(given(credit.time)), f"of earlier test, with {counted(credit.failures, 'failure')}"
    spread = f"from that test to this one, with a standard deviation of {given_percent(credit.degradation_sd)}"
    yield "Degradation", given_percent(credit.degradation), spread
    alone = "; the credit alone meets the confidence" * (credit.risk_without_test <= limit)
    yield "Risk with no test", percent(credit.risk_without_test, apart_from=[limit]), under + alone
    if credit.predictive_tail is not None:
        agrees = f"the result {'conflicts' if credit.conflict else 'is consistent'} with the credit"
        yield "Predictive tail", _tail(credit), agrees
    else:
        meaning = f"{under}, after {counted(sizing.max_failures, 'failure')}; the limit is {given_percent(limit)}"
        yield (
            "Risk after the test",
            percent(credit.risk_at_max_failures, apart_from=[limit] * (not credit.meets_confidence)),
            meaning,
        )


def warnings_of(sizing: DemonstrationSizing) -> Iterator[Diagnostic]:
    measure, credit, result = sizing.measure, sizing.credit, sizing.result

    def warning(code: str, flag: str, message: str, mend: str) -> Diagnostic:
        return Diagnostic("warning", code, message, mend, flag, 0)

    if credit and credit.too_short_alone:
        message = (
            f"{measure.time(sizing.length)} could not demonstrate the requirement even with no failures, so a pass "
            "would rest mostly on the credit"
        )
        yield warning("credit-dominates", "--credit-time", message, "agree on a longer test, and give it as --length")
    elif credit and credit.meets_confidence and credit.passes_at_requirement > max(0.5, 1 - measure.confidence):
        message = (
            f"a system only at {measure.symbols.requirement} passes more often than not, so a pass would rest mostly "
            "on the credit"
        )
        mend = "review the degradation; or allow fewer failures, with --max-failures"
        yield warning("credit-dominates", "--credit-time", message, mend)
    if credit and credit.conflict and result:
        message = (
            f"the result conflicts with the credit, by which {observed(measure, result.time, result.failures)}"
            f"{f', or {credit.conflict},' * bool(result.failures)} has a probability of {_tail(credit)}"
        )
        mend = "rely on the verdict with no credit, and review the degradation and the configuration that was credited"
        yield warning("credit-conflict", "--failures", message, mend)


def _tail(credit: Credit) -> str:
    return percent(credit.predictive_tail or 1e-9, apart_from=[CONFLICT])


def _write_sequential(screen: Screen, sizing: DemonstrationSizing, test: SequentialTest) -> None:
    measure, names = sizing.measure, sizing.measure.symbols
    _open(screen, sizing, _sequential_conclusion(sizing, test), ())
    screen.heading("The sequential test beside the shortest fixed-length test")
    fixed, most = given(sizing.rounded_length), test.steps[-1].failures - 1
    rows = [
        (f"Mean length at {names.requirement}", number(test.mean_length_at_requirement), fixed),
        (f"Mean length at the true {measure.metric}", number(test.mean_length_at_true_value), fixed),
        ("Longest length", given(test.longest_length), fixed),
        ("Most failures allowed", number(most), number(sizing.max_failures)),
        (CONSUMER, percent(test.consumer_risk), consumer_risk(sizing, sizing)),
        (PRODUCER, percent(test.producer_risk), producer_risk(sizing, sizing)),
    ]
    note = f"Lengths are in {measure.unit}. The fixed-length test is taken to run to its end."
    screen.table(Table.of(("", "Sequential", "Fixed"), rows, (1, 2), notes=[note]))
    screen.heading(f"Decisions, in total {measure.unit} of test")
    steps = [
        (number(step.failures), *("–" if time is None else given(time) for time in (step.reject_by, step.accept_at)))
        for step in test.steps
    ]
    note = (
        "At each failure, reject if the time is at or under that row’s first figure. Otherwise continue, and accept on "
        "reaching its second with no further failure."
    )
    chosen = [test.decision.failures] if test.decision else []
    screen.table(Table.of(("Failures", "Reject by", "Accept at"), steps, range(3), notes=[note], chosen=chosen))


def _sequential_conclusion(sizing: DemonstrationSizing, test: SequentialTest) -> str:
    measure, decision = sizing.measure, test.decision

    def time(value: float | None) -> str:
        return measure.in_units(given(value or 0))

    if decision is None:
        return (
            f"The sequential test takes {measure.time(test.mean_length_at_true_value)} on average at the true "
            f"{measure.metric}, and at most {time(test.longest_length)}. The shortest fixed-length test is "
            f"{length_phrase(sizing, sizing)}."
        )
    lead = f"{capital(decision.action)}, with {observed(measure, decision.time, decision.failures)}."
    step = test.steps[min(decision.failures, len(test.steps) - 1)]
    if decision.action == "accept":
        late = ", and the bound is for that time" * decision.overrun
        return f"{lead} The boundary for that count is {time(step.accept_at)}{late}."
    if decision.overrun:
        return f"{lead} The test had ended earlier, so the bound is the classical one for all of this time."
    if step.accept_at is None:
        return f"{lead} The test ends at failure {number(step.failures)}, or at {time(test.longest_length)}."
    if decision.action == "reject":
        return f"{lead} The boundary for that count is {time(step.reject_by)}."
    fatal = test.steps[step.failures + 1].reject_by
    ends = f" It fails if the next failure comes by {time(fatal)}." if fatal and fatal > decision.time else ""
    return f"{lead} The system passes at {time(step.accept_at)} if it has no further failure.{ends}"
