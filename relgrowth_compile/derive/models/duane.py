"""The MIL-HDBK-189 idealized (Duane) curve. It has no failure modes, and lags do not enter it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from relgrowth_compile.derive.goals import Chain
from relgrowth_compile.derive.models.protocol import Brief, Step
from relgrowth_compile.derive.records import Finding, ImpossibleError, Record, note, warning
from relgrowth_compile.derive.schedule import Window
from relgrowth_compile.formatting import compare, number
from relgrowth_compile.methods.duane import IdealizedCurve, solve_growth_rate
from relgrowth_compile.spec.diagnostics import Problem

DOUBTFUL_RATE, UNREALISTIC_RATE = 0.3, 0.4


class DuaneFigures(Record):
    """The idealized Duane curve. Its figures are null where it cannot be fitted."""

    growth_rate: float | None = None
    growth_rate_solved: bool = False
    implied_growth_rate: float | None = None
    """The rate that reaches the goal in this plan's test time."""
    initial_time: float | None = None
    time_to_goal: float | None = None
    expected_failures: float | None = None
    final: float | None = None


@dataclass(frozen=True)
class Duane:
    brief: Brief
    curve: IdealizedCurve
    discovery = None
    tail = 0.0

    @property
    def onset(self) -> float:
        return self.curve.initial_time

    def idealized(self, time: float) -> float:
        return self.curve.mtbf(time)

    def actual(self, window: Window, time: float) -> float:
        return self.curve.mtbf(time)

    def planned(self, window: Window, time: float) -> float:
        return self.curve.average_mtbf(window.start, window.end)

    def step(self, window: Window) -> Step:
        average, reached = self.planned(window, window.start), self.curve.mtbf(window.end)
        following = next((later for later in self.brief.windows if later.start >= window.end), None)
        held = window.phase.cap and not window.phase.fix_during_test
        return Step(
            average, average if held else reached, self.planned(following, window.end) if following else reached
        )

    def mean_rate(self, window: Window, until: float, rate: Callable[[float], float]) -> float:
        return rate(self.planned(window, until))

    def test_still_needed(self) -> float | None:
        if compare(self.curve.mtbf(self.brief.total), self.brief.chain.goal) >= 0:
            return 0.0
        time = self.curve.time_to_goal(self.brief.chain.goal)
        return None if time is None else max(0.0, time - self.brief.total)

    def final_if(self, chain: Chain, fixed_through: float, total: float) -> float:
        return IdealizedCurve(chain.initial, self.curve.initial_time, self.curve.growth_rate).mtbf(total)

    def figures(self) -> DuaneFigures:
        brief, curve = self.brief, self.curve
        return DuaneFigures(
            growth_rate=curve.growth_rate,
            growth_rate_solved=brief.growth.growth_rate is None,
            implied_growth_rate=_implied_rate(brief),
            initial_time=curve.initial_time,
            time_to_goal=curve.time_to_goal(brief.chain.goal) if brief.chain.growth_needed else 0.0,
            expected_failures=curve.failures(brief.total),
            final=brief.measure.from_scale(curve.mtbf(brief.total)),
        )

    def remarks(self, governs: bool) -> Iterator[Finding]:
        rate = self.curve.growth_rate if governs else _implied_rate(self.brief) or 0.0
        if compare(rate, DOUBTFUL_RATE) > 0:
            steep = compare(rate, UNREALISTIC_RATE) > 0
            verdict = (
                f"{UNREALISTIC_RATE} is too ambitious to be realistic" if steep else f"{DOUBTFUL_RATE} invites doubt"
            )
            shown = number(rate, 3, apart_from=(DOUBTFUL_RATE, UNREALISTIC_RATE))
            message = (
                f"the plan {'uses' if governs else 'implies'} a Duane growth rate of {shown}; a rate above {verdict}"
            )
            code = "growth-rate-unrealistic" if steep else "growth-rate-high"
            mend = "add test time, or start from a higher initial level"
            yield (warning if governs else note)(code, "growth.growth_rate", message, mend)
        if governs and any(window.lag for window in self.brief.windows):
            yield note("lags-ignored", "growth.model", "lags and fix delays do not enter the Duane curve")
        potential = self.brief.chain.potential
        if governs and potential and compare(self.curve.mtbf(self.brief.total), potential) > 0:
            message = "the Duane curve ends above the growth potential that MS and FEF allow"
            yield warning("above-potential", "growth.growth_rate", message, "lower the growth rate")


def _initial_time(brief: Brief) -> float:
    return brief.growth.initial_time or brief.windows[0].length


def _implied_rate(brief: Brief) -> float | None:
    if not brief.chain.growth_needed:
        return 0.0
    return solve_growth_rate(brief.chain.initial, _initial_time(brief), brief.chain.goal, brief.total)


def fit(brief: Brief) -> Duane:
    time = brief.measure.time
    rate = brief.growth.growth_rate or _implied_rate(brief)
    if rate is None or (rate > 0 and _initial_time(brief) >= brief.total):
        message = (
            f"the Duane curve cannot grow to the goal between t1 = {time(_initial_time(brief))} and {time(brief.total)}"
        )
        mend = f"set growth.initial_time well under {time(brief.total)}, or add a phase"
        raise ImpossibleError(Problem(("growth", "initial_time"), "no-growth-rate", message, mend))
    return Duane(brief, IdealizedCurve(brief.chain.initial, _initial_time(brief), rate))
