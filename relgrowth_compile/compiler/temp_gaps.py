"""What a TEMP reviewer will look for, and a plan does not yet say."""

import re
from collections.abc import Iterator

from relgrowth_compile.compiler.narrative import written_passages
from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.derive.tabulating.assumptions import unexplained
from relgrowth_compile.formatting import listed
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.spec.document import Narrative
from relgrowth_compile.spec.markings import Markings
from relgrowth_compile.spec.paths import phase_path

_TECHNICAL = re.compile(r"\bCTI\b|controlled technical", re.I)


def temp_gaps(solved: SolvedPlan) -> list[Finding]:
    gaps = [
        Finding.note("temp-gap", path, f"the plan does not give {what}", f"add {path}") for path, what in _gaps(solved)
    ]
    block = solved.plan.document.markings.cui
    if block and not block.poc_reachable:
        gaps.append(
            Finding.note(
                "temp-gap",
                "document.markings.cui.poc",
                "the point of contact has no telephone number or mailbox",
                "give a person's name and telephone number, or an office mailbox; not the name of an office or a team",
            )
        )
    return gaps


def _needs_statement(markings: Markings) -> bool:
    """A block is complete without a statement, except on controlled technical information."""
    block = markings.cui
    if block is None:
        return True
    return not (block.distribution or block.dissemination_control) and bool(_TECHNICAL.search(block.category))


def _gaps(solved: SolvedPlan) -> Iterator[tuple[str, str]]:
    plan, document = solved.plan, solved.plan.document
    expected = {
        "program.revision": (plan.program.revision, "its revision"),
        "program.date": (plan.program.date, "its date"),
        "demonstration": (plan.demonstration, "the test that will demonstrate the requirement"),
        "document.appendix": (document.appendix, "its appendix letter"),
        "document.organization": (document.organization, "the issuing organization"),
        "document.approvals": (document.approvals, "an approval block"),
        "document.criteria": (document.criteria, "entrance and exit criteria"),
    }
    yield from ((path, what) for path, (value, what) in expected.items() if not value)
    if not document.markings.distribution_statement and _needs_statement(document.markings):
        yield "document.markings.distribution_statement", "a distribution statement"
    written = written_passages(plan)
    for key, field in Narrative.model_fields.items():
        if key not in written:
            yield f"document.narrative.{key}", f"the narrative “{field.title}”"
    if undated := [scheduled.name for scheduled in solved.schedule if scheduled.dates.end is None]:
        yield phase_path(undated[0], "start"), f"a start and a duration for {listed(undated)}"
    if no_units := [scheduled.name for scheduled in solved.schedule if scheduled.phase.units is None]:
        yield phase_path(no_units[0], "units"), f"the number of test articles in {listed(no_units)}"
    for path in unexplained(solved):
        yield f"rationale.{path}", f"the evidence for {path}"
