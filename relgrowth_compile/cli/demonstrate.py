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
    confidence: Annotated[str, _option("C", "One minus the limit on the consumer's risk.")] = "80%",
    acceptance: Annotated[str, _option("P", "The desired probability of acceptance.")] = "80%",
    unit: Annotated[str | None, _option("NAME", "The unit of test. The default is hours, or trials.")] = None,
    format: TextOrJson = "text",
    out: Annotated[Path | None, _option("FILE", "Also draw the OC curve, as an .svg or .png file.")] = None,
) -> None:
    """Size a demonstration test, with no plan."""
    from relgrowth_compile.derive.demonstrate import demonstrate as size
    from relgrowth_compile.report.demonstration import sizing_text

    if out and out.suffix.lower() not in (".svg", ".png"):
        raise typer.BadParameter("the OC curve is a figure, so its name must end in .svg or .png.", param_hint="--out")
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
        )
    except InputError as error:
        console.report(error.diagnostics)
        raise typer.Exit(1 if error.diagnostics[0].code in _IMPOSSIBLE else 2) from error
    if out:
        from relgrowth_compile.cli.saving import save
        from relgrowth_compile.report.charts import Chart

        save({out: Chart("sized_characteristic", (sizing,)).draw("svg" if out.suffix.lower() == ".svg" else "png")})
    if format == "json":
        console.say_json(sizing.to_json())
    else:
        console.say(sizing_text(sizing, console.in_color()))
    if out:
        console.tell(f"Wrote {printable(str(out))}")
