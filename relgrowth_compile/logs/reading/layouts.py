"""The layouts that a log can have, and a reading of a table in one of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.failure_log import FailureLog, LogColumns
from relgrowth_compile.logs.options import LogOptions, Setting, year_start
from relgrowth_compile.logs.reading import counts, events, modes
from relgrowth_compile.logs.reading.columns import RANGE, Column, Table
from relgrowth_compile.logs.reading.view import View, conditions
from relgrowth_compile.logs.reading.vocabulary import SCORING, role_of
from relgrowth_compile.spec.actuals import LayoutName
from relgrowth_compile.spec.diagnostics import quoted


class Layout(NamedTuple):
    rows: str
    """What each row is."""
    needs: str
    """Its roles. `a|b` is either one."""
    takes: str
    """The roles that it may have too."""
    read: Callable[[View], FailureLog]

    @property
    def roles(self) -> list[str]:
        return [*f"{self.needs} {self.takes}".replace("|", " ").split(), *SCORING]


_FAILURE = "event mode class fef fix_time phase time_of_day count"
_COUNTS = "failures|cumulative_failures"
LAYOUTS: dict[LayoutName, Layout] = {
    "events": Layout("an event", "time|date", f"system start end {_COUNTS} {_FAILURE}", events.read_events),
    "spans": Layout("a stretch of observation", "start end", f"system date {_FAILURE}", events.read_events),
    "units": Layout("one unit", "time|date", f"start {_FAILURE}", events.read_units),
    "system_rows": Layout("one system", "times", "system start end", events.read_system_rows),
    "system_columns": Layout("a failure of each system", "times", "event", events.read_system_columns),
    "meters": Layout("every system's meter", "times", f"system failures {_FAILURE}", events.read_meters),
    "intervals": Layout("an interval", f"end {_COUNTS}", "start system phase mode class", counts.read_grouped),
    "lengths": Layout("an interval", f"length {_COUNTS}", "system phase event", counts.read_grouped),
    "modes": Layout("a failure mode", "mode|class first failures", "fef", modes.read_mode_summary),
    "trials": Layout("one trial", "result", "trial date configuration phase", counts.read_results),
    "batches": Layout("a batch", f"trials|cumulative_trials {_COUNTS}|successes", "phase", counts.read_batches),
}
_FLEETS = ("events", "spans", "units", "system_rows", "system_columns", "meters")


@dataclass(frozen=True)
class Reading:
    """All that is needed to read a table: the layout, each column's role, each event word's meaning, and the clock."""

    table: Table
    layout: LayoutName
    columns: Mapping[str, Column]
    times: tuple[Column, ...]
    """The columns of times, in a layout that has several. A column with no role is ignored."""
    options: LogOptions

    @staticmethod
    def of(table: Table, options: LogOptions) -> "Reading":
        """Take the reading that some options state. A role that their layout has no use for is dropped."""
        name = options.layout or "events"
        found = {role: table.named(header) for role, header in options.columns.items() if options.names(role)}
        columns = {role: column for role, column in found.items() if column and role in LAYOUTS[name].roles}
        if options.clock == "calendar" and "date" in columns:
            columns.pop("time", None)
        if columns.get("end") is columns.get("time", columns.get("date")):
            columns.pop("end", None)
        times = tuple(filter(None, map(table.named, options.times))) if LAYOUTS[name].needs == "times" else ()
        return Reading(table, name, columns, times, replace(options, layout=name))

    @property
    def used(self) -> list[Column]:
        return [*self.columns.values(), *self.times]

    def read(self) -> FailureLog:
        """Raises InputError with every fault, or OpenQuestionError where the reading is not complete after all."""
        view = View(self.table, self.options, self.columns, self.times)
        self._check(view)
        view.check_whole()
        log = LAYOUTS[self.layout].read(view)
        if self.options.modes:
            modes.read_mode_table(self.options.modes, self.options, log)
        log.remarks = [*self.table.remarks, *log.remarks]
        log.reading = log.reading.model_copy(update={"columns": self._account(view), "layout": self.layout})
        log.pinned = lambda: self.pinned(log)
        return log

    def _check(self, view: View) -> None:
        """Stop at a missing role, and at an option with nothing to act on: the log is then not read as was meant."""
        options, how = self.options, self.options.how
        for roles in (need.split("|") for need in LAYOUTS[self.layout].needs.split()):
            if not (view.has(*roles) or self.times):
                message = f"where each row is {LAYOUTS[self.layout].rows}, a column must give the {listed(roles, 'or')}"
                view.stop(None, None, "no-header", message, f"name it with {how('column', roles[0], 'HEADER')}")
        dated = view.has("date") or any(view.roles[role].dated for role in ("time", "end") if view.has(role))
        if (options.end_date or options.start or options.clock == "calendar") and not dated:
            mend = f"give the end as a test time or, to count days, use {how('column', 'date', 'HEADER')}"
            message = "a date is given, but the log is not read by its dates"
            view.stop(None, None, "no-dates", message, f"{mend} and {how('clock', 'calendar')}")
        if options.values and not view.has("event", "result", *SCORING):
            mend = f"check the spelling, or name their column with {how('column', 'event', 'HEADER')}"
            view.stop(None, None, "no-column", f"no column holds {listed([*map(quoted, options.values)], 'or')}", mend)
        if options.readings and not view.has("date"):
            mend = f"add one, or name it with {how('column', 'date', 'HEADER')}"
            view.stop(None, None, "no-header", "meter readings need a log with a `date` column", mend)
        if options.clock == "meters" and self.layout != "meters":
            mend = "name each meter's column for its system, such as `Hours unit 1`"
            view.stop(None, None, "no-meters", "the log has no column of meter readings for each system", mend)
        if options.systems and self.layout not in _FLEETS:
            message = f"each row is {LAYOUTS[self.layout].rows}, so no system can be added to the log"
            view.stop(None, None, "fleet-size", message, "count all test in the rows, and give no fleet size")

    def _account(self, view: View) -> LogColumns:
        used = dict(self.columns)
        if self.layout == "intervals":
            used = {role: column for role, column in used.items() if role not in ("mode", "class")}
            if RANGE.fullmatch(used["end"].cells[0]):
                used["interval"] = used.pop("end")
        if "time" in used and self.options.between and (match := role_of(used["time"].label)) and match.role == "gap":
            used["gap"] = used.pop("time")
        filters = [column for column, _, _ in conditions(view)]
        for name, columns in (("meter" if self.layout == "meters" else "time", self.times), ("filter", filters)):
            used |= {name + f"_{number}" * (number > 1): column for number, column in enumerate(columns, 1)}
        ignored = tuple(column.header for column in self.table.columns if column not in used.values())
        return LogColumns(used={role: column.header for role, column in used.items()}, ignored=ignored)

    def pinned(self, log: FailureLog | None = None) -> list[Setting]:
        """Return the settings that state all of this reading. With its log, they give the end as a plan does."""
        view, options = View(self.table, self.options, self.columns, self.times), self.options
        filtered = [column for column, _, _ in conditions(view)]
        words = self.columns.get("event") or self.columns.get("result")
        values = dict(options.values)
        if words and words.codes and "*" in values and words not in map(self.columns.get, ("mode", "class")):
            other = values.pop("*")
            values |= {text: other for text, key in words.codes.items() if key and key not in options.meanings}
        whole = replace(
            options,
            exact=True,
            columns={role: column.header for role, column in self.columns.items()},
            times=[column.header for column in self.times],
            ignore=[column.header for column in self.table.columns if column not in (*self.used, *filtered)],
            values=values,
            sheet=self.table.grid.sheet,
            decimal=view.numbers.mark,
            dates=view.date_order if any(column.dated for column in self.used) else options.dates,
        )
        if log and log.reading.origin and options.end and options.end > log.reading.origin.year > 1700:
            years = "date" in self.columns and not self.columns["date"].could_be_dates
            whole = replace(whole, end=None, end_date=year_start(options.end)) if years else whole
        if log and whole.end:
            fleet = len(log.runs) if len(log.runs) > 1 else log.reading.combined_systems
            total = log.total_time if fleet else options.end
            whole = replace(whole, end=None, through=total, systems=None if self.layout == "meters" else fleet)
        return whole.settings()
