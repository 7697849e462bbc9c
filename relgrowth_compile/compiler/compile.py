"""Plan to derived plan."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.compiler.narrative import CompiledNarrative, narrative_of
from relgrowth_compile.derive.curves import curves_of, forecast_curves
from relgrowth_compile.derive.findings import find
from relgrowth_compile.derive.models import ModelFigures
from relgrowth_compile.derive.phases import phase_rows
from relgrowth_compile.derive.resources import allocation_of, costs_of
from relgrowth_compile.derive.risk_matrix import RiskRow, rate_risks
from relgrowth_compile.derive.solved_plan import SolvedPlan, solve
from relgrowth_compile.derive.summary import (
    DemonstrationDesign,
    Goals,
    assumptions_of,
    demonstration_of,
    goals_of,
    model_result_of,
)
from relgrowth_compile.forecast.forecast import Forecast, GrowthCurves, forecast_findings, forecast_of
from relgrowth_compile.forecast.outlook import Outlook, outlook_of
from relgrowth_compile.formatting import percent
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.edits import edited
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.rules import check_rules
from relgrowth_compile.tracking.baselines import EarlierBaseline, baselines_of
from relgrowth_compile.tracking.status import Tracking, runs_of, tracking_of
from relgrowth_compile.version import __version__


@dataclass(frozen=True)
class RatedPlan:
    """As much of the derived plan as `check` needs."""

    solved: SolvedPlan
    goals: Goals
    demonstration: DemonstrationDesign | None
    risks: tuple[RiskRow, ...]
    findings: tuple[Finding, ...]
    tracking: Tracking | None
    baselines: tuple[EarlierBaseline, ...]
    curves: GrowthCurves
    forecast: Forecast
    outlook: Outlook


def compile_plan(plan: Plan) -> DerivedPlan:
    """Work out everything that follows from a plan. Raises InputError if the plan is impossible."""
    if problems := check_rules(plan.data()):
        raise plan.source.error(problems)
    rated = _rate(plan)
    solved, parts = rated.solved, _parts(rated)
    files = {path: _digest(file) for path, file in plan.attachments.files.items()}
    meaning = json.dumps([plan.model_dump(mode="json", exclude_defaults=True, by_alias=True), files], sort_keys=True)
    return DerivedPlan(
        tool_version=__version__,
        input_hash=hashlib.sha256(meaning.encode()).hexdigest(),
        outcomes=tuple(model_result_of(solved, name, model) for name, model in solved.models.items()),
        findings=rated.findings,
        assumptions=assumptions_of(solved, rated.goals, parts["models"]),
        prose=_narrative(rated, parts),
        plan=plan,
        files=files,
        what_if=plan.source.what_if,
        curves=curves_of(solved, forecast_curves(solved, rated.curves.models)),
        **parts,
    )


def rate_plan(plan: Plan) -> RatedPlan:
    """Find every error that compile_plan would, and rate the plan, without its tables and curves."""
    rated = _rate(plan)
    if _has_narrative(plan):
        _narrative(rated, _parts(rated))
    return rated


def _rate(plan: Plan) -> RatedPlan:
    solved = _solve_or_give_outlook(plan)
    curves = GrowthCurves.as_forecast(solved)
    tracking, on_results = tracking_of(solved)
    solved = replace(solved, runs=runs_of(tracking.phases)) if tracking else solved
    findings = [*forecast_findings(solved, curves), *find(solved), *on_results]
    return RatedPlan(
        solved=solved,
        goals=goals_of(solved),
        demonstration=demonstration_of(solved),
        risks=rate_risks(solved),
        findings=tuple(sorted(findings, key=lambda finding: finding.severity != "warning")),
        tracking=tracking,
        baselines=baselines_of(solved),
        curves=curves,
        forecast=forecast_of(curves),
        outlook=tracking.outlook if tracking and tracking.outlook else outlook_of(solved),
    )


def with_results(plan: Plan) -> SolvedPlan:
    """Solve a plan, with its test results if their log was loaded."""
    return _rate(plan).solved if plan.attachments.get("actuals.file") else _solve_or_give_outlook(plan)


def _solve_or_give_outlook(plan: Plan) -> SolvedPlan:
    """A goal above the growth potential is an error, but its author still needs to know how bad the news is."""
    try:
        return solve(plan)
    except InputError as error:
        if plan.growth.allow_shortfall or [item.code for item in error.diagnostics] != ["goal-unreachable"]:
            raise
        try:
            rated = _rate(edited(plan, {"growth.allow_shortfall": True}))
        except InputError:
            raise error from None
        found, outlook = error.diagnostics[0], rated.outlook
        message = f"{found.message}; the outlook is {rated.solved.measure.amount(outlook.final)}"
        if outlook.acceptance_probability is not None:
            message += f", with a probability of acceptance of {percent(outlook.acceptance_probability)}"
        raise InputError([replace(found, message=message)]) from None


def _parts(rated: RatedPlan) -> dict[str, Any]:
    """Return the parts of the derived plan that prose may quote."""
    solved = rated.solved
    return {
        "goals": rated.goals,
        "forecast": rated.forecast,
        "outlook": rated.outlook,
        "demonstration": rated.demonstration,
        "phases": phase_rows(solved),
        "models": ModelFigures.model_validate({name: model.figures() for name, model in solved.models.items()}),
        "risks": rated.risks,
        "tracking": rated.tracking,
        "baselines": rated.baselines,
        "subsystems": allocation_of(solved),
        "costs": costs_of(solved),
    }


def _has_narrative(plan: Plan) -> bool:
    return bool(plan.document.narrative.passages() or plan.document.criteria)


def _narrative(rated: RatedPlan, parts: dict[str, Any]) -> CompiledNarrative:
    def dump(part: Record | tuple[Record, ...] | None) -> Any:
        return [dump(item) for item in part] if isinstance(part, tuple) else part and part.model_dump(by_alias=True)

    plan, measure = rated.solved.plan, rated.solved.measure
    return (
        narrative_of(plan, measure, {key: dump(part) for key, part in parts.items()})
        if _has_narrative(plan)
        else CompiledNarrative()
    )


def _digest(file: Attachment) -> str:
    """Hash a file. A text file's encoding and line ends, which git may change on checkout, do not count."""
    binary = file.content.startswith((b"PK\x03\x04", b"\x89PNG", b"\xff\xd8\xff"))
    return hashlib.sha256(file.content if binary else decode(file.content, file.label).encode()).hexdigest()
