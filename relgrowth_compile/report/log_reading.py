"""How a log was read, in sentences."""

from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.logs.failure_log import Clock, LogReading, Shape
from relgrowth_compile.spec.diagnostics import quoted

_SHAPES: dict[Shape, str] = {
    "failure_times": "a row for each event",
    "times_between": "times between failures",
    "counts_at_times": "counts of failures at exact times",
    "system_columns": "a column of failure times for each system",
    "grouped": "failures counted in intervals",
    "interval_lengths": "failures counted in intervals of the given lengths",
    "mode_summary": "a first occurrence and a count for each failure mode",
    "trial_results": "a result for each trial",
    "configurations": "trials and failures for each configuration",
    "unit_rows": "a row for each unit",
    "mixed_trials": "failures counted against cumulative trials",
}
_LAYOUTS = {"spans": "a row for each stretch of observation", "system_rows": "a row of failure times for each system"}
"""Where the released shape does not tell."""
_CLOCKS: dict[Clock, str] = {
    "test_time": "cumulative test time",
    "own_age": "each system's own age",
    "calendar": "calendar days from {origin}",
    "side_by_side": "the equivalent single system, for {systems} run side by side",
    "in_turn": "the equivalent single system, for {systems} run in turn",
    "meters": "the equivalent single system, from the summed meters of {systems}",
    "readings": "the equivalent single system, from dated meter readings of {systems}",
    "trials": "cumulative trials",
}
_LISTED = 12


def clock_of(reading: LogReading) -> str:
    if reading.clock is None:
        return ""
    clock = _CLOCKS[reading.clock].format(
        origin=reading.origin, systems=counted(reading.combined_systems or 1, "system")
    )
    return clock + f", in calendar time from {reading.origin}" * bool(reading.origin and reading.clock != "calendar")


def reading_sentences(reading: LogReading, clock: bool = True) -> list[str]:
    """State the log's shape and clock, the columns used and ignored, the event codes and any filter."""
    if reading.shape is None or reading.clock is None:
        return []
    log = f"The sheet {quoted(reading.sheet)}" if reading.sheet else "The log"
    used = [f"{quoted(header)} as {_role(role)}" for role, header in reading.columns.used.items()]
    ignored = [quoted(header) for header in reading.columns.ignored]
    shape = _LAYOUTS.get(reading.layout or "") or _SHAPES[reading.shape]
    sentences = [
        f"{log} is read as {shape}{f'; the clock is {clock_of(reading)}' * clock}.",
        f"Columns used: {_first(used)}. Columns ignored: {', '.join(ignored) or 'none'}.",
    ]
    if reading.values:
        meanings = [f"{quoted(value)} as {meaning.replace('_', ' ')}" for value, meaning in reading.values.items()]
        sentences.append(f"Events are read as follows: {_first(meanings)}.")
    if reading.where:
        left_out = counted(reading.filtered_out, "other failure is", "other failures are")
        sentences.append(f"Only failures with {listed(reading.where)} are counted; {left_out} left out.")
    return sentences


def _role(key: str) -> str:
    """Write `meter_2` as `meter`, and `fix_time` as `fix time`."""
    return key.rstrip("_0123456789").replace("_", " ")


def _first(items: list[str]) -> str:
    more = [f"{len(items) - _LISTED:,} more"] if len(items) > _LISTED + 1 else items[_LISTED:]
    return ", ".join(items[:_LISTED] + more)
