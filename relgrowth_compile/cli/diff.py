"""`relgrowth diff`."""

from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import TemplatesOption, format_for
from relgrowth_compile.cli.saving import deliver

Format = Literal["text", "markdown", "json", "html", "pdf", "docx"]


def diff(
    sides: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="OLD NEW", help="Two plans, each a file or REV:path. With --base, the paths to compare."
        ),
    ] = None,
    base: Annotated[str | None, typer.Option(metavar="REV", help="Compare the work tree with a git revision.")] = None,
    format: Annotated[
        Format | None, typer.Option(case_sensitive=False, help="The default is text, or what --out implies.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write to a file.")] = None,
    fail_on: Annotated[
        Literal["change", "worse"] | None,
        typer.Option(
            case_sensitive=False,
            help="Exit 1 for any change; or for a higher risk, a goal newly missed or a lower chance of acceptance.",
        ),
    ] = None,
    templates: TemplatesOption = None,
) -> None:
    """Show what a revision does to a plan."""
    names, chosen = sides or [], format_for(format, out, get_args(Format))
    if base is None and len(names) != 2:
        raise typer.BadParameter("name two plans, or compare the work tree with --base REV.", param_hint="OLD NEW")
    from relgrowth_compile.report.rendering import Publication
    from relgrowth_compile.review.revisions import review_pair, review_tree

    review = review_pair(*names) if base is None else review_tree(base, [Path(name) for name in names])
    errors = [error for change in review.plans for error in change.errors]
    console.report(errors)
    inputs = [Path(name) for change in review.plans for name in (change.file, change.old_file) if name]
    deliver(Publication(review, templates), chosen, out, inputs)
    if fail_on and any(change.worse if fail_on == "worse" else change.differs for change in review.plans):
        console.tell(f"relgrowth: this revision trips --fail-on {fail_on}")
        raise typer.Exit(1)
    raise typer.Exit(1 if errors else 0)
