"""`relgrowth simulate`, `advise` and `trade`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import PlanArgument, SetOption, TextOrJson, read_option
from relgrowth_compile.spec import limits

if TYPE_CHECKING:
    from relgrowth_compile.results.record import Record
    from relgrowth_compile.spec.plan import Plan

R = TypeVar("R", bound="Record")
_LONG_RUN = 200_000
"""Runs. Fewer finish before a progress bar could be read."""


def simulate(
    plan: PlanArgument,
    runs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=limits.RUNS, help="The default is 100,000, or fewer with many modes."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same figures.")] = 0,
    format: TextOrJson = "text",
    changes: SetOption = None,
) -> None:
    """Simulate a plan mode by mode, with random variation."""
    from relgrowth_compile.compiler.loading import load_plan
    from relgrowth_compile.forecast import simulation
    from relgrowth_compile.report.studies import simulation_text

    loaded = load_plan(plan, changes=changes)
    with console.progress("Simulating", (runs or 0) > _LONG_RUN) as advance:
        result = simulation.simulate(loaded, runs=runs, seed=seed, progress=advance)
    _print(loaded, result, format, simulation_text)


def advise(plan: PlanArgument, format: TextOrJson = "text", changes: SetOption = None) -> None:
    """List options for reducing risk, judged on the same system."""
    from relgrowth_compile.compiler.loading import load_plan
    from relgrowth_compile.compiler.studies import advise as options_for
    from relgrowth_compile.report.studies import advice_text

    loaded = load_plan(plan, changes=changes)
    _print(loaded, options_for(loaded), format, advice_text)


def trade(
    plan: PlanArgument,
    true_level: Annotated[
        str | None,
        typer.Option(
            metavar="VALUE",
            help="The true operational MTBF or reliability to size a test for. The default is the final one.",
        ),
    ] = None,
    format: TextOrJson = "text",
    changes: SetOption = None,
) -> None:
    """Compare other lengths for the demonstration."""
    from relgrowth_compile.compiler import studies
    from relgrowth_compile.compiler.loading import load_plan
    from relgrowth_compile.report.studies import trade_text
    from relgrowth_compile.spec.fields import read_fraction, read_test_time

    loaded = load_plan(plan, changes=changes)
    unit, one_shot = loaded.requirement.unit, loaded.requirement.one_shot
    true_value = read_option(
        "--true-level", lambda text: read_fraction(text) if one_shot else read_test_time(text, unit), true_level
    )
    _print(loaded, studies.trade(loaded, true_level=true_value), format, trade_text)


def _print(plan: "Plan", result: R, format: str, as_text: Callable[["Plan", R, bool], str]) -> None:
    if format == "json":
        console.say_json(result.to_json())
    else:
        console.say(as_text(plan, result, console.in_color()))
