"""The `relgrowth` command."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated

import typer

from relgrowth_compile.cli import build, check, console, demonstrate, diff, init, logs, preview, replan, show, studies
from relgrowth_compile.spec.diagnostics import InputError, SetupError
from relgrowth_compile.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "init": init.init,
    "check": check.check,
    "build": build.build,
    "preview": preview.preview,
    "diff": diff.diff,
    "simulate": studies.simulate,
    "advise": studies.advise,
    "trade": studies.trade,
    "demonstrate": demonstrate.demonstrate,
    "track": logs.track,
    "calibrate": logs.calibrate,
    "replan": replan.replan,
    "compile": show.derived_plan,
    "schema": show.schema,
}
for name, command in _COMMANDS.items():
    app.command(name)(command)


def _show_version(asked: bool) -> None:
    if asked:
        console.say(f"relgrowth {__version__}\n")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Compile a reliability growth plan into a document that a program office can sign.

    To begin: relgrowth init, and then relgrowth build plan.yaml
    """


@cache
def _command() -> Callable[..., object]:
    return typer.main.get_command(app)


def _tune() -> None:
    """Suit the process to a short run. A program that imports the library keeps its own settings."""
    # Our arrays are small, and a pool of BLAS threads costs more to start than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and typesetting make many objects and little garbage, and none needs collecting at exit.
    gc.set_threshold(2_000_000, 2, 2)
    atexit.register(gc.freeze)


def _for_hook(arguments: Sequence[str] | None) -> Sequence[str] | None:
    """pre-commit puts a hook's own options and then the files after its command, so `--` cannot part them.

    A file such as `-notes.txt` is therefore named by its path. Other arguments are left for Typer to expand on Windows.
    """
    given = list(sys.argv[1:] if arguments is None else arguments)
    if "--only-plans" not in given:
        return arguments
    return [os.path.join(".", word) if word.startswith("-") and os.path.lexists(word) else word for word in given]  # noqa: PTH118


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit: 0 on success, 1 for invalid input or a tripped gate, and 2 for anything else."""
    _tune()
    console.prepare()
    try:
        _command()(_for_hook(arguments), prog_name="relgrowth")
    except InputError as error:
        console.report(error.diagnostics)
        sys.exit(1)
    except SetupError as error:
        console.complain(str(error))
        sys.exit(2)
    except ImportError as error:
        advice = "If a security policy blocks it, ask an administrator to allow it. Otherwise install relgrowth again."
        console.complain(f"a library did not load: {error}. {advice}")
        sys.exit(2)
    except MemoryError:
        console.complain("there is not enough memory. Close other programs, or give a smaller input.")
        sys.exit(2)
