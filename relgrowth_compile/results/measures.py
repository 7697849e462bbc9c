"""The two things that a plan can grow: MTBF over test time, or a one-shot system's reliability over trials.

Every model works on one scale, m: the MTBF itself, or −1/ln R. A measure converts to and from that scale, counts
failures in its own way, and names things in its own words.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from relgrowth_compile.formatting import number, round_toward
from relgrowth_compile.methods import binomial, poisson
from relgrowth_compile.spec.plan import Requirement
from relgrowth_compile.spec.scalars import unit_name
from relgrowth_compile.terms import MTBF_SYMBOLS, RELIABILITY_SYMBOLS, Symbols


@dataclass(frozen=True)
class Measure(ABC):
    required: float
    metric: str
    unit: str
    confidence: float
    mission_time: float | None = None

    key: ClassVar[str]
    """The word in this measure's plan keys: requirement.mtbf, growth.initial_mtbf, growth.goal_mtbf."""
    one_shot: ClassVar[bool]
    symbols: ClassVar[Symbols]
    effort: ClassVar[str]
    """What a test's length is called."""

    @abstractmethod
    def to_scale(self, value: Any) -> Any: ...

    @abstractmethod
    def from_scale(self, scale: float) -> float: ...

    @abstractmethod
    def failure_rate(self, scale: Any) -> Any:
        """Return the failures expected in one unit of test."""

    @abstractmethod
    def acceptance(self, max_failures: int, length: float, scale: Any) -> Any:
        """Return the probability of acceptance. `scale` may be an array."""

    @abstractmethod
    def scale_for_acceptance(self, max_failures: int, length: float, probability: float) -> float: ...

    @abstractmethod
    def tail(self, failures: Any, expected: float, length: float) -> Any:
        """Return the probability of this many failures or more. `failures` may be an array."""

    @abstractmethod
    def log_likelihood(self, failures: int, length: float, intensity: Any) -> Any:
        """Return the log likelihood of a count, but for a constant, at intensities of 1/m."""

    @abstractmethod
    def allowed_failures(self, length: float) -> int | None: ...

    @abstractmethod
    def shortest_test(self, max_failures: int) -> float: ...

    @abstractmethod
    def threshold(self, expected: float, length: float) -> int:
        """Return the most failures that are consistent with `expected`, at the requirement's confidence."""

    @abstractmethod
    def bounds(self, failures: int, length: float) -> tuple[float | None, float, float | None]:
        """Return the estimate and two-sided bounds for a fixed configuration."""

    @abstractmethod
    def lower_bound(self, failures: int, length: float) -> float:
        """Return the one-sided bound from a test of fixed length, at the requirement's confidence."""

    @abstractmethod
    def average(self, failures: float, length: float) -> float:
        """Return the constant MTBF or reliability that expects this many failures."""

    @property
    @abstractmethod
    def places(self) -> int:
        """The decimal places of an MTBF or reliability in a table."""

    @abstractmethod
    def level(self, value: float | None, apart_from: Iterable[float] = (), extra: int = 0) -> str:
        """Write an MTBF or reliability for a sentence, without its unit, as the template filter of this name does."""

    @abstractmethod
    def round_metric(self, value: float, direction: int) -> float: ...

    @property
    def level_unit(self) -> str:
        return "" if self.one_shot else self.unit

    @property
    def one_unit(self) -> str:
        """The unit in the singular, where that is known."""
        ending = "es" if self.unit.endswith(("ches", "shes", "sses", "xes")) else "s"
        return self.unit.removesuffix(ending) if self.unit.isalpha() and len(self.unit) > 3 else self.unit

    @property
    def in_hours(self) -> bool:
        return unit_name(self.unit).endswith("hour")

    def phrase(self, text: str) -> str:
        """Fill a term in with this measure's symbols and metric."""
        symbols = dict(zip(("MR", "MR_plus", "MG", "MI", "MGP"), self.symbols, strict=True))
        return text.format(metric=self.metric, **symbols)

    def cell(self, value: float | None, apart_from: Iterable[float] = ()) -> str:
        """Write an MTBF or reliability for a table column."""
        return number(value, places=self.places, apart_from=(*apart_from, 0, *([1] if self.one_shot else [])))

    def amount(self, value: float | None, apart_from: Iterable[float] = ()) -> str:
        """Write an MTBF or reliability with its unit."""
        text = self.level(value, apart_from)
        return text if value is None else self.in_level_units(text)

    def time(self, value: float) -> str:
        """Write test time with its unit."""
        return self.in_units(number(value))

    def in_units(self, written: str) -> str:
        """Put the unit after a written number."""
        return f"{written} {self.one_unit if written == '1' else self.unit}".strip()

    def in_level_units(self, written: str) -> str:
        """Put the unit after a written MTBF. A reliability has none."""
        return self.in_units(written) if self.level_unit else written

    def round_length(self, value: float, direction: int) -> float:
        """Round test time to a figure that a person would write."""
        digits = max(3, len(str(int(value))))
        rounded = round_toward(value, direction, digits)
        return float(math.ceil(rounded) if direction > 0 else math.floor(rounded)) if self.one_shot else rounded


def _digits(mtbf: float) -> int:
    """Return the significant digits of an MTBF. No plan knows one to a hundredth of an hour in a hundred."""
    return 4 if mtbf >= 100 else 3


class Mtbf(Measure):
    key, one_shot, effort = "mtbf", False, "test time"
    symbols = MTBF_SYMBOLS

    def to_scale(self, value: Any) -> Any:
        return value

    def from_scale(self, scale: float) -> float:
        return scale

    def failure_rate(self, scale: Any) -> Any:
        return 1 / scale

    def acceptance(self, max_failures: int, length: float, scale: Any) -> Any:
        return poisson.acceptance_probability(max_failures, length, scale)

    def scale_for_acceptance(self, max_failures: int, length: float, probability: float) -> float:
        return poisson.mtbf_for_acceptance(max_failures, length, probability)

    def tail(self, failures: Any, expected: float, length: float) -> Any:
        return poisson.tail(failures, expected)

    def log_likelihood(self, failures: int, length: float, intensity: Any) -> Any:
        return failures * np.log(intensity) - length * intensity

    def allowed_failures(self, length: float) -> int | None:
        return poisson.allowed_failures(length, self.required, self.confidence)

    def shortest_test(self, max_failures: int) -> float:
        return poisson.shortest_test(max_failures, self.required, self.confidence)

    def threshold(self, expected: float, length: float) -> int:
        return poisson.quantile(expected, self.confidence)

    def bounds(self, failures: int, length: float) -> tuple[float | None, float, float | None]:
        estimate = length / failures if failures else None
        return estimate, *poisson.mtbf_bounds(failures, length, (1 - self.confidence) / 2)

    def lower_bound(self, failures: int, length: float) -> float:
        return poisson.mtbf_bounds(failures, length, 1 - self.confidence)[0]

    def average(self, failures: float, length: float) -> float:
        return length / failures

    @property
    def places(self) -> int:
        return max(0, _digits(self.required) - 1 - math.floor(math.log10(self.required)))

    def level(self, value: float | None, apart_from: Iterable[float] = (), extra: int = 0) -> str:
        return number(value, 4 + extra if extra else _digits(value or 0.0), apart_from=apart_from)

    def round_metric(self, value: float, direction: int) -> float:
        return round_toward(value, direction)


class Reliability(Measure):
    key, one_shot, effort = "reliability", True, "trials"
    symbols = RELIABILITY_SYMBOLS

    def to_scale(self, value: Any) -> Any:
        return -1 / (np.log(value) if isinstance(value, np.ndarray) else math.log(value))

    def from_scale(self, scale: float) -> float:
        return math.exp(-1 / scale)

    def failure_rate(self, scale: Any) -> Any:
        return -(np.expm1(-1 / scale) if isinstance(scale, np.ndarray) else math.expm1(-1 / scale))

    def acceptance(self, max_failures: int, length: float, scale: Any) -> Any:
        return binomial.acceptance_probability(max_failures, length, self.failure_rate(scale))

    def scale_for_acceptance(self, max_failures: int, length: float, probability: float) -> float:
        failing = binomial.failure_probability_for_acceptance(max_failures, length, probability)
        return -1 / math.log1p(-min(failing, 1 - 1e-15))

    def tail(self, failures: Any, expected: float, length: float) -> Any:
        return binomial.tail(failures, length, min(expected / length, 1.0))

    def log_likelihood(self, failures: int, length: float, intensity: Any) -> Any:
        return failures * np.log(-np.expm1(-intensity)) - (length - failures) * intensity

    def allowed_failures(self, length: float) -> int | None:
        return binomial.allowed_failures(length, 1 - self.required, self.confidence)

    def shortest_test(self, max_failures: int) -> float:
        return binomial.shortest_test(max_failures, 1 - self.required, self.confidence)

    def threshold(self, expected: float, length: float) -> int:
        return binomial.quantile(length, min(expected / length, 1.0), self.confidence)

    def bounds(self, failures: int, length: float) -> tuple[float | None, float, float | None]:
        return 1 - failures / length, *binomial.reliability_bounds(failures, length, (1 - self.confidence) / 2)

    def lower_bound(self, failures: int, length: float) -> float:
        return binomial.reliability_bounds(failures, length, 1 - self.confidence)[0]

    def average(self, failures: float, length: float) -> float:
        return 1 - failures / length

    @property
    def places(self) -> int:
        return max(4, 2 - math.floor(math.log10(1 - self.required) + 1e-6))

    def level(self, value: float | None, apart_from: Iterable[float] = (), extra: int = 0) -> str:
        return number(value, self.places + extra, apart_from=(*apart_from, 1))

    def round_metric(self, value: float, direction: int) -> float:
        return round_toward(value, direction, self.places)


def measure_of(requirement: Requirement) -> Measure:
    required = requirement.mtbf or requirement.reliability
    assert required is not None
    if requirement.mission_time:
        required = -requirement.mission_time / math.log(required)
    kind = Reliability if requirement.one_shot else Mtbf
    return kind(required, requirement.metric, requirement.unit, requirement.confidence, requirement.mission_time)
