"""PM2, and PM2-Discrete for one-shot systems."""

from collections.abc import Iterable

from relgrowth_compile.derive.goals import Chain
from relgrowth_compile.derive.models.discovering import DiscoveringModel, level_after, require_fixes
from relgrowth_compile.derive.models.protocol import Brief
from relgrowth_compile.derive.records import Finding, Record
from relgrowth_compile.methods.pm2 import Pm2Discovery, Pm2DiscreteDiscovery, solve_beta


class Pm2Figures(Record):
    """PM2. Its figures are null where it cannot be fitted."""

    beta: float | None = None
    """Solved so that the plan ends at its goal. Null where no growth is needed."""
    n: float | None = None
    """The PM2-Discrete shape, 1/β, for a one-shot system."""
    expected_modes: float | None = None
    """By the end of the last phase."""
    final: float | None = None


class Pm2(DiscoveringModel[Pm2Discovery]):
    tail = 0.0

    def test_still_needed(self) -> float | None:
        return 0.0

    def final_if(self, chain: Chain, fixed_through: float, total: float) -> float:
        return level_after(chain, self.discovery, fixed_through)

    def figures(self) -> Pm2Figures:
        measure, beta = self.brief.measure, self.discovery.beta if self.discovery else None
        return Pm2Figures(
            beta=beta,
            n=1 / beta if beta and measure.one_shot else None,
            expected_modes=self.discovery.modes(self.brief.total) if self.discovery else None,
            final=measure.from_scale(self.final),
        )

    def remarks(self, governs: bool) -> Iterable[Finding]:
        return ()


def fit(brief: Brief) -> Pm2 | None:
    chain = brief.chain
    if chain.b_intensity is None:
        return None
    if not chain.share_needed:
        return Pm2(brief, None)
    require_fixes(brief)
    kind = Pm2DiscreteDiscovery if brief.measure.one_shot else Pm2Discovery
    return Pm2(brief, kind(chain.b_intensity, solve_beta(brief.fixed_through, chain.share_needed)))
