"""A page as a tagged PDF, by any of three engines."""

from typing import Literal, NamedTuple

from relgrowth_compile.spec.diagnostics import SetupError

Engine = Literal["auto", "weasyprint", "typst", "browser"]


class Caveat(NamedTuple):
    """Something that was asked for, and that this PDF lacks."""

    code: str
    message: str
    mend: str


class Printed(NamedTuple):
    content: bytes
    notice: str = ""
    """Which engine printed it and why, unless that is what was asked for."""
    caveats: tuple[Caveat, ...] = ()


class EngineError(SetupError):
    """An engine could not print. The other formats do not depend on it."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(f"{cause}\n{advice}".strip())
        self.cause = cause
