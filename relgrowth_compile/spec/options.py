"""A plan's optional analyses: risk overrides, uncertainty, subsystems and costs."""

from typing import Annotated, Generic, Literal, TypeVar, get_args

from relgrowth_compile.spec import kinds
from relgrowth_compile.spec.fields import (
    Fraction,
    FractionOrOne,
    FractionOrZero,
    Money,
    Name,
    Section,
    Sentence,
    TestTime,
    keyword,
)

RiskLevel = Literal["low", "medium", "high"]
RISK_LEVELS: tuple[RiskLevel, ...] = get_args(RiskLevel)
T = TypeVar("T")


class Override(Section):
    """The author's rating of a judgment row."""

    level: Annotated[RiskLevel, keyword(*RISK_LEVELS)] = kinds.assumption(None, description="The author's rating.")
    reason: Sentence = kinds.presentation(description="Why it is right. The document prints it beside both ratings.")


class Risk(Section):
    """The four rows of the risk matrix that rest on judgment."""

    cap_count: Override | None = kinds.assumption(None, default=None, description="The number of opportunities to fix.")
    fix_verification: Override | None = kinds.assumption(
        None, default=None, description="Growth that no test verifies."
    )
    largest_jump: Override | None = kinds.assumption(None, default=None, description="The largest step at a CAP.")
    mode_concentration: Override | None = kinds.assumption(
        None, default=None, description="Intensity that rests on few modes."
    )


class _Range(Section, Generic[T]):
    low: T = kinds.assumption(None, description="The lowest credible value.")
    high: T = kinds.assumption(None, description="The highest credible value.")


class MtbfRange(_Range[TestTime]):
    """A range of MTBF."""


class ReliabilityRange(_Range[Fraction]):
    """A range of reliability."""


class ShareRange(_Range[FractionOrOne]):
    """A range of a share above 0 and up to 1."""


class LossRange(_Range[FractionOrZero]):
    """A range of a share from 0 to below 1."""


class Uncertainty(Section):
    """Triangular ranges that peak at the plan's own values."""

    initial_mtbf: MtbfRange | None = kinds.assumption(
        "higher", default=None, alias="growth.initial_mtbf", description="MI, given or derived."
    )
    initial_reliability: ReliabilityRange | None = kinds.assumption(
        "higher", default=None, alias="growth.initial_reliability", description="RI, given or derived."
    )
    management_strategy: ShareRange | None = kinds.assumption(
        "higher", default=None, alias="growth.management_strategy", description="MS."
    )
    fix_effectiveness: ShareRange | None = kinds.assumption(
        "higher", default=None, alias="growth.fix_effectiveness", description="FEF."
    )
    degradation: LossRange | None = kinds.assumption(
        "lower", default=None, alias="demonstration.degradation", description="Degradation."
    )

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Return each range that is given, by the path of its input."""
        fields = type(self).model_fields
        return {str(fields[name].alias): (ends.low, ends.high) for name, ends in self if ends}


class Subsystem(Section):
    """One subsystem in series."""

    name: Name = kinds.presentation(description="Unique.")
    mtbf: TestTime = kinds.presentation(
        description="The MTBF that is allocated to it, or predicted for it, at maturity."
    )


class Costs(Section):
    """Prices."""

    currency: Name | None = kinds.presentation(default=None, description="A label for money, such as USD.")
    per_test_unit: Money = kinds.presentation(description="The cost of one hour, mile or trial of growth test.")
    per_demonstration_unit: Money | None = kinds.presentation(
        default=None, description="The same in the demonstration, to price options. The default is per_test_unit."
    )
    per_cap: Money = kinds.presentation(description="The cost of one corrective action period.")
    per_fix: Money = kinds.presentation(description="The cost of designing and installing one fix.")
    per_failure: Money = kinds.presentation(description="The support cost of one failure in service.")
    fleet_usage: TestTime = kinds.presentation(description="The fleet's operating time, or trials, over its life.")
