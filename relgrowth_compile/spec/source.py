"""Where each value of a plan stands in its file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Location, Problem, Severity


class Span(NamedTuple):
    """A run of characters on one line. Lines and columns count from 1."""

    line: int
    column: int
    width: int


@dataclass
class Source:
    """A plan's text and positions. It takes no part in comparing plans."""

    name: str = field(default="<plan>", compare=False)
    lines: list[str] = field(default_factory=list, compare=False, repr=False)
    keys: dict[Location, Span] = field(default_factory=dict, compare=False, repr=False)
    values: dict[Location, Span] = field(default_factory=dict, compare=False, repr=False)

    def span(self, at: Location, on_key: bool = False) -> Span:
        """Find a value, or else the key of the nearest thing above it that is in the file."""
        if not on_key and at in self.values:
            return self.values[at]
        while at and at not in self.keys:
            at = at[:-1]
        return self.keys.get(at, Span(1, 1, 1))

    def diagnostic(self, span: Span, severity: Severity, code: str, message: str, mend: str) -> Diagnostic:
        text = self.lines[span.line - 1] if span.line <= len(self.lines) else ""
        return Diagnostic(severity, code, message, mend, self.name, *span, text)

    def locate(self, problem: Problem) -> Diagnostic:
        span = self.span(problem.at, problem.on_key)
        return self.diagnostic(span, "error", problem.code, problem.message, problem.mend)

    def error(self, problems: Iterable[Problem], located: Iterable[Diagnostic] = ()) -> InputError:
        """Gather errors in the order of the file."""
        found = dict.fromkeys([*located, *map(self.locate, problems)])
        ordered = sorted(found, key=lambda item: (item.file != self.name, item.file, item.line, item.column))
        return InputError(capped(ordered))


def capped(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """Cut a flood of errors short, and say so."""
    if len(diagnostics) <= limits.ERRORS_SHOWN:
        return diagnostics
    first_cut = diagnostics[limits.ERRORS_SHOWN]
    message = "more errors follow from here"
    more = Diagnostic("error", "too-many-errors", message, "mend those above first", first_cut.file, first_cut.line)
    return [*diagnostics[: limits.ERRORS_SHOWN], more]
