"""What a cell can hold, and how its number is shown. A string is always text: only a Formula is ever calculated."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from relgrowth_compile.formatting import MISSING, TOLERANCE
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.results.table import Cell
from relgrowth_compile.spec.limits import LARGEST
from relgrowth_compile.terms import LABELS

COMPILED = "As compiled"
FIGURE_HEADINGS = ("Figure", "Live", COMPILED, "Name in formulas")
CHART, PLANNED_CURVE, IDEALIZED_CURVE = "Reliability growth planning curve", "Planned", "Idealized curve"
_FIGURE_TITLES = {
    "allowed_failures": LABELS["demonstration.max_failures"],
    "consumer_risk": LABELS["demonstration.consumer_risk"],
    "forecast_final": LABELS["forecast.final"],
    "forecast_acceptance_probability": LABELS["forecast.acceptance_probability"],
    "forecast_acceptance_low": "The same, at the slowest rate",
    "forecast_acceptance_high": "The same, at the fastest rate",
    "growth_needed": "Growth is required",
    "a_intensity": "A-mode intensity, λA",
    "b_intensity": "B-mode intensity, λB",
    "share_needed": "Fraction of λB to be corrected",
    "acceptance_probability": LABELS["demonstration.acceptance_probability"],
    "high_risks": "Risks rated high",
    "medium_risks": "Risks rated medium",
}

TextStyle = Literal["plain", "note", "title", "banner", "notice", "boxed"]
PERCENT, WHOLE = "0.0%", "#,##0"
_LOGICAL = '"TRUE";"TRUE";"FALSE"'
"""LibreOffice would otherwise show 1 and 0."""
NONE = f'"{MISSING}"'
"""What a formula gives for a figure that does not apply."""


@dataclass(frozen=True)
class Number:
    value: Cell
    shown: str | None = None
    """A number format. The default suits the value."""


@dataclass(frozen=True)
class Formula:
    """It uses only the functions that every Excel and LibreOffice know.

    `value` is the compiler's own result. It is stored, for the viewers that do not calculate.
    """

    text: str | None
    """None for a figure that has no formula, and so stays as compiled."""
    value: float | str | bool | None
    shown: str | None = None

    def and_compiled(self) -> tuple["Formula", Number]:
        """Return it with a fixed copy of its value, to compare with once an input has changed."""
        return self, Number(MISSING if self.value is None else self.value, self.shown)


@dataclass(frozen=True)
class Input:
    """A value for the reader to change."""

    value: Cell
    least: float = 0
    most: float = LARGEST


@dataclass(frozen=True)
class Span:
    """Text that runs from its cell to the sheet's last column."""

    text: str
    style: TextStyle = "plain"


Entry = Cell | Number | Formula | Input | Span


def content_of(entry: Entry) -> tuple[Cell, str]:
    """Return a cell's value and its number format."""
    if isinstance(entry, Span):
        return entry.text, "General"
    if isinstance(entry, Input):
        return entry.value, _LOGICAL if isinstance(entry.value, bool) else "General"
    value, shown = (entry.value, entry.shown) if isinstance(entry, Number | Formula) else (entry, None)
    if isinstance(entry, Formula) and value is None:
        return MISSING, shown or "General"
    if isinstance(value, str | bool | None):
        return value, _LOGICAL if isinstance(value, bool) else "General"
    return value, "yyyy-mm-dd" if isinstance(value, date) else shown or format_for([value])


def format_for(values: Iterable[Cell]) -> str:
    """Return one number format for several values: four digits of the largest, and two of the smallest."""
    sizes = [abs(value) for value in values if isinstance(value, int | float) and value]
    if all(math.isclose(size, round(size), rel_tol=1e-12) for size in sizes):
        return WHOLE if max(sizes, default=0) < 1e12 else "0.000E+00"
    if not 1e-4 <= max(sizes) < 1e12:
        return "0.000E+00"
    gaps = [*sizes, *(1 - size for size in sizes if size < 1 - 1e-9)]
    return with_places(max(3 - math.floor(math.log10(max(sizes))), min(7, 1 - math.floor(math.log10(min(gaps))))))


def with_places(places: int) -> str:
    return f"{WHOLE}.{'0' * places}" if places > 0 else WHOLE


def metric_format(measure: Measure) -> str:
    """Return the number format of an MTBF, or of a reliability."""
    return with_places(measure.places)


def figure_title(measure: Measure, name: str) -> str:
    return measure.phrase(_FIGURE_TITLES.get(name) or LABELS[f"goals.{name}"])


class Algebra(NamedTuple):
    to_scale: str
    from_scale: str
    failure_rate: str
    """Of the scale {0}."""
    allowed_failures: str
    scale_for_desired_acceptance: str
    acceptance: str
    """Of the scale {0}."""
    exit_threshold: str
    """Of the expected failures {0}, in a phase of the length {1}."""


COUNTS = 100


def _poisson_count(mean: str, sign: str, condition: str) -> str:
    """Count the cumulative probabilities that meet a condition. The count is near its normal approximation."""
    first = f"MAX(0,INT({mean}{sign}NORMSINV(confidence_level)*SQRT({mean}))-{COUNTS // 2})"
    return f"{first}+SUMPRODUCT(--(POISSON({first}+counts,{mean},TRUE){condition}))"


_RISK = "(1-confidence_level)*(1+1E-12)"
_QUANTILE = "CRITBINOM(test_length,1-requirement,1-confidence_level)"
_SHAPE = "(allowed_failures+1)"
_WILSON_HILFERTY = f"{_SHAPE}*(1-1/(9*{_SHAPE})-NORMSINV(desired_acceptance)/SQRT(9*{_SHAPE}))^3"
"""The gamma quantile, for shapes at which GAMMAINV may not converge."""
_MTBF = Algebra(
    "{0}",
    "{0}",
    "1/({0})",
    _poisson_count("test_length/requirement", "-", f"<={_RISK}") + "-1",
    f"test_length/IF(allowed_failures<100000,GAMMAINV(1-desired_acceptance,{_SHAPE},1),{_WILSON_HILFERTY})",
    "POISSON(allowed_failures,test_length/({0}),TRUE)",
    _poisson_count("{0}", "+", "<confidence_level"),
)
_RELIABILITY = Algebra(
    "(-1/LN({0}))",
    "EXP(-1/({0}))",
    "(1-EXP(-1/({0})))",
    f"{_QUANTILE}-IF(BINOMDIST({_QUANTILE},test_length,1-requirement,TRUE)<={_RISK},0,1)",
    "-1/LN(1-BETAINV(1-desired_acceptance,allowed_failures+1,test_length-allowed_failures))",
    "BINOMDIST(allowed_failures,test_length,1-EXP(-1/({0})),TRUE)",
    "CRITBINOM({1},{0}/{1},confidence_level)",
)


def algebra_of(measure: Measure) -> Algebra:
    return _RELIABILITY if measure.one_shot else _MTBF


def below(value: str, other: str) -> str:
    """Return the condition that one positive figure is under another, by more than rounding noise."""
    return f"{value}<{other}*(1-{TOLERANCE:.0E})"
