"""What Crow extended and PM2 share: growth comes from finding modes and fixing them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from relgrowth_compile.derive.goals import Chain
from relgrowth_compile.derive.models.protocol import Brief, Discovery, Step
from relgrowth_compile.derive.records import ImpossibleError
from relgrowth_compile.derive.schedule import Window
from relgrowth_compile.methods.potential import mtbf_after
from relgrowth_compile.methods.solvers import integrate
from relgrowth_compile.spec.diagnostics import Problem

D = TypeVar("D", bound=Discovery)


@dataclass(frozen=True)
class DiscoveringModel(Generic[D]):
    brief: Brief
    discovery: D | None
    """None where no growth is needed and no pace is given, so that the curve stays flat."""

    @property
    def onset(self) -> float:
        return self.discovery.onset if self.discovery else 0.0

    def idealized(self, time: float) -> float:
        return level_after(self.brief.chain, self.discovery, time)

    def actual(self, window: Window, time: float) -> float:
        return self.idealized(window.fixed_at(time))

    def planned(self, window: Window, time: float) -> float:
        return self.actual(window, time) if window.phase.fix_during_test else self.idealized(window.fixed_before)

    def step(self, window: Window) -> Step:
        before, after = self.idealized(window.fixed_before), self.idealized(window.fixed_through)
        return Step(before, after if window.phase.fix_during_test else before, after)

    def mean_rate(self, window: Window, until: float, rate: Callable[[float], float]) -> float:
        low, high = window.fixed_before, window.fixed_at(until)
        if not (window.phase.fix_during_test and high > low):
            return rate(self.idealized(low))
        corner = min(max(self.onset, low), high)
        flat = (corner - low) * rate(self.idealized(low))
        return (flat + integrate(lambda time: rate(self.idealized(time)), corner, high)) / (high - low)

    @property
    def final(self) -> float:
        return self.idealized(self.brief.fixed_through)


def level_after(chain: Chain, discovery: Discovery | None, time: float) -> float:
    return mtbf_after(chain.initial, chain.reach or 0.0, 1 - discovery.unseen(time)) if discovery else chain.initial


def require_fixes(brief: Brief) -> None:
    """Refuse to solve for a pace of growth where nothing is ever fixed."""
    if brief.fixed_through > 0:
        return
    if any(window.fixes for window in brief.windows):
        message, mend = "the lags are so long that no mode is ever fixed", "shorten a lag, or lengthen a phase"
    else:
        message, mend = "no phase makes any fixes", "add `cap: true` or `fix_during_test: true` to a phase"
    raise ImpossibleError(Problem(("phases",), "no-fixes", f"{message}, so the system cannot grow to its goal", mend))
