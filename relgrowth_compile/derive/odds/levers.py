"""The kinds of change that can mend a plan. A kind is one rule in the table at the foot of this file."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from statistics import median_low
from typing import Any, Literal

from relgrowth_compile.derive.goals import start_key
from relgrowth_compile.derive.quantities import show_input
from relgrowth_compile.derive.schedule import Window
from relgrowth_compile.derive.solution import Solution
from relgrowth_compile.formatting import counted, given, given_percent, listed
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.scalars import days

Edits = dict[str, Any]
_MORE = (0.05, 0.2, 0.5, 1.0, 2.0, 4.0, 10.0)
"""Test time is tried up to ten times the plan's total."""
_PHASES_TRIED = 4
"""At each end of a long plan."""
_TEETH = 12


@dataclass(frozen=True)
class Lever:
    """One input, and the values to try for it."""

    start: float
    ladder: Sequence[float]
    """Ever further from the start. Between two rungs, a target is taken to change only once."""
    rounded: Callable[[float], float]
    """Rounds away from the start, to a figure that a person would write."""
    edits: Callable[[float], Edits]
    describe: Callable[[float], str]
    cost: Callable[[float], float] | None = None
    """For choosing between levers of one kind. The default is the distance from the start."""


@dataclass(frozen=True)
class Kind:
    id: str
    title: str
    group: Literal["program", "assumption"]
    levers: Callable[[Solution], Iterator[Lever]]
    targets: tuple[str, ...]
    """The targets that it can bear on."""


def _tried(windows: Sequence[Window]) -> Sequence[Window]:
    return windows if len(windows) <= 2 * _PHASES_TRIED else [*windows[:_PHASES_TRIED], *windows[-_PHASES_TRIED:]]


def _test_time(solution: Solution) -> Iterator[Lever]:
    measure = solution.measure

    def lever(window: Window) -> Lever:
        return Lever(
            window.length,
            [window.length + more * solution.brief.total for more in _MORE],
            lambda value: measure.round_length(value, +1),
            lambda value: {phase_path(window.name, "length"): value},
            lambda value: f"Lengthen {window.name} from {measure.time(window.length)} to {measure.time(value)}",
        )

    return map(lever, reversed(_tried(solution.windows)))


def _usual_lag(solution: Solution) -> float:
    lags = [window.lag for window in solution.windows if window.lag is not None]
    return solution.measure.round_length(median_low(lags), +1) if any(lags) and median_low(lags) else 0.0


def _fresh_names(solution: Solution, stem: str) -> Iterator[str]:
    taken = {window.name for window in solution.windows}
    return (name for index in count(1) if (name := f"{stem} {index}" if index > 1 else stem) not in taken)


def _least_phase(solution: Solution) -> float:
    """Return the shortest phase worth adding: one that expects a failure, and so can verify a fix."""
    return solution.measure.round_length(
        1.05 / solution.measure.failure_rate(max(solution.chain.goal, solution.final)), +1
    )


def _caps(solution: Solution) -> Iterator[Lever]:
    """Add CAPs after phases that have none, the latest first; and then new phases, each with its CAP."""
    measure, lag = solution.measure, _usual_lag(solution)
    bare = [window for window in reversed(solution.windows) if not window.fixes and window.length > lag]
    fixes: Edits = {"cap": True, **({"lag": lag} if lag else {})}

    def on_phases(number: float) -> Edits:
        return {phase_path(window.name, key): value for window in bare[: int(number)] for key, value in fixes.items()}

    def where(number: float) -> str:
        return f"a CAP after {listed([window.name for window in reversed(bare[: int(number)])])}"

    def lever(added: int) -> Lever:
        names = list(zip(range(added), _fresh_names(solution, "Added test"), strict=False))
        least = measure.round_length(_least_phase(solution) + lag, +1)
        return Lever(
            least,
            [least, *(least + more * solution.brief.total / added for more in _MORE)],
            lambda value: measure.round_length(value, +1),
            lambda value: on_phases(len(bare)) | {phase_path(name): {"length": value, **fixes} for _, name in names},
            lambda value: (
                f"Add {where(len(bare)) + ', and ' if bare else ''}{counted(added, 'phase')} of {measure.time(value)}, "
                f"{'each ' * (added > 1)}with a CAP"
            ),
            lambda value: len(bare) + added,
        )

    yield Lever(0, range(1, min(len(bare), 8) + 1), math.ceil, on_phases, lambda number: f"Add {where(number)}")
    wanting = 5 - sum(window.fixes for window in solution.windows) - len(bare)
    yield from map(lever, sorted({1, max(1, wanting)}))


