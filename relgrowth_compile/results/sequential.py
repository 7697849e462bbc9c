"""A sequential demonstration: its table of decisions, and the decision at a point of the test."""

from typing import Literal

import numpy as np

from relgrowth_compile.methods.sequential import Boundaries
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.results.verdict import Verdict, judge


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
    overrun: bool
    """Whether the test must have ended before this point."""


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
    def rejects(count: int) -> bool:
        return count >= len(test.accept_at) or bool(count > 0 and time <= test.reject_by[count - 1])

    if rejects(failures):
        overrun = rejects(failures - 1) or bool(time > test.accept_at[-1])
        return Decision(time=time, failures=failures, action="reject", overrun=overrun)
    due = float(test.accept_at[failures])
    return Decision(time=time, failures=failures, action="accept" if time >= due else "continue", overrun=time > due)


def sequential_verdict(measure: Measure, test: Boundaries, decision: Decision) -> Verdict | None:
    """Return None while the test continues: a bound then would invite stopping at a favorable moment."""
    time, failures, accepted = decision.time, decision.failures, decision.action == "accept"
    if decision.action == "continue":
        return None
    if decision.overrun and not accepted:
        # The time at which it ended is unknown, and the stagewise bound would ignore each failure after that.
        whole = judge(measure, time, failures)
        bound, confidence = whole.lower_bound, whole.confidence_reached
    else:
        stopped = test.stopped(time, failures)
        bound, confidence = stopped.mtbf_for_acceptance(1 - measure.confidence), 1 - stopped.acceptance(test.mtbf)
    reached = int(np.searchsorted(test.accept_at, time, "right"))
    allowed = (reached if accepted else min(reached, failures)) - 1
    return Verdict.of(measure, time, failures, None if allowed < 0 else allowed, bound, confidence)
