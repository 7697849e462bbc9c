"""A table seen through one reading: its cells by role, the failures that count, and errors that name the cell."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any, NoReturn, TypeVar

from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.logs.failure_log import FailureLog, LogReading
from relgrowth_compile.logs.options import AmbiguousError, Choices, LogOptions, OpenQuestionError, key_of
from relgrowth_compile.logs.reading.columns import (
    NO_VALUE,
    Column,
    Numbers,
    Table,
    day_of,
    shown_mark,
    shown_order,
    time_of_day,
)
from relgrowth_compile.logs.reading.vocabulary import BINARY, NOT_RELEVANT, SCORES, SCORING, folded, unit_in
from relgrowth_compile.spec.actuals import Meaning
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Severity, quoted
from relgrowth_compile.spec.scalars import ScalarError, unit_name
from relgrowth_compile.spec.source import capped

T = TypeVar("T")
_LISTED_ROWS = 3
_WORDED = {"date", "event", "result", "system", "mode", "class", "relevant", "phase", "configuration", "fix_time"}
_EXCLUDED = {**BINARY, "x": True, "": False}


@dataclass
class _Fault:
    shown: list[Diagnostic] = field(default_factory=list)
    rows: int = 0


@dataclass
class View:
    table: Table
    options: LogOptions
    roles: Mapping[str, Column]
    spread: Sequence[Column] = ()
    """The columns of times, in a layout that has several."""
    remarks: list[Diagnostic] = field(default_factory=list)
    faults: dict[tuple[str, int, str], _Fault] = field(default_factory=dict)

    @property
    def lines(self) -> list[int]:
        return self.table.lines

    @cached_property
    def numbers(self) -> Numbers:
        columns = [*(column for role, column in self.roles.items() if role not in _WORDED), *self.spread]
        mark = self.options.decimal or shown_mark(columns)
        return Numbers(self.options, mark, self.table.grid.separator, self.options.unit)

    @cached_property
    def date_order(self) -> str | None:
        return self.options.dates or shown_order(self.table.columns)

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """By key. An empty cell means what 0 does, or else a failure."""
        stated = self.options.meanings
        return {"": stated.get("0", "failure")} | stated

    def cells(self, role: str) -> list[str]:
        return self.roles[role].cells if role in self.roles else [""] * len(self.lines)

    def has(self, *roles: str) -> bool:
        """Whether any of these roles has a column."""
        return any(role in self.roles for role in roles)

    def check_whole(self) -> None:
        """Stop at a total, at cells past the header that have no use, and at a formula that has no value."""
        for line in self.table.totals:
            self.error_on(line, None, "total-row", "this is a total, which would be counted again", "delete the row")
        extra = [column.cells for column in self.table.overflow if column not in self.spread]
        for row in (row for row, cells in enumerate(zip(*extra, strict=True)) if any(cells)):
            mend = "put quotes around any number or text that holds the separator, or name the extra column"
            self.error(row, None, "extra-cells", "it has more cells than the header", mend)
        for column in (*self.roles.values(), *self.spread) if self.table.grid.sheet else ():
            if NO_VALUE in column.distinct:
                message, mend = "this formula has no stored value", "open the workbook, recalculate it and save it"
                self.stop(column.cells.index(NO_VALUE), column, "formula", message, mend)

    def read(self, role: str | Column, reader: Callable[[str], T], rows: Iterable[int] | None = None) -> list[T | None]:
        """Read a column, or some rows of it. A faulty cell is noted, and gives None like a row that is not read."""
        cells, known = self.cells(role) if isinstance(role, str) else role.cells, dict[str, T]()
        values: list[T | None] = [None] * len(cells)
        for row in range(len(cells)) if rows is None else rows:
            text = cells[row]
            if text in known:
                values[row] = known[text]
                continue
            try:
                values[row] = value = reader(text)
            except AmbiguousError as error:
                self.ask(row, role, error.code, error.message, error.choices)
            except ScalarError as error:
                self.error(row, role, error.code, error.message, error.mend)
            else:
                if len(known) < 10_000:
                    known[text] = value
        return values

    def times(self, role: str | Column, blanks: bool = False) -> list[float | None]:
        """Read a column of test times. With `blanks`, an empty cell gives None."""
        column, numbers = self.roles[role] if isinstance(role, str) else role, self.numbers
        for source in dict.fromkeys(column.sources or [column]):
            miles = {"odometer", "mileage"} & set(source.words) and unit_name(numbers.unit or "") == "hour"
            try:
                if unit := unit_in(source.label) or ("miles" if miles else ""):
                    numbers.check_unit(unit)
            except ScalarError as error:
                self.error(None, source, error.code, error.message, error.mend)
        if plain := numbers.plain(column.cells):
            return plain
        if (dotted := column.grouped_by_points) and numbers.mark is None and numbers.separator not in (",", ";"):
            mend = f"if the point marks thousands, use {self.options.how('decimal', 'comma')}"
            message = f"{quoted(dotted[0])} is read as a decimal"
            self.remark("warning", column.cells.index(dotted[0]), "ambiguous-number", message, mend)
        return self.read(column, lambda text: None if blanks and text in ("", "*") else numbers.time(text))

    def days(self, role: str, blanks: bool = False) -> list[float | None]:
        """Read dates as day numbers. A column that only numbers its days, weeks or years gives those numbers."""
        if not self.roles[role].could_be_dates:
            numbers = Numbers(self.options, self.options.decimal or shown_mark([self.roles[role]]), ",")
            return self.read(role, lambda text: None if blanks and not text else numbers.time(text))
        days = self.read(role, lambda text: None if blanks and not text else day_of(text, self.date_order))
        if role == "date" and self.has("time_of_day"):
            parts = self.read("time_of_day", time_of_day)
            days = [day and day + (part or 0.0) for day, part in zip(days, parts, strict=True)]
        return days

    def systems(self, names: list[str]) -> list[str]:
        """Return each row's system, or empty names where there is only one."""
        upper = {text: text.upper() for text in set(names)}
        if len(set(upper.values()) - {""}) < 2:
            return [""] * len(names)
        mend = f"name it, or, if times are totals over all systems, use {self.options.how('column', 'system', 'none')}"
        for row in (row for row, name in enumerate(names) if not name) if "" in upper else ():
            self.error(row, "system", "no-system", "the system is not named", mend)
        return [upper[text] for text in names]

    def kinds(self, role: str, others: tuple[Meaning, ...]) -> list[Meaning]:
        """Return what each row records. A word with no meaning is a question, and `others` are its usual answers."""
        column = self.roles[role]
        known = {text: self.meanings.get(key_of(text), self.meanings.get("*")) for text in column.distinct}
        if unknown := [text for text, meaning in known.items() if meaning is None]:
            text = unknown[0]
            choices = {f"{quoted(text)} means {kind.replace('_', ' ')}": [("value", text, kind)] for kind in others}
            self.ask(column.cells.index(text), column, "keyword", f"what {quoted(text)} means", choices)
        meanings = {text: meaning or "failure" for text, meaning in known.items()}
        return [meanings[text] for text in column.cells]

    def error(self, row: int | None, role: str | Column | None, code: str, message: str, mend: str) -> None:
        """Note a fault in a row, or with None in the header."""
        self.error_on(self.line(row), self._column(row, role), code, message, mend)

    def _column(self, row: int | None, role: str | Column | None) -> Column | None:
        column = self.roles.get(role) if isinstance(role, str) else role
        return column.sources[row] if column and column.sources and row is not None else column

    def error_on(self, line: int, column: Column | None, code: str, message: str, mend: str) -> None:
        index = column.index if column else 0
        fault = self.faults.setdefault((code, index, re.sub(r"\d+", "", mend)), _Fault())
        fault.rows += 1
        if fault.rows <= _LISTED_ROWS + 1:
            place = f"row {line}" + (f", column {column}" if column else "")
            fault.shown.append(Diagnostic("error", code, f"{place}: {message}", mend, self.table.name, line, index + 1))

    def line(self, row: int | None) -> int:
        return (self.table.header_line or 1) if row is None else self.lines[row]

    def stop(self, row: int | None, role: str | Column | None, code: str, message: str, mend: str) -> NoReturn:
        self.error(row, role, code, message, mend)
        raise self.errors()

    def ask(
        self, row: int | None, role: str | Column | None, code: str, what: str, choices: Choices, mend: str = ""
    ) -> NoReturn:
        """Stop at something that the reading leaves open. The caller may try each choice."""
        self.stop_on_errors()
        offers = [f"if {when}, use {self.options.how_all(settings)}" for when, settings in choices.items()]
        self.error(row, role, code, f"the log does not show {what}", mend or "; ".join(offers))
        [place] = self.errors().diagnostics
        raise OpenQuestionError(what, choices, place, mend)

    def remark(self, severity: Severity, row: int | None, code: str, message: str, mend: str = "") -> None:
        self.remarks.append(Diagnostic(severity, code, message, mend, self.table.name, self.line(row)))

    def stop_on_errors(self) -> None:
        if self.faults:
            raise self.errors()

    def errors(self) -> InputError:
        """Gather the errors so far, each with its row and a mark under its cell."""
        found = [error for fault in self.faults.values() for error in _summed(fault)]
        errors, grid = capped(sorted(found, key=lambda error: (error.line, error.column))), self.table.grid
        lines = {error.line for error in errors}
        rows = dict(row for row in islice(grid.rows(), max(lines)) if row[0] in lines)
        return InputError(_with_source(error, rows.get(error.line, []), grid.separator or ",") for error in errors)


