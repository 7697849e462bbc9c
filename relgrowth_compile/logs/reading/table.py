"""A log's columns, with errors that name the cell."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NoReturn, TypeVar

from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.logs.failure_log import LogColumns
from relgrowth_compile.logs.options import LogOptions, Setting
from relgrowth_compile.logs.reading.grids import Grid
from relgrowth_compile.logs.reading.headers import folded, role_of
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Severity, quoted
from relgrowth_compile.spec.scalars import ScalarError
from relgrowth_compile.spec.source import capped

T = TypeVar("T")
Choice = tuple[str, Sequence[Setting]]
"""When a reading is the right one, and the options that select it."""
_SAMPLE = 200
_FEW = 40
_LISTED_ROWS = 3
_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0{1,2})?", re.ASCII)


def key_of(text: str) -> str:
    """Reduce a word or code to what identifies it: not its letter case or its punctuation."""
    whole = _WHOLE.fullmatch(text)
    return (
        whole[1] if whole else "-" * (text[:1] in "-_" and text[1:].isdigit()) + re.sub(r"[\W_]", "", text.casefold())
    )


@dataclass(eq=False)
class Column:
    header: str
    index: int
    cells: list[str]
    sources: "list[Column] | None" = None
    """Where each cell came from, in a column that was gathered from several."""

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not empty."""
        return list(islice(filter(None, self.cells), _SAMPLE))

    @cached_property
    def codes(self) -> dict[str, str]:
        """The key of each distinct cell. Empty if there are too many for them to be codes."""
        distinct = dict.fromkeys(self.cells) if len(set(self.sample)) <= _FEW else {}
        return {text: key_of(text) for text in distinct} if len(distinct) <= _FEW else {}

    def rewrite(self, cells: list[str]) -> None:
        self.cells = cells
        for derived in ("sample", "codes", "integers"):
            self.__dict__.pop(derived, None)

    @property
    def keys(self) -> set[str]:
        return set(self.codes.values()) - {""}

    @cached_property
    def integers(self) -> list[int]:
        """The cells as counts, with 0 for an empty one. Empty if any is something else."""
        if not self.sample or not all(map(_WHOLE.fullmatch, self.sample)):
            return []
        found = [_WHOLE.fullmatch(text or "0") for text in self.cells]
        return [int(match[1]) for match in found if match] if all(found) else []


@dataclass
class _Fault:
    shown: list[Diagnostic] = field(default_factory=list)
    rows: int = 0


