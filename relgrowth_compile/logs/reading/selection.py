"""Which failures count: those scored as relevant, and those that pass the user's filter."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.logs.failure_log import FailureLog, LogReading
from relgrowth_compile.logs.reading.events import stated_meanings
from relgrowth_compile.logs.reading.headers import folded
from relgrowth_compile.logs.reading.table import Column, Table, key_of
from relgrowth_compile.logs.reading.vocabulary import BINARY, NOT_RELEVANT, SCORES, SCORING
from relgrowth_compile.spec.diagnostics import quoted
from relgrowth_compile.spec.scalars import ScalarError

_SCORE_CHOICES = (("relevant", "failure"), ("not", "non_relevant"))
_EXCLUDED = {**BINARY, "x": True, "": False}


@dataclass
class Selection:
    """Rows whose failures are left out. Their test time still counts."""

    non_relevant: set[int] = field(default_factory=set)
    filtered: set[int] = field(default_factory=set)

    def __contains__(self, row: int) -> bool:
        return row in self.non_relevant or row in self.filtered

    def close(
        self, table: Table, log: FailureLog, unit: str | None, counts: Sequence[int | None] | None, **reading: Any
    ) -> FailureLog:
        """Stop at any fault, or record in a log what was left out and how it was read. `counts` is by row."""
        table.stop_on_errors()
        non_relevant, filtered = (
            len(rows) if counts is None else sum(counts[row] or 0 for row in rows)
            for rows in (self.non_relevant, self.filtered)
        )
        log.non_relevant, log.unit, log.remarks = non_relevant, unit, table.remarks
        log.reading = LogReading(where=_described(table), filtered_out=filtered, sheet=table.grid.sheet, **reading)
        return log


def select(table: Table, rows: Sequence[int]) -> Selection:
    """Score and filter the rows that hold failures."""
    selection = Selection(_non_relevant(table, rows))
    for column, values, kept in _conditions(table):
        table.also_use("filter", column)
        seen = {text: _key(text) for text in dict.fromkeys(column.cells)}
        keys = set(map(_key, values))
        left_out = [row for row in rows if (seen[column.cells[row]] in keys) != kept]
        selection.filtered.update(left_out)
        if absent := [quoted(value) for value in values if _key(value) not in seen.values()]:
            shown = [quoted(text) for text in seen if text][:8]
            message = f"no row has {listed(absent, 'or')} under {quoted(column.header)}"
            mend = f"check the spelling; the column holds {listed(shown) or 'nothing'}"
            table.remark("warning", table.line(None), "filter-unmatched", message, mend)
        blank = [row for row in left_out if not column.cells[row] and row not in selection.non_relevant]
        if kept and blank and len(set(seen.values())) > 2:
            message = f"the filter leaves out {counted(len(blank), 'failure')} with no {quoted(column.header)}"
            table.remark("warning", table.lines[blank[0]], "filter-blank", message, "fill in the column")
    selection.filtered -= selection.non_relevant
    return selection


def other_systems(table: Table, systems: list[str], has_ends: bool) -> set[str]:
    """Return the systems that a filter leaves out whole, by their names or by a trait such as their variant."""
    left_out = set()
    for column, values, kept in _conditions(table):
        pairs = set(zip(systems, map(_key, column.cells), strict=True))
        trait = has_ends and all(column.cells) and len(pairs) == len(set(systems)) < len(systems)
        if any(systems) and (trait or column is table.roles.get("system")):
            left_out |= {system for system, key in pairs if (key in set(map(_key, values))) != kept}
    if left_out and left_out == set(systems):
        table.stop(None, "system", "no-test-time", "the filter leaves out every system", "check its values")
    return left_out


def _described(table: Table) -> tuple[str, ...]:
    return tuple(
        f"{quoted(column.header)} {'equal to' if kept else 'other than'} {listed([*map(quoted, values)], 'or')}"
        for column, values, kept in _conditions(table)
    )


def _key(text: str) -> str:
    return "-" * text.startswith("-") + folded(text).removesuffix(".0")


def _conditions(table: Table) -> list[tuple[Column, Sequence[str], bool]]:
    return [
        (column, values, kept)
        for kept, filters in ((True, table.options.where), (False, table.options.exclude))
        for header, values in filters.items()
        if (column := table.named(header))
    ]


def _non_relevant(table: Table, rows: Sequence[int]) -> set[int]:
    found: set[int] = set()
    if table.has("class"):
        cells = table.cells("class")
        if texts := {text for text in set(cells) if key_of(text) in NOT_RELEVANT}:
            found = {row for row in rows if cells[row] in texts}
            rows = [row for row in rows if row not in found]
    role = next(filter(table.has, SCORING), None)
    if role is None:
        return found
    stated = {key: meaning == "failure" for key, meaning in stated_meanings(table).items()}
    known = stated | (SCORES if role == "relevant" else {key: not out for key, out in _EXCLUDED.items()})

    def counts(text: str) -> bool:
        if key_of(text) not in known:
            choices = [(f"it is {word}", [("value", text, meaning)]) for word, meaning in _SCORE_CHOICES]
            raise ScalarError(
                "keyword", f"{quoted(text)} is not understood", f"write yes or no; {table.offer(choices)}"
            )
        return known[key_of(text)]

    scores, cells = table.read(role, counts, rows), table.cells(role)
    if role == "relevant" and (unscored := [table.lines[row] for row in rows if not cells[row]]):
        message = f"{counted(len(unscored), 'failure is', 'failures are')} not scored, and counted as relevant"
        table.remark("warning", unscored[0], "unscored", f"{message}, from row {unscored[0]}", "write yes or no")
    return found | {row for row in rows if not scores[row]}
