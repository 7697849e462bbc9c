"""`relgrowth track` and `calibrate`, and the options for reading a log that they share."""

import inspect
import re
from collections.abc import Callable
from datetime import date
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, get_args

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import EngineOption, TemplatesOption, format_for, read_option
from relgrowth_compile.cli.saving import deliver, save
from relgrowth_compile.formatting import listed
from relgrowth_compile.spec.actuals import ROLES, LayoutName, Meaning
from relgrowth_compile.spec.diagnostics import SetupError, printable, quoted
from relgrowth_compile.spec.fields import read_positive
from relgrowth_compile.spec.scalars import calendar_date

if TYPE_CHECKING:
    from relgrowth_compile.logs.failure_log import FailureLog
    from relgrowth_compile.logs.track import LogKeywords

_Layout: Any = Literal[tuple(name.replace("_", "-") for name in get_args(LayoutName))]
"""A plan's names for the layouts, as a flag spells them."""


class LogArguments(NamedTuple):
    """A log's file, and the keywords for `track` or `open_log`."""

    path: Path
    keywords: "LogKeywords"
    command: tuple[str, ...] = ()
    """The command's name and its own flags."""

    def read(self) -> "FailureLog":
        from relgrowth_compile.logs.track import open_log

        return open_log(self.path, self.command, **self.keywords)

    @property
    def files(self) -> list[Path]:
        """The inputs, which no output may replace."""
        named = self.keywords.get("modes"), self.keywords.get("readings"), self.keywords.get("options")
        return [Path(file) for file in (self.path, *named) if file]


