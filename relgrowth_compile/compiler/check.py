"""What `check` finds in a plan file: whether it is valid, how it rates, and whether it passes a gate."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal

from pydantic import Field, InstanceOf
from pydantic.json_schema import SkipJsonSchema

from relgrowth_compile.compiler.compile import RatedPlan, rate_plan
from relgrowth_compile.compiler.loading import load_plan
from relgrowth_compile.compiler.narrative import written_passages
from relgrowth_compile.derive.risk_matrix import RISK_RULES, RiskRow, rank
from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.derive.summary import DemonstrationDesign, Goals, unexplained
from relgrowth_compile.forecast.forecast import Forecast
from relgrowth_compile.forecast.outlook import Outlook
from relgrowth_compile.formatting import given_percent, listed, percent
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError
from relgrowth_compile.spec.document import Markings, Narrative
from relgrowth_compile.spec.paths import phase_path, split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.source import Assignment
from relgrowth_compile.tracking.status import TrackingSummary

Gate = Literal["high", "medium", "warning"]
_FLAGS_THAT_TRIP = {"high": ("red",), "medium": ("red", "yellow")}


class CheckResult(Record):
    """One file. Its figures are null where it is not a valid plan."""

    file: str
    valid: bool
    passed: bool
    """Whether it is valid, and trips no gate."""
    name: str | None = None
    banner: str | None = None
    goals: Goals | None = None
    demonstration: DemonstrationDesign | None = None
    forecast: Forecast | None = None
    outlook: Outlook | None = None
    tracking: TrackingSummary | None = None
    risks: tuple[RiskRow, ...] = ()
    flag: Literal["green", "yellow", "red"] | None = None
    """The program's flag, where the plan has test results."""
    diagnostics: tuple[Diagnostic, ...] = ()
    what_if: tuple[Assignment, ...] = ()
    """Each value that `--set` put in place of the file's."""
    measure: SkipJsonSchema[InstanceOf[Measure] | None] = Field(default=None, exclude=True, repr=False)


class CheckResults(Record):
    """What `check` finds."""

    check_version: Literal[1] = 1
    plans: tuple[CheckResult, ...]


def check_file(
    path: Path,
    gate: Gate | None = None,
    temp: bool = False,
    min_forecast: float | None = None,
    changes: Sequence[str] | None = None,
    min_outlook: float | None = None,
) -> CheckResult:
    """Validate and rate a plan file. With `temp`, list what a TEMP reviewer will miss in it."""
    try:
        plan = load_plan(path, changes=changes)
        rated = rate_plan(plan)
    except InputError as error:
        return CheckResult(file=str(path), valid=False, passed=False, diagnostics=error.diagnostics)
    tripped = list(_tripped(rated, gate)) if gate and gate != "warning" else []
    tripped += _below_least(rated, "min-forecast", min_forecast, by_outlook=rated.tracking is not None)
    tripped += _below_least(rated, "min-outlook", min_outlook, by_outlook=True)
    findings = [*tripped, *rated.findings, *_inherited_rationale(plan), *(temp_gaps(rated.solved) if temp else ())]
    warned = gate == "warning" and any(finding.severity == "warning" for finding in findings)
    return CheckResult(
        file=str(path),
        valid=True,
        passed=not (tripped or warned),
        name=plan.program.name,
        banner=plan.document.markings.banner,
        goals=rated.goals,
        demonstration=rated.demonstration,
        forecast=rated.forecast,
        outlook=rated.outlook,
        tracking=rated.tracking,
        what_if=plan.source.what_if,
        measure=rated.solved.measure,
        risks=rated.risks,
        flag=rated.tracking.flag if rated.tracking else None,
        diagnostics=tuple(finding.in_plan(plan) for finding in findings),
    )


def _inherited_rationale(plan: Plan) -> Iterator[Finding]:
    """This concerns the files and not the merged plan, so the derived plan does not hold it."""
    for path in plan.rationale:
        top, item, keys = split_path(path)
        if item is None and keys and plan.source.overrides_without((top, *keys), ("rationale", path)):
            yield Finding.warning(
                "inherited-rationale",
                path,
                f"{path} replaces the base's value, but the document will print the base's rationale for it",
                f"give this plan its own rationale for {path}, or set that rationale to null",
            )


def _failed(rated: RatedPlan, code: str, gate: str) -> Iterator[Finding]:
    if rated.solved.verdict and not rated.solved.verdict.passed:
        message = f"the demonstration failed, which trips {gate}"
        yield Finding.error(code, "demonstration.result", message, "`relgrowth replan` writes a new baseline")


def _tripped(rated: RatedPlan, gate: Literal["high", "medium"]) -> Iterator[Finding]:
    yield from _failed(rated, "demonstration", f"--fail-on {gate}")
    for row in (row for row in rated.risks if rank(row.level) >= rank(gate)):
        rule = RISK_RULES[row.id]
        path = f"risk.{row.id}" if row.override_reason else rule.path
        yield Finding.error(
            f"risk-{row.level}",
            path,
            f"{row.id} is {row.level}, at {rule.show(row.value)}, which trips --fail-on {gate}",
            "`relgrowth advise` lists the smallest changes that bring it to low",
        )
    if rated.tracking and rated.tracking.flag in _FLAGS_THAT_TRIP[gate]:
        yield Finding.error(
            "flag",
            "actuals",
            f"the program's flag is {rated.tracking.flag}, which trips --fail-on {gate}",
            "review the test results",
        )


def _below_least(rated: RatedPlan, flag: str, least: float | None, by_outlook: bool) -> Iterator[Finding]:
    """Hold the outlook, or the forecast, to a least probability of acceptance. A result takes their place."""
    if least is None:
        return
    if rated.solved.verdict:
        yield from _failed(rated, flag, f"--{flag} {given_percent(least)}") if least else ()
        return
    value, shown = (rated.outlook if by_outlook else rated.forecast).acceptance_probability, given_percent(least)
    if value is None:
        yield Finding.error(
            flag,
            "requirement",
            f"the plan has no demonstration, so it has no probability of acceptance to hold to --{flag} {shown}",
            f"add a demonstration, or check this plan without --{flag}",
        )
    elif value < least:
        kind, path = "outlook's" if by_outlook else "forecast", "actuals" if rated.tracking else "phases"
        value_shown = percent(value, apart_from=[least])
        yield Finding.error(
            flag,
            path,
            f"the {kind} probability of acceptance is {value_shown}, which trips --{flag} {shown}",
            "`relgrowth advise` lists the smallest changes that raise it",
        )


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
    if plan.actuals and not plan.actuals.exact:
        yield "actuals.exact", "a pinned reading of its failure log, which `relgrowth track --pin` prints"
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