@dataclass
class Table:
    """The cells under a header, by column."""

    name: str
    options: LogOptions
    grid: Grid
    header_line: int
    columns: list[Column]
    lines: list[int] = field(default_factory=list)
    roles: dict[str, Column] = field(default_factory=dict)
    ranks: dict[str, float] = field(default_factory=dict)
    """For a role that the user did not name, how sure its column's header and values made it."""
    rivals: dict[str, list[Column]] = field(default_factory=dict)
    """For a role, the columns that have an equal claim to it."""
    also_used: dict[str, Column] = field(default_factory=dict)
    remarks: list[Diagnostic] = field(default_factory=list)
    faults: dict[tuple[str, int, str], _Fault] = field(default_factory=dict)

    def cells(self, role: str) -> list[str]:
        return self.roles[role].cells if role in self.roles else [""] * len(self.lines)

    def has(self, *roles: str) -> bool:
        """Whether any of these roles has a column."""
        return any(role in self.roles for role in roles)

    def named(self, header: str) -> Column | None:
        return next((column for column in self.columns if folded(column.header) == folded(header)), None)

    def filters(self, column: Column) -> bool:
        """Whether the user has said which of a column's values count."""
        return folded(column.header) in map(folded, (*self.options.where, *self.options.exclude))

    def spare(self) -> list[Column]:
        """Return the columns that have no role, and that the user has not dismissed."""
        taken, dismissed = [*self.roles.values(), *self.also_used.values()], set(map(folded, self.options.ignore))
        taken += [c for c in self.columns if (match := role_of(c.header)) and self.options.leaves_out(match.role)]
        return [c for c in self.columns if c.sample and c not in taken and folded(c.header) not in dismissed]

    def also_use(self, role: str, column: Column) -> None:
        """Record a column whose role several can have."""
        number = 1 + sum(name.startswith(role) for name in self.also_used)
        self.also_used[role if number == 1 else f"{role}_{number}"] = column

    def keep(self, *roles: str) -> None:
        """Drop every role but these, and stop if one of them could be either of two columns."""
        self.roles = {role: column for role, column in self.roles.items() if role in roles}
        for role, column in self.roles.items():
            if column in (rivals := self.rivals.get(role, [])):
                message = f"{listed([quoted(rival.header) for rival in rivals])} could each be the {role} column"
                message += " (to count several columns, add one of their sum)" * (role == "failures")
                if len({folded(rival.header) for rival in rivals}) < len(rivals):
                    self.stop(None, None, "ambiguous-column", message, "rename the one that is not")
                self.ask(None, message, [(f"it is {quoted(c.header)}", [("column", role, c.header)]) for c in rivals])

    def account(self) -> LogColumns:
        used = {role: column for role, column in self.roles.items() if column.sources is None} | self.also_used
        ignored = [column.header for column in self.columns if column not in used.values()]
        return LogColumns(used={role: column.header for role, column in used.items()}, ignored=tuple(ignored))

    def read(self, role: str, reader: Callable[[str], T], rows: Iterable[int] | None = None) -> list[T | None]:
        """Read a column, or some rows of it. A faulty cell is noted, and gives None like a row that is not read."""
        cells, known = self.cells(role), dict[str, T]()
        values: list[T | None] = [None] * len(cells)
        for row in range(len(cells)) if rows is None else rows:
            text = cells[row]
            if text in known:
                values[row] = known[text]
                continue
            try:
                values[row] = value = reader(text)
            except ScalarError as error:
                self.error(row, role, error.code, error.message, error.mend)
            else:
                if len(known) < 10_000:
                    known[text] = value
        return values

    def error(self, row: int | None, role: str | Column | None, code: str, message: str, mend: str) -> None:
        """Note a fault in a row, or with None in the header."""
        column = self.roles.get(role) if isinstance(role, str) else role
        if column and column.sources and row is not None:
            column = column.sources[row]
        self.error_on(self.line(row), column, code, message, mend)

    def error_on(self, line: int, column: Column | None, code: str, message: str, mend: str) -> None:
        index = column.index if column else 0
        fault = self.faults.setdefault((code, index, re.sub(r"\d+", "", mend)), _Fault())
        fault.rows += 1
        if fault.rows <= _LISTED_ROWS + 1:
            place = f"row {line}" + (f", column {quoted(column.header)}" if column else "")
            fault.shown.append(Diagnostic("error", code, f"{place}: {message}", mend, self.name, line, index + 1))

    def line(self, row: int | None) -> int:
        return (self.header_line or 1) if row is None else self.lines[row]

    def stop(self, row: int | None, role: str | Column | None, code: str, message: str, mend: str) -> NoReturn:
        self.error(row, role, code, message, mend)
        raise self._errors()

    def ask(self, column: Column | None, message: str, choices: Sequence[Choice]) -> NoReturn:
        """Stop at something with more than one sensible meaning, and give the options for each."""
        self.stop(None, column, "ambiguous-column", message, self.offer(choices))

    def offer(self, choices: Sequence[Choice]) -> str:
        return "; ".join(f"if {when}, use {self.options.how_all(settings)}" for when, settings in choices)

    def remark(self, severity: Severity, line: int, code: str, message: str, mend: str = "") -> None:
        self.remarks.append(Diagnostic(severity, code, message, mend, self.name, line))

    def stop_on_errors(self) -> None:
        if self.faults:
            raise self._errors()

    def _errors(self) -> InputError:
        """Gather the errors so far, each with its row and a mark under its cell."""
        found = [error for fault in self.faults.values() for error in _summed(fault)]
        errors = capped(sorted(found, key=lambda error: (error.line, error.column)))
        lines, separator = {error.line for error in errors}, self.grid.separator or ","
        rows = dict(row for row in islice(self.grid.rows(), max(lines)) if row[0] in lines)
        return InputError(_with_source(error, rows.get(error.line, []), separator) for error in errors)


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
