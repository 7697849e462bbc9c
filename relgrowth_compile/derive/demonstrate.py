"""Sizing a demonstration with no plan, and judging one that has been run."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from relgrowth_compile.derive.goals import (
    check_length,
    check_result,
    least_allowed_failures,
    too_short,
)
from relgrowth_compile.formatting import compare, given, given_percent, round_toward
from relgrowth_compile.methods.assurance import DEVIATION_SHARE, Prior, has_beta
from relgrowth_compile.methods.sequential import widened
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.record import Points, Record
from relgrowth_compile.results.sequential import SequentialTest, decide, sequential_test, sequential_verdict
from relgrowth_compile.results.verdict import Verdict, judge, observed
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.demonstration_request import DemonstrationRequest, flag_error, read_request
from relgrowth_compile.spec.diagnostics import ImpossibleError, InputError, Problem
from relgrowth_compile.spec.plan import Requirement

Number = float | str
_NEARBY = 3
"""Options on each side of the chosen count of allowed failures."""
_SAMPLES = 80
CONFLICT = 0.05
"""A result conflicts with its credit where a predictive tail is under this."""


class DemonstrationOption(Record):
    """One fixed-length test."""

    length: float
    rounded_length: float
    """The length as it is printed: rounded up, but never so far as to change what the test meets."""
    max_failures: int
    consumer_risk: float
    """The probability of acceptance of a system that is exactly at the requirement."""
    producer_risk: float | None
    """The probability of rejection at the true MTBF or reliability. Null where none is given."""
    acceptance_probability: float | None
    demonstration_goal: float
    """MR+: the true MTBF or reliability that has the desired probability of acceptance."""
    meets_consumer_risk: bool
    meets_producer_risk: bool | None


class Credit(Record):
    """Earlier test of the final configuration, with what it saves and what it costs. The method is unconfirmed."""

    time: float
    failures: int
    degradation: float
    degradation_sd: float
    risk_without_test: float
    """The probability that the MTBF is under MR, by the credit alone."""
    passes_at_requirement: float
    """The probability of acceptance of a system that is exactly at the requirement: the price of the credit."""
    risk_at_max_failures: float
    """The probability that the MTBF is under MR, after a test with all the allowed failures."""
    meets_confidence: bool
    posterior_consumer_risk: float
    """The probability that the MTBF is under MR, given a pass."""
    posterior_producer_risk: float | None
    """The probability that it is over the true value, given a rejection."""
    classical: DemonstrationOption
    """With no credit, the shortest test that meets both risks; or, for a given test, that allows as many failures."""
    classical_same_length: DemonstrationOption | None
    """With no credit, the test of the given length. Null where none is given, or it is too short."""
    too_short_alone: bool
    """Whether a test of this length could not pass without the credit, even with no failures."""
    time_saved: float
    """Against `classical`. It is negative where the earlier test counts against the system."""
    classical_result: Verdict | None
    """The result, with no credit."""
    predictive_tail: float | None
    """The probability, by the credit, of a result this far or further to its side."""
    conflict: Literal["more", "fewer"] | None
    """Where that is under 5%, whether the result has more failures than the credit predicts, or fewer."""


class DemonstrationSizing(DemonstrationOption):
    """A fixed-length demonstration, and the tests near it. With `credit`, each of them takes that credit.

    With a mission time, every MTBF is −mission_time/ln(reliability).
    """

    demonstrate_version: Literal[1] = 1
    sized_by: Literal["risks", "length", "max_failures", "length_and_max_failures"]
    """`risks` is the shortest test that meets both. The others name what was given."""
    requirement: Requirement
    required: float
    """MR, or a one-shot system's required reliability."""
    true_value: float | None
    """In the same measure as `required`."""
    true_reliability: float | None
    """For one trial, or for one mission."""
    desired_acceptance: float
    discrimination_ratio: float | None
    """The true MTBF over MR; for a one-shot system, the required probability of failure over the true one."""
    shortest: DemonstrationOption | None
    """The shortest test that meets both risks. Null without a true value that is clearly above the requirement."""
    options: tuple[DemonstrationOption, ...]
    """The shortest test that meets the confidence, for each nearby count of allowed failures."""
    operating_characteristic: Points
    """The probability of acceptance against the true MTBF or reliability."""
    result: Verdict | None = None
    """Null unless failures are given, and while a sequential test continues."""
    credit: Credit | None = None
    sequential: SequentialTest | None = None
    """The figures above are then those of the shortest fixed-length test with the same limits."""

    @property
    def measure(self) -> Measure:
        return measure_of(self.requirement)


