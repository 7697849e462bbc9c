"""The change model, from which every format of diff is written."""

from collections.abc import Collection
from typing import Literal

from pydantic import Field, JsonValue

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.curves import ForecastCurves
from relgrowth_compile.derive.risk_matrix import RiskChange
from relgrowth_compile.forecast.forecast import ForecastFigures
from relgrowth_compile.forecast.outlook import OutlookFigures
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.diagnostics import Diagnostic
from relgrowth_compile.tracking.flag import Color


class InputChange(Record):
    """One input that differs in meaning. A phase that is added or removed is one change."""

    path: str
    kind: Literal["changed", "added", "removed", "renamed", "moved", "content"]
    """For `moved` the values are positions, from 1. For `content` they are hashes of the file that the path names."""
    before: JsonValue
    after: JsonValue


class Cause(Record):
    """One input's Shapley share of a change in a figure. The shares add up to the change."""

    path: str
    contribution: float
    inputs: tuple[str, ...]
    """The changed inputs that it stands for."""
    grouped: Literal["many", "invalid_mixture"] | None
    """Why it stands for several: too many changed to weigh singly, or one without the rest is not a valid plan."""
    group: Literal["program", "assumption"] | None = None
    """Of a forecast: the program's causes add up to the same-system change, and the assumptions' to the rest."""


class FigureChange(Record):
    """One derived figure that differs."""

    path: str
    before: JsonValue
    after: JsonValue
    causes: tuple[Cause, ...] = ()


class ForecastChange(Record):
    """The forecast of each revision, and of the new program on the old assumptions."""

    before: ForecastFigures | None
    after: ForecastFigures | None
    same_system: ForecastFigures | None
    """The new schedule, demonstration and requirement, with the old MI, MS, FEF, degradation, discovery rate and t1."""


class OutlookChange(Record):
    """The outlook of each revision, and of the new program on the old system."""

    before: OutlookFigures | None
    after: OutlookFigures | None
    same_system: OutlookFigures | None
    """The new schedule, demonstration and requirement, with the old assumptions, ranges, drift and results."""


Level = Literal["worse", "review"]


class Reason(Record):
    """One reason that a revision trips the gate."""

    code: str
    level: Level
    """`worse`: the program is weaker, or its news is bad. `review`: a figure may have improved with no gain in it."""
    message: str
    allowed: bool = False
    """Whether `--allow` accepts it. It is still reported."""
    path: str = ""
    """The input, figure or risk row that it concerns."""
    before: JsonValue = None
    after: JsonValue = None
    failures: tuple[str, ...] = ()
    """Those that were rescored or removed, by report number or by time."""


class JudgedResults(Record):
    flag: Color
    tail_probability: float
    failures: int
    outlook: OutlookFigures


class ResultsChange(Record):
    """The new log, judged by each revision's terms."""

    old_terms: JudgedResults
    """Under the old scoring, targets, curve and assumptions."""
    new_terms: JudgedResults


class Notice(Record):
    """Something that a reviewer should question."""

    code: Literal["stale-rationale", "override", "assumption", "goal", "target", "metric", "results"]
    path: str
    message: str


class Change(Record):
    """What one revision does to one plan."""

    name: str
    file: str | None
    old_file: str | None
    status: Literal["unchanged", "changed", "renamed", "added", "deleted", "invalid"]
    """`renamed` is a file that moved and is otherwise unchanged. `invalid` is a new revision that does not compile."""
    reasons: tuple[Reason, ...] = ()
    worse: tuple[str, ...] = ()
    """The message of each reason whose level is `worse`."""
    adds_test_only: bool = False
    """Whether it adds test time and weakens nothing, so that a rating that rises is only a side effect."""
    forecast: ForecastChange | None = None
    outlook: OutlookChange | None = None
    results: ResultsChange | None = None
    """Null where both revisions' terms give the same."""
    derived: tuple[FigureChange, ...] = ()
    risks: tuple[RiskChange, ...] = ()
    findings_gained: tuple[Finding, ...] = ()
    findings_lost: tuple[Finding, ...] = ()
    notices: tuple[Notice, ...] = ()
    inputs: tuple[InputChange, ...] = ()
    errors: tuple[Diagnostic, ...] = ()
    old_errors: tuple[Diagnostic, ...] = ()
    """Why the old revision does not compile. The new one is then reported by itself."""
    banners: tuple[str, ...] = ()
    """The markings of both revisions, which every rendering of this change carries."""
    old: DerivedPlan | None = Field(default=None, exclude=True, repr=False)
    new: DerivedPlan | None = Field(default=None, exclude=True, repr=False)
    same_system_curves: ForecastCurves | None = Field(default=None, exclude=True, repr=False)

    @property
    def weakened(self) -> bool:
        """Whether the revision is headlined as worse."""
        return bool(self.worse) and not self.adds_test_only

    def trips(self, level: Level) -> list[Reason]:
        """Return the reasons that trip a gate. `review` trips on both levels."""
        return [reason for reason in self.reasons if not reason.allowed and level in ("review", reason.level)]

    def allowing(self, codes: Collection[str]) -> "Change":
        reasons = tuple(reason.model_copy(update={"allowed": reason.code in codes}) for reason in self.reasons)
        return self.model_copy(update={"reasons": reasons})

    @property
    def differs(self) -> bool:
        return self.status not in ("unchanged", "renamed")


class Review(Record):
    """The changes to a set of plans."""

    diff_version: Literal[1] = 1
    plans: tuple[Change, ...]
    unchanged: int = 0
    """Plans that were compared and are not listed, because nothing about them differs."""

    @property
    def banner(self) -> str | None:
        return " / ".join(dict.fromkeys(banner for change in self.plans for banner in change.banners)) or None
