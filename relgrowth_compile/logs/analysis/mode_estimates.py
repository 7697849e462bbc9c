"""A log's failure modes, and the projections that rest on them."""

from typing import Literal

from pydantic import Field

from relgrowth_compile.logs.failure_log import ModeClass
from relgrowth_compile.results.record import Record

Method = Literal["crow_extended", "ampm", "ampm_stein"]
Obstacle = Literal["few_modes", "excess_credit", "unnamed_modes", "no_fef", "no_slowing", "fixed_in_test", "no_repeat"]


class ModeRow(Record):
    name: str
    mode_class: ModeClass | None = Field(alias="class")
    failures: int
    share: float
    """Of all relevant failures."""
    first_time: float | None
    """Null only for an A-mode in a summary of modes."""
    fef: float | None
    remaining_intensity: float | None
    """What a BD mode is left with after its corrective action."""
    fixed_at: float | None = None
    """When a BD mode's corrective action went in, if that was before the end of the log."""


class Projection(Record):
    """The Crow extended projection, as MTBF. Its figures are null where failures are not classed."""

    demonstrated: float | None = None
    demonstrated_method: Literal["constant", "crow_amsaa"] | None = None
    projected: float | None = None
    growth_potential: float | None = None
    delayed_modes: int | None = None
    discovery_beta: float | None = None
    management_strategy: float | None = None
    """The share of failures that are BC or BD."""
    fix_effectiveness: float | None = None
    """The mean over BD modes."""
    fixed_modes: int = 0
    """The BD modes that were corrected before the end of the log. They are not credited again."""
    fixed_by_plan: int = 0
    """Those of them whose times are taken from the plan, because the log gives none."""


class Evaluation(Record):
    """The Crow extended figures, as MTBF, from the failures and corrective actions up to one time."""

    time: float
    kind: Literal["phase_end", "analysis_point", "log_end"]
    phase: str | None
    failures: int
    unfixed_modes: int
    demonstrated: float
    projected: float | None
    growth_potential: float | None


class Ampm(Record):
    """The AMSAA Maturity Projection Model, from the first occurrences of the B-modes."""

    beta: float
    b_intensity: float
    """λB: the initial failure intensity of all B-modes, seen and unseen."""
    projected: float
    """MTBF once every B-mode that was seen is corrected."""
    growth_potential: float | None
    fix_effectiveness: float
    """The mean over the B-modes that have one."""


class AmpmStein(Record):
    """AMPM-Stein, from the number of failures in each B-mode."""

    shrinkage: float
    projected: float


class Withheld(Record):
    """A projection whose conditions this log does not meet."""

    method: Method
    reason: Obstacle


OBSTACLES = {
    "few_modes": "there are too few B-modes",
    "excess_credit": "the corrective actions would remove more than the demonstrated intensity",
    "unnamed_modes": "some B-mode failures name no mode",
    "no_fef": "no mode has a fix effectiveness",
    "no_slowing": "the discovery of new B-modes has not slowed",
    "fixed_in_test": "corrective actions went in during the test",
    "no_repeat": "no B-mode failed more than once",
}
"""Why a projection is withheld."""