def demonstrate(
    *,
    mtbf: Number | None = None,
    true_mtbf: Number | None = None,
    reliability: Number | None = None,
    true_reliability: Number | None = None,
    mission_time: Number | None = None,
    length: Number | None = None,
    max_failures: int | str | None = None,
    confidence: Number = 0.8,
    acceptance: Number = 0.8,
    unit: str | None = None,
    failures: int | str | None = None,
    credit_time: Number | None = None,
    credit_failures: int | str | None = None,
    degradation: Number | None = None,
    degradation_sd: Number | None = None,
    sequential: bool = False,
) -> DemonstrationSizing:
    """Size a demonstration of `mtbf`, or of `reliability` for one trial or for `mission_time`.

    It is the shortest test that meets both risks, unless `length` or `max_failures` is given. With `length` and
    `failures`, it is judged as well. It may take credit for earlier test, or be `sequential`. A value may be text, such
    as `80%`. Raises InputError for a value that cannot be read, or a test that cannot exist.
    """
    request = read_request(locals())
    try:
        return _sizing(request)
    except ImpossibleError as error:
        found = [flag_error(str(item.at[-1]), item.code, item.message, item.mend) for item in error.problems]
        raise InputError(found) from None


@dataclass(frozen=True)
class _Tests:
    """The fixed-length tests of one requirement, each judged by itself. `true` is on the models' scale."""

    measure: Measure
    true: float | None
    desired: float

    def allowed_failures(self, length: float) -> int | None:
        return self.measure.allowed_failures(length)

    def shortest_test(self, count: int) -> float:
        return float(self.measure.shortest_test(count))

    def verdict(self, time: float, failures: int) -> Verdict:
        return judge(self.measure, time, failures)

    @cached_property
    def least(self) -> int | None:
        """The allowed failures of the shortest test that has the desired probability of acceptance."""
        return least_allowed_failures(self.measure, self.true, self.desired) if self.true else None

    def of(self, count: int, length: float | None = None) -> DemonstrationOption:
        """Return the test of this length, or else the shortest that meets the confidence."""
        measure, exact = self.measure, length or self.shortest_test(count)
        consumer = float(measure.acceptance(count, exact, measure.to_scale(measure.required)))
        accepted = float(measure.acceptance(count, exact, self.true)) if self.true else None
        return DemonstrationOption(
            length=exact,
            rounded_length=length or self._rounded(count, exact),
            max_failures=count,
            consumer_risk=consumer,
            producer_risk=None if accepted is None else 1 - accepted,
            acceptance_probability=accepted,
            demonstration_goal=measure.from_scale(measure.scale_for_acceptance(count, exact, self.desired)),
            meets_consumer_risk=compare(consumer, 1 - measure.confidence) <= 0,
            meets_producer_risk=self._passes(count, exact),
        )

    def _passes(self, count: int, length: float) -> bool | None:
        return bool(self.measure.acceptance(count, length, self.true) >= self.desired - 1e-12) if self.true else None

    def _rounded(self, count: int, length: float) -> float:
        for digits in range(max(4, len(str(int(length)))), 11):
            rounded = round_toward(length, +1, digits)
            same_count = self.allowed_failures(rounded) == count
            if same_count and self._passes(count, rounded) == self._passes(count, length):
                return rounded
        return length

    def characteristic(self, test: DemonstrationOption) -> Points:
        measure, count, length = self.measure, test.max_failures, test.length
        marks = [measure.to_scale(measure.required), measure.scale_for_acceptance(count, length, self.desired)]
        marks += [self.true] if self.true else []
        low, high = (measure.scale_for_acceptance(count, length, probability) for probability in (0.004, 0.99))
        margin = min(1.05, (high / low) ** 0.1)
        low = min(low, min(marks) / margin)
        high = max(high if measure.one_shot else min(high, 2 * max(marks)), max(marks) * margin)
        scales = sorted({*marks, *(low * (high / low) ** (index / _SAMPLES) for index in range(_SAMPLES + 1))})
        return tuple((measure.from_scale(scale), float(measure.acceptance(count, length, scale))) for scale in scales)


@dataclass(frozen=True)
class _CreditedTests(_Tests):
    """The same, each judged together with earlier test."""

    prior: Prior

    def risk(self, failures: int, length: float) -> float:
        return float(self.prior.risk(failures, length, self.measure.required))

    def allowed_failures(self, length: float) -> int | None:
        return self.prior.allowed_failures(length, self.measure.required, self.measure.confidence)

    def shortest_test(self, count: int) -> float:
        return self.prior.shortest_test(count, self.measure.required, self.measure.confidence)

    def verdict(self, time: float, failures: int) -> Verdict:
        bound = self.prior.lower_bound(failures, time, self.measure.confidence)
        return Verdict.of(
            self.measure, time, failures, self.allowed_failures(time), bound, 1 - self.risk(failures, time)
        )

    @cached_property
    def least(self) -> int | None:
        measure = self.measure
        if not self.true or compare(self.true, measure.required) <= 0 or not self.shortest_test(0):
            return None
        return self.prior.least_failures(
            measure.required, measure.confidence, self.true, self.desired, limits.SIZED_FAILURES
        )


