"""Changes to the program: its test time, its CAPs, its lags and its demonstration."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from statistics import median_low

from relgrowth_compile.derive.solving.goals import start_key
from relgrowth_compile.derive.solving.schedule import ScheduledPhase
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.forecast.options.adjustment import Adjustment, Edits, holding_initial
from relgrowth_compile.formatting import counted, given, listed
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.scalars import days

_MORE = (0.05, 0.2, 0.5, 1.0, 2.0, 4.0, 10.0)
"""Test time is tried up to ten times the plan's total."""
_PHASES_TRIED = 4
"""At each end of a long plan."""
_TEETH = 3


def _open_phases(solved: SolvedPlan) -> Sequence[ScheduledPhase]:
    return solved.schedule[solved.completed :]


def _tried(phases: Sequence[ScheduledPhase]) -> Sequence[ScheduledPhase]:
    return phases if len(phases) <= 2 * _PHASES_TRIED else [*phases[:_PHASES_TRIED], *phases[-_PHASES_TRIED:]]


def _on_same_system(solved: SolvedPlan, more_test: Adjustment) -> Adjustment:
    """Hold an MI that is solved from the schedule."""
    from_schedule = start_key(solved.measure, solved.plan.growth) == "growth_rate"
    return holding_initial(solved, more_test) if from_schedule else more_test


def more_test_time(solved: SolvedPlan) -> Iterator[Adjustment]:
    measure = solved.measure

    def adjustment(scheduled: ScheduledPhase) -> Adjustment:
        return Adjustment(
            scheduled.length,
            [scheduled.length + more * solved.inputs.total for more in _MORE],
            lambda value: measure.round_length(value, +1),
            lambda value: {phase_path(scheduled.name, "length"): value},
            lambda value: f"Lengthen {scheduled.name} from {measure.time(scheduled.length)} to {measure.time(value)}",
        )

    return (_on_same_system(solved, adjustment(scheduled)) for scheduled in reversed(_tried(_open_phases(solved))))


def _usual_lag(solved: SolvedPlan) -> float:
    lags = [scheduled.lag for scheduled in solved.schedule if scheduled.lag is not None]
    return solved.measure.round_length(median_low(lags), +1) if any(lags) and median_low(lags) else 0.0


def _fresh_names(solved: SolvedPlan, stem: str) -> Iterator[str]:
    taken = {scheduled.name for scheduled in solved.schedule}
    return (name for index in count(1) if (name := f"{stem} {index}" if index > 1 else stem) not in taken)


def _least_phase(solved: SolvedPlan) -> float:
    """Return the shortest phase worth adding: one that expects a failure, and so can verify a fix."""
    return solved.measure.round_length(
        1.05 / solved.measure.failure_rate(max(solved.parameters.goal, solved.final)), +1
    )


def more_caps(solved: SolvedPlan) -> Iterator[Adjustment]:
    """Add CAPs after phases that have none, the latest first; and then new phases, each with its CAP."""
    measure, lag = solved.measure, _usual_lag(solved)
    bare = [scheduled for scheduled in reversed(_open_phases(solved)) if not scheduled.fixes and scheduled.length > lag]
    fixes: Edits = {"cap": True, **({"lag": lag} if lag else {})}

    def on_phases(number: float) -> Edits:
        return {
            phase_path(scheduled.name, key): value for scheduled in bare[: int(number)] for key, value in fixes.items()
        }

    def where(number: float) -> str:
        return f"a CAP after {listed([scheduled.name for scheduled in reversed(bare[: int(number)])])}"

    def adjustment(added: int) -> Adjustment:
        names = list(zip(range(added), _fresh_names(solved, "Added test"), strict=False))
        least = measure.round_length(_least_phase(solved) + lag, +1)
        return Adjustment(
            least,
            [least, *(least + more * solved.inputs.total / added for more in _MORE)],
            lambda value: measure.round_length(value, +1),
            lambda value: on_phases(len(bare)) | {phase_path(name): {"length": value, **fixes} for _, name in names},
            lambda value: (
                f"Add {where(len(bare)) + ', and ' if bare else ''}{counted(added, 'phase')} of {measure.time(value)}, "
                f"{'each ' * (added > 1)}with a CAP"
            ),
            lambda value: len(bare) + added,
        )

    yield Adjustment(0, range(1, min(len(bare), 8) + 1), math.ceil, on_phases, lambda number: f"Add {where(number)}")
    wanting = 5 - sum(scheduled.fixes for scheduled in solved.schedule) - len(bare)
    yield from (_on_same_system(solved, adjustment(added)) for added in sorted({1, max(1, wanting)}))