def reads_a_log(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command LOG and its options. They reach it as its first parameter, a LogArguments."""
    argument, *shared = inspect.signature(_log_arguments).parameters.values()
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [argument, *own, *shared]

    @wraps(command)
    def run(**given: Any) -> None:
        log = _log_arguments(**{parameter.name: given.pop(parameter.name) for parameter in (argument, *shared)})
        flags = [(f"--{each.name}", given[each.name]) for each in own if given[each.name] != each.default]
        words = (str(word) for flag in flags for word in flag if word is not True)
        command(log._replace(command=(command.__name__, *words)), **given)

    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run


def _repeated(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{text} It can be repeated.")


def _log_arguments(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A failure log: CSV, TSV or XLSX.", readable=False)],
    end: Annotated[
        str | None,
        typer.Option(metavar="T", help="The time or date at which the test ended. The default is its last row."),
    ] = None,
    modes: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of mode and fef.")] = None,
    options: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Take the options from a plan's actuals, or from what --pin printed."),
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Guess nothing: every column is named or ignored.")] = False,
    systems: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=1_000_000, help="The fleet's size, where some systems have no row."),
    ] = None,
    layout: Annotated[
        _Layout | None,
        typer.Option(case_sensitive=False, metavar="NAME", help="What each row of the log is."),
    ] = None,
    column: Annotated[list[str] | None, _repeated("ROLE=HEADER", "Name a column, or use ROLE=none.")] = None,
    ignore: Annotated[list[str] | None, _repeated("HEADER", "A column that has no bearing on the analysis.")] = None,
    value: Annotated[list[str] | None, _repeated("TEXT=MEANING", "What an event code means, such as 0=end.")] = None,
    where: Annotated[list[str] | None, _repeated("HEADER=VALUE", "Count only failures with this value.")] = None,
    exclude: Annotated[list[str] | None, _repeated("HEADER=VALUE", "Leave out failures with this value.")] = None,
    clock: Annotated[
        Literal["own-age", "equivalent", "side-by-side", "in-turn", "meters", "calendar"] | None,
        typer.Option(case_sensitive=False, help="How time is measured, for several systems or a dated log."),
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="DATE", help="When the test began, for a dated log.")] = None,
    readings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of dated meter readings, for a dated log.")
    ] = None,
    between: Annotated[bool, typer.Option("--between", help="The times are times between failures.")] = False,
    gaps: Annotated[
        Literal["no-failures", "unobserved"] | None,
        typer.Option(case_sensitive=False, help="What the intervals that a log leaves out stand for."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The worksheet to read.")] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(case_sensitive=False, help="The log's decimal mark.")
    ] = None,
    dates: Annotated[
        Literal["day-first", "month-first"] | None,
        typer.Option(case_sensitive=False, help="The order of day and month."),
    ] = None,
) -> LogArguments:
    from relgrowth_compile.logs.track import log_date

    roles = [_column(text) for text in column or ()]
    return LogArguments(
        log,
        {
            "end": read_option("--end", _time_or_date, end),
            "modes": modes,
            "readings": readings,
            "columns": {**dict(roles), "times": [header for role, header in roles if role == "times"]},
            "options": options,
            "exact": exact,
            "systems": systems,
            "layout": layout,
            "ignore": ignore,
            "values": dict(map(_value, value or ())),
            "where": _filter("--where", where),
            "exclude": _filter("--exclude", exclude),
            "clock": clock,
            "start": read_option("--start", log_date, start),
            "between": between,
            "gaps": gaps,
            "sheet": sheet,
            "decimal": decimal,
            "dates": dates,
        },
    )


def _time_or_date(text: str) -> float | date:
    dated = re.search(r"\d[-/.]\w+[-/.]\d|\d{4}$(?<= \d{4})", text) and not re.fullmatch(r"\d+(?:\.\d{3})+", text)
    return calendar_date(text) if dated else read_positive(text)


def _column(text: str) -> tuple[str, str]:
    role, _, header = (part.strip() for part in text.partition("="))
    if _keyword(role) not in ROLES or not header:
        message = f"{quoted(text)} is not ROLE=HEADER. The roles are {listed(ROLES)}."
        raise typer.BadParameter(message, param_hint="--column")
    return _keyword(role), header


def _value(text: str) -> tuple[str, str]:
    code, found, meaning = (part.strip() for part in text.rpartition("="))
    if _keyword(meaning) not in get_args(Meaning) or not found:
        message = f"{quoted(text)} is not TEXT=MEANING. The meanings are {listed(get_args(Meaning))}."
        raise typer.BadParameter(message, param_hint="--value")
    return code, _keyword(meaning)


def _keyword(text: str) -> str:
    return text.lower().replace("-", "_")


def _filter(flag: str, conditions: list[str] | None) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for text in conditions or ():
        header, found, value = (part.strip() for part in text.partition("="))
        if not (header and found):
            raise typer.BadParameter(f"{quoted(text)} is not HEADER=VALUE.", param_hint=flag)
        values.setdefault(
            next((known for known in values if known.casefold() == header.casefold()), header), []
        ).append(value)
    return values


Format = Literal["text", "json", "html", "pdf", "docx"]


@reads_a_log
def track(
    log: LogArguments,
    confidence: Annotated[str, typer.Option(metavar="C", help="Of the bounds, as 0.8 or 80%.")] = "80%",
    goal: Annotated[str | None, typer.Option(metavar="MTBF", help="Also give the time to this MTBF.")] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Also fit the six curves of RADC-TR-84-20.")] = False,
    pin: Annotated[
        bool, typer.Option("--pin", help="Print how the log was read, as the actuals key of a plan.")
    ] = False,
    format: Annotated[
        Format | None, typer.Option(case_sensitive=False, help="The default is text, or what --out implies.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write a report, such as results.pdf.")
    ] = None,
    banner: Annotated[str | None, typer.Option(metavar="TEXT", help="A marking for every page.")] = None,
    templates: TemplatesOption = None,
    engine: EngineOption = "auto",
) -> None:
    """Analyze a failure log on its own."""
    from relgrowth_compile.logs.analysis.analyze import analyze, reading_findings
    from relgrowth_compile.logs.analysis.growth import FailureHistory
    from relgrowth_compile.logs.track import pin as pinned
    from relgrowth_compile.report.rendering import Publication
    from relgrowth_compile.spec.fields import read_fraction, read_positive

    if pin:
        if format not in (None, "text"):
            raise typer.BadParameter("--pin prints YAML, and takes no other format.", param_hint="--format")
        _refuse_a_plan(out)
        read = log.read()
        _write(pinned(read, out.parent if out else Path()), out, log)
        console.report(finding.in_log(str(log.path)) for finding in reading_findings(read))
        return
    chosen = format_for(format, out, get_args(Format))
    fraction, level = read_option("--confidence", read_fraction, confidence), read_option("--goal", read_positive, goal)
    result = analyze(FailureHistory(log.read()), fraction or 0.0, level, compare=compare)
    publication = Publication(result, templates, banner=banner and printable(banner), engine=engine)
    deliver(publication, chosen, out, log.files)
    shown = [each.when for each in result.alternatives if chosen == "text" and not out]
    findings = (finding for finding in result.findings if not any(f", if {when}" in finding.message for when in shown))
    console.report(finding.in_log(str(log.path)) for finding in findings)


def _refuse_a_plan(out: Path | None) -> None:
    from relgrowth_compile.spec.discovery import is_plan_file

    if out and is_plan_file(out):
        raise SetupError(f"{printable(str(out))} is a plan, so it is not overwritten. Paste the keys into it.")


def _write(text: str, out: Path | None, log: LogArguments, as_json: bool = False) -> None:
    if out:
        save({out: text.encode()}, log.files)
        console.tell(f"Wrote {printable(str(out))}")
    else:
        (console.say_json if as_json else console.say)(text)


@reads_a_log
def calibrate(
    log: LogArguments,
    confidence: Annotated[str, typer.Option(metavar="C", help="Of the bounds, as 0.8 or 80%.")] = "80%",
    format: Annotated[
        Literal["yaml", "json"] | None,
        typer.Option(case_sensitive=False, help="The default is yaml, or what --out implies."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write to a file, which may not be a plan.")
    ] = None,
) -> None:
    """Estimate planning inputs from the log of an earlier test."""
    from relgrowth_compile.logs.calibrate import calibration_of
    from relgrowth_compile.report.calibration import calibration_yaml
    from relgrowth_compile.spec.fields import read_fraction

    _refuse_a_plan(out)
    fraction = read_option("--confidence", read_fraction, confidence) or 0.0
    result = calibration_of(log.read(), fraction)
    console.report(finding.in_log(str(log.path)) for finding in result.findings)
    as_json = format == "json" or (format is None and out is not None and out.suffix.lower() == ".json")
    _write(result.to_json() if as_json else calibration_yaml(result), out, log, as_json)