def _sizing(request: DemonstrationRequest) -> DemonstrationSizing:
    measure, mission = measure_of(request.requirement), request.requirement.mission_time
    true, reliability = request.true_mtbf or request.true_reliability, request.true_reliability
    if mission and true:
        true = -mission / math.log(reliability) if reliability else true
        reliability = reliability or math.exp(-mission / true)
    if request.length:
        check_result(measure, ("length",), ("failures",), request.length, request.failures or 0)
    classical = _Tests(measure, measure.to_scale(true) if true else None, request.acceptance)
    tests = _credited(request, classical) if request.credit_time else classical
    fixed = replace(request, length=None) if request.sequential else request
    if request.credit_time and true and compare(true, measure.required) <= 0:
        raise _indistinct(request, tests)
    chosen = _chosen(fixed, tests)
    sequential, result = _sequential(request, tests) if request.sequential else (None, _result(request, tests))
    counts = range(max(0, chosen.max_failures - _NEARBY), chosen.max_failures + _NEARBY + 1)
    required_rate = measure.failure_rate(measure.to_scale(measure.required))
    sized_by = "_and_".join(name for name in ("length", "max_failures") if getattr(fixed, name) is not None)
    return DemonstrationSizing(
        **dict(chosen),
        sized_by=sized_by or "risks",  # type: ignore[arg-type]
        requirement=request.requirement,
        required=measure.required,
        true_value=true,
        true_reliability=reliability,
        desired_acceptance=request.acceptance,
        discrimination_ratio=required_rate / measure.failure_rate(tests.true) if tests.true else None,
        shortest=None if tests.least is None else tests.of(tests.least),
        options=tuple(tests.of(count) for count in counts if tests.shortest_test(count)),
        operating_characteristic=tests.characteristic(chosen),
        result=result,
        credit=_credit(request, tests, classical, chosen) if isinstance(tests, _CreditedTests) else None,
        sequential=sequential,
    )


def _chosen(request: DemonstrationRequest, tests: _Tests) -> DemonstrationOption:
    measure, length, count = tests.measure, request.length, request.max_failures
    if length and count is None:
        count = tests.allowed_failures(length)
        if count is None and request.failures is None:
            raise ImpossibleError(too_short(measure, ("length",), length, tests.shortest_test(0)))
        return tests.of(count or 0, length)
    if not length and not tests.shortest_test(count or 0):
        message = (
            f"the credit alone demonstrates {measure.amount(measure.required)} at {given_percent(measure.confidence)} "
            "confidence, so no length of test is determined"
        )
        raise ImpossibleError(
            Problem(("length",), "no-test", message, "give --length, for the failures that it allows")
        )
    if count is None:
        if tests.least is None or compare(measure.from_scale(tests.true or 0), measure.required) <= 0:
            raise _indistinct(request, tests)
        return tests.of(tests.least)
    if length and measure.one_shot and count >= length:
        message = f"with {given(count)} allowed in {measure.time(length)}, no system could fail the test"
        raise ImpossibleError(Problem(("max_failures",), "no-test", message, "allow fewer failures"))
    return tests.of(count, length)


def _indistinct(request: DemonstrationRequest, tests: _Tests) -> ImpossibleError:
    assert tests.true
    measure, true = tests.measure, tests.measure.from_scale(tests.true)
    above = compare(true, measure.required) > 0
    most = limits.SIZED_FAILURES if request.sequential or request.credit_time else limits.FAILURES
    message = (
        f"the true {measure.metric} of {measure.amount(true, [measure.required])} is "
        f"{'too close to' if above else 'not above'} the requirement of {measure.amount(measure.required, [true])}"
    )
    message += f": the test would allow over {most:,} failures" if above else ", so no test can tell them apart"
    mend = "give the higher value that the design is expected to have"
    mend += ", or give --length for the risks of one test" * (
        not request.sequential and (above or not request.credit_time)
    )
    return ImpossibleError(
        Problem(("true_mtbf" if request.true_mtbf else "true_reliability",), "no-test", message, mend)
    )


def _result(request: DemonstrationRequest, tests: _Tests) -> Verdict | None:
    if request.failures is None or request.length is None:
        return None
    verdict, agreed = tests.verdict(request.length, request.failures), request.max_failures
    if agreed is None:
        return verdict
    return verdict.model_copy(update={"max_failures": agreed, "passed": request.failures <= agreed})


