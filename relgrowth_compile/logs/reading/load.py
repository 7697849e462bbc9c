"""A CSV, TSV or XLSX file to a table: its sheet or separator, its header, and the rows beneath."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from itertools import chain, islice, pairwise, product, zip_longest
from math import isclose
from operator import itemgetter
from typing import Any, NamedTuple, NoReturn

from relgrowth_compile.formatting import counted, listed
from relgrowth_compile.logs.options import LogOptions
from relgrowth_compile.logs.reading.columns import NO_VALUE, Column, Grid, Number, Row, Table, is_date, is_number
from relgrowth_compile.logs.reading.vocabulary import (
    folded,
    numbers_a_failure,
    role_of,
    set_of,
    system_label,
    unit_in,
    words_of,
)
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, file_error, quoted

_NO_SEPARATOR = "\x1f"
_SEPARATORS = (_NO_SEPARATOR, ",", "\t", ";", "|")
_WIDEST = 500
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_LAST_LINE = "\uffff"
"""Follows the text, so that a quotation still open at the end shows itself."""
_UNKNOWN = set_of("nan na nd inf nil tbd tbc unk unknown none")
_TITLE_ROWS, _BATCH = 50, 10_000
_OF_A_LOG = set_of("failure failures log fracas incidents events faults defects tir tirs")
_SUMMARIES = set_of("total totals subtotal sum ytd overall mtbf mean average")
_ANY_SUMMARY = re.compile("|".join(sorted(_SUMMARIES)))
_QUALIFIERS = set_of(
    "grand sub all test time hours miles failures operating cumulative year month quarter phase q1 q2 q3 q4 of for"
)
Found = tuple[tuple[int, int], Row]
"""A header row, after how good a one it is."""


class Sought(NamedTuple):
    """A kind of table."""

    description: str
    usual: tuple[set[str], ...]
    """The roles that make a header, where their names leave no doubt."""
    possible: tuple[set[str], ...]
    """The roles that make one where the file has no usual header."""
    is_log: bool = False
    """A log may have any header, or none."""


_COUNTS = ("failures", "cumulative_failures", "successes", "count", "event")
_SIZES = ("end", "length", "trials", "cumulative_trials", "first")
LOG = Sought(
    "a `time` or `date` column, or `start, end, failures`, or `trials, failures`",
    usual=({"time"}, {"gap"}, {"end", "failures"}, {"trials", "failures"}),
    possible=({"time"}, {"gap"}, {"date"}, {"result"}, *map(set, product(_SIZES, _COUNTS))),
    is_log=True,
)


def load(file: Attachment, options: LogOptions, sought: Sought) -> Table:
    name = file.label
    heads = {grid: _head(grid) for grid in _grids(file.content, name, options.sheet)}
    spaced = {grid: head for grid in list(heads) if grid.separator == " " and _is_block(head := heads.pop(grid))}
    searches = [(tried, search) for tried in (spaced, heads) for search in (_usual, _labeled_rows, _possible)]
    for tried, search in [*searches, (spaced | heads, _unfamiliar)]:
        found = {grid: header for grid, head in tried.items() if (header := search(head, options, sought))}
        if not found:
            continue
        grid = max(found, key=lambda each: found[each][0])
        line, headers = found[grid][1]
        table = Table(name, grid, line)
        if grid.sheet:
            others = {one.sheet: _possible(head, options, sought) for one, head in heads.items() if one is not grid}
            _weigh_sheets(table, [one.sheet for one in found], others if sought.is_log else {}, options)
        _fill(table, headers, tried[grid])
        return table
    _no_header(next(iter(heads)), name, options, sought)


def _grids(content: bytes, name: str, sheet: str | None) -> list[Grid]:
    if content.startswith(b"PK\x03\x04"):
        return _worksheets(content, name, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(name, "format", "this is an old or encrypted Excel file", "save it as plain XLSX or CSV")
    text = decode(content, name)
    if text.count("\n") > limits.LOG_ROWS:
        raise _too_long(name)
    used = [separator for separator in _SEPARATORS if separator == _NO_SEPARATOR or separator in text]
    return [Grid(partial(_text_rows, text, each, name), each) for each in used + [" "] * (len(used) == 1)]


def _text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    lines = chain(map(itemgetter(0), _LINE.finditer(text)), [_LAST_LINE])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallows_rows(cell, separator, len(cells)) for cell in cells):
                raise csv.Error
            if any(stripped := [*map(str.strip, cells)]) and cells != [_LAST_LINE]:
                yield line, stripped
            line = reader.line_num + 1
    except csv.Error as error:
        message = "a quotation mark here is not closed on its line, so the rows below would be lost"
        raise file_error(name, "quote", message, "close it, or delete it", line) from error


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell of several lines runs to the end of the file, or holds what look like whole rows."""
    later_lines = cell.split("\n")[1:]
    like_rows = (line.count(separator) >= max(1, width - 1) and line[:1].isdigit() for line in later_lines)
    return cell.endswith(_LAST_LINE) or any(like_rows)


