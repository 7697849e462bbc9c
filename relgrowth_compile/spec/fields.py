"""The kinds of value that a plan holds, as pydantic types that read text and explain what they refuse."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, WithJsonSchema, model_validator

from relgrowth_compile.formatting import given, listed
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import closest, quoted
from relgrowth_compile.spec.scalars import ScalarError, calendar_date, calendar_span, days, quantity, unit_name

_FLAGS = {**dict.fromkeys(("true", "yes", "y", "on"), True), **dict.fromkeys(("false", "no", "n", "off"), False)}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Reader(BeforeValidator):
    """Reads a value, and tells a form what it takes."""

    takes: str = ""
    choices: tuple[str, ...] = ()
    prose: bool = False


class Section(BaseModel):
    """A part of a plan: frozen, with no unknown keys, and an empty key the same as an absent one."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = cls.model_fields
        return {key: value for key, value in data.items() if key not in fields or not is_empty(value)}


def is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _scalar(value: object, expected: str) -> str:
    if isinstance(value, Mapping | list | tuple) or value is None:
        found = "keys and values" if isinstance(value, Mapping) else "nothing" if value is None else "a list"
        mend = "write one value after the colon; put quotes around text that holds ': ' or starts with [ or {"
        raise ScalarError("type", f"expected {expected}, but found {found}", mend)
    return str(value)


def _within(amount: Decimal | float, low: float, high: float) -> float:
    value = float(amount) + 0.0
    if not low <= value <= high:
        least = "above 0" if low > 0 >= value else f"at least {given(low)}"
        bound = least if value < low else f"at most {given(high)}"
        raise ScalarError("range", f"{given(value)} is out of range", f"it must be {bound}")
    return value


def _plain_number(value: object) -> Decimal:
    amount, rest = quantity(_scalar(value, "a number"))
    if rest:
        raise ScalarError("number", f"{quoted(value)} is not a plain number", "write the number alone, with no unit")
    return amount


def number_in(low: float, high: float) -> BeforeValidator:
    return Reader(lambda value: _within(_plain_number(value), low, high), takes=f"from {given(low)} to {given(high)}")


def whole_in(low: int, high: int) -> BeforeValidator:
    def read(value: object) -> int:
        amount = _within(_plain_number(value), low, high)
        if not amount.is_integer():
            raise ScalarError("number", f"{given(amount)} is not a whole number", f"write {round(amount)}")
        return int(amount)

    return Reader(read, takes=f"a whole number from {low:,} to {high:,}")


def read_positive(value: object) -> float:
    return _within(_plain_number(value), limits.SMALLEST, limits.LARGEST)


def read_test_time(value: object, expected: str, least: float = limits.SMALLEST) -> float:
    """Read `2400` or `2400 hours`, where `expected` is the plan's unit."""
    amount, unit = quantity(_scalar(value, "a number"))
    if unit and unit_name(unit) != unit_name(expected):
        message = f"{quoted(value)} is not in {expected}, the unit of this plan"
        raise ScalarError("unit", message, f"convert it to {expected}, or change requirement.unit")
    return _within(amount, least, limits.LARGEST)


def _plan_unit(info: ValidationInfo) -> str:
    return str((info.context or {}).get("unit", "hours"))


def _test_time(least: float) -> BeforeValidator:
    takes = "above 0" if least else "at least 0"
    return Reader(lambda value, info: read_test_time(value, _plan_unit(info), least), takes=takes)


def read_fraction(value: object, *, zero: bool = False, one: bool = False) -> float:
    """Read `0.8` or `80%`. The ends of the range are allowed only where asked for."""
    amount, rest = quantity(_scalar(value, "a fraction"))
    if rest.lower() not in ("", "%", "percent"):
        raise ScalarError("number", f"{quoted(value)} is not a fraction", "write it as 0.8 or as 80%")
    if not rest and 1 < amount <= 100:
        mend = f"write {amount.normalize():f}% or {(amount / 100).normalize():f}"
        raise ScalarError("percent", f"{quoted(value)} is above 1, and has no percent sign", mend)
    fraction = float(amount / 100 if rest else amount) + 0.0
    if not (1e-9 <= fraction <= 1 - 1e-9 or (zero and fraction == 0) or (one and fraction == 1)):
        raise ScalarError("range", f"{quoted(value)} is out of range", f"it must be {_fraction_limits(zero, one)}")
    return fraction


