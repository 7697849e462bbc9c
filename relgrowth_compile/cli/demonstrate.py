"""`relgrowth demonstrate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import TextOrJson
from relgrowth_compile.spec.diagnostics import InputError, printable

_IMPOSSIBLE = {"no-test", "demonstration-too-short", "limit"}
"""The codes of a request that is well formed. Any other error is one of usage."""


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def demonstrate(
    mtbf: Annotated[str | None, _option("MR", "The required MTBF.")] = None,
    true_mtbf: Annotated[str | None, _option("M", "The MTBF that the system is expected to have.")] = None,
    reliability: Annotated[str | None, _option("R", "The required reliability, for one trial or one mission.")] = None,
    true_reliability: Annotated[
        str | None, _option("R", "The reliability that the system is expected to have.")
    ] = None,
    mission_time: Annotated[str | None, _option("T", "The mission's length. The test is then in test time.")] = None,
    length: Annotated[str | None, _option("T", "Give the risks of this much test time, or this many trials.")] = None,
    max_failures: Annotated[str | None, _option("N", "Allow this many failures.")] = None,
    failures: Annotated[str | None, _option("N", "With --length, judge a test that had this many failures.")] = None,
    credit_time: Annotated[
        str | None, _option("T", "Take credit for this much earlier test of the final configuration.")
    ] = None,
    credit_failures: Annotated[str | None, _option("N", "The failures in that earlier test.")] = None,
    degradation: Annotated[
        str | None, _option("D", "The share of MTBF lost from that test to this one. Credit needs it.")
    ] = None,
    degradation_sd: Annotated[
        str | None, _option("S", "The degradation's standard deviation. The default is half of it.")
    ] = None,
    sequential: Annotated[
        bool, typer.Option("--sequential", help="Size a sequential test. With --length and --failures, decide it.")
    ] = False,
    confidence: Annotated[str, _option("C", "One minus the limit on the consumer's risk.")] = "80%",
    acceptance: Annotated[str, _option("P", "The desired probability of acceptance.")] = "80%",
    unit: Annotated[str | None, _option("NAME", "The unit of test. The default is hours, or trials.")] = None,
    format: TextOrJson = "text",
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Also draw the OC curve, or a sequential test's chart, as an .svg or .png file.",
        ),
    ] = None,
) -> None:
    """Size a demonstration test, or judge its result, with no plan."""
    from relgrowth_compile.derive.demonstrate import demonstrate as size
    from relgrowth_compile.report.demonstration import sizing_text, warnings_of

    if out and out.suffix.lower() not in (".svg", ".png"):
        raise typer.BadParameter("this is a figure, so its name must end in .svg or .png.", param_hint="--out")
    try:
        sizing = size(
            mtbf=mtbf,
            true_mtbf=true_mtbf,
            reliability=reliability,
            true_reliability=true_reliability,
            mission_time=mission_time,
            length=length,
            max_failures=max_failures,
            confidence=confidence,
            acceptance=acceptance,
            unit=unit,
            failures=failures,
            credit_time=credit_time,
            credit_failures=credit_failures,
            degradation=degradation,
            degradation_sd=degradation_sd,
            sequential=sequential,
        )
    except InputError as error:
        console.report(error.diagnostics)
        raise typer.Exit(1 if error.diagnostics[0].code in _IMPOSSIBLE else 2) from error
    if out:
        from relgrowth_compile.cli.saving import save
        from relgrowth_compile.report.charts import Chart

        chart = Chart("sequential_chart" if sequential else "sized_characteristic", (sizing,))
        save({out: chart.draw("svg" if out.suffix.lower() == ".svg" else "png")})
    console.report(warnings_of(sizing))
    if format == "json":
        console.say_json(sizing.to_json())
    else:
        console.say(sizing_text(sizing, console.in_color()))
    if out:
        console.tell(f"Wrote {printable(str(out))}")
