"""How numbers and lists are written, in every output."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

MISSING = "n/a"
TOLERANCE = 1e-9
"""Two figures this close, relative to their size, count as equal."""

_MONTH_NAMES = "January February March April May June July August September October November December"
MONTHS = _MONTH_NAMES.split()


def compare(value: float, other: float) -> int:
    """Return -1, 0 or 1 as `value` is below, at or above `other`, ignoring rounding noise."""
    if math.isclose(value, other, rel_tol=TOLERANCE):
        return 0
    return -1 if value < other else 1


def number(
    value: float | None,
    digits: int = 4,
    *,
    places: int | None = None,
    apart_from: Iterable[float] = (),
) -> str:
    """Write a number to `digits` significant digits without trailing zeros, or to fixed decimal `places`.

    Whole digits are never rounded away. Digits are added until the text lies on the same side of each figure in
    `apart_from` as the value does, so that 0.80004 is not shown as 0.8 beside a limit of 0.8.
    """
    if value is None:
        return MISSING
    if abs(value) >= 1e15 or (places is None and 0 < abs(value) < 1e-9):
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - _magnitude(value)) if places is None else places
    limits = [limit for limit in apart_from if compare(value, limit)]
    shown = _quantize(value, decimals, ROUND_HALF_UP)
    while decimals < 15 and any(compare(float(shown), limit) != compare(value, limit) for limit in limits):
        decimals += 1
        shown = _quantize(value, decimals, ROUND_HALF_UP)
    text = f"{shown if shown else abs(shown):,f}"
    return text.rstrip("0").rstrip(".") if places is None and "." in text else text


def percent(value: float | None, places: int = 1, *, apart_from: Iterable[float] = ()) -> str:
    """Write a fraction as a percentage. A probability that is not certain never reads as 0% or 100%."""
    if value is None:
        return MISSING
    least = 10.0 ** -(places + 2)
    if 0 < value < least * (1 - TOLERANCE):
        return f"<{100 * least:.{places}f}%"
    if 0 < 1 - value < least * (1 - TOLERANCE):
        return f">{100 * (1 - least):.{places}f}%"
    return number(100 * value, places=places, apart_from=[100 * limit for limit in (0, 1, *apart_from)]) + "%"


def given(value: float) -> str:
    """Write an input with all the digits that its author gave."""
    return number(value, 10)


def given_percent(value: float) -> str:
    """Write an input fraction as a percentage, with all the digits that its author gave."""
    return given(100 * value) + "%"


def round_toward(value: float, direction: int, digits: int = 4) -> float:
    """Round to significant digits, up for a positive `direction` and down for a negative one."""
    rounding = ROUND_CEILING if direction > 0 else ROUND_FLOOR
    return float(_quantize(value, digits - 1 - _magnitude(value), rounding))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write `1 phase` or `3 phases`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], word: str = "and") -> str:
    """Write `a`, `a and b`, or `a, b and c`."""
    return "".join(items) if len(items) < 2 else f"{', '.join(items[:-1])} {word} {items[-1]}"


def capital(text: str) -> str:
    """Raise the first letter, and leave the rest as it is."""
    return text[:1].upper() + text[1:]


def in_sentence(title: str) -> str:
    """Lower the first letter, unless it begins an abbreviation."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def sentence(text: str) -> str:
    return capital(text) + "." * (not text.endswith((".", "!", "?")))


def day(value: date | None) -> str:
    """Write a date as `2 Nov 2026`, whatever the locale."""
    return MISSING if value is None else f"{value.day} {MONTHS[value.month - 1][:3]} {value.year}"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0


def _quantize(value: float, decimals: int, rounding: str) -> Decimal:
    exact = Decimal(f"{value:.14e}")
    return exact.quantize(Decimal(1).scaleb(-min(decimals, 24 - _magnitude(value))), rounding)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."
