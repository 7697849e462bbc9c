"""What a log holds that bears on the inputs of a plan."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgrowth_compile.logs.analysis.estimates import Trend
from relgrowth_compile.logs.analysis.growth import FailureHistory
from relgrowth_compile.logs.analysis.modes import Mode, ModeHistory, modes_of
from relgrowth_compile.logs.analysis.trend import trend_of
from relgrowth_compile.methods.crow_amsaa import Array
from relgrowth_compile.methods.mode_inference import Draws, ModeExposures, infer

LEAST_MODES = 5
_CLEAR_GROWTH = 0.02
"""The two-sided p at which growth outweighs a log's own word that nothing was corrected."""


class Supported(NamedTuple):
    value: float
    bounds: Callable[[float], tuple[float, float]] | None
    """Gives the two-sided bounds that each have this probability beyond them."""
    basis: str


@dataclass(frozen=True)
class Evidence:
    history: FailureHistory

    @cached_property
    def modes(self) -> ModeHistory:
        return modes_of(self.history)

    @cached_property
    def trend(self) -> Trend:
        return trend_of(self.history)

    @property
    def from_start(self) -> bool:
        """Whether any system was observed from its entry into test."""
        return bool(self.history.windows[0].min() == 0)

    @property
    def unrecorded_fixes(self) -> bool:
        """Whether the log plainly shows growth, but classes no mode as corrected during the test."""
        trend = self.trend
        p_value = trend.chi_square_p if trend.decided_by == "chi_square" else trend.p_value
        clear = trend.verdict == "growth" and (p_value or 0) <= _CLEAR_GROWTH
        return clear and self.modes.classed and not self.modes.fixed_in_test

    @property
    def one_configuration(self) -> bool:
        """Whether the classes show that the system did not change."""
        return self.modes.classed and not self.modes.fixed_in_test and not self.unrecorded_fixes

    @cached_property
    def draws(self) -> Draws | None:
        """The joint estimate from each mode's history. It needs the modes, and their discovery from the start."""
        modes = self.modes
        if len(modes.correctable) < LEAST_MODES or not modes.all_named or not self.from_start:
            return None
        end, dated = modes.log.total_time, modes.classed and not self.unrecorded_fixes
        rows = np.array([_exposure(mode, end, dated) for mode in modes.correctable], dtype=float)
        return infer(ModeExposures(*rows.T), modes.classes["A"], end)

    def summarize(self, draws: Array, basis: str) -> Supported:
        return Supported(float(np.median(draws)), lambda tail: tuple(np.quantile(draws, [tail, 1 - tail])), basis)


def _exposure(mode: Mode, end: float, dated: bool) -> tuple[float, int, float, int]:
    """Where the time of its corrective action is unknown, only a mode's first failure is sure to precede it."""
    first = mode.times[0]
    if dated and mode.mode_class == "BD" and not mode.fixed_before(end):
        return end, mode.failures, 0.0, 0
    if dated and mode.fixed_before(end) and len(mode.times) == mode.failures:
        fixed = max(mode.fix_time, first)
        before = sum(time <= fixed for time in mode.times)
        return fixed, before, end - fixed, mode.failures - before
    return first, 1, 0.0, 0
