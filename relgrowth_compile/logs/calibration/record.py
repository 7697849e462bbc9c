"""Planning inputs from the log of an earlier test."""

from relgrowth_compile.logs.provenance import LogReading
from relgrowth_compile.results.finding import Finding
from relgrowth_compile.results.record import Record


class CalibratedGrowth(Record):
    """Keys of a plan's `growth`. Each is null where the log cannot support it."""

    initial_mtbf: float | None = None
    initial_reliability: float | None = None
    management_strategy: float | None = None
    fix_effectiveness: float | None = None
    discovery_beta: float | None = None
    pm2_beta: float | None = None


class Bounds(Record):
    """The two ends of a range."""

    low: float
    high: float


class Calibration(LogReading):
    """Planning inputs, and the evidence for them. The mappings are keyed by an input's path in a plan."""

    file: str
    unit: str | None
    confidence: float
    end: float
    """Total test time, or trials."""
    failures: int
    growth: CalibratedGrowth
    uncertainty: dict[str, Bounds]
    """The ranges that a plan can take: the limits of a triangle that has the estimate's own deviation."""
    bounds: dict[str, Bounds]
    """Two-sided, at the calibration's confidence."""
    discovery_bounds: dict[str, Bounds]
    """Those of the discovery rates, for which a plan has no range."""
    rationale: dict[str, str]
    left_out: dict[str, str]
    """Why the log cannot support an input."""
    findings: tuple[Finding, ...]
