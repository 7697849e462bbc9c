"""`relgrowth check`."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import JobsOption, PlansArgument, SetOption, each, plan_files, read_option
from relgrowth_compile.spec.diagnostics import SetupError
from relgrowth_compile.spec.discovery import plans_reached

_WORTH_A_WORKER = 50
"""Plans. A worker takes about as long to start as these take to check."""


def check(
    paths: PlansArgument,
    fail_on: Annotated[
        Literal["high", "medium", "warning"] | None,
        typer.Option(
            case_sensitive=False,
            help="Exit 1 for a high risk, a red flag or a failed demonstration; for a medium risk or a yellow flag "
            "too; or for any warning.",
        ),
    ] = None,
    format: Annotated[
        Literal["text", "json", "github"], typer.Option(case_sensitive=False, help="github annotates each line.")
    ] = "text",
    min_forecast: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="Exit 1 if the forecast probability of acceptance, or with results the outlook, is lower."
        ),
    ] = None,
    min_outlook: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="Exit 1 if the outlook's probability of acceptance is lower, or the demonstration failed."
        ),
    ] = None,
    temp: Annotated[bool, typer.Option("--temp", help="List what a TEMP reviewer will look for and not find.")] = False,
    only_plans: Annotated[
        bool,
        typer.Option(
            "--only-plans", help="Check the plans among the named files, and those that read them, as a hook must."
        ),
    ] = False,
    changes: SetOption = None,
    jobs: JobsOption = None,
) -> None:
    """Validate and rate plans."""
    from relgrowth_compile.compiler.check import CheckResults, check_file
    from relgrowth_compile.report.check import check_text, github_text, tally_text
    from relgrowth_compile.spec.fields import read_fraction

    forecast, outlook = (
        read_option(flag, partial(read_fraction, zero=True, one=True), least)
        for flag, least in (("--min-forecast", min_forecast), ("--min-outlook", min_outlook))
    )
    results, files = [], _hook_plans(paths) if only_plans else plan_files(paths)
    job = partial(check_file, gate=fail_on, temp=temp, min_forecast=forecast, min_outlook=outlook, changes=changes)
    for result in each(job, files, jobs, _WORTH_A_WORKER):
        results.append(result)
        if format == "github":
            console.say(github_text(result))
        else:
            console.report(result.diagnostics)
        if format == "text":
            console.say(check_text(result, console.in_color()))
    if format == "json":
        console.say_json(CheckResults(plans=tuple(results)).to_json())
    elif format == "github" or len(results) > 1:
        console.say(tally_text(results))
    if not all(result.passed for result in results):
        raise typer.Exit(1)


def _hook_plans(changed: list[Path]) -> list[Path]:
    """Return the plans that some changes reach. One that git ignores is no part of a commit, unless it is named."""
    from relgrowth_compile.review.git import Repository

    reached = plans_reached(changed)
    with suppress(SetupError):
        return [path for path in reached if path in changed or not Repository.around(path).ignores(path)]
    return reached
