"""`relgrowth replan`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import PlanArgument, SetOption
from relgrowth_compile.cli.saving import save
from relgrowth_compile.spec.diagnostics import SetupError, printable


def replan(
    plan: PlanArgument,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write the new plan to a file, not to stdout.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite that file, even if it is the plan.")] = False,
    changes: SetOption = None,
) -> None:
    """Write a new baseline from the test results so far."""
    from relgrowth_compile.compiler.loading import load_plan
    from relgrowth_compile.replanning.replan import replan as new_baseline
    from relgrowth_compile.spec.source import what_if_notice

    if out and os.path.lexists(out) and not force:
        raise SetupError(f"{printable(str(out))} is already there. Choose another --out, or overwrite it with --force.")
    loaded = load_plan(plan, changes=changes)
    baseline = new_baseline(loaded, folder=out.parent if out else None)
    notice = what_if_notice(loaded.source.what_if)
    text = f"# {notice}\n" * bool(notice) + baseline.text
    if out:
        save({out: text.encode()}, [Path(file.label) for file in loaded.attachments.files.values()])
        console.say(f"Wrote {printable(str(out))}\n")
    else:
        console.say_bytes(text.encode())
    for remark in baseline.remarks:
        console.tell(printable(remark))