def _fraction_limits(zero: bool, one: bool) -> str:
    return f"{'at least' if zero else 'above'} 0 and {'at most' if one else 'below'} 1 (100%)"


def _fraction(*, zero: bool = False, one: bool = False) -> BeforeValidator:
    return Reader(lambda value: read_fraction(value, zero=zero, one=one), takes=_fraction_limits(zero, one))


def read_flag(value: object) -> bool:
    flag = _FLAGS.get(_scalar(value, "true or false").strip().lower())
    if flag is None:
        raise ScalarError("flag", f"{quoted(value)} is neither true nor false", "write true or false")
    return flag


def _prose(value: object) -> str:
    text = _scalar(value, "text").encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip()
    if _CONTROL.search(text):
        raise ScalarError("text", "the text holds a control character", "delete it")
    return text


def _line(limit: int) -> BeforeValidator:
    def read(value: object) -> str:
        text = " ".join(_prose(value).split())
        if len(text) > limit:
            raise ScalarError("limit", f"this text has {len(text):,} characters", f"shorten it to {limit:,}")
        return text

    return Reader(read, takes=f"up to {limit:,} characters", prose=limit > limits.NAME_LENGTH)


def _duration(value: object) -> str:
    amount, unit = calendar_span(_scalar(value, "a length of calendar time"))
    text = f"{amount:.10g} {unit}{'' if amount == 1 else 's'}"
    if amount > 1e6 or days(text) > limits.CALENDAR_YEARS * 365.25:
        raise ScalarError("range", f"{quoted(value)} is too long", f"it must be under {limits.CALENDAR_YEARS} years")
    return text


def keyword(*choices: str, **synonyms: str) -> BeforeValidator:
    """Accept one of `choices` in any letter case."""
    known = {choice.lower(): choice for choice in choices} | synonyms

    def read(value: object) -> str:
        word = re.sub(r"[ -]+", "_", _scalar(value, "a keyword").strip().lower())
        if word not in known:
            guess = closest(word, known)
            mend = f"did you mean {known[guess]}?" if guess else f"write {listed(choices, 'or')}"
            raise ScalarError("keyword", f"{quoted(value)} is not one of {', '.join(choices)}", mend)
        return known[word]

    return Reader(read, choices=choices)


def _accepts(*types: str, **more: Any) -> WithJsonSchema:
    return WithJsonSchema({"type": list(types), **more}, mode="validation")


NUMERIC = _accepts("number", "string", minimum=0)
_FRACTIONAL = _accepts("number", "string", minimum=0, maximum=1)
_TEXTUAL = _accepts("string", "number")

TestTime = Annotated[float, _test_time(limits.SMALLEST), NUMERIC]
TestTimeOrZero = Annotated[float, _test_time(0), NUMERIC]
Positive = Annotated[float, Reader(read_positive, takes="above 0"), NUMERIC]
Money = Annotated[float, number_in(0, limits.LARGEST), NUMERIC]
Fraction = Annotated[float, _fraction(), _FRACTIONAL]
FractionOrZero = Annotated[float, _fraction(zero=True), _FRACTIONAL]
FractionOrOne = Annotated[float, _fraction(one=True), _FRACTIONAL]
Flag = Annotated[bool, BeforeValidator(read_flag), _accepts("boolean", "string")]
Name = Annotated[str, _line(limits.NAME_LENGTH), _TEXTUAL]
Sentence = Annotated[str, _line(2000), _TEXTUAL]
Paragraphs = Annotated[str, Reader(_prose, prose=True), _TEXTUAL]
_DATE = Reader(lambda value: calendar_date(_scalar(value, "a date")), takes="a date such as 2027-06-01 or 1 Jun 2027")
Date = Annotated[date, _DATE, _accepts("string")]
Duration = Annotated[str, Reader(_duration, takes="a time such as 6 weeks or 3 months")]


def _metric_value(value: object, info: ValidationInfo) -> float:
    if (info.context or {}).get("one_shot"):
        return read_fraction(value)
    return read_test_time(value, _plan_unit(info))


MetricValue = Annotated[float, BeforeValidator(_metric_value), NUMERIC]
"""An MTBF, or a reliability in a plan for a one-shot system."""