def _worksheets(content: bytes, name: str, sheet: str | None) -> list[Grid]:
    from openpyxl import load_workbook

    with _workbook_errors(name):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.LOG_BYTES:
                message = f"this workbook unpacks to more than {limits.LOG_BYTES:,} bytes"
                raise file_error(name, "limit", message, "save the log alone as CSV")
        sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
    chosen = [page for page in sheets if sheet is None or page.title.casefold() == sheet.casefold()]
    if not chosen:
        mend = f"its sheets are {listed([quoted(page.title) for page in sheets])}"
        raise file_error(name, "sheet", f"the workbook has no sheet named {quoted(sheet)}", mend)
    with _workbook_errors(name):
        return [Grid(partial(_sheet_rows, page, name, _uncalculated(page)), sheet=page.title) for page in chosen]


def _uncalculated(page: Any) -> dict[int, list[int]]:
    """Return, by row, the columns whose formulas have no stored value. openpyxl gives them as empty cells."""
    from openpyxl.utils import column_index_from_string

    found: dict[int, list[int]] = {}
    with page._get_source() as source:
        xml = source.read()
    for letters, line in _UNCALCULATED.findall(xml) if b"<f" in xml else ():
        found.setdefault(int(line), []).append(column_index_from_string(letters.decode()) - 1)
    return found


def _sheet_rows(page: Any, name: str, uncalculated: dict[int, list[int]]) -> Iterator[Row]:
    page.reset_dimensions()
    rows = enumerate(page.iter_rows(values_only=True), 1)
    while True:
        with _workbook_errors(name):
            batch = list(islice(rows, 200))
        if not batch:
            return
        if batch[-1][0] > limits.LOG_ROWS:
            raise _too_long(name)
        for line, values in batch:
            cells = [_cell(value) for value in values[:_WIDEST]]
            for index in uncalculated.get(line, ()):
                cells[index : index + 1] = [NO_VALUE]
            if any(cells):
                yield line, cells