def _verification(solution: Solution) -> Iterator[Lever]:
    measure, name, least = solution.measure, next(_fresh_names(solution, "Verification test")), _least_phase(solution)
    yield Lever(
        least,
        [least],
        lambda value: value,
        lambda value: {phase_path(name): {"length": value}},
        lambda value: f"Add a phase of {measure.time(value)} after the last fixes, to verify them",
    )


def _fix_during_test(solution: Solution) -> Iterator[Lever]:
    pairs = zip(solution.windows, solution.steps, strict=True)
    jumps = [(step.after_fixes - step.at_end, window.name) for window, step in pairs if window.phase.cap]
    names = [name for jump, name in sorted(jumps, reverse=True) if jump > 0][:4]
    yield Lever(
        0,
        range(1, len(names) + 1),
        math.ceil,
        lambda number: {phase_path(name, "fix_during_test"): True for name in names[: int(number)]},
        lambda number: f"Make the fixes of {listed(names[: int(number)])} while the test runs",
    )


def _lags(solution: Solution) -> Iterator[Lever]:
    measure = solution.measure

    def lever(window: Window) -> Lever:
        phase, lag = window.phase, window.lag or 0.0
        if delay := days(phase.fix_delay):
            return Lever(
                delay,
                [delay / 2, 0.0],
                math.floor,
                lambda value: {phase_path(phase.name, "fix_delay"): f"{given(value).replace(',', '')} days"},
                lambda value: (
                    f"Shorten the fix delay of {phase.name} from {phase.fix_delay} to {counted(int(value), 'day')}"
                ),
                lambda value: lag * (1 - value / delay),
            )
        return Lever(
            lag,
            [lag / 2, 0.0],
            lambda value: measure.round_length(value, -1) if value > lag / 1000 else 0.0,
            lambda value: {phase_path(phase.name, "lag"): value},
            lambda value: f"Shorten the lag of {phase.name} from {measure.time(lag)} to {measure.time(value)}",
        )

    return map(lever, _tried([window for window in solution.windows if window.lag]))


def _demonstration_length(solution: Solution) -> Iterator[Lever]:
    """Acceptance is a sawtooth in length, so the rungs are the two ends of each tooth."""
    measure, test = solution.measure, solution.test
    if test is None:
        return

    def lever(direction: int) -> Lever:
        steps = sorted({*range(_TEETH), *(round(_TEETH * 1.25**power) for power in range(40))})
        counts = [test.max_failures + direction * step for step in steps if step <= 10 * test.max_failures + 30]
        rungs = []
        for allowed in (allowed for allowed in counts if allowed >= 0):
            first = measure.round_length(measure.shortest_test(allowed), +1)
            last = measure.round_length(measure.shortest_test(allowed + 1) * (1 - 1e-9), -1)
            rungs += [first, last][::direction]
        return Lever(
            test.length,
            [rung for rung in rungs if (rung - test.length) * direction > 0],
            lambda value: measure.round_length(value, direction),
            lambda value: {"demonstration.length": value},
            lambda value: (
                f"{'Lengthen' if direction > 0 else 'Shorten'} the demonstration from {measure.time(test.length)} to "
                f"{measure.time(value)}, which allows {counted(measure.allowed_failures(value) or 0, 'failure')}"
            ),
        )

    yield from (lever(-1), lever(+1))


