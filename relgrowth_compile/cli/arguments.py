"""What several commands share: their arguments, and a job for each of many plans."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from relgrowth_compile.cli import console
from relgrowth_compile.report.pdf import Engine
from relgrowth_compile.spec.diagnostics import Diagnostic, SetupError, file_error
from relgrowth_compile.spec.discovery import plans_in
from relgrowth_compile.spec.files import UPDATE_SUBMODULES, NotFetchedError, empty_submodules, root_of
from relgrowth_compile.spec.scalars import ScalarError

T = TypeVar("T")

PlanArgument = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan file.", readable=False)]
PlansArgument = Annotated[
    list[Path], typer.Argument(metavar="PATH...", help="Plan files, or folders to search.", readable=False)
]
TextOrJson = Annotated[Literal["text", "json"], typer.Option("--format", case_sensitive=False, help="What to print.")]
TemplatesOption = Annotated[
    Path | None, typer.Option("--templates", metavar="DIR", help="A house style: a style.css, or blocks to override.")
]
JobsOption = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="Plans to work on at once. The default is every core.")
]
EngineOption = Annotated[
    Engine,
    typer.Option(
        "--engine",
        case_sensitive=False,
        help="What prints a PDF. auto is WeasyPrint, or else Typst. browser is Edge, Chrome or Chromium.",
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Override a key of the plan, such as growth.initial_mtbf=90. It can be repeated.",
    ),
]
_SUFFIXES = {".md": "markdown", ".htm": "html", ".txt": "text"}


def plan_files(paths: Sequence[Path]) -> list[Path]:
    """Return each file that is named, and each plan in the folders that are named, once."""
    found: dict[Path, Path] = {}
    for path in paths:
        _warn_of_empty_submodules(path)
        for file in plans_in(path) if path.is_dir() else [path]:
            found.setdefault(file.absolute().parent.resolve() / file.name, file)
    if not found:
        raise file_error(str(paths[0]), "no-plans", "there is no plan in this folder", "`relgrowth init` writes one")
    return list(found.values())


def _warn_of_empty_submodules(path: Path) -> None:
    folder = path.resolve()
    for submodule in empty_submodules(root_of(folder)) if path.is_dir() else ():
        if submodule.is_relative_to(folder):
            name, message = str(path / submodule.relative_to(folder)), "this submodule is not checked out or searched"
            console.report([Diagnostic("warning", NotFetchedError.code, message, UPDATE_SUBMODULES, name, 0)])


def format_for(given: str | None, out: Path | None, formats: Sequence[str]) -> str:
    """Return the format that is given, or else the one that the output file's name implies."""
    if given or not out:
        return given or "text"
    implied = _SUFFIXES.get(out.suffix.lower(), out.suffix.lower().removeprefix("."))
    if implied not in formats:
        raise typer.BadParameter(f"{out.name} does not show the format. Give it with --format.", param_hint="--out")
    return implied


def read_option(flag: str, read: Callable[[Any], T], text: str | None) -> T | None:
    """Read an option's value as a plan's would be read, so that `2,400` and `80%` work here too."""
    try:
        return None if text is None else read(text)
    except ScalarError as error:
        raise typer.BadParameter(f"{error.message}; {error.mend}.", param_hint=flag) from error


R = TypeVar("R")
_MOST_WORKERS = 60
"""Windows can wait on no more."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def each(job: Callable[[T], R], items: Sequence[T], jobs: int | None = None, batch: int = 1) -> Iterator[R]:
    """Yield a job's results in order. A worker is started only if it has `batch` items to make it worthwhile."""
    workers = min(jobs or cores(), len(items) // batch, _MOST_WORKERS)
    if workers < 2:
        yield from map(job, items)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # An interrupt is left to this process, so that the workers finish what they hold, and say nothing.
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        yield from pool.map(job, items, chunksize=batch)
    except BrokenProcessPool as error:
        raise SetupError("a worker process died, perhaps from lack of memory. Run this again with --jobs 1.") from error
    finally:
        pool.shutdown(cancel_futures=True)
