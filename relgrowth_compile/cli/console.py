"""Results to stdout, and everything else to stderr, on any console."""

import codecs
import io
import json
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from relgrowth_compile.report.screen import paint
from relgrowth_compile.spec.diagnostics import Diagnostic, SetupError

_SPELLED = {"≤": "<=", "≥": ">=", "→": "->", "⅓": " 1/3"}
_SPELLED |= {"−": "-", "–": "-", "×": "x", "’": "'", "‘": "'", "“": '"', "”": '"', "…": "..."}
_COLORS = {"error": "red", "warning": "yellow", "note": None}


def prepare() -> None:
    """Let a console that lacks a character spell it out, in place of failing."""
    codecs.register_error("spelled", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    bare = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    greek = unicodedata.name(char, "").partition("GREEK SMALL LETTER ")[2].lower().replace("lamda", "lambda")
    return _SPELLED.get(char) or greek or bare or ascii(char)[1:-1], error.start + 1


def in_color(stream: TextIO | None = None) -> bool:
    """Whether a stream, stdout by default, is a terminal that shows color."""
    plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    capable = os.name != "nt" or "WT_SESSION" in os.environ or "TERM" in os.environ
    return (stream or sys.stdout).isatty() and capable and not plain


def say(text: str) -> None:
    with _writing():
        sys.stdout.write(text)


def say_json(text: str) -> None:
    """Write JSON in ASCII, which every console and every reader takes the same way."""
    say(re.sub(r"[^\x00-\x7e]", lambda match: json.dumps(match[0])[1:-1], text))


def say_bytes(content: bytes) -> None:
    with _writing():
        sys.stdout.buffer.write(content)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(2)
        raise SetupError(f"cannot write the output: {str(error.strerror).lower()}.") from error


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def complain(message: str) -> None:
    tell(f"relgrowth: error: {message}")


def note(message: str) -> None:
    tell(f"relgrowth: note: {message}")


def report(diagnostics: Iterable[Diagnostic]) -> None:
    for item in diagnostics:
        first, newline, rest = item.render().partition("\n")
        tell(paint(first, _COLORS[item.severity] if in_color(sys.stderr) else None) + newline + rest)


@contextmanager
def progress(task: str, shown: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Show a progress bar, on a terminal only. Yields the function that is told the work done, and in all."""
    if not (shown and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    options = {"console": Console(stderr=True, soft_wrap=True), "redirect_stdout": sys.stdout.isatty()}
    # Without a refresh thread, worker processes can be forked safely.
    with Progress(transient=True, auto_refresh=False, **options) as bar:  # type: ignore[arg-type]
        line = bar.add_task(task, total=None)
        yield lambda done, total: bar.update(line, completed=done, total=total, refresh=True)