def _summed(fault: _Fault) -> list[Diagnostic]:
    first, *rest = fault.shown
    if not rest or (fault.rows <= _LISTED_ROWS and "use `" not in first.mend):
        return fault.shown
    rows = ", ".join(str(error.line) for error in rest) + ", ..." * (fault.rows > len(fault.shown))
    more = counted(fault.rows - 1, "more row")
    return [replace(first, message=f"{first.message}; the same fault is on {more} ({rows})")]


def _with_source(error: Diagnostic, cells: list[str], separator: str) -> Diagnostic:
    before, cell = cells[: error.column - 1], "".join(cells[error.column - 1 : error.column])
    column = sum(len(text) + 1 for text in before) + 1
    return replace(error, column=column, width=len(cell), source_line=separator.join(cells))


@dataclass
class Selection:
    """Rows whose failures are left out. Their test time still counts."""

    non_relevant: set[int]
    filtered: set[int] = field(default_factory=set)

    def __contains__(self, row: int) -> bool:
        return row in self.non_relevant or row in self.filtered

    def close(self, view: View, log: FailureLog, counts: Sequence[int | None] | None, **reading: Any) -> FailureLog:
        """Stop at any fault, or record in a log what was left out and how it was read. `counts` is by row."""
        view.stop_on_errors()
        log.non_relevant, filtered = (
            len(rows) if counts is None else sum(counts[row] or 0 for row in rows)
            for rows in (self.non_relevant, self.filtered)
        )
        log.unit, log.remarks = "trials" if log.one_shot else view.numbers.unit, view.remarks
        where = tuple(
            f"{column} {'equal to' if kept else 'other than'} {listed([*map(quoted, values)], 'or')}"
            for column, values, kept in conditions(view)
        )
        log.reading = LogReading(where=where, filtered_out=filtered, sheet=view.table.grid.sheet, **reading)
        return log


