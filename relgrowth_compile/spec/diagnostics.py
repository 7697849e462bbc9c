"""What is wrong, where, and how to correct it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

Severity = Literal["error", "warning", "note"]
Location = tuple[str | int, ...]
"""Keys and list indexes from the top of a plan down to one value."""

_SHOWN_WIDTH = 120


@dataclass(frozen=True)
class Problem:
    """An error in a plan that has not yet been traced to a line."""

    at: Location
    code: str
    message: str
    mend: str
    on_key: bool = False


@dataclass(frozen=True)
class Diagnostic:
    """A located message for the author of an input file."""

    severity: Severity
    code: str
    message: str
    mend: str = ""
    file: str = "<plan>"
    line: int = 1
    """0 where the value came from `--set`. `file` is then that flag."""
    column: int = 1
    width: int = 1
    source_line: str = ""
    answers: tuple[str, ...] = ()
    """Further lines of help: each reading of a log, and how to choose it."""

    def render(self) -> str:
        """Write `file:line:column: severity[code]: message`, the source line and the correction."""
        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        lines = [f"{place}: {self.severity}[{self.code}]: {self.message}"]
        margin = " " * (len(str(self.line)) + 2)
        if self.source_line.strip() and self.severity != "note":
            skipped = max(0, self.column - _SHOWN_WIDTH + 20)
            shown = self.source_line[skipped : skipped + _SHOWN_WIDTH]
            offset = self.column - 1 - skipped
            marks = "^" * max(1, min(self.width, len(shown) - offset))
            lines += [f" {self.line} | {shown}", f"{margin}| {' ' * offset}{marks}"]
        if self.mend:
            lines.append(f"{margin}= help: {self.mend}")
        lines += [f"{margin}  {answer}" for answer in self.answers]
        return "\n".join(printable(line) for line in lines)


class InputError(Exception):
    """A plan, log or other input cannot be used. `diagnostics` holds every error found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(diagnostic.render() for diagnostic in self.diagnostics)


class ImpossibleError(Exception):
    """A well-formed plan asks for something that cannot be."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


class SetupError(Exception):
    """The machine or the request, not an input file, is at fault. The message says what to do."""


def file_error(file: str, code: str, message: str, mend: str, line: int = 1) -> InputError:
    """Make the error for a fault that ends the reading of a file."""
    return InputError([Diagnostic("error", code, message, mend, file, line)])


def printable(text: str) -> str:
    """Replace control characters, so that a file's text cannot steer a terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def quoted(value: object) -> str:
    """Quote a user's value for a message, cut to a readable length."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that `word` is most likely a misspelling of."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower()[:200], by_lower, n=1, cutoff=0.7)
    return by_lower[matches[0]] if matches else None
