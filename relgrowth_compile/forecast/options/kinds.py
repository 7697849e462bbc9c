"""The kinds of change that can reduce a plan's risk. A kind is one rule in this table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from relgrowth_compile.derive.solving.solved_plan import SolvedPlan
from relgrowth_compile.forecast.options import assumptions, program
from relgrowth_compile.forecast.options.adjustment import Adjustment


@dataclass(frozen=True)
class OptionKind:
    id: str
    title: str
    group: Literal["program", "assumption"]
    adjustments: Callable[[SolvedPlan], Iterator[Adjustment]]
    targets: tuple[str, ...]
    """The targets that it can bear on."""

    @property
    def priced(self) -> bool:
        """Whether `costs` prices it. Those have no price for quicker corrective actions, or for a better design."""
        return self.group == "program" and self.id not in ("lag", "fix_during_test")


_RESULT = ("forecast", "outlook", "goal", "producer_risk")
_SHAPE = ("fix_verification", "largest_jump", "mode_concentration")
_RATIOS = ("potential_ratio", "growth_ratio")
_CEILING = (*_RESULT, "potential_ratio")
OPTION_KINDS = (
    OptionKind("test_time", "more test time", "program", program.more_test_time, (*_RESULT, *_SHAPE)),
    OptionKind("cap", "another CAP", "program", program.more_caps, (*_RESULT, *_SHAPE, "cap_count")),
    OptionKind("verification", "a verification phase", "program", program.verification_phase, ("fix_verification",)),
    OptionKind("fix_during_test", "corrective actions during test", "program", program.fixes_during_test, _SHAPE[:2]),
    OptionKind("lag", "a shorter lag", "program", program.shorter_lags, (*_RESULT, *_SHAPE)),
    OptionKind(
        "demonstration_length",
        "another demonstration length",
        "program",
        program.demonstration_lengths,
        (*_RESULT, *_RATIOS, "consumer_risk"),
    ),
    OptionKind(
        "acceptance_probability", "a higher goal", "assumption", assumptions.higher_acceptance, ("producer_risk",)
    ),
    OptionKind(
        "initial", "a better initial design", "assumption", assumptions.higher_initial, (*_RESULT, *_RATIOS, *_SHAPE)
    ),
    OptionKind(
        "management_strategy", "a higher management strategy", "assumption", assumptions.higher_strategy, _CEILING
    ),
    OptionKind(
        "fix_effectiveness",
        "a higher fix effectiveness factor",
        "assumption",
        assumptions.higher_effectiveness,
        _CEILING,
    ),
)
"""A lower MS or FEF, or a higher confidence, would bring its own row to low, but each lowers the forecast."""
