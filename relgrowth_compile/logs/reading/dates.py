"""A log's dates and timestamps, as days."""

import re
from datetime import date
from functools import lru_cache

from relgrowth_compile.logs.reading.table import Column, Table
from relgrowth_compile.spec.diagnostics import quoted
from relgrowth_compile.spec.scalars import ScalarError, date_readings

_TIME_OF_DAY = re.compile(
    r"(?:^|[T\s,:]\s*)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?"
    r"(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_UNIX = re.compile(r"[12]\d{9}(?:\.\d+)?", re.ASCII)
_UNIX_ORIGIN = date(1970, 1, 1).toordinal()
_SERIAL_ORIGIN = date(1899, 12, 30).toordinal()


def is_date(text: str) -> bool:
    """Whether a cell is spelled as a date, and could not be a number."""
    return 6 <= len(text) <= 60 and not text.isdigit() and bool(_days(_TIME_OF_DAY.sub("", text)))


def holds_dates(column: Column, numbers_too: bool = False) -> bool:
    """Whether most of a column is dates. With `numbers_too`, 20270105, serial days and Unix times count."""
    sample = column.sample[:20]
    dated = [
        is_date(text) or (numbers_too and bool(_days(text) or _SERIAL.fullmatch(text) or _UNIX.fullmatch(text)))
        for text in sample
    ]
    return 2 * sum(dated) > len(sample)


def holds_times_of_day(column: Column) -> bool:
    found = [_TIME_OF_DAY.match(text) for text in column.sample]
    return bool(found) and all(match and int(match[1]) < 24 for match in found)


def date_of(day: float) -> date:
    return date.fromordinal(int(day))


def serials_as_dates(column: Column) -> list[str] | None:
    """Spell as dates a column that holds only a spreadsheet's whole serial days."""
    if not (column.integers and all(map(_SERIAL.fullmatch, column.cells))):
        return None
    return [date_of(_SERIAL_ORIGIN + serial).isoformat() for serial in column.integers]


def read_days(table: Table, role: str, blanks: bool = False) -> list[float | None]:
    """Read dates as day numbers, in the one order of day and month that the table shows."""
    order = table.options.dates or _shown_order(table)

    def read(text: str) -> float | None:
        if blanks and not text:
            return None
        if _SERIAL.fullmatch(text):
            return _SERIAL_ORIGIN + float(text.replace(",", "."))
        if _UNIX.fullmatch(text):
            return _UNIX_ORIGIN + float(text) / 86400
        found = _days(_TIME_OF_DAY.sub("", text[:60]))
        days = {day for name, day in found.items() if order is None or name in ("", order)}
        if len(days) > 1:
            choices = [(f"the {part} is first", [("dates", f"{part}_first")]) for part in ("day", "month")]
            message = f"{quoted(text)} could have the day or the month first"
            raise ScalarError("ambiguous-date", message, table.offer(choices))
        if not days:
            mend = f"write it with the {order.removesuffix('_first')} first" if order and found else "write 2027-06-01"
            raise ScalarError("date", f"{quoted(text)} is not a date" if text else "the cell is empty", mend)
        return days.pop() + _fraction(text)

    days = table.read(role, read)
    if role == "date" and table.has("time_of_day"):
        parts = table.read("time_of_day", _time_of_day)
        days = [day and day + (part or 0.0) for day, part in zip(days, parts, strict=True)]
    return days


def _time_of_day(text: str) -> float:
    if text and not _TIME_OF_DAY.match(text):
        raise ScalarError("date", f"{quoted(text)} is not a time of day", "write it as 14:30")
    return _fraction(text)


def _fraction(text: str) -> float:
    """Return the time of day in a timestamp, in days; by UTC where it has an offset."""
    match = _TIME_OF_DAY.search(text[:60])
    if not match:
        return 0.0
    hour, minute, second, half, sign, offset_hours, offset_minutes = match.groups("")
    if int(hour) > 24 or int(minute) > 59:
        raise ScalarError("date", f"{quoted(text)} has no such time of day", "write it as 2027-06-01 14:30")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = int(sign + "1") * (60 * int(offset_hours or 0) + int(offset_minutes or 0))
    return (60 * hours + int(minute) - offset + float(second.replace(",", ".") or 0) / 60) / 1440


def _shown_order(table: Table) -> str | None:
    """Return the order of the first date that can be read in only one way. Dates with points have the day first."""
    dotted = False
    for column in filter(holds_dates, table.columns):
        dotted |= bool(re.match(r"\d\d?\.\s?\d\d?\.", column.sample[0]))
        for text in () if re.match(r"\d{4}", column.sample[0]) else column.cells:
            if len(found := _days(_TIME_OF_DAY.sub("", text[:60]))) == 1 and "" not in found:
                return next(iter(found))
    return "day_first" if dotted else None


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, int]:
    """Return a date's day number by the order that gives it, or under an empty name if the spelling fixes the order."""
    if re.search(r"[^a-z\d\s./,-]|\d,\d{1,3}\b", text.lower()):  # A cell such as `1,234.5` is a number.
        return {}
    return {order: found.toordinal() for order, found in date_readings(text).items()}
