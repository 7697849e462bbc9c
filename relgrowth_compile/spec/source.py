"""Where each value of a plan was set: in its file, in a file that it extends, or by `--set`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relgrowth_compile.formatting import shortened
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Location, Problem, Severity, printable


class Span(NamedTuple):
    """A run of characters on one line. Lines and columns count from 1."""

    line: int
    column: int
    width: int
    layer: int = 0
    """0 is the plan's own file, n is its nth base, and -n is the nth `--set`."""


@dataclass(frozen=True)
class Assignment:
    """One `--set`: a value that is tried in place of the file's."""

    path: str
    value: str
    """As it was typed."""

    def __str__(self) -> str:
        return f"{self.path}={self.value}"


@dataclass
class Source:
    """A plan's text and positions. It takes no part in comparing plans."""

    name: str = field(default="<plan>", compare=False)
    lines: list[str] = field(default_factory=list, compare=False, repr=False)
    keys: dict[Location, Span] = field(default_factory=dict, compare=False, repr=False)
    values: dict[Location, Span] = field(default_factory=dict, compare=False, repr=False)
    bases: tuple["Source", ...] = field(default=(), compare=False, repr=False)
    """The files that it extends, with the nearest first."""
    what_if: tuple[Assignment, ...] = field(default=(), compare=False, repr=False)

    def span(self, at: Location, on_key: bool = False) -> Span:
        """Find a value, or else the key of the nearest thing above it that is in the file."""
        if not on_key and at in self.values:
            return self.values[at]
        while at and at not in self.keys:
            at = at[:-1]
        return self.keys.get(at, Span(1, 1, 1))

    def overrides_without(self, at: Location, companion: Location) -> bool:
        """Whether a file replaces a base's value at `at`, and inherits from that base what stands at `companion`."""
        if at not in self.values or companion not in self.values:
            return False
        own, inherited = self.values[at].layer, self.values[companion].layer
        return 0 <= own < inherited and at in self.bases[inherited - 1].values

    def diagnostic(self, span: Span, severity: Severity, code: str, message: str, mend: str) -> Diagnostic:
        if span.layer < 0:
            return flag_diagnostic(str(self.what_if[-span.layer - 1]), severity, code, message, mend)
        file = self.bases[span.layer - 1] if span.layer else self
        text = file.lines[span.line - 1] if span.line <= len(file.lines) else ""
        message += f" (as inherited by {self.name})" * bool(span.layer)
        return Diagnostic(severity, code, message, mend, file.name, span.line, span.column, span.width, text)

    def locate(self, problem: Problem) -> Diagnostic:
        span, mend = self.span(problem.at, problem.on_key), problem.mend
        if problem.code == "conflict" and self.what_if:
            mend += "; `--set PATH=null` removes a key"
        elif problem.code == "conflict" and self.bases:
            mend += f"; `KEY: null` in {self.name} removes an inherited key"
        return self.diagnostic(span, "error", problem.code, problem.message, mend)

    def error(self, problems: Iterable[Problem], located: Iterable[Diagnostic] = ()) -> InputError:
        """Gather errors in the order of the file."""
        found = dict.fromkeys([*located, *map(self.locate, problems)])
        ordered = sorted(found, key=lambda item: (item.file != self.name, item.file, item.line, item.column))
        return InputError(capped(ordered))


def flag_diagnostic(typed: str, severity: Severity, code: str, message: str, mend: str) -> Diagnostic:
    """Place a message at a `--set`, which has no line."""
    return Diagnostic(severity, code, message, mend, f"--set {typed if len(typed) <= 120 else typed[:117] + '...'}", 0)


def capped(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Cut a flood of errors short, and say so."""
    if len(diagnostics) <= limits.ERRORS_SHOWN:
        return diagnostics
    first_cut = diagnostics[limits.ERRORS_SHOWN]
    message, mend = "more errors follow from here", "correct those above first"
    more = Diagnostic("error", "too-many-errors", message, mend, first_cut.file, first_cut.line)
    return [*diagnostics[: limits.ERRORS_SHOWN], more]


WHAT_IF = "What-if"
"""The short form, for a running header."""
_LONGEST_ASSIGNMENT = 100


def what_if_notice(what_if: Sequence[Assignment]) -> str | None:
    """Say that a result is not that of the plan's file, or return None where it is."""
    flags = " ".join(f"--set {shortened(printable(str(each)), _LONGEST_ASSIGNMENT)}" for each in dict.fromkeys(what_if))
    return f"{WHAT_IF}, not the plan as written: made with {flags}" if what_if else None
