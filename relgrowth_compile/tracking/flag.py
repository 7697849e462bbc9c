"""The flag: whether the failures so far are consistent with the committed plan, targets included."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from relgrowth_compile.derive.schedule import PhaseRun
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record

Color = Literal["green", "yellow", "red"]
RED, YELLOW = 0.02, 0.10
"""The tail probabilities at or below which the flag takes each color."""


class Count(NamedTuple):
    """The failures seen, and planned, in some amount of test."""

    failures: int
    expected: float
    time: float

    @staticmethod
    def total(counts: Sequence["Count"]) -> "Count":
        return Count(*(sum(column) for column in zip(*counts, strict=True)))


class FalseAlarms(Record):
    """Probabilities for a program that is exactly on plan, at this point in its test."""

    yellow_or_red: float
    red: float
    some_phase_behind: float
    """That at least one phase so far exceeds its threshold."""


def tail_probability(measure: Measure, phases: Sequence[Count]) -> float:
    """Return the least probability, over the windows, of this many failures or more."""
    return min(weight * float(measure.tail(*Count.total(phases[first:]))) for first, weight in _windows(phases).items())


def color_of(tail: float) -> Color:
    return "red" if tail <= RED else "yellow" if tail <= YELLOW else "green"


def false_alarms(measure: Measure, phases: Sequence[Count]) -> FalseAlarms:
    within = (
        1 - float(measure.tail(measure.threshold(phase.expected, phase.time) + 1, phase.expected, phase.time))
        for phase in phases
    )
    return FalseAlarms(
        yellow_or_red=_alarm_rate(measure, phases, YELLOW),
        red=_alarm_rate(measure, phases, RED),
        some_phase_behind=1 - math.prod(within),
    )


def _windows(phases: Sequence[Count]) -> dict[int, int]:
    """Return each window's first phase, with the factor on its probability. The shortest window is first.

    They are the latest phase, the latest phases that hold half of the expected failures, and all test so far. The
    first is doubled, so that it catches a sudden change and adds few false alarms.
    """
    held = np.cumsum([phase.expected for phase in reversed(phases)])
    recent = len(phases) - 1 - int(np.searchsorted(held, held[-1] / 2 * (1 - 1e-12)))
    return {len(phases) - 1: 2} | {recent: 1, 0: 1}


def _alarm_rate(measure: Measure, phases: Sequence[Count], limit: float) -> float:
    """Return the probability that any window reaches its limit. Each holds the one before, so the counts convolve."""
    least, quiet, last = 0, np.ones(1), len(phases)
    for first, weight in _windows(phases).items():
        added, window = Count.total(phases[first:last]), Count.total(phases[first:])
        reach = 20 + 12 * math.sqrt(added.expected)  # No count beyond twelve deviations has any probability.
        counts = np.arange(max(0, int(added.expected - reach)), int(added.expected + reach) + 2)
        each = -np.diff(measure.tail(counts, added.expected, added.time))
        size, least, last = len(quiet) + len(each), least + int(counts[0]), first
        quiet = np.fft.irfft(np.fft.rfft(quiet, size) * np.fft.rfft(each, size), size)
        quiet *= weight * measure.tail(least + np.arange(size), window.expected, window.time) > limit
    return float(np.clip(1 - quiet.sum(), 0, 1))


def planned_counts(solved: SolvedPlan, runs: Iterable[PhaseRun]) -> list[Count]:
    """Return the failures seen in each phase, beside those that a plan commits to for the time run."""
    phases = {scheduled.name: scheduled for scheduled in solved.schedule}
    return [
        Count(run.failures, solved.expected_failures(phases[run.name], phases[run.name].start + run.time), run.time)
        for run in runs
    ]
