"""The risk matrix. A row is one rule in the table at the foot of this file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from relgrowth_compile.derive.solved_plan import SolvedPlan
from relgrowth_compile.formatting import compare, number, percent
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.plan import RISK_LEVELS, Override, RiskLevel
from relgrowth_compile.terms import RISK_ROWS


class RiskRow(Record):
    """One row of the matrix. Its value and levels are null where it does not apply."""

    id: str
    value: float | None
    level: RiskLevel | None
    """The rating that counts: the author's, where there is one."""
    computed_level: RiskLevel | None
    override_reason: str | None = None


class RiskChange(Record):
    """One rating that differs between two plans."""

    id: str
    before: RiskLevel | None
    after: RiskLevel | None

    @property
    def direction(self) -> int:
        """Above 0 if the rating rose, and below 0 if it fell."""
        return rank(self.after) - rank(self.before)


@dataclass(frozen=True)
class RiskRule:
    id: str
    value: Callable[[SolvedPlan], float | None]
    low: float
    medium: float
    low_bound: Literal["<", "≤", "≥"] = "≤"
    style: Literal["ratio", "percent", "count"] = "percent"
    published: bool = True
    path: str = "phases"
    """The input that bears on it most."""

    @property
    def title(self) -> str:
        return RISK_ROWS[self.id][0]

    def rate(self, value: float) -> RiskLevel:
        sign = -1 if self.low_bound == "≥" else 1
        if sign * _side(value, self.low) < (0 if self.low_bound == "<" else 1):
            return "low"
        return "medium" if sign * _side(value, self.medium) <= 0 else "high"

    def show(self, value: float | None) -> str:
        """Write a value with enough digits to agree with its rating."""
        edges = (self.low, self.medium)
        value = next((edge for edge in edges if value is not None and _side(value, edge) == 0), value)
        if self.style == "percent":
            return percent(value, apart_from=edges)
        return number(value, places=0 if self.style == "count" else 3, apart_from=edges)

    def bands(self) -> tuple[str, str, str]:
        if self.style == "count":
            return f"{self.low:g} or more", f"{self.medium:g} or {self.low - 1:g}", f"{self.medium - 1:g} or fewer"
        low, medium = (_edge(edge, self.style == "percent") for edge in (self.low, self.medium))
        return f"{self.low_bound} {low}", f"{'> ' if self.low_bound == '≤' else ''}{low} to {medium}", f"> {medium}"

    def explain(self, measure: Measure) -> str:
        text = measure.phrase(RISK_ROWS[self.id][1])
        return text + (", on the scale −1/ln R" if measure.one_shot and self.style == "ratio" else "")


def _side(value: float, edge: float) -> int:
    return 0 if abs(value - edge) <= 1e-9 else -1 if value < edge else 1


def _edge(value: float, as_percent: bool) -> str:
    return f"{number(100 * value, 3)}%".replace("33.3", "33⅓") if as_percent else number(value, places=2 * (value < 1))


def rank(level: RiskLevel | None) -> int:
    """Order ratings. A row that does not apply ranks with low."""
    return RISK_LEVELS.index(level or "low")


def rate_risks(solved: SolvedPlan) -> tuple[RiskRow, ...]:
    rows = []
    for rule in RISK_RULES.values():
        value = rule.value(solved)
        computed = None if value is None else rule.rate(value)
        override: Override | None = getattr(solved.plan.risk, rule.id, None) if computed else None
        level, reason = (override.level, override.reason) if override else (computed, None)
        rows.append(RiskRow(id=rule.id, value=value, level=level, computed_level=computed, override_reason=reason))
    return tuple(rows)


def paired_risks(old: Sequence[RiskRow], new: Sequence[RiskRow]) -> list[tuple[RiskRow, RiskRow]]:
    """Pair two matrices' rows by id. A row that one lacks, as an earlier release's may, does not apply to it."""
    before, after = ({row.id: row for row in rows} for rows in (old, new))
    absent = (RiskRow(id=name, value=None, level=None, computed_level=None) for name in after | before)
    return [(before.get(row.id, row), after.get(row.id, row)) for row in absent]


def rating_changes(old: Sequence[RiskRow], new: Sequence[RiskRow]) -> tuple[RiskChange, ...]:
    pairs = paired_risks(old, new)
    return tuple(
        RiskChange(id=now.id, before=was.level, after=now.level) for was, now in pairs if was.level != now.level
    )


def _potential_ratio(solved: SolvedPlan) -> float | None:
    return solved.parameters.goal / solved.parameters.potential if solved.parameters.potential else None


def _producer_risk(solved: SolvedPlan) -> float | None:
    return None if solved.acceptance is None else 1 - solved.acceptance


def _grows(solved: SolvedPlan) -> bool:
    return compare(solved.final, solved.parameters.initial) > 0


def _cap_count(solved: SolvedPlan) -> float | None:
    applies = solved.parameters.growth_needed or _grows(solved)
    return sum(scheduled.fixes for scheduled in solved.schedule) if applies else None


def _share_of_growth(solved: SolvedPlan, gain: float) -> float | None:
    return gain / (solved.final - solved.parameters.initial) if _grows(solved) else None


def _unverified(solved: SolvedPlan) -> float | None:
    return _share_of_growth(solved, solved.final - solved.steps[-1].at_end)


def _largest_jump(solved: SolvedPlan) -> float | None:
    pairs = zip(solved.schedule, solved.steps, strict=True)
    jumps = [step.after_fixes - step.at_end for scheduled, step in pairs if scheduled.phase.cap]
    return _share_of_growth(solved, max(jumps, default=0.0))


def _concentration(solved: SolvedPlan) -> float | None:
    """Where less than one mode is expected the quotient can pass 1, but no mode holds more than all the intensity."""
    discovery, time = solved.model.discovery, solved.inputs.fixed_through
    return min(1.0, (1 - discovery.unseen(time)) / discovery.modes(time)) if discovery and _grows(solved) else None


_RULES = (
    RiskRule("potential_ratio", _potential_ratio, 0.7, 0.8, "<", "ratio", path="growth"),
    RiskRule("producer_risk", _producer_risk, 0.2, 0.3, path="demonstration.acceptance_probability"),
    RiskRule(
        "consumer_risk",
        lambda solved: solved.test.consumer_risk if solved.test else None,
        0.2,
        0.3,
        path="requirement.confidence",
    ),
    RiskRule(
        "management_strategy",
        lambda solved: solved.parameters.strategy,
        0.9,
        0.96,
        "<",
        path="growth.management_strategy",
    ),
    RiskRule(
        "fix_effectiveness", lambda solved: solved.parameters.effectiveness, 0.7, 0.8, path="growth.fix_effectiveness"
    ),
    RiskRule(
        "growth_ratio",
        lambda solved: solved.parameters.goal / solved.parameters.initial,
        2,
        3,
        "<",
        "ratio",
        path="growth",
    ),
    RiskRule("cap_count", _cap_count, 5, 3, "≥", "count"),
    RiskRule("fix_verification", _unverified, 0.1, 0.25, published=False),
    RiskRule("largest_jump", _largest_jump, 1 / 3, 0.5, published=False),
    RiskRule("mode_concentration", _concentration, 0.02, 0.05, published=False),
)
RISK_RULES = {rule.id: rule for rule in _RULES}