def _cell(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(f"{value:.15g}")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else " ".join(str(value).split())


@contextmanager
def _workbook_errors(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything, from zipfile, XML or openpyxl.
        mend = "save it again as XLSX or CSV"
        raise file_error(name, "format", "this is not a readable XLSX workbook", mend) from error


def _too_long(name: str) -> InputError:
    return file_error(
        name, "limit", f"the log has more than {limits.LOG_ROWS:,} rows", "group it as start, end, failures"
    )


def _weigh_sheets(
    table: Table, equals: list[str | None], others: dict[str | None, Found | None], options: LogOptions
) -> None:
    """Stop if another sheet may be the one, or else name those that are passed over."""

    def named_as_log(sheet: str | None) -> bool:
        return bool(_OF_A_LOG & set(words_of(sheet or "")))

    tables = {sheet: [role_of(cell) for cell in found[1][1]] for sheet, found in others.items() if found}
    timed = [sheet for sheet, roles in tables.items() if any(one and one.role in ("time", "gap") for one in roles)]
    rivals, own = [sheet for sheet in tables if named_as_log(sheet) or sheet in timed], table.grid.sheet
    mend = f"choose one with {options.how('sheet', 'NAME')}" if others else "save it on its own"
    if equals[1:] or (rivals and (not named_as_log(own) or any(map(named_as_log, rivals)))):
        sheets = listed([*map(quoted, equals if equals[1:] else [own, *rivals])])
        raise file_error(table.name, "sheet", f"the sheets {sheets} each hold such a table", mend)
    if tables:
        message = f"the sheet {quoted(own)} is read, and not {listed([*map(quoted, tables)], 'or')}"
        table.remarks.append(Diagnostic("note", "other-sheets", message, mend, table.name))


def _head(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    try:
        rows.extend((line, cells[:500]) for line, cells in islice(grid.rows(), _TITLE_ROWS))
    except InputError as error:
        if error.diagnostics[0].code != "quote":
            raise
    return rows


def _is_block(head: list[Row]) -> bool:
    """Whether spaces divide each row into as many cells as the header has, and not just a number from its unit."""
    widths = {len(cells) for _, cells in head}
    grouped = all(len(cell.partition(".")[0].partition(",")[0]) == 3 for _, cells in head[1:] for cell in cells[1:])
    units = all(unit_in(cells[-1]) for _, cells in head[1:])
    return len(widths) == 1 and widths != {1} and not grouped and not units


def _roles(cells: Sequence[str], options: LogOptions, least: float) -> set[str] | None:
    """Return the roles that a row would give as a header, or None if it lacks a column that the user named."""
    named = {role: folded(header) for role, header in options.columns.items() if options.names(role)}
    if not set(named.values()) <= set(map(folded, cells)) or any(map(is_number, cells)):
        return None
    if len(cells) == 1 and cells[0].startswith((",", ";", "|")):
        return None
    matches = [role_of(cell) for cell in cells if cell and folded(cell) not in named.values()]
    return {m.role for m in matches if m and m.rank >= least and m.role not in options.columns} | set(named)


def _usual(head: list[Row], options: LogOptions, sought: Sought) -> Found | None:
    best = None
    for row in head:
        if best and any(map(is_number, row[1])):
            break
        roles = _roles(row[1], options, 1) or set()
        if any(shape <= roles for shape in sought.usual) and (not best or len(roles) >= best[0][0]):
            best = (len(roles), len(row[1])), row
        elif sought.is_log and {folded(cell) for cell in row[1]} >= {"fn", "ft"}:
            best = (3, len(row[1])), row
    return best


def _possible(head: list[Row], options: LogOptions, sought: Sought) -> Found | None:
    """Take the row whose width the rows below it share, and then the one with the most roles."""
    found: list[tuple[tuple[bool, int, int], Row]] = []
    for row, below in pairwise([*head, (0, [])]):
        roles = _roles(row[1], options, -9)
        if roles is None or any(map(is_date, row[1])):
            continue
        systems = sum(system_label(cell)[1] for cell in row[1])
        roles |= {"time"} if systems > 1 or sum(map(numbers_a_failure, row[1])) > 1 else set()
        roles |= {"date"} if any(map(is_date, below[1])) and len(below[1]) <= len(row[1]) else set()
        short = all(len(cell.split()) <= 6 for cell in row[1]) or len(roles) > 1
        if short and any(shape <= roles for shape in sought.possible):
            found.append(((len(row[1]) >= len(head[-1][1]), len(roles) + systems, sum(map(bool, row[1]))), row))
    if not found:
        return None
    rank, row = max(found, key=lambda entry: entry[0])
    return rank[1:], row


def _labeled_rows(head: list[Row], options: LogOptions, sought: Sought) -> Found | None:
    """Find the names of systems, above a row that is labeled as their start or end."""
    for row, (_, below) in pairwise(head if sought.is_log and (options.times or not options.columns) else []):
        label, *values = filter(None, below)
        match, names = role_of(label), row[1][below.index(label) + 1 :]
        edges = match and match.role in ("start", "end") and len(values) > 1 and all(map(is_number, values))
        if edges and not any(role_of(cell) and not system_label(cell)[1] for cell in names):
            return (len(values), len(row[1])), row
        if sum(map(is_number, below)) > 1 and sum(map(bool, row[1])) > 1 and not any(map(is_number, row[1])):
            break  # A header and its first row of data: a later End is an event.
    return None


def _unfamiliar(head: list[Row], options: LogOptions, sought: Sought) -> Found | None:
    """Take the widest row of words above the first row that has a number or a date. Without one, there is no header."""
    first = next((at for at, (_, cells) in enumerate(head) if any(is_number(c) or is_date(c) for c in cells)), -1)
    if first < 0 or not sought.is_log:
        return None
    width = max(len(cells) for _, cells in head[first:])
    if not first:
        lone = width == 1 and (options.decimal or not any("," in cells[0] for _, cells in head))
        return ((1, 0), (0, ["time"])) if lone else ((0, width), (0, [""] * width)) if width > 1 else None
    row = max(head[:first], key=lambda row: (sum(map(bool, row[1])), not _are_units(row[1]), row[0]))
    return (2, len(row[1])), row


def _are_units(cells: Sequence[str]) -> bool:
    """Whether cells such as `(hours)` or `km` give the units of their columns."""
    written = list(filter(None, cells))
    unit = re.compile(r"\(.*\)|\[.*\]|(?:in )?[^\W\d]{1,3}\.?|[%#$]|-+")
    return bool(written) and all(unit.fullmatch(cell) or (unit_in(cell) and len(cell) < 12) for cell in written)


def _fill(table: Table, headers: list[str], head: list[Row]) -> None:
    """Read the rows. Equal cells share one string, unless few are equal."""
    below = [row for row in head if row[0] > table.header_line]
    units = _units_row(below)
    _add_columns(table, headers, dict(head).get(table.header_line - 1, []), units)
    respace = table.grid.separator == "\t" and 2 * sum(len(cells) < len(headers) for _, cells in below) > len(below)
    columns, body = table.columns, _body(table, headers, below[0][0] if units else 0, respace)
    pools: dict[int, dict[str, str] | None] = {}
    while batch := list(islice(body, _BATCH)):
        for index, texts in zip(range(_WIDEST), zip_longest(*batch, fillvalue=""), strict=False):
            if index == len(columns):
                columns.append(Column(f"column {index + 1}", index, [""] * (len(table.lines) - len(batch))))
            pool = pools.setdefault(index, {})
            columns[index].cells += texts if pool is None else map(pool.setdefault, texts, texts)
            if pool and len(pool) > max(_BATCH, len(table.lines)) * 0.6:
                pools[index] = None
        for column in columns:
            column.cells += [""] * (len(table.lines) - len(column.cells))
    columns[:] = [column for column in columns if column.label or column.sample]
    table.overflow.extend(column for column in columns if column.index >= len(headers) and table.grid.separator)
    if _ends_in_a_total(table):
        table.totals.append(table.lines[-1])


def _units_row(below: list[Row]) -> list[str]:
    """Return the first row, if it has no value of its own and gives units over the columns of numbers."""
    if len(below) < 2 or any(is_number(cell) or is_date(cell) for cell in below[0][1]):
        return []
    numeric = {index for _, cells in below[1:4] for index, cell in enumerate(cells) if is_number(cell)}
    first, over_numbers = below[0][1], [cell for index, cell in enumerate(below[0][1]) if index in numeric]
    # A failure whose time is not known is no row of units, so without a known unit the rest of the row must agree.
    plain = any(map(unit_in, over_numbers)) or (_are_units(first) and not _UNKNOWN & set(words_of(" ".join(first))))
    return first if plain and _are_units(over_numbers) else []


def _add_columns(table: Table, headers: list[str], above: list[str], units: list[str]) -> None:
    """Give each column a name of its own. The word `Cumulative` in the cell above is part of it."""
    seen: Counter[str] = Counter()
    for index, (header, over, unit) in enumerate(islice(zip_longest(headers, above, units), len(headers[:_WIDEST]))):
        text = " ".join([over] * (bool(header) and words_of(over or "") == ["cumulative"]) + header.split())
        name = text or f"column {index + 1}"
        seen[folded(name)] += 1
        name += f" ({seen[folded(name)]})" * (seen[folded(name)] > 1)
        label = f"{text} ({unit_in(unit)})" if text and unit and unit_in(unit) else text
        table.columns.append(Column(name, index, [], label))


def _body(table: Table, headers: list[str], units_line: int, respace: bool) -> Iterator[list[str]]:
    """With `respace`, spaces divide a row that has too few tabs."""
    width, above, passed = len(headers), [], []
    for line, cells in table.grid.rows():
        if line <= table.header_line or line == units_line:
            above += [line] * (line < table.header_line)
        elif cells == headers or (cells[0].startswith("# ") and not any(cells[1:])):
            passed.append(line)
        elif is_total_label(cells[0] or next(filter(None, cells))):
            table.totals.append(line)
        else:
            table.lines.append(line)
            yield _respaced(cells, width) if respace and len(cells) < width else cells
    comments = counted(len(passed), "comment or repeated header", "comments or repeated headers")
    for lines, code, message in (
        (above, "title-rows", f"passed over {counted(len(above), 'row')} above the header"),
        (passed, "comment-rows", f"passed over {comments}, from row {min(passed, default=0)}"),
        ([units_line] * bool(units_line), "units-row", f"row {units_line} is read as the columns' units"),
        ([1] * (not table.header_line), "no-header", "the log has no header, so its first row is read as data"),
    ):
        table.remarks.extend(Diagnostic("note", code, message, "", table.name, line) for line in lines[:1])


def _respaced(cells: list[str], width: int) -> list[str]:
    text = "  ".join(cells)
    wide = re.split(r"\s{2,}", text)
    return wide if len(wide) == width or (cells[1:] and "  " not in "".join(cells)) else text.split(maxsplit=width - 1)


def is_total_label(text: str) -> bool:
    """Whether a cell such as `Q1 Total` labels a summary. `Total loss of power` does not."""
    if text[:1].isdigit() or not _ANY_SUMMARY.search(text.lower()):
        return False
    words = {word for word in words_of(text) if not word.isdigit()}
    return bool(words & _SUMMARIES) and words <= _SUMMARIES | _QUALIFIERS


def _ends_in_a_total(table: Table) -> bool:
    """Whether the last row has no label, where the others have one, and its numbers are the sums of theirs."""
    labels, *rest = [column.cells for column in table.columns] or [[]]
    if len(labels) < 3 or labels[-1] or not all(labels[:-1]):
        return False
    try:
        numbers = [[float(text.replace(",", "") or 0) for text in cells] for cells in rest if cells[-1]]
    except ValueError:
        return False
    return sum(isclose(values[-1], sum(values[:-1])) for values in numbers if values[-1]) > len(numbers) / 2


def _no_header(grid: Grid, name: str, options: LogOptions, sought: Sought) -> NoReturn:
    first = next(grid.rows(), None)
    if first is None:
        raise file_error(name, "empty", "this file is empty", f"it needs a header with {sought.description}")
    named = [quoted(header) for role, header in options.columns.items() if options.names(role)]
    message = f"no header row has {listed(named) + ' and ' if named else ''}{sought.description}; the file starts "
    mend = "add that header"
    if sought.is_log:
        mend += f", or name your own column with {options.how('column', 'time', 'HEADER')}"
    raise file_error(name, "no-header", message + quoted(", ".join(first[1])), mend, first[0])
