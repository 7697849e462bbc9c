"""Plan to derived plan."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from relgrowth_compile.derive.assumptions import assumptions_of
from relgrowth_compile.derive.costs import costs_of
from relgrowth_compile.derive.curves import curves_of
from relgrowth_compile.derive.derived import DerivedPlan
from relgrowth_compile.derive.findings import find
from relgrowth_compile.derive.headline import DemonstrationDesign, Goals, demonstration_of, goals_of, outcome_of
from relgrowth_compile.derive.models import ModelFigures
from relgrowth_compile.derive.narrative import Prose, prose_of
from relgrowth_compile.derive.phases import phase_rows
from relgrowth_compile.derive.records import Finding, Record
from relgrowth_compile.derive.risks import RiskRow, rate_risks
from relgrowth_compile.derive.solution import Solution, solve
from relgrowth_compile.derive.subsystems import allocation_of
from relgrowth_compile.derive.tracking.status import Tracking, status_findings, tracking_of
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.rules import check_rules
from relgrowth_compile.version import __version__


@dataclass(frozen=True)
class Rating:
    """As much of the derived plan as `check` needs."""

    solution: Solution
    goals: Goals
    demonstration: DemonstrationDesign | None
    risks: tuple[RiskRow, ...]
    findings: tuple[Finding, ...]
    tracking: Tracking | None


def compile_plan(plan: Plan) -> DerivedPlan:
    """Work out everything that follows from a plan. Raises InputError if the plan is impossible."""
    if problems := check_rules(plan.data()):
        raise plan.source.error(problems)
    rating = _rate(plan)
    solution, parts = rating.solution, _parts(rating)
    files = {path: _digest(file) for path, file in plan.attachments.files.items()}
    meaning = json.dumps([plan.model_dump(mode="json", exclude_defaults=True, by_alias=True), files], sort_keys=True)
    return DerivedPlan(
        tool_version=__version__,
        input_hash=hashlib.sha256(meaning.encode()).hexdigest(),
        outcomes=tuple(outcome_of(solution, name, model) for name, model in solution.models.items()),
        findings=rating.findings,
        assumptions=assumptions_of(solution, rating.goals, parts["models"]),
        prose=_prose(rating, parts),
        plan=plan,
        files=files,
        curves=curves_of(solution),
        **parts,
    )


def rate_plan(plan: Plan) -> Rating:
    """Find every error that compile_plan would, and rate the plan, without its tables and curves."""
    rating = _rate(plan)
    if _has_prose(plan):
        _prose(rating, _parts(rating))
    return rating


def _rate(plan: Plan) -> Rating:
    solution = solve(plan)
    tracking = tracking_of(solution)
    findings = [*find(solution), *(status_findings(solution, tracking) if tracking else ())]
    findings.sort(key=lambda finding: finding.severity != "warning")
    return Rating(
        solution, goals_of(solution), demonstration_of(solution), rate_risks(solution), tuple(findings), tracking
    )


def _parts(rating: Rating) -> dict[str, Any]:
    """Return the parts of the derived plan that prose may quote."""
    solution = rating.solution
    return {
        "goals": rating.goals,
        "demonstration": rating.demonstration,
        "phases": phase_rows(solution),
        "models": ModelFigures.model_validate({name: model.figures() for name, model in solution.models.items()}),
        "risks": rating.risks,
        "tracking": rating.tracking,
        "subsystems": allocation_of(solution),
        "costs": costs_of(solution),
    }


def _has_prose(plan: Plan) -> bool:
    return bool(plan.document.narrative.passages() or plan.document.criteria)


def _prose(rating: Rating, parts: dict[str, Any]) -> Prose:
    def dump(part: Record | tuple[Record, ...] | None) -> Any:
        return [dump(item) for item in part] if isinstance(part, tuple) else part and part.model_dump(by_alias=True)

    plan, measure = rating.solution.plan, rating.solution.measure
    return prose_of(plan, measure, {key: dump(part) for key, part in parts.items()}) if _has_prose(plan) else Prose()


def _digest(file: Attachment) -> str:
    """Hash a file. A text file's encoding and line ends, which git may change on checkout, do not count."""
    binary = file.content.startswith((b"PK\x03\x04", b"\x89PNG", b"\xff\xd8\xff"))
    return hashlib.sha256(file.content if binary else decode(file.content, file.label).encode()).hexdigest()
