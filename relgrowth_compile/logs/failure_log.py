"""What a failure log holds, once it is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple

from pydantic import Field

from relgrowth_compile.formatting import counted, given
from relgrowth_compile.logs.options import Setting
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.actuals import LayoutName
from relgrowth_compile.spec.diagnostics import Diagnostic

Shape = Literal[
    "failure_times",
    "times_between",
    "counts_at_times",
    "system_columns",
    "grouped",
    "interval_lengths",
    "mode_summary",
    "trial_results",
    "configurations",
    "mixed_trials",
    "unit_rows",
]
Clock = Literal["test_time", "own_age", "calendar", "side_by_side", "in_turn", "meters", "readings", "trials"]


class LogColumns(Record):
    """What became of each column of a log."""

    used: dict[str, str] = Field(default_factory=dict)
    """The header that was read for each role."""
    ignored: tuple[str, ...] = ()


class Alternative(Record):
    """Another way to read a log, which gives other results."""

    failures: int
    systems: int
    end: float
    """Total test time, or trials."""
    unit: str | None
    when: str
    """The case in which it is the right one."""
    options: tuple[str, ...]
    """All the flags that read the log in that way."""


class LogReading(Record):
    """How a log was read."""

    layout: LayoutName | None = None
    shape: Shape | None = None
    clock: Clock | None = None
    """`side_by_side`, `in_turn`, `meters` and `readings` put several systems on one equivalent system."""
    sheet: str | None = None
    columns: LogColumns = Field(default_factory=LogColumns)
    combined_systems: int | None = None
    """The systems whose time is summed in the equivalent single system."""
    origin: date | None = None
    """The date of time 0, on the calendar clock."""
    values: dict[str, str] = Field(default_factory=dict)
    """The meaning given to each word or code of the event column."""
    where: tuple[str, ...] = ()
    """The conditions that a failure had to meet."""
    filtered_out: int = 0
    """Failures that did not meet them."""
    alternatives: tuple[Alternative, ...] = ()


ModeClass = Literal["A", "BC", "BD"]
LOG_KEY = "actuals.file"
"""The input of a plan that a log's findings concern."""
Termination = Literal["time", "failure"]


class Failure(NamedTuple):
    time: float
    """Cumulative, on its own system."""
    system: str
    mode: str
    mode_class: ModeClass | None
    line: int


class RowName(NamedTuple):
    """What identifies a failure's row from one export of a log to the next."""

    report: str
    """Its report number, or empty where the log has no column of them."""
    time: str
    """Its system, if the log names one, and its time or date, as they are written."""


class Run(NamedTuple):
    """How long one system was tested, and whether a failure ended its test."""

    end: float
    termination: Termination
    windows: tuple[tuple[float, float], ...] = ()
    """The stretches in which it was observed, in order; the last stops at `end`. Empty if it was observed from 0."""

    @property
    def observed(self) -> float:
        return sum(end - start for start, end in self.windows) if self.windows else self.end


class Interval(NamedTuple):
    """A stretch of cumulative test time, or a batch of trials."""

    start: float
    end: float
    failures: int
    phase: str
    line: int


class ModeTotal(NamedTuple):
    """A row of a log that gives each mode's first failure and its count, and no other times."""

    mode: str
    mode_class: ModeClass
    first_time: float | None
    """None only for class A."""
    failures: int
    line: int


class PhaseEnd(NamedTuple):
    time: float
    name: str
    """Empty where the log marks the end of a phase and does not name it."""
    line: int


class PhaseStretch(NamedTuple):
    """The rows of one system that a `phase` column gives to one phase. Of several, times are time observed."""

    name: str
    system: str
    first: float
    last: float
    failures: int
    opened: bool
    """Whether a row marks `first` as the start of the phase."""
    closed: bool
    """Whether a row marks `last` as its end."""
    line: int


@dataclass
class FailureLog:
    """Failures and runs, or intervals, or mode totals and one run."""

    name: str
    failures: list[Failure] = field(default_factory=list)
    runs: dict[str, Run] = field(default_factory=dict)
    intervals: list[Interval] = field(default_factory=list)
    """In order. Time that lies between two of them, or before the first, was not observed."""
    mode_totals: list[ModeTotal] = field(default_factory=list)
    one_shot: bool = False
    effectiveness: dict[str, float] = field(default_factory=dict)
    """By mode_key."""
    fix_times: dict[str, float] = field(default_factory=dict)
    """When each BD mode's corrective action went in, by mode_key. This and the next two are in total test time."""
    analysis_points: list[float] = field(default_factory=list)
    phase_ends: list[PhaseEnd] = field(default_factory=list)
    phase_stretches: list[PhaseStretch] = field(default_factory=list)
    non_relevant: int = 0
    unit: str | None = None
    reading: LogReading = field(default_factory=LogReading)
    remarks: list[Diagnostic] = field(default_factory=list)
    row_names: Callable[[], Mapping[int, RowName]] = dict
    """By line. Only a review needs them, so they are made on request."""
    pinned: Callable[[], list[Setting]] = list
    """The settings that read the log in this way with no guess."""

    @property
    def systems(self) -> int:
        return max(1, len(self.runs), self.reading.combined_systems or 0)

    @property
    def figures(self) -> str:
        return figures(self.count, self.systems, self.total_time, self.unit)

    @property
    def total_time(self) -> float:
        """The time that was observed, over all systems."""
        if not self.intervals:
            return sum(run.observed for run in self.runs.values())
        skipped = sum(later.start - earlier.end for earlier, later in pairwise(self.intervals))
        return self.intervals[-1].end - self.intervals[0].start - skipped

    @property
    def count(self) -> int:
        return len(self.failures) + sum(row.failures for rows in (self.intervals, self.mode_totals) for row in rows)


def mode_key(name: str) -> str:
    """Reduce a mode's name to what identifies it: not its letter case or its spacing."""
    return "".join(name.casefold().split())


def figures(failures: int, systems: int, time: float, unit: str | None) -> str:
    """Write what an engineer can check against their own knowledge of a test."""
    on = f" on {counted(systems, 'system')}" * (unit != "trials")
    return f"{counted(failures, 'failure')}{on} in {given(round(time, 6))} {unit or 'units of test time'}"
