"""`relgrowth preview`."""

import os
from contextlib import suppress
from typing import Annotated

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import PlanArgument, SetOption, TemplatesOption
from relgrowth_compile.spec.diagnostics import SetupError, printable


def preview(
    plan: PlanArgument,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 0,
    open_browser: Annotated[bool, typer.Option("--open", help="Open the page in a browser.")] = False,
    templates: TemplatesOption = None,
    changes: SetOption = None,
    edit: Annotated[
        bool, typer.Option("--edit", help="Let the page write the plan. The file need not exist yet.")
    ] = False,
) -> None:
    """Show a plan's page with a what-if panel, or with --edit write the plan in the browser."""
    from relgrowth_compile.report.preview.draft import LiveDraft
    from relgrowth_compile.report.preview.server import PreviewServer
    from relgrowth_compile.spec import limits
    from relgrowth_compile.spec.assignments import assignments
    from relgrowth_compile.spec.files import obstacle_to_writing, read_input

    if edit and changes:
        raise typer.BadParameter("it is not for --edit, where the page sets the values.", param_hint="--set")
    if not edit or os.path.isfile(plan):  # noqa: PTH113 (Path.is_file raises where access is denied.)
        read_input(plan, limits.PLAN_BYTES)
    elif obstacle := obstacle_to_writing(plan):
        raise SetupError(printable(obstacle))
    elif plan.suffix.lower() not in (".yaml", ".yml"):
        raise SetupError(printable(f"a new plan's name ends in .yaml. Name it {plan.with_suffix('.yaml')}."))
    assignments(changes)
    draft = LiveDraft(plan, templates, changes or (), editing=edit)
    with PreviewServer(draft, port) as server, suppress(KeyboardInterrupt):
        console.say(f"Serving {server.address} (Ctrl+C stops it)\n")
        if open_browser:
            typer.launch(server.address_to_open())
        server.serve_forever()
