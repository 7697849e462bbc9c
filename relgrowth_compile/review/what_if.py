"""A saved plan beside a trial of other values: the diff's judgment, without the attribution that makes a diff slow."""

from dataclasses import dataclass

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.tabulating.curves import ForecastCurves, forecast_curves
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.formatting import compare
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.review import gate
from relgrowth_compile.review.change import Notice, Reason
from relgrowth_compile.review.notices import notices_of
from relgrowth_compile.review.revision import Revision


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


def what_if_of(saved: DerivedPlan, tried: DerivedPlan) -> WhatIf:
    """Both plans must have the same measure and unit."""
    revision = Revision.of(saved, tried)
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