def _share(path: str, name: str, start: float | None, direction: int) -> Iterator[Lever]:
    if start is None:
        return
    rungs = [value for step in (0.02, 0.05, 0.1, 0.2, 0.3, 0.5) if 0.01 < (value := start + direction * step) < 0.99]
    yield Lever(
        start,
        [*rungs, *([0.99] if direction > 0 and start < 0.99 else [])],
        lambda value: direction * math.ceil(direction * value * 100 - 1e-9) / 100,
        lambda value: {path: value},
        lambda value: (
            f"{'Raise' if direction > 0 else 'Lower'} {name} from {given_percent(start)} to {given_percent(value)}"
        ),
    )


def _acceptance(solution: Solution) -> Iterator[Lever]:
    wanted = solution.plan.demonstration.acceptance_probability if solution.plan.demonstration else None
    return _share("demonstration.acceptance_probability", "the wanted chance of acceptance", wanted, +1)


def _confidence(solution: Solution) -> Iterator[Lever]:
    return _share("requirement.confidence", "the confidence", solution.measure.confidence, +1)


def _strategy(direction: int) -> Callable[[Solution], Iterator[Lever]]:
    return lambda solution: _share(
        "growth.management_strategy", "the management strategy", solution.chain.strategy, direction
    )


def _effectiveness(direction: int) -> Callable[[Solution], Iterator[Lever]]:
    return lambda solution: _share(
        "growth.fix_effectiveness", "the fix effectiveness", solution.chain.effectiveness, direction
    )


def _initial(solution: Solution) -> Iterator[Lever]:
    measure, chain = solution.measure, solution.chain
    path, start = f"growth.initial_{measure.key}", measure.from_scale(chain.initial)
    replaced: Edits = {f"growth.{start_key(measure, solution.plan.growth)}": None}
    scales = [
        chain.initial + (chain.goal - chain.initial) * share for share in (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99)
    ]
    scales = scales * chain.growth_needed + [max(chain.goal, chain.initial) * times for times in (1.01, 1.2, 1.5, 2)]
    yield Lever(
        start,
        [measure.from_scale(scale) for scale in scales],
        lambda value: measure.round_level(value, +1),
        lambda value: replaced | {path: value},
        lambda value: (
            f"Raise {measure.symbols.initial} from {measure.amount(start)} to {show_input(measure, path, value)}"
        ),
    )


_OUTCOME = ("goal", "producer_risk")
_SHAPE = ("fix_verification", "largest_jump", "mode_concentration")
_RATIOS = ("potential_ratio", "growth_ratio")
KINDS = (
    Kind("test_time", "more test time", "program", _test_time, (*_OUTCOME, *_SHAPE)),
    Kind("cap", "another CAP", "program", _caps, (*_OUTCOME, *_SHAPE, "cap_count")),
    Kind("verification", "a verification phase", "program", _verification, ("fix_verification",)),
    Kind("fix_during_test", "fixes during test", "program", _fix_during_test, ("fix_verification", "largest_jump")),
    Kind("lag", "a shorter lag", "program", _lags, (*_OUTCOME, *_SHAPE)),
    Kind(
        "demonstration_length",
        "another demonstration length",
        "program",
        _demonstration_length,
        (*_OUTCOME, *_RATIOS, "consumer_risk"),
    ),
    Kind("acceptance_probability", "a higher wanted chance of acceptance", "program", _acceptance, ("producer_risk",)),
    Kind("confidence", "a higher confidence", "program", _confidence, ("consumer_risk",)),
    Kind("initial", "a higher initial level", "assumption", _initial, (*_OUTCOME, *_RATIOS, *_SHAPE)),
    Kind(
        "management_strategy",
        "a higher management strategy",
        "assumption",
        _strategy(+1),
        (*_OUTCOME, "potential_ratio"),
    ),
    Kind("management_strategy", "a lower management strategy", "assumption", _strategy(-1), ("management_strategy",)),
    Kind(
        "fix_effectiveness",
        "a higher fix effectiveness",
        "assumption",
        _effectiveness(+1),
        (*_OUTCOME, "potential_ratio"),
    ),
    Kind("fix_effectiveness", "a lower fix effectiveness", "assumption", _effectiveness(-1), ("fix_effectiveness",)),
)
