"""Something about a valid plan or log that its author or reviewer should know."""

from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import Diagnostic, Severity
from relgrowth_compile.spec.paths import to_location
from relgrowth_compile.spec.plan import Plan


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

    @staticmethod
    def of(severity: Severity, code: str, path: str, message: str, advice: str = "") -> "Finding":
        return Finding(code=code, severity=severity, message=message, path=path, mend=advice)

    @staticmethod
    def error(code: str, path: str, message: str, advice: str = "") -> "Finding":
        return Finding.of("error", code, path, message, advice)

    @staticmethod
    def warning(code: str, path: str, message: str, advice: str = "") -> "Finding":
        return Finding.of("warning", code, path, message, advice)

    @staticmethod
    def note(code: str, path: str, message: str, advice: str = "") -> "Finding":
        return Finding.of("note", code, path, message, advice)

    def in_plan(self, plan: Plan) -> Diagnostic:
        """Trace it to its line, in the plan or in the plan's failure log."""
        if self.row and (log := plan.attachments.get("actuals.file")):
            return self.in_log(log.label)
        at = to_location(self.path, {"phases": [{"name": phase.name} for phase in plan.phases]})
        return plan.source.diagnostic(plan.source.span(at), self.severity, self.code, self.message, self.mend)

    def in_log(self, file: str) -> Diagnostic:
        return Diagnostic(self.severity, self.code, self.message, self.mend, file, self.row or 1)
