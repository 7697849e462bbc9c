"""A log's failure modes: when each was first seen, how often it failed, and when it was corrected."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from relgrowth_compile.formatting import TOLERANCE, counted, listed, number
from relgrowth_compile.logs.analysis.estimates import ModeRow
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.failure_log import LOG_KEY, FailureLog, ModeClass, mode_key
from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.diagnostics import InputError, file_error, quoted


class PhaseEnd(NamedTuple):
    name: str
    time: float


class PlannedFixes(NamedTuple):
    """At `time`, corrective actions go in for every BD mode first seen by `fixed_through`."""

    time: float
    fixed_through: float


class Milestones(NamedTuple):
    phase_ends: tuple[PhaseEnd, ...] = ()
    fixes: tuple[PlannedFixes, ...] = ()
    """In order of time."""


_NAMED = 6


@dataclass
class Mode:
    """Its times are total test time."""

    name: str
    mode_class: ModeClass | None
    line: int
    times: list[float]
    """Of its failures, in order. A summary of modes gives only the first, or none."""
    failures: int
    fef: float | None = None
    """As the log gives it."""
    fix_time: float = math.inf
    fixed_by_plan: bool = False

    def fixed_before(self, time: float) -> bool:
        """A corrective action at `time` itself has seen no test, so it is still to be projected."""
        return self.fix_time < time * (1 - TOLERANCE)


@dataclass(frozen=True)
class ModeHistory:
    """The modes in order of discovery."""

    log: FailureLog
    modes: list[Mode]
    planned_fef: float | None = None

    @cached_property
    def classes(self) -> Counter[ModeClass | None]:
        """The failures of each class."""
        counts = Counter(failure.mode_class for failure in self.log.failures)
        for row in self.log.mode_totals:
            counts[row.mode_class] += row.failures
        return counts

    @property
    def classed(self) -> bool:
        return bool(self.classes) and None not in self.classes

    @cached_property
    def correctable(self) -> list[Mode]:
        """Every mode but the A-modes."""
        return [mode for mode in self.modes if mode.mode_class != "A"]

    @cached_property
    def first_times(self) -> Array:
        return np.array([mode.times[0] for mode in self.correctable])

    @property
    def all_named(self) -> bool:
        """Whether every failure outside class A belongs to a named mode."""
        return sum(mode.failures for mode in self.correctable) == self.log.count - self.classes["A"]

    @cached_property
    def delayed(self) -> list[Mode]:
        return [mode for mode in self.modes if mode.mode_class == "BD"]

    @cached_property
    def fixed(self) -> list[Mode]:
        """The BD modes that were corrected before the end of the log."""
        end = self.log.total_time
        return [mode for mode in self.delayed if mode.fixed_before(end)]

    @cached_property
    def first_bc(self) -> int:
        """The index of the first BC failure, or one past the last failure."""
        failures = self.log.failures
        return next((index for index, failure in enumerate(failures) if failure.mode_class == "BC"), len(failures))

    @property
    def fixed_in_test(self) -> bool:
        return bool(self.classes["BC"] or self.fixed)

    @cached_property
    def assumed_fef(self) -> float | None:
        """For a BD mode that has none: the plan's, or else the mean of the others."""
        given = [mode.fef for mode in self.correctable if mode.fef is not None]
        return self.planned_fef or (sum(given) / len(given) if given else None)

    def fef_of(self, mode: Mode) -> float | None:
        return self.assumed_fef if mode.fef is None and mode.mode_class == "BD" else mode.fef


def modes_of(
    history: FailureHistory, planned_fef: float | None = None, planned_fixes: Sequence[PlannedFixes] = ()
) -> ModeHistory:
    """A BD mode to which the log gives no time of correction takes the first planned one that covers it."""
    log = history.log
    found: dict[str, Mode] = {}
    keys: dict[str, str] = {}
    for failure, time in zip(log.failures, history.total_times.tolist(), strict=True):
        if failure.mode:
            key = keys.get(failure.mode) or keys.setdefault(failure.mode, mode_key(failure.mode))
            if key not in found:
                found[key] = Mode(failure.mode, failure.mode_class, failure.line, [], 0)
            found[key].times.append(time)
            found[key].failures += 1
    for row in sorted(log.mode_totals, key=lambda row: row.first_time or 0):
        times = [] if row.first_time is None else [row.first_time]
        found[mode_key(row.mode)] = Mode(row.mode, row.mode_class, row.line, times, row.failures)
    covered = list(accumulate((fixes.fixed_through for fixes in planned_fixes), max))
    for key, mode in found.items():
        mode.fef, mode.fix_time = log.effectiveness.get(key), log.fix_times.get(key, math.inf)
        if mode.mode_class == "BD" and key not in log.fix_times:
            index = bisect_left(covered, mode.times[0] * (1 - TOLERANCE))
            if index < len(covered):
                mode.fix_time, mode.fixed_by_plan = planned_fixes[index].time, True
    return ModeHistory(log, list(found.values()), planned_fef)


def check_effectiveness(modes: ModeHistory) -> list[Finding]:
    """A BD mode that is still to be corrected needs a fef: its own, or the plan's."""
    log, end, findings = modes.log, modes.log.total_time, []
    lacking = [mode for mode in modes.delayed if mode.fef is None]
    if modes.planned_fef is None and (needed := [mode for mode in lacking if not mode.fixed_before(end)]):
        raise _no_fef(log.name, needed)
    if lacking and modes.assumed_fef is not None:
        modes_have = counted(len(lacking), "BD mode has", "BD modes have")
        fef, table = number(modes.assumed_fef), "that actuals.modes names" if modes.planned_fef else "of modes"
        used = f"the plan's {fef}" if modes.planned_fef else f"the mean of the others, {fef},"
        message = f"{modes_have} no fef, so {used} is used: {_names(lacking)}"
        report = Finding.warning if modes.planned_fef else Finding.note
        findings.append(report("fef-assumed", LOG_KEY, message, f"list them in the table {table}"))
    seen = {mode_key(mode.name) for mode in modes.modes}
    if unseen := [key for key in log.effectiveness if key not in seen]:
        modes_have = counted(len(unseen), "mode has", "modes have")
        findings.append(
            Finding.note(
                "mode-unseen",
                "actuals.modes",
                f"{modes_have} a fef but no relevant failure, such as {quoted(unseen[0])}",
            )
        )
    return findings


def _no_fef(file: str, modes: list[Mode]) -> InputError:
    line, names = modes[0].line, _names(modes)
    message = f"row {line}: BD mode {names} has no fix effectiveness"
    if len(modes) > 1:
        message = f"from row {line}, {len(modes):,} BD modes have no fix effectiveness: {names}"
    mend = "give it in a `fef` column or with `--modes FILE`, or leave the classes out with `--column class=none`"
    return file_error(file, "no-fef", message, mend, line)


def _names(modes: list[Mode]) -> str:
    return listed([quoted(mode.name) for mode in modes[:_NAMED]] + ["others"] * (len(modes) > _NAMED))


def mode_rows(modes: ModeHistory) -> tuple[ModeRow, ...]:
    """List the modes, the most failures first."""
    end, count = modes.log.total_time, modes.log.count

    def row(mode: Mode) -> ModeRow:
        fef, delayed, left = modes.fef_of(mode), mode.mode_class == "BD", None
        if delayed and fef is not None:
            exposure = end - fef * max(0.0, end - max(mode.fix_time, mode.times[0]))
            left = (1 - fef) * mode.failures / exposure
        return ModeRow.model_validate(
            {
                "name": mode.name,
                "class": mode.mode_class,
                "failures": mode.failures,
                "share": mode.failures / count,
                "first_time": mode.times[0] if mode.times else None,
                "fef": fef,
                "remaining_intensity": left,
                "fixed_at": mode.fix_time if delayed and mode.fixed_before(end) else None,
            }
        )

    return tuple(map(row, sorted(modes.modes, key=lambda mode: -mode.failures)))
