"""`relgrowth diff`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.cli.arguments import EngineOption, SetOption, TemplatesOption, format_for
from relgrowth_compile.cli.saving import deliver
from relgrowth_compile.spec.diagnostics import SetupError, quoted

if TYPE_CHECKING:
    from relgrowth_compile.review.change import Review

Gate = Literal["change", "worse", "review"]
Format = Literal["text", "markdown", "json", "html", "pdf", "docx"]


def diff(
    sides: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="OLD NEW", help="Two plans, each a file or REV:path. With --base, the paths to compare."
        ),
    ] = None,
    base: Annotated[
        str | None,
        typer.Option(
            metavar="REV", help="Compare the work tree with a git revision. main... is the merge base with main."
        ),
    ] = None,
    format: Annotated[
        Format | None, typer.Option(case_sensitive=False, help="The default is text, or what --out implies.")
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write to a file.")] = None,
    fail_on: Annotated[
        Gate | None,
        typer.Option(
            case_sensitive=False,
            help="Exit 1 if the program is weaker or its news is bad (worse); also if a figure may have improved with "
            "no gain in the program (review); or for any change. A plan that is not compared trips each.",
        ),
    ] = None,
    allow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE", help="Accept a reason, such as test-cut. It is still printed. It can be repeated."
        ),
    ] = None,
    templates: TemplatesOption = None,
    engine: EngineOption = "auto",
    changes: SetOption = None,
) -> None:
    """Show what a revision does to a plan."""
    names, chosen = sides or [], format_for(format, out, get_args(Format))
    if changes and base is not None:
        raise typer.BadParameter("it changes one plan, so it cannot go with --base.", param_hint="--set")
    names = names * 2 if changes and len(names) == 1 else names
    if base is None and len(names) != 2:
        raise typer.BadParameter("name two plans, or compare the work tree with --base REV.", param_hint="OLD NEW")
    from relgrowth_compile.report.rendering import Publication
    from relgrowth_compile.review.gate import CODES
    from relgrowth_compile.review.sides import review_pair
    from relgrowth_compile.review.work_tree import review_tree

    for code in (code for code in allow or () if code not in CODES):
        raise typer.BadParameter(
            f"{quoted(code)} is not a reason. The codes are {', '.join(CODES)}.", param_hint="--allow"
        )
    if base is None:
        review = review_pair(names[0], names[1], changes or ())
    else:
        review = review_tree(base, [Path(name) for name in names])
    review = review.model_copy(update={"plans": tuple(change.allowing(allow or ()) for change in review.plans)})
    errors = [error for change in review.plans for error in change.errors]
    console.report(errors)
    inputs = [Path(name) for change in review.plans for name in (change.file, change.old_file) if name]
    deliver(Publication(review, templates, engine=engine), chosen, out, [*map(Path, names), *inputs])
    tripped = _gate(review, fail_on) if fail_on else False
    raise typer.Exit(1 if errors or tripped else 0)


def _gate(review: "Review", fail_on: Gate) -> bool:
    """Say whether a review trips the gate. It passes only where every plan was compared."""
    if not review.plans and not review.unchanged:
        raise SetupError(f"not compared. No plan was found, so --fail-on {fail_on} cannot pass. Check the paths.")
    if old_errors := [error for change in review.plans for error in change.old_errors]:
        console.report(old_errors)
        console.tell(f"relgrowth: not compared: an old revision is not a valid plan, which trips --fail-on {fail_on}")
        return True
    if fail_on == "change":
        tripped, codes = any(change.differs for change in review.plans), ""
    else:
        reasons = dict.fromkeys(reason.code for change in review.plans for reason in change.trips(fail_on))
        tripped, codes = bool(reasons), f": {', '.join(reasons)}. To accept a reason, give --allow and its code."
    if tripped:
        console.tell(f"relgrowth: this revision trips --fail-on {fail_on}{codes}")
    return tripped
