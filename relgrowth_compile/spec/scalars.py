"""Numbers, dates and spans of time as people type them."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache

from relgrowth_compile.formatting import MONTHS
from relgrowth_compile.spec.diagnostics import quoted

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}

_QUANTITY = re.compile(r"([-+]?[.,]?\d(?:[\d.,_'’]| (?=\d{3}(?!\d)))*(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.ASCII)
_FORMS = {
    "point": re.compile(r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’ ]\d{3})+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII),
    "comma": re.compile(r"[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:[.'’ ]\d{3})+)(?:,\d*)?|,\d+)(?:[eE][-+]?\d+)?", re.ASCII),
}
_TO_PLAIN = {"point": str.maketrans("", "", ",'’ "), "comma": str.maketrans(",", ".", ".'’ ")}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s*")
_UNIT_NAMES = {
    **dict.fromkeys(("h", "hr", "operating hour"), "hour"),
    **dict.fromkeys(("km", "kilometre"), "kilometer"),
    **{"mi": "mile", "rd": "round", "rnd": "round", "cyc": "cycle", "min": "minute"},
    **{"d": "day", "w": "week", "wk": "week", "mo": "month", "mth": "month", "y": "year", "yr": "year"},
}
_CONTINUOUS = {
    *DAYS_IN,
    "hour",
    "fh",
    "oh",
    "minute",
    "second",
    "sec",
    "mile",
    "kilometer",
    "nmi",
    "nm",
    "meter",
    "metre",
}
_CONTINUOUS |= {"foot", "feet", "ft", "yard"}


class ScalarError(ValueError):
    """A value cannot be read."""

    def __init__(self, code: str, message: str, mend: str) -> None:
        super().__init__(message)
        self.code, self.message, self.mend = code, message, mend


def number_readings(digits: str) -> dict[str, str]:
    """Return a number in plain digits, for each decimal mark that can read it: `point` first, and then `comma`."""
    return {mark: digits.translate(_TO_PLAIN[mark]) for mark, form in _FORMS.items() if form.fullmatch(digits)}


@lru_cache(maxsize=1024)
def quantity(text: str) -> tuple[Decimal, str]:
    """Split `2,400 hours` or `0,95` into a number and what follows it.

    A comma before exactly three digits groups thousands; any other lone comma is a decimal mark.
    """
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-")) if len(text) < 200 else None
    digits = re.sub(r"[ _'’]", "", match[1]) if match else ""
    readings = list(number_readings(digits).values())
    if not (match and readings):
        raise ScalarError("number", f"{quoted(text)} is not a number", "write a number such as 2400 or 0.95")
    scientific = "e" in digits.lower() and "." not in digits  # Nobody groups thousands before an exponent.
    return Decimal(readings[-1 if scientific else 0]), match[2].strip()


def unit_name(text: str) -> str:
    """Reduce a unit to one spelling, so that `hrs` and `Hours` compare equal."""
    word = text.strip().lower().rstrip(".").removesuffix("s")
    return _UNIT_NAMES.get(word, word)


def is_time_or_distance(unit: str) -> bool:
    """Whether a unit, such as `flight hours` or `km`, is continuous, and so cannot be a count of trials."""
    return any(unit_name(word) in _CONTINUOUS for word in re.findall(r"[^\W\d]+", unit.partition("(")[0])[-1:])


def calendar_span(text: str) -> tuple[float, str]:
    """Read `8 months` as (8, "month")."""
    mend = "write a number and days, weeks, months or years, such as `8 months`"
    try:
        amount, unit = quantity(text)
    except ScalarError:
        amount, unit = Decimal(0), ""
    if unit_name(unit) not in DAYS_IN or amount < 0:
        raise ScalarError("duration", f"{quoted(text)} is not a length of calendar time", mend)
    return float(amount), unit_name(unit)


def days(span: str | None) -> float:
    """Return the days in a span such as `8 months`; none for no span."""
    amount, unit = calendar_span(span) if span else (0.0, "day")
    return amount * DAYS_IN[unit]


@lru_cache(maxsize=256)
def calendar_date(text: str) -> date:
    """Read a date in any usual spelling that has only one meaning."""
    bare = re.sub(r"[T ]\d\d?:\d\d.*$", "", text.strip()[:60])
    # One date cannot show where a two-digit year stands among digits, as a log's column of dates can.
    clear = re.search(r"\d{4}|[a-z]{3}", bare.lower())
    readings = sorted({found for found in date_readings(bare).values() if clear and found.year >= 1950})
    if len(readings) == 1:
        return readings[0]
    if readings:
        mend = f"write {readings[0].isoformat()} or {readings[1].isoformat()}"
        raise ScalarError("ambiguous-date", f"{quoted(text)} could have the day or the month first", mend)
    mend = "write year-month-day with a four-digit year from 1950 to 2200, such as 2027-06-01"
    raise ScalarError("date", f"{quoted(text)} is not a date", mend)


def date_readings(text: str) -> dict[str, date]:
    """Return a date by the order of day and month that gives it; or under an empty name, if its spelling fixes that."""
    bare = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", text.strip().lower()))
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", bare), re.ASCII)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = {"": (first, second, third)}
    elif first.isalpha() or second.isalpha():
        orders = {"": (third, first, second) if first.isalpha() else (third, second, first)}
    else:
        orders = {"day_first": (third, second, first), "month_first": (third, first, second)}
    return {name: found for name, order in orders.items() if (found := _date(*order))}


def _date(year: str, month: str, day: str) -> date | None:
    named = [index for index, name in enumerate(MONTHS, 1) if len(month) >= 3 and name.lower().startswith(month)]
    try:
        century = (1900 if int(year) >= 70 else 2000) if len(year) == 2 else 0
        found = date(century + int(year), named[0] if named else int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1900 < found.year <= 2200 and len(day) <= 2 else None
