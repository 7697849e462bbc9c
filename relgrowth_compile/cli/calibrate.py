"""`relgrowth calibrate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import read_option
from relgrowth_compile.cli.log_options import LogArguments, reads_a_log
from relgrowth_compile.cli.saving import save
from relgrowth_compile.spec.diagnostics import SetupError, printable


@reads_a_log
def calibrate(
    log: LogArguments,
    confidence: Annotated[str, typer.Option(metavar="C", help="Of the bounds, as 0.8 or 80%.")] = "80%",
    format: Annotated[
        Literal["yaml", "json"] | None,
        typer.Option(case_sensitive=False, help="The default is yaml, or what --out implies."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write to a file, which may not be a plan.")] = None,
) -> None:
    """Estimate planning inputs from the log of an earlier test."""
    from relgrowth_compile.logs.calibration.calibrate import calibrate as calibrate_file
    from relgrowth_compile.report.calibration import calibration_yaml
    from relgrowth_compile.spec.discovery import is_plan_file
    from relgrowth_compile.spec.fields import read_fraction

    if out and is_plan_file(out):
        raise SetupError(f"{printable(str(out))} is a plan, so it is not overwritten. Paste the inputs into it.")
    fraction = read_option("--confidence", read_fraction, confidence) or 0.0
    result = calibrate_file(log.path, confidence=fraction, **log.keywords)
    console.report(finding.in_log(str(log.path)) for finding in result.findings)
    as_json = format == "json" or (format is None and out is not None and out.suffix.lower() == ".json")
    text = result.to_json() if as_json else calibration_yaml(result)
    if out:
        save({out: text.encode()}, log.files)
        console.tell(f"Wrote {printable(str(out))}")
    else:
        (console.say_json if as_json else console.say)(text)