def _sequential(request: DemonstrationRequest, tests: _Tests) -> tuple[SequentialTest, Verdict | None]:
    assert tests.true
    measure = tests.measure
    if compare(request.acceptance + measure.confidence, 1) <= 0:
        message = "the two risks add up to 100% or more, which takes no test at all"
        raise ImpossibleError(Problem(("acceptance",), "no-test", message, "raise --acceptance or --confidence"))
    test = widened(measure.required, tests.true, 1 - request.acceptance, 1 - measure.confidence, limits.SIZED_FAILURES)
    if test is None:
        raise _indistinct(request, tests)
    if request.failures is None or request.length is None:
        return sequential_test(test, tests.true), None
    decision, longest = decide(test, request.length, request.failures), float(test.accept_at[-1])
    if (
        decision.action == "reject"
        and decision.time > longest
        and judge(measure, decision.time, decision.failures).passed
    ):
        message = (
            f"the sequential test ends by {measure.in_units(given(longest))}, so "
            f"{observed(measure, decision.time, decision.failures)} does not show how it ended"
        )
        mend = "give the time and the failures at the first boundary reached; or leave out --sequential"
        raise ImpossibleError(Problem(("length",), "no-test", message, mend))
    return sequential_test(test, tests.true, decision), sequential_verdict(measure, test, decision)


def _deviation(request: DemonstrationRequest) -> float:
    return request.degradation * DEVIATION_SHARE if request.degradation_sd is None else request.degradation_sd


def _credited(request: DemonstrationRequest, classical: _Tests) -> _CreditedTests:
    assert request.credit_time
    measure, mean, deviation = classical.measure, request.degradation, _deviation(request)
    if not has_beta(mean, deviation):
        message = (
            f"no Beta distribution has a mean of {given_percent(mean)} and a deviation of {given_percent(deviation)}"
        )
        message += ", which is the default of half the mean" * (request.degradation_sd is None)
        most = round_toward(math.sqrt(mean * (1 - mean)), -1, 3) if mean else 0
        mend = f"give --degradation-sd under {given_percent(most)}" if mean else "give a --degradation above 0"
        raise ImpossibleError(Problem(("degradation_sd",), "range", message, mend))
    check_length(measure, ("credit_time",), request.credit_time, measure.required)
    prior = Prior.of(request.credit_failures, request.credit_time, mean, deviation)
    tests = _CreditedTests(measure, classical.true, classical.desired, prior)
    count = request.max_failures
    if count is None and request.length:
        count = tests.allowed_failures(request.length)
    if (count or 0) > limits.SIZED_FAILURES:
        message = f"with credit, this test would allow over {limits.SIZED_FAILURES:,} failures"
        at = "length" if request.max_failures is None else "max_failures"
        raise ImpossibleError(Problem((at,), "limit", message, f"check each time against the {measure.metric}"))
    return tests


def _credit(
    request: DemonstrationRequest, tests: _CreditedTests, classical: _Tests, test: DemonstrationOption
) -> Credit:
    assert request.credit_time
    measure, count, length = tests.measure, test.max_failures, test.length
    sized = request.length is None and request.max_failures is None
    rival = classical.of(classical.least if sized and classical.least is not None else count)
    in_same_length = classical.allowed_failures(length)
    consumer, producer = tests.prior.posterior_risks(count, length, measure.required, tests.true or measure.required)
    tails = None if request.failures is None else tests.prior.tails(request.failures, length)
    return Credit(
        time=request.credit_time,
        failures=request.credit_failures,
        degradation=request.degradation,
        degradation_sd=_deviation(request),
        risk_without_test=tests.risk(0, 0.0),
        passes_at_requirement=test.consumer_risk,
        risk_at_max_failures=tests.risk(count, length),
        meets_confidence=compare(tests.risk(count, length), 1 - measure.confidence) <= 0,
        posterior_consumer_risk=consumer,
        posterior_producer_risk=producer if tests.true else None,
        classical=rival,
        classical_same_length=classical.of(in_same_length, length)
        if request.length and in_same_length is not None
        else None,
        too_short_alone=in_same_length is None,
        # A given length is seldom the shortest for its count, and that excess is not the credit's doing.
        time_saved=0.0 if request.length and in_same_length == count else rival.length - length,
        classical_result=None if request.failures is None else classical.verdict(length, request.failures),
        predictive_tail=tails and min(tails),
        conflict=None if not tails or min(tails) >= CONFLICT else "fewer" if tails[0] < tails[1] else "more",
    )
