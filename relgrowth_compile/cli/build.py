"""`relgrowth build`."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import (
    EngineOption,
    JobsOption,
    PlansArgument,
    SetOption,
    TemplatesOption,
    each,
    plan_files,
)
from relgrowth_compile.formatting import listed
from relgrowth_compile.spec.diagnostics import SetupError, printable, quoted
from relgrowth_compile.spec.document import Profile

FORMATS = ("pdf", "html", "json", "docx", "xlsx", "svg", "png", "csv")


def build(
    paths: PlansArgument,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Each plan gets a folder in it.")] = Path(
        "build"
    ),
    format: Annotated[
        str, typer.Option(metavar="LIST", help=f"Any of {','.join(FORMATS)}. svg and png are figures; csv is tables.")
    ] = "pdf,html,json",
    history: Annotated[bool, typer.Option("--history", help="Add a record of changes, from git.")] = False,
    combine: Annotated[bool, typer.Option("--combine", help="Join the plans in one document.")] = False,
    profile: Annotated[
        Profile | None,
        typer.Option(
            case_sensitive=False,
            help="appendix is the part that is signed; full adds the studies; handbook has only published methods. "
            "The default is document.profile.",
        ),
    ] = None,
    engine: EngineOption = "auto",
    changes: SetOption = None,
    templates: TemplatesOption = None,
    jobs: JobsOption = None,
) -> None:
    """Write each plan's documents."""
    from relgrowth_compile.cli.build_jobs import Options, plan_jobs, run_job

    formats, files = _formats(format), plan_files(paths)
    work = plan_jobs(files, out, formats, combine)
    if "pdf" in formats and engine in ("auto", "weasyprint") and len(work) > 1:
        _load_before_forking()
    options = Options(history, templates, profile, engine, tuple(changes or ()))
    status, said = 0, set()
    with console.progress("Building", len(work) > 1) as advance:
        advance(0, len(work))
        for done, result in enumerate(each(partial(run_job, options), work, jobs), start=1):
            console.report(item for item in result.diagnostics if item not in said)
            if result.complaint and result.complaint not in said:
                console.complain(result.complaint)
            for notice in result.notices:
                if notice not in said:
                    console.note(notice)
            said |= {*result.diagnostics, result.complaint, *result.notices}
            console.say("".join(f"{printable(name)}\n" for name in result.written))
            status = max(status, result.status)
            advance(done, len(work))
    raise typer.Exit(status)


def _formats(text: str) -> list[str]:
    names = list(dict.fromkeys(text.lower().replace(",", " ").split()))
    for name in names or [""]:
        if name not in FORMATS:
            message = f"{quoted(name)} is not a format. Choose from {listed(FORMATS)}."
            raise typer.BadParameter(message, param_hint="--format")
    return names


def _load_before_forking() -> None:
    """Import WeasyPrint once for all the workers. If it does not load, each job reports that."""
    from relgrowth_compile.report.pdf.loading import load_weasyprint

    with suppress(SetupError):
        load_weasyprint()
