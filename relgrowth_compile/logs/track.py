"""A log file to its analysis."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack, get_args

from relgrowth_compile.formatting import listed
from relgrowth_compile.logs.analysis.analyze import analyze
from relgrowth_compile.logs.analysis.estimates import LogAnalysis
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.failure_log import FailureLog
from relgrowth_compile.logs.options import LogOptions, Setting, plan_keys, year_start
from relgrowth_compile.logs.reading.reader import read_log
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.actuals import ROLES, Actuals, ClockChoice, DateOrder, Gaps, LayoutName, Meaning
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.files import read_input
from relgrowth_compile.spec.reader import read_actuals_keys
from relgrowth_compile.spec.scalars import calendar_date
from relgrowth_compile.spec.yaml_writing import inline_yaml

Filter = Mapping[str, str | int | Iterable[str | int]]
"""By header, one value or several."""


_TABLES = {"modes": limits.ATTACHMENT_BYTES, "readings": limits.LOG_BYTES}


class LogKeywords(TypedDict, total=False):
    """The keywords of `track` that say how to read a log."""

    end: float | date | str | None
    modes: str | Path | None
    readings: str | Path | None
    columns: Mapping[str, str | Sequence[str]] | None
    ignore: str | Iterable[str] | None
    values: Mapping[Any, str] | None
    where: Filter | None
    exclude: Filter | None
    clock: str | None
    start: date | str | None
    between: bool
    gaps: str | None
    sheet: str | None
    decimal: Literal["point", "comma"] | None
    dates: str | None
    exact: bool
    layout: str | None
    systems: int | None
    options: str | Path | None


def open_log(log: str | Path, command: Sequence[str] = ("track",), **keywords: Unpack[LogKeywords]) -> FailureLog:
    """Read a failure log from its file. Raises InputError with every fault.

    `command` is the name of the command and its own flags, for the answers that are offered.
    """
    settings, file = _settings(keywords), keywords.get("options")
    tables = {name: Path(path) for name in _TABLES if (path := dict[str, Any](keywords).get(name))}
    typed = [*[("options", file)] * bool(file), *tables.items(), *settings]
    words = ("relgrowth", command[0], f"./{log}" if str(log).startswith("-") else str(log), *command[1:])
    options = LogOptions(command=words, typed=typed)
    if file:
        actuals = read_actuals_keys(Path(file))
        options = LogOptions.of(actuals, command=words, typed=typed)
        options = replace(options, through=None) if keywords.get("end") else options
        tables = {name: Path(file).parent / path for name in _TABLES if (path := getattr(actuals, name))} | tables
    attached: dict[str, Any] = {name: _attached(path, _TABLES[name]) for name, path in tables.items()}
    read = read_log(_attached(log, limits.LOG_BYTES), replace(options.given(settings), **attached))
    pinned = read.pinned
    read.pinned = lambda: [("file", Path(log)), *tables.items(), *pinned()]
    return read


def pin(log: FailureLog, folder: Path) -> str:
    """Write how a log was read as the `actuals` key of a plan in `folder`."""

    def relative(path: Path) -> str:
        with suppress(ValueError):  # On Windows, the file may be on another drive.
            return Path(os.path.relpath(path, folder)).as_posix()
        return path.name

    keys = plan_keys((key, *(relative(v) if isinstance(v, Path) else v for v in rest)) for key, *rest in log.pinned())
    lines = [f"  {key}: {inline_yaml(keys[key])}" for key in Actuals.model_fields if key in keys]
    return "\n".join([f"# {log.figures}", "actuals:", *lines, ""])


def track(
    log: str | Path,
    *,
    end: float | date | str | None = None,
    modes: str | Path | None = None,
    confidence: float = 0.8,
    goal: float | None = None,
    compare: bool = False,
    readings: str | Path | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    ignore: str | Iterable[str] | None = None,
    values: Mapping[Any, str] | None = None,
    where: Filter | None = None,
    exclude: Filter | None = None,
    clock: str | None = None,
    start: date | str | None = None,
    between: bool = False,
    gaps: str | None = None,
    sheet: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: str | None = None,
    exact: bool = False,
    layout: str | None = None,
    systems: int | None = None,
    options: str | Path | None = None,
) -> LogAnalysis:
    """Read and analyze a failure log. Raises InputError with every fault."""
    if not 0 < confidence < 1 or not (goal is None or 0 < goal <= limits.LARGEST):
        raise ValueError("confidence must lie between 0 and 1, and goal must be above 0")
    read = open_log(
        log,
        end=end,
        modes=modes,
        readings=readings,
        columns=columns,
        ignore=ignore,
        values=values,
        where=where,
        exclude=exclude,
        clock=clock,
        start=start,
        between=between,
        gaps=gaps,
        sheet=sheet,
        decimal=decimal,
        dates=dates,
        exact=exact,
        layout=layout,
        systems=systems,
        options=options,
    )
    return analyze(FailureHistory(read), confidence, goal, compare=compare)


def _attached(path: str | Path, limit: int) -> Attachment:
    return Attachment(str(path), read_input(Path(path), limit))


def _settings(keywords: LogKeywords) -> list[Setting]:
    end, columns, systems = keywords.get("end"), keywords.get("columns") or {}, keywords.get("systems")
    if not (end is None or isinstance(end, date | str) or 0 < end <= limits.LARGEST):
        raise ValueError("end must be above 0")
    if not (systems is None or (isinstance(systems, int) and 0 < systems <= 1_000_000)):
        raise ValueError("systems must be a whole number from 1 to 1,000,000")
    if unknown := columns.keys() - {*ROLES, "gap"}:
        raise ValueError(f"{min(unknown)!r} is not a role; the roles are {listed(ROLES)}")
    stated = LogOptions(
        end=None if isinstance(end, date | str) else end,
        end_date=log_date(end) if isinstance(end, date | str) else None,
        start=log_date(start) if (start := keywords.get("start")) else None,
        columns={"time" if role == "gap" else role: str(name) for role, name in columns.items() if role != "times"},
        times=_texts(columns.get("times")),
        ignore=_texts(keywords.get("ignore")),
        values={str(text): _one_of(Meaning, meaning) for text, meaning in (keywords.get("values") or {}).items()},
        where={header: _texts(values) for header, values in (keywords.get("where") or {}).items()},
        exclude={header: _texts(values) for header, values in (keywords.get("exclude") or {}).items()},
        clock=_one_of(ClockChoice, keywords.get("clock")),
        gaps=_one_of(Gaps, keywords.get("gaps")),
        dates=_one_of(DateOrder, keywords.get("dates")),
        layout=_one_of(LayoutName, keywords.get("layout")),
        between=keywords.get("between", False),
        exact=keywords.get("exact", False),
        systems=systems,
        sheet=keywords.get("sheet"),
        decimal=keywords.get("decimal"),
    )
    return stated.settings()


def log_date(value: date | str | float) -> date:
    """Read a date, or a decimal year such as 2021.5. A log may be older than any plan."""
    if isinstance(value, date):
        return value
    if re.fullmatch(r"(?:1[7-9]|2[01])\d\d(?:\.\d+)?", str(value)):
        return year_start(float(value))
    return (
        date(int(value[:4]), 1, 1) if re.fullmatch(r"1[7-9]\d\d-01-01", value := str(value)) else calendar_date(value)
    )


def _texts(values: str | int | Iterable[str | int] | None) -> list[str]:
    return [] if values is None else [str(values)] if isinstance(values, str | int) else list(map(str, values))


def _one_of(choices: Any, text: str | None) -> Any:
    """Read a keyword as the command line or as a plan spells it."""
    word = text and text.lower().replace("-", "_")
    if word is not None and word not in get_args(choices):
        raise ValueError(f"{text!r} is not {listed(get_args(choices), 'or')}")
    return word
