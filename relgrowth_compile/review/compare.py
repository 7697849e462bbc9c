"""Two revisions of a plan to a Change."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from relgrowth_compile.compiler.compile import compile_plan
from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.curves import ForecastCurves, forecast_curves
from relgrowth_compile.derive.risk_matrix import rating_changes
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.formatting import compare, listed
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.review import gate
from relgrowth_compile.review.causes import HEADLINES, causes
from relgrowth_compile.review.change import (
    Cause,
    Change,
    FigureChange,
    ForecastChange,
    JudgedResults,
    Notice,
    OutlookChange,
    Reason,
    ResultsChange,
)
from relgrowth_compile.review.inputs import Pair
from relgrowth_compile.review.notices import notices_of
from relgrowth_compile.review.revision import Revision
from relgrowth_compile.spec.diagnostics import Diagnostic
from relgrowth_compile.spec.paths import phase_path
from relgrowth_compile.spec.plan import Plan

RESULT_FIGURES = ("demonstration.result.passed", "demonstration.result.lower_bound")
FIGURES = (
    *RESULT_FIGURES,
    *HEADLINES[:2],
    "outlook.acceptance_probability",
    "outlook.final",
    *HEADLINES[2:],
    "goals.goal_met",
    "goals.requirement",
    "goals.growth_potential",
    "demonstration.max_failures",
    "demonstration.consumer_risk",
    "models.crow_extended.final",
    "models.duane.implied_growth_rate",
    "tracking.flag",
    "tracking.through",
    "tracking.log.failures",
    "tracking.outlook.final",
    "tracking.outlook.acceptance_probability",
    "costs.net_saving",
)
"""The figures of a whole plan that are compared, with the weightiest first."""
_PHASE_FIGURES = ("after_fixes", "expected_failures", "max_failures")


@dataclass(frozen=True)
class Side:
    """One revision of a file: compiled, or else its errors."""

    file: str
    derived: DerivedPlan | None
    errors: tuple[Diagnostic, ...] = ()
    banner: str | None = None

    @staticmethod
    def of(plan: Plan | DerivedPlan) -> "Side":
        derived = compile_plan(plan) if isinstance(plan, Plan) else plan
        return Side(derived.plan.source.name, derived, banner=derived.plan.document.markings.banner)


def diff_plans(old: Plan | DerivedPlan, new: Plan | DerivedPlan, *, allow: Collection[str] = ()) -> Change:
    """Return what a revision does to a plan. `allow` has the codes of reasons that are accepted.

    Raises InputError if either plan is impossible.
    """
    if unknown := [code for code in allow if code not in gate.CODES]:
        raise ValueError(f"there is no reason {unknown[0]!r}; the codes are {listed(list(gate.CODES))}")
    return change_between(Side.of(old), Side.of(new)).allowing(allow)


def change_between(old: Side | None, new: Side | None, *, renamed: bool = False) -> Change:
    before, after = old.derived if old else None, new.derived if new else None
    named, sides = after or before, [side for side in (new, old) if side]
    facts: dict[str, Any] = {
        "name": named.plan.program.name if named else sides[0].file,
        "file": new and new.file,
        "old_file": old and old.file,
        "errors": new.errors if new else (),
        "old_errors": old.errors if old else (),
        "banners": tuple(dict.fromkeys(side.banner for side in sides if side.banner)),
        "old": before,
        "new": after,
    }
    if new and not after:
        return Change(status="invalid", **facts)
    risks = rating_changes(before.risks if before else (), after.risks if after else ())
    if not (before and after):
        reasons: tuple[Reason, ...] = (gate.reason("plan-deleted", "the plan is deleted"),) * (new is None)
        return Change(
            status="deleted" if new is None else "added" if old is None else "changed",
            derived=tuple(figure_changes(before, after, {})),
            reasons=reasons,
            worse=tuple(reason.message for reason in reasons),
            forecast=ForecastChange(before=_forecast(before), after=_forecast(after), same_system=None),
            outlook=OutlookChange(before=_outlook(before), after=_outlook(after), same_system=None),
            risks=risks,
            findings_gained=after.findings if after else (),
            **facts,
        )
    revision = Revision.of(before, after)
    pair, inputs, same, reasons = revision.pair, revision.inputs, revision.same_system, gate.reasons_of(revision)
    worse = tuple(reason.message for reason in reasons if reason.level == "worse")
    derived = (*figure_changes(before, after, causes(pair, inputs, revision)), *_phase_figures(pair, before, after))
    had = {(item.code, item.severity, pair.renamed(item.path)): item for item in before.findings}
    has = {(item.code, item.severity, item.path): item for item in after.findings}
    return Change(
        status="changed" if inputs or derived else "renamed" if renamed else "unchanged",
        reasons=reasons,
        worse=worse,
        adds_test_only=gate.adds_test(revision)
        and all(reason.level == "review" or reason.code in gate.SIDE_EFFECTS for reason in reasons),
        results=_results(revision),
        forecast=ForecastChange(
            before=_forecast(before), after=_forecast(after), same_system=ForecastFigures.of(same) if same else None
        ),
        outlook=OutlookChange(before=_outlook(before), after=_outlook(after), same_system=revision.same_system_outlook),
        same_system_curves=forecast_curves(revision.new, same.models) if same else None,
        derived=derived,
        risks=risks,
        findings_gained=tuple(item for key, item in has.items() if key not in had),
        findings_lost=tuple(item for key, item in had.items() if key not in has),
        notices=notices_of(revision, reasons),
        inputs=tuple(inputs),
        **facts,
    )


def figure(derived: DerivedPlan | None, path: str) -> Any:
    """Return the figure at a dotted path, or None where the plan has none."""
    value: Any = derived
    for key in path.split("."):
        value = getattr(value, key, None)
    return value


def figure_changes(
    old: DerivedPlan | None, new: DerivedPlan | None, why: Mapping[str, tuple[Cause, ...]]
) -> Iterator[FigureChange]:
    for path in FIGURES:
        if _differ(before := figure(old, path), after := figure(new, path)):
            yield FigureChange(path=path, before=before, after=after, causes=why.get(path, ()))


def _differ(before: Any, after: Any) -> bool:
    return bool(compare(before, after) if isinstance(before, float) and isinstance(after, float) else before != after)


def _phase_figures(pair: Pair, old: DerivedPlan, new: DerivedPlan) -> Iterator[FigureChange]:
    old_rows = dict(zip(pair.lists["phases"].old, old.phases, strict=True))
    for row in (row for row in new.phases if row.name in old_rows):
        for key in _PHASE_FIGURES:
            if _differ(before := getattr(old_rows[row.name], key), after := getattr(row, key)):
                yield FigureChange(path=phase_path(row.name, key), before=before, after=after)


def _forecast(derived: DerivedPlan | None) -> ForecastFigures | None:
    if derived is None:
        return None
    return ForecastFigures(final=derived.forecast.final, acceptance_probability=derived.forecast.acceptance_probability)


def _outlook(derived: DerivedPlan | None) -> OutlookFigures | None:
    if derived is None:
        return None
    return OutlookFigures(final=derived.outlook.final, acceptance_probability=derived.outlook.acceptance_probability)


def _results(revision: Revision) -> ResultsChange | None:
    tracking, outlook = revision.new_derived.tracking, _outlook(revision.new_derived)
    if not (revision.results_on_old_terms and tracking and outlook and tracking.tail_probability is not None):
        return None
    was = revision.results_on_old_terms[0]
    now = JudgedResults(
        flag=tracking.flag, tail_probability=tracking.tail_probability, failures=tracking.log.failures, outlook=outlook
    )
    differs = (was.flag, was.failures) != (now.flag, now.failures) or (
        revision.logs and abs(gate.steps_between(revision.new.measure, was.outlook, outlook)) >= 1
    )
    return ResultsChange(old_terms=was, new_terms=now) if differs else None


@dataclass(frozen=True)
class WhatIf:
    saved: DerivedPlan
    tried: DerivedPlan
    same_system: ForecastFigures
    """The tried schedule, demonstration and requirement, on the saved assumptions."""
    same_system_outlook: OutlookFigures | None
    same_system_curves: ForecastCurves
    assumptions_matter: bool
    """Whether the tried plan's own forecast is another than that."""
    reasons: tuple[Reason, ...]
    notices: tuple[Notice, ...]
    new_warnings: tuple[Finding, ...]

    @property
    def changed(self) -> bool:
        return self.saved.input_hash != self.tried.input_hash


def what_if_of(revision: Revision) -> WhatIf:
    """Both plans must have the same measure and unit."""
    saved, tried = revision.old_derived, revision.new_derived
    same, own = revision.same_system, revision.after
    assert same
    moves = (same.final, own.final), (same.parameters.initial, own.parameters.initial)
    known = {(finding.code, finding.path) for finding in saved.findings if finding.severity == "warning"}
    return WhatIf(
        saved,
        tried,
        same_system=ForecastFigures.of(same),
        same_system_outlook=revision.same_system_outlook,
        same_system_curves=forecast_curves(revision.new, same.models),
        assumptions_matter=any(compare(*pair) for pair in (*moves, (same.degradation, own.degradation))),
        reasons=gate.reasons_of(revision),
        notices=tuple(notice for notice in notices_of(revision, ()) if notice.code in ("assumption", "goal")),
        new_warnings=tuple(
            item for item in tried.findings if item.severity == "warning" and (item.code, item.path) not in known
        ),
    )
