"""What all results share."""

from pydantic import BaseModel, ConfigDict

from relgrowth_compile.spec.diagnostics import Diagnostic, Problem, Severity
from relgrowth_compile.spec.paths import to_location
from relgrowth_compile.spec.plan import Plan

Points = tuple[tuple[float, float], ...]


class Record(BaseModel):
    """A frozen result. Its numbers are unrounded and finite, and None where a value does not exist."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def to_json(self) -> str:
        return self.model_dump_json(indent=2, by_alias=True) + "\n"


class Finding(Record):
    """Something about a valid plan that its author or reviewer should know."""

    code: str
    severity: Severity
    message: str
    path: str = ""
    """The input that it concerns."""
    mend: str = ""
    row: int | None = None
    """The row of the failure log that it concerns."""

    def in_plan(self, plan: Plan) -> Diagnostic:
        """Trace it to its line, in the plan or in the plan's failure log."""
        if self.row and (log := plan.attachments.get("actuals.file")):
            return self.in_log(log.label)
        at = to_location(self.path, {"phases": [{"name": phase.name} for phase in plan.phases]})
        return plan.source.diagnostic(plan.source.span(at), self.severity, self.code, self.message, self.mend)

    def in_log(self, file: str) -> Diagnostic:
        return Diagnostic(self.severity, self.code, self.message, self.mend, file, self.row or 1)


def warning(code: str, path: str, message: str, mend: str = "") -> Finding:
    return Finding(code=code, severity="warning", message=message, path=path, mend=mend)


def note(code: str, path: str, message: str, mend: str = "") -> Finding:
    return Finding(code=code, severity="note", message=message, path=path, mend=mend)


class ImpossibleError(Exception):
    """A well-formed plan asks for something that cannot be."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems
