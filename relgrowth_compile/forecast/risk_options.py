"""The kinds of change that can reduce a plan's risk. A kind is one rule in the table at the foot of this file."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from statistics import median_low
from typing import Any, Literal

from relgrowth_compile.derive.goals import start_key
from relgrowth_compile.derive.schedule import ScheduledPhase
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import counted, given, given_percent, listed, round_toward
from relgrowth_compile.results.quantities import show_input
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.scalars import days

Edits = dict[str, Any]


@dataclass(frozen=True)
class Adjustment:
    """One input, and the values to try for it."""

    start: float
    ladder: Sequence[float]
    """Ever further from the start. Between two rungs, a target is taken to change only once."""
    rounded: Callable[[float], float]
    """Rounds away from the start, to a figure that a person would write."""
    edits: Callable[[float], Edits]
    describe: Callable[[float], str]
    cost: Callable[[float], float] | None = None
    """For choosing between adjustments of one kind. The default is the distance from the start."""


def initial_given(solved: SolvedPlan, value: float) -> Edits:
    """Return the edits that state MI, in place of any key that derives it."""
    derived_by = [key for key in ("potential_ratio", "design_margin") if getattr(solved.plan.growth, key)]
    return {**{f"growth.{key}": None for key in derived_by}, f"growth.initial_{solved.measure.key}": value}


def holding_initial(solved: SolvedPlan, adjustment: Adjustment) -> Adjustment:
    """Keep a derived MI where it is. An easier program would otherwise lower it, and so give its own gain away."""
    measure = solved.measure
    initial = round_toward(measure.from_scale(solved.parameters.initial), +1, 7)
    return replace(
        adjustment,
        edits=lambda value: adjustment.edits(value) | initial_given(solved, initial),
        describe=lambda value: (
            f"{adjustment.describe(value)}, and hold {measure.symbols.initial} at {measure.amount(initial)}"
        ),
    )


_MORE = (0.05, 0.2, 0.5, 1.0, 2.0, 4.0, 10.0)
"""Test time is tried up to ten times the plan's total."""
_PHASES_TRIED = 4
"""At each end of a long plan."""
_TEETH = 3
"""Counts of allowed failures to try on each side of the plan's."""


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


def _share(path: str, name: str, start: float | None) -> Iterator[Adjustment]:
    if start is None:
        return
    rungs = [value for step in (0.02, 0.05, 0.1, 0.2, 0.3, 0.5) if (value := start + step) < 0.99]
    yield Adjustment(
        start,
        [*rungs, *([0.99] if start < 0.99 else [])],
        lambda value: math.ceil(value * 100 - 1e-9) / 100,
        lambda value: {path: value},
        lambda value: f"Raise {name} from {given_percent(start)} to {given_percent(value)}",
    )


def higher_acceptance(solved: SolvedPlan) -> Iterator[Adjustment]:
    desired = solved.plan.demonstration.acceptance_probability if solved.plan.demonstration else None
    return _share("demonstration.acceptance_probability", "the desired probability of acceptance", desired)


def higher_strategy(solved: SolvedPlan) -> Iterator[Adjustment]:
    return _share("growth.management_strategy", "the management strategy", solved.parameters.strategy)


def higher_effectiveness(solved: SolvedPlan) -> Iterator[Adjustment]:
    return _share("growth.fix_effectiveness", "the fix effectiveness factor", solved.parameters.effectiveness)


def higher_initial(solved: SolvedPlan) -> Iterator[Adjustment]:
    measure, parameters = solved.measure, solved.parameters
    path, start = f"growth.initial_{measure.key}", measure.from_scale(parameters.initial)
    scales = [
        parameters.initial + (parameters.goal - parameters.initial) * share
        for share in (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)
    ]
    scales = scales * parameters.growth_needed + [
        max(parameters.goal, parameters.initial) * times for times in (1.01, 1.2, 1.5, 2)
    ]
    yield Adjustment(
        start,
        [measure.from_scale(scale) for scale in scales],
        lambda value: measure.round_metric(value, +1),
        lambda value: initial_given(solved, value),
        lambda value: (
            f"Raise {measure.symbols.initial} from {measure.amount(start)} to {show_input(measure, path, value)}"
        ),
    )


@dataclass(frozen=True)
class OptionKind:
    id: str
    title: str
    group: Literal["program", "assumption"]
    adjustments: Callable[[SolvedPlan], Iterator[Adjustment]]
    targets: tuple[str, ...]
    """The targets that it can bear on."""

    @property
    def priced(self) -> bool:
        """Whether `costs` prices it. Those have no price for quicker corrective actions, or for a better design."""
        return self.group == "program" and self.id not in ("lag", "fix_during_test")


_RESULT = ("forecast", "outlook", "goal", "producer_risk")
_SHAPE = ("fix_verification", "largest_jump", "mode_concentration")
_RATIOS = ("potential_ratio", "growth_ratio")
_CEILING = (*_RESULT, "potential_ratio")
OPTION_KINDS = (
    OptionKind("test_time", "more test time", "program", more_test_time, (*_RESULT, *_SHAPE)),
    OptionKind("cap", "another CAP", "program", more_caps, (*_RESULT, *_SHAPE, "cap_count")),
    OptionKind("verification", "a verification phase", "program", verification_phase, ("fix_verification",)),
    OptionKind("fix_during_test", "corrective actions during test", "program", fixes_during_test, _SHAPE[:2]),
    OptionKind("lag", "a shorter lag", "program", shorter_lags, (*_RESULT, *_SHAPE)),
    OptionKind(
        "demonstration_length",
        "another demonstration length",
        "program",
        demonstration_lengths,
        (*_RESULT, *_RATIOS, "consumer_risk"),
    ),
    OptionKind("acceptance_probability", "a higher goal", "assumption", higher_acceptance, ("producer_risk",)),
    OptionKind("initial", "a better initial design", "assumption", higher_initial, (*_RESULT, *_RATIOS, *_SHAPE)),
    OptionKind("management_strategy", "a higher management strategy", "assumption", higher_strategy, _CEILING),
    OptionKind(
        "fix_effectiveness",
        "a higher fix effectiveness factor",
        "assumption",
        higher_effectiveness,
        _CEILING,
    ),
)
"""A lower MS or FEF, or a higher confidence, would bring its own row to low, but each lowers the forecast."""