def select(view: View, rows: Sequence[int]) -> Selection:
    """Score and filter the rows that hold failures."""
    selection = Selection(_non_relevant(view, rows))
    for column, values, kept in conditions(view):
        seen, keys = {text: _key(text) for text in column.distinct}, set(map(_key, values))
        left_out = [row for row in rows if (seen[column.cells[row]] in keys) != kept]
        selection.filtered.update(left_out)
        if absent := [quoted(value) for value in values if _key(value) not in seen.values()]:
            message = f"no row has {listed(absent, 'or')} under {column}"
            mend = f"check the spelling; the column holds {listed([quoted(t) for t in seen if t][:8]) or 'nothing'}"
            view.remark("warning", None, "filter-unmatched", message, mend)
        blank = [row for row in left_out if not column.cells[row] and row not in selection.non_relevant]
        if kept and blank and len(set(seen.values())) > 2:
            message = f"the filter leaves out {counted(len(blank), 'failure')} with no {column}"
            view.remark("warning", blank[0], "filter-blank", message, "fill in the column")
    selection.filtered -= selection.non_relevant
    return selection


def other_systems(view: View, systems: list[str], has_ends: bool) -> set[str]:
    """Return the systems that a filter leaves out whole, by their names or by a trait such as their variant."""
    left_out = set()
    for column, values, kept in conditions(view):
        pairs = set(zip(systems, map(_key, column.cells), strict=True))
        trait = has_ends and all(column.cells) and len(pairs) == len(set(systems)) < len(systems)
        if any(systems) and (trait or column is view.roles.get("system")):
            left_out |= {system for system, key in pairs if (key in set(map(_key, values))) != kept}
    if left_out and left_out == set(systems):
        view.stop(None, "system", "no-test-time", "the filter leaves out every system", "check its values")
    return left_out


def _key(text: str) -> str:
    return "-" * text.startswith("-") + folded(text).removesuffix(".0")


def conditions(view: View) -> list[tuple[Column, Sequence[str], bool]]:
    """Return each filter's column and values, and whether it keeps them."""
    return [
        (column, values, kept)
        for kept, filters in ((True, view.options.where), (False, view.options.exclude))
        for header, values in filters.items()
        if (column := view.table.named(header))
    ]


def _non_relevant(view: View, rows: Sequence[int]) -> set[int]:
    classes = view.cells("class")
    texts = {text for text in set(classes) if key_of(text) in NOT_RELEVANT}
    found = {row for row in rows if classes[row] in texts} if texts else set()
    if (role := next(filter(view.has, SCORING), None)) is None:
        return found
    rows = [row for row in rows if row not in found]
    stated = {key: meaning == "failure" for key, meaning in view.options.meanings.items()}
    known = stated | (SCORES if role == "relevant" else {key: not out for key, out in _EXCLUDED.items()})

    def counts(text: str) -> bool:
        if key_of(text) not in known:
            kinds = {"is": "failure", "is not": "non_relevant"}
            choices = {f"{quoted(text)} {verb} relevant": [("value", text, kind)] for verb, kind in kinds.items()}
            raise AmbiguousError("keyword", f"whether {quoted(text)} is relevant", choices)
        return known[key_of(text)]

    scores, cells = view.read(role, counts, rows), view.cells(role)
    if role == "relevant" and (unscored := [row for row in rows if not cells[row]]):
        message = f"{counted(len(unscored), 'failure is', 'failures are')} not scored, and counted as relevant"
        message += f", from row {view.line(unscored[0])}"
        view.remark("warning", unscored[0], "unscored", message, "write yes or no")
    return found | {row for row in rows if not scores[row]}
