"""Failure modes: their names, classes and fix effectiveness, in a log, in a table of their own or in a summary."""

import math
from collections.abc import Sequence

from relgrowth_compile.formatting import given
from relgrowth_compile.logs.failure_log import FailureLog, ModeClass, ModeTotal, Run, mode_key
from relgrowth_compile.logs.options import LogOptions, key_of
from relgrowth_compile.logs.reading.evidence import Evidence
from relgrowth_compile.logs.reading.load import Sought, load
from relgrowth_compile.logs.reading.view import View, select
from relgrowth_compile.logs.reading.vocabulary import CLASS_CODE
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import quoted
from relgrowth_compile.spec.scalars import ScalarError

Mode = tuple[str, ModeClass | None]
_CLASSES: dict[str, ModeClass] = {"a": "A", "bc": "BC", "bd": "BD"}
_MODE_TABLE = Sought("the columns `mode` and `fef`", ({"mode", "fef"},), ({"mode", "fef"}, {"class", "fef"}))


def read_modes(view: View, rows: Sequence[int]) -> dict[tuple[str, str], Mode]:
    """Return the mode and class that each pair of mode and class cells stands for."""
    names, classes = view.cells("mode"), view.cells("class")
    classified = any(classes)
    shared = view.roles.get("mode") is view.roles.get("class")
    found: dict[tuple[str, str], Mode] = {}
    firsts: dict[tuple[str, str], int] = {}
    for row in rows:
        if (pair := (names[row], classes[row])) in found:
            continue
        try:
            found[pair] = _mode("" if shared else pair[0], pair[1]) if classified else (pair[0], None)
            firsts[pair] = row
        except ScalarError as error:
            view.error(row, "class", error.code, error.message, error.mend)
    if len({mode for mode in found.values() if mode[0].isdigit()}) > len({m for m, _ in found.values() if m.isdigit()}):
        found = {pair: (f"{kind}{name}" if name.isdigit() else name, kind) for pair, (name, kind) in found.items()}
    known: dict[str, tuple[ModeClass, int]] = {}
    for pair, (name, kind) in found.items():
        if name and kind and (first := known.setdefault(mode_key(name), (kind, firsts[pair])))[0] != kind:
            message = f"mode {quoted(name)} is {kind} here, and {first[0]} on row {view.lines[first[1]]}"
            mend = "give it one class, or the two modes their own names"
            view.error(firsts[pair], "class", "two-classes", message, mend)
    return found


def _mode(name: str, text: str) -> Mode:
    code = CLASS_CODE.fullmatch(text)
    if code and code[2]:
        return name or text, _CLASSES[code[1].lower()]
    if (kind := _CLASSES.get(key_of(text))) is None:
        message = f"{quoted(text)} is not understood" if text else "the cell is empty"
        raise ScalarError("keyword", message, "write A (no fix), BC (fixed during the test) or BD (fix delayed)")
    if kind == "BD" and not name:
        raise ScalarError("no-mode", "this BD failure names no mode", "name it in a `mode` column")
    return name, kind


def read_effectiveness(view: View, modes: dict[int, str], known: dict[str, float]) -> None:
    """Add to `known` the fef on each of these rows, which are given with their modes. A mode has only one."""
    cells, firsts = view.cells("fef"), dict[tuple[str, str], int]()
    for row, mode in modes.items():
        firsts.setdefault((mode, cells[row]), row)
    values = view.read("fef", view.numbers.fraction, (row for row in firsts.values() if cells[row]))
    for (mode, _), row in firsts.items():
        if (value := values[row]) is not None and known.setdefault(mode_key(mode), value) != value:
            message = f"mode {quoted(mode)} already has a fef of {given(known[mode_key(mode)])}"
            view.error(row, "fef", "two-fefs", message, "give each mode one value")


def read_mode_table(file: Attachment, options: LogOptions, log: FailureLog) -> None:
    """Add a table's fix effectiveness and fix times to a log. `1` there stands for the log's BD1, and the reverse."""
    own = options.for_another_file(log.unit)
    evidence = Evidence(load(file, own, _MODE_TABLE), own)
    found = {"mode": evidence.best("mode") or evidence.best("class"), "fef": evidence.best("fef")}
    view = View(evidence.table, own, {role: columns[0] for role, columns in found.items() if columns})
    view.check_whole()
    for role, columns in ((role, columns) for role, columns in found.items() if columns[1:]):
        view.stop(None, columns[1], "ambiguous-column", f"this is a second {role} column", "rename the one that is not")
    logged = {mode_key(failure.mode) for failure in log.failures} | {mode_key(each.mode) for each in log.mode_totals}
    names = {}
    for row, name in enumerate(view.cells("mode")):
        spellings = (name, f"BD{name}", mode_key(name).removeprefix("bd"))
        names[row] = next((each for each in spellings if mode_key(each) in logged), name)
        if not name:
            view.error(row, "mode", "no-mode", "the mode is not named", "name it, or delete the row")
    read_effectiveness(view, names, log.effectiveness)
    if (fixed := evidence.one("fix_time")) and fixed.numeric:
        times = enumerate(fixed.values.tolist())
        log.fix_times |= {mode_key(names[row]): time for row, time in times if not math.isnan(time)}
    view.stop_on_errors()


def read_mode_summary(view: View) -> FailureLog:
    """Read a row for each mode, with its first occurrence and its count."""
    end, every = view.options.total, range(len(view.lines))
    if not end:
        mend = f"give it with {view.options.how('end', 'TIME')}"
        view.stop(None, "first", "no-test-time", "a summary by mode does not show how long the test ran", mend)
    firsts, counts = view.times("first", blanks=True), view.read("failures", view.numbers.count)
    selection = select(view, every)
    rows = [row for row in every if row not in selection and counts[row]]
    modes, log = read_modes(view, rows), FailureLog(view.table.name, runs={"": Run(end, "time")})
    view.stop_on_errors()
    pairs, seen = list(zip(view.cells("mode"), view.cells("class"), strict=True)), set()
    for row in rows:
        (name, kind), first = modes[pairs[row]], firsts[row]
        kind = kind or ("A" if key_of(name) in ("a", "amode", "amodes") else "BD")
        if (first is None and kind != "A") or not 0 < (end if first is None else first) <= end:
            view.error(row, "first", "range", "this is not a time within the test", "give the mode's first failure")
        elif not name or mode_key(name) in seen:
            view.error(row, "mode", "no-mode", "the mode has no name of its own", "give each mode one named row")
        seen.add(mode_key(name))
        log.mode_totals.append(ModeTotal(name, kind, first, counts[row] or 0, view.lines[row]))
    read_effectiveness(view, {row: modes[pairs[row]][0] for row in rows}, log.effectiveness)
    return selection.close(view, log, counts, shape="mode_summary", clock="test_time")