def verification_phase(solved: SolvedPlan) -> Iterator[Adjustment]:
    measure, name, least = solved.measure, next(_fresh_names(solved, "Verification test")), _least_phase(solved)
    yield Adjustment(
        least,
        [least],
        lambda value: value,
        lambda value: {phase_path(name): {"length": value}},
        lambda value: f"Add a phase of {measure.time(value)} after the last corrective actions, to verify them",
    )


def fixes_during_test(solved: SolvedPlan) -> Iterator[Adjustment]:
    pairs = zip(solved.schedule, solved.steps, strict=True)
    jumps = [
        (step.after_fixes - step.at_end, scheduled.name)
        for scheduled, step in pairs
        if scheduled.phase.cap and scheduled in solved.schedule[solved.begun :]
    ]
    names = [name for jump, name in sorted(jumps, reverse=True) if jump > 0][:4]
    yield Adjustment(
        0,
        range(1, len(names) + 1),
        math.ceil,
        lambda number: {phase_path(name, "fix_during_test"): True for name in names[: int(number)]},
        lambda number: f"Make the corrective actions of {listed(names[: int(number)])} during test",
    )


def shorter_lags(solved: SolvedPlan) -> Iterator[Adjustment]:
    measure = solved.measure

    def adjustment(scheduled: ScheduledPhase) -> Adjustment:
        phase, lag = scheduled.phase, scheduled.lag or 0.0
        if delay := days(phase.fix_delay):
            return Adjustment(
                delay,
                [delay / 2, 0.0],
                math.floor,
                lambda value: {phase_path(phase.name, "fix_delay"): f"{given(value).replace(',', '')} days"},
                lambda value: (
                    f"Shorten the fix delay of {phase.name} from {phase.fix_delay} to {counted(int(value), 'day')}"
                ),
                lambda value: lag * (1 - value / delay),
            )
        return Adjustment(
            lag,
            [lag / 2, 0.0],
            lambda value: measure.round_length(value, -1) if value > lag / 1000 else 0.0,
            lambda value: {phase_path(phase.name, "lag"): value},
            lambda value: f"Shorten the lag of {phase.name} from {measure.time(lag)} to {measure.time(value)}",
        )

    begun = solved.schedule[: solved.begun]  # The lag of one that corrects during test has had its effect.
    ahead = [each for each in _open_phases(solved) if each.lag and not (each.phase.fix_during_test and each in begun)]
    return map(adjustment, _tried(ahead))


def demonstration_lengths(solved: SolvedPlan) -> Iterator[Adjustment]:
    """Acceptance is a sawtooth in length. Nearby, try both ends of each tooth; further on, search by count."""
    measure, test = solved.measure, solved.test
    if test is None:
        return

    def shortest(allowed: float) -> float:
        return measure.round_length(measure.shortest_test(int(allowed)), +1)

    def describe(length: float) -> str:
        return (
            f"{'Lengthen' if length > test.length else 'Shorten'} the demonstration from {measure.time(test.length)} "
            f"to {measure.time(length)}, which allows {counted(measure.allowed_failures(length) or 0, 'failure')}"
        )

    def nearby(direction: int) -> Adjustment:
        rungs = []
        for allowed in range(test.max_failures, max(-1, test.max_failures + direction * _TEETH), direction):
            longest = measure.round_length(measure.shortest_test(allowed + 1) * (1 - 1e-9), -1)
            rungs += [shortest(allowed), longest][::direction]
        return Adjustment(
            test.length,
            [rung for rung in rungs if (rung - test.length) * direction > 0],
            lambda value: measure.round_length(value, direction),
            lambda value: {"demonstration.length": value},
            describe,
        )

    further = Adjustment(
        test.max_failures,
        [(test.max_failures + 3) * multiple for multiple in (2, 4, 10)],
        math.ceil,
        lambda allowed: {"demonstration.length": shortest(allowed)},
        lambda allowed: describe(shortest(allowed)),
        lambda allowed: shortest(allowed) - test.length,
    )
    derived = solved.parameters.initial_bound is not None
    yield holding_initial(solved, nearby(-1)) if derived and solved.runs else nearby(-1)
    for longer in (nearby(+1), further):
        yield holding_initial(solved, longer) if derived else longer
