"""Sizing a fixed-length demonstration with no plan."""

import math
from dataclasses import dataclass
from typing import Literal

from relgrowth_compile.derive.goals import check_length, least_allowed_failures, size_demonstration
from relgrowth_compile.formatting import compare, given, round_toward
from relgrowth_compile.results.measures import Measure, measure_of
from relgrowth_compile.results.record import Points, Record
from relgrowth_compile.spec.demonstration_request import DemonstrationRequest, flag_error, read_request
from relgrowth_compile.spec.diagnostics import ImpossibleError, InputError, Problem
from relgrowth_compile.spec.plan import Demonstration, Requirement

Number = float | str
_NEARBY = 3
"""Options on each side of the chosen count of allowed failures."""
_SAMPLES = 80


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


class DemonstrationSizing(DemonstrationOption):
    """A demonstration, and the tests near it. With a mission time, every MTBF is −mission_time/ln(reliability)."""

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
    """The shortest test that meets the consumer's risk, for each nearby count of allowed failures."""
    operating_characteristic: Points
    """The probability of acceptance against the true MTBF or reliability."""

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
) -> DemonstrationSizing:
    """Size a demonstration of `mtbf`, or of `reliability` for one trial or for `mission_time`.

    It is the shortest test that meets both risks, unless `length` or `max_failures` is given. A value may be text,
    such as `80%`. Raises InputError for a value that cannot be read, or a test that cannot exist.
    """
    request = read_request(locals())
    try:
        return _sizing(request)
    except ImpossibleError as error:
        found = [flag_error(str(item.at[-1]), item.code, item.message, item.mend) for item in error.problems]
        raise InputError(found) from None


@dataclass(frozen=True)
class _Tests:
    """The tests of one requirement. `true` is on the models' scale."""

    measure: Measure
    true: float | None
    desired: float

    def of(self, count: int, length: float | None = None) -> DemonstrationOption:
        """Return the test of this length, or else the shortest that meets the consumer's risk."""
        measure, exact = self.measure, length or float(self.measure.shortest_test(count))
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
            same_count = self.measure.allowed_failures(rounded) == count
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


def _sizing(request: DemonstrationRequest) -> DemonstrationSizing:
    measure, mission = measure_of(request.requirement), request.requirement.mission_time
    true, reliability = request.true_mtbf or request.true_reliability, request.true_reliability
    if mission and true:
        true = -mission / math.log(reliability) if reliability else true
        reliability = reliability or math.exp(-mission / true)
    tests = _Tests(measure, measure.to_scale(true) if true else None, request.acceptance)
    least = least_allowed_failures(measure, tests.true, request.acceptance) if tests.true else None
    chosen = _chosen(request, tests, least)
    counts = range(max(0, chosen.max_failures - _NEARBY), chosen.max_failures + _NEARBY + 1)
    required_rate = measure.failure_rate(measure.to_scale(measure.required))
    sized_by = "_and_".join(name for name in ("length", "max_failures") if getattr(request, name) is not None)
    return DemonstrationSizing(
        **dict(chosen),
        sized_by=sized_by or "risks",  # type: ignore[arg-type]
        requirement=request.requirement,
        required=measure.required,
        true_value=true,
        true_reliability=reliability,
        desired_acceptance=request.acceptance,
        discrimination_ratio=required_rate / measure.failure_rate(tests.true) if tests.true else None,
        shortest=None if least is None else tests.of(least),
        options=tuple(map(tests.of, counts)),
        operating_characteristic=tests.characteristic(chosen),
    )


def _chosen(request: DemonstrationRequest, tests: _Tests, least: int | None) -> DemonstrationOption:
    measure, length, count = tests.measure, request.length, request.max_failures
    if length and count is None:
        test = Demonstration.model_construct(length=length, acceptance_probability=request.acceptance)
        return tests.of(size_demonstration(measure, test).max_failures, length)
    if count is not None:
        if length:
            check_length(measure, ("length",), length, measure.to_scale(measure.required))
        if length and measure.one_shot and count >= length:
            message = f"with {given(count)} allowed in {measure.time(length)}, no system could fail the test"
            raise ImpossibleError(Problem(("max_failures",), "no-test", message, "allow fewer failures"))
        return tests.of(count, length)
    assert tests.true
    true = measure.from_scale(tests.true)
    above = compare(true, measure.required) > 0
    if least is None or not above:
        message = (
            f"the true {measure.metric} of {measure.amount(true, [measure.required])} is "
            f"{'too close to' if above else 'not above'} the requirement of "
            f"{measure.amount(measure.required, [true])}, so no {'practical ' * above}test can tell them apart"
        )
        mend = "give the higher value that the design is expected to have, or give --length for the risks of one test"
        raise ImpossibleError(
            Problem(("true_mtbf" if request.true_mtbf else "true_reliability",), "no-test", message, mend)
        )
    return tests.of(least)
