"""A plan's `baselines` key: the plans that it replaces, with their results. `relgrowth replan` writes it."""

from typing import Annotated, Literal

from relgrowth_compile.spec import kinds, limits
from relgrowth_compile.spec.fields import (
    NUMERIC,
    MetricValue,
    Name,
    Section,
    TestTime,
    TestTimeOrZero,
    keyword,
    whole_in,
)


class BaselinePhase(Section):
    """A phase as the earlier baseline planned it, and as it was run."""

    name: Name = kinds.evidence(description="The phase.")
    length: TestTime = kinds.evidence(description="Its planned test time.")
    planned: MetricValue = kinds.evidence(
        description="Its planned MTBF or reliability, on average, in its own environment."
    )
    time_run: TestTime | None = kinds.evidence(default=None, description="The test time that was run, if it had begun.")
    failures: Annotated[int, whole_in(0, 10**9), NUMERIC] = kinds.evidence(
        default=0, description="Its relevant failures."
    )


class Baseline(Section):
    """An earlier baseline, as it stood when it was replaced."""

    revision: Name | None = kinds.evidence(default=None, description="Its revision.")
    goal: MetricValue = kinds.evidence(description="Its development goal.")
    flag: Annotated[Literal["green", "yellow", "red"], keyword("green", "yellow", "red")] = kinds.evidence(
        description="Its flag."
    )
    outlook: MetricValue = kinds.evidence(description="The final MTBF or reliability of its outlook.")
    carried_over: TestTimeOrZero = kinds.evidence(
        default=0.0,
        description="Its test whose B-modes were found but not yet corrected. The next plan corrects them.",
    )
    phases: tuple[BaselinePhase, ...] = kinds.evidence(
        min_length=1, max_length=limits.PHASES, description="Its phases."
    )
