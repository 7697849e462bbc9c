"""What a revision does to the test results: the failures that it loses, and its log under the old scoring."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import attrgetter

from relgrowth_compile.derive.schedule import PhaseRun
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare, given
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.failure_log import FailureLog, RowName
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.tracking.actuals import count_by_phase, read_actuals

_EXTENT = ("file", "through", "end", "phase_ends", "modes", "readings", "sheet")
"""The keys of `actuals` that change with each month's log. Every other key, now or later, is part of the scoring."""


@dataclass
class _Failures:
    """The failures that a log counts at one time, or in one stretch of time."""

    start: float
    end: float
    count: int
    name: RowName


@dataclass(frozen=True)
class Rescoring:
    """The new log, read by the old plan's rules. Its phases have the new plan's names."""

    runs: tuple[PhaseRun, ...] | None
    """None where those rules cannot read it."""
    left_out: tuple[str, ...]
    """The failures that only those rules count."""


def log_of(solved: SolvedPlan) -> FailureLog | None:
    """Return None for a plan that has no log, or that was stored without its files."""
    return read_actuals(solved) if solved.plan.attachments.get("actuals.file") else None


def under_old_scoring(old: SolvedPlan, new: SolvedPlan, log: FailureLog) -> Rescoring | None:
    """Return None where the scoring is the same. Before a plan had a log, its scoring left nothing out."""
    now = new.plan.actuals
    assert now
    was = old.plan.actuals or now.model_copy(update={"where": {}, "exclude": {}})
    whole = was.model_copy(update={key: getattr(now, key) for key in _EXTENT})
    if whole == now:
        return None
    # A new export may rename its columns, or use a new event word. The old filters then stand for the old scoring.
    filters = now.model_copy(update={"where": was.where, "exclude": was.exclude, "values": now.values | was.values})
    for actuals in (whole, filters):
        solved = replace(new, plan=new.plan.model_copy(update={"actuals": actuals}))
        with suppress(InputError):
            read = read_actuals(solved)
            assert read
            counts = count_by_phase(solved, FailureHistory(read))
            runs = tuple(PhaseRun(each.scheduled.name, each.time, each.failures, each.complete) for each in counts)
            return Rescoring(runs, lost_failures(read, log))
    return Rescoring(None, ())


def lost_failures(old: FailureLog, new: FailureLog) -> tuple[str, ...]:
    """Name each failure that one log counts and another does not, by its report number or its time."""
    before, after = _counted(old), _counted(new)
    for key in map(attrgetter, ("name", "name.time", "name.report")):
        waiting: dict[object, list[_Failures]] = defaultdict(list)
        for each in after:
            waiting[key(each)].append(each)
        for each in (each for each in before if each.name.time and key(each)):
            _pair_off(each, waiting[key(each)])
    left = sorted((each for each in after if each.count), key=lambda each: (each.start, each.end))
    for each in (each for each in before if each.count):
        _pair_off(each, (other for other in left if _overlap(each, other)))
    return tuple(_named(each) for each in before for _ in range(each.count))


def last_failure(log: FailureLog) -> float:
    """Return the latest total test time at which a failure may have come."""
    return max((each.end for each in _counted(log)), default=0.0)


def _counted(log: FailureLog) -> list[_Failures]:
    names, nameless = log.row_names(), RowName("", "")
    found = [_Failures(row.start, row.end, row.failures, nameless) for row in log.intervals if row.failures]
    found += [_Failures(0.0, log.total_time, row.failures, nameless) for row in log.mode_totals]
    if log.failures:
        history = FailureHistory(log)
        times = (history.times if len(log.runs) == 1 else history.total_times).tolist()
        rows = zip(sorted(times), sorted(log.failures), strict=True)
        found += [_Failures(time, time, 1, names.get(row.line, nameless)) for time, row in rows]
    return found


def _pair_off(failures: _Failures, others: Iterable[_Failures]) -> None:
    for other in others:
        paired = min(failures.count, other.count)
        failures.count, other.count = failures.count - paired, other.count - paired
        if not failures.count:
            return


def _overlap(one: _Failures, other: _Failures) -> bool:
    """Two stretches that only touch do not overlap. An instant overlaps what it touches."""
    order = compare(max(one.start, other.start), min(one.end, other.end))
    return order < 0 or (order == 0 and (one.start == one.end or other.start == other.end))


def _named(failures: _Failures) -> str:
    if failures.name.report:
        return failures.name.report
    if failures.name.time:
        return f"at {failures.name.time}"
    return f"between {given(failures.start)} and {given(failures.end)}"
