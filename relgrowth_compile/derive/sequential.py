"""A sequential demonstration: its table of decisions, and the decision at a point of the test."""

from typing import Literal

import numpy as np

from relgrowth_compile.methods.sequential import Boundaries
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.results.verdict import Verdict


class SequentialStep(Record):
    """The decisions at one count of failures, in total test time."""

    failures: int
    accept_at: float | None
    """Accept on reaching this time with this many failures. Null for the count that always rejects."""
    reject_by: float | None
    """Reject if the failure that makes this count comes at or before this time. Null where it cannot reject."""


class Decision(Record):
    """Where a sequential test stands, if it reached no boundary earlier."""

    time: float
    failures: int
    action: Literal["accept", "reject", "continue"]


class SequentialTest(Record):
    """Wald's test, truncated. Its risks are exact, and are those of `steps` as they stand."""

    steps: tuple[SequentialStep, ...]
    consumer_risk: float
    producer_risk: float
    mean_length_at_requirement: float
    mean_length_at_true_value: float
    longest_length: float
    decision: Decision | None = None
    """Null unless a length and failures are given."""


def sequential_test(test: Boundaries, true: float, decision: Decision | None = None) -> SequentialTest:
    times = zip([*test.accept_at.tolist(), None], [0.0, *test.reject_by.tolist()], strict=True)
    return SequentialTest(
        steps=tuple(
            SequentialStep(failures=count, accept_at=accept, reject_by=reject or None)
            for count, (accept, reject) in enumerate(times)
        ),
        consumer_risk=test.acceptance(test.mtbf),
        producer_risk=1 - test.acceptance(true),
        mean_length_at_requirement=test.mean_length(test.mtbf),
        mean_length_at_true_value=test.mean_length(true),
        longest_length=float(test.accept_at[-1]),
        decision=decision,
    )


def decide(test: Boundaries, time: float, failures: int) -> Decision:
    if failures >= len(test.accept_at) or (failures and time <= test.reject_by[failures - 1]):
        return Decision(time=time, failures=failures, action="reject")
    return Decision(time=time, failures=failures, action="accept" if time >= test.accept_at[failures] else "continue")


def sequential_verdict(measure: Measure, test: Boundaries, decision: Decision) -> Verdict | None:
    """Return None while the test continues: a bound then would invite stopping at a favorable moment."""
    if decision.action == "continue":
        return None
    stopped = test.stopped(decision.time, decision.failures)
    reached = int(np.searchsorted(test.accept_at, decision.time, "right"))
    bound, confidence = stopped.mtbf_for_acceptance(1 - measure.confidence), 1 - stopped.acceptance(test.mtbf)
    allowed = (reached if decision.action == "accept" else min(reached, decision.failures)) - 1
    return Verdict.of(measure, decision.time, decision.failures, None if allowed < 0 else allowed, bound, confidence)
