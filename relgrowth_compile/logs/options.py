"""What a user can say about a log, how they say it, and the questions that it answers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

from relgrowth_compile.formatting import given
from relgrowth_compile.spec.actuals import Actuals, ClockChoice, Gaps, LayoutName, Meaning
from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import Diagnostic
from relgrowth_compile.spec.scalars import ScalarError
from relgrowth_compile.spec.yaml_writing import inline_yaml

Setting = tuple[Any, ...]
"""An option and its value, such as ("gaps", "unobserved") or ("column", "end", "Hours")."""
Choices = Mapping[str, Sequence[Setting]]
"""By the case in which it is right, the settings of each answer."""

Level = Literal["", "guessed", "open"]
"""An answer is asked about where readings differ on it; or whenever any other is; or always."""

_FIELDS = {"column": "columns", "value": "values"}
_PLAN_KEYS = _FIELDS | {"end": "through", "end_date": "end"}
_SINGLE = (
    "exact",
    "layout",
    "sheet",
    "between",
    "clock",
    "start",
    "end_date",
    "end",
    "through",
    "systems",
    "gaps",
    "decimal",
    "dates",
)
_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0{1,2})?", re.ASCII)


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """Reduce a word or code to what identifies it: not its letter case or its punctuation."""
    sign = "-" * (text[:1] in "-_" and text[1:].isdigit())
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else sign + re.sub(r"[\W_]", "", text.casefold())


def year_of(day: date) -> float:
    """Return the first moment of a day as a decimal year."""
    first = date(day.year, 1, 1)
    return day.year + (day - first) / (date(day.year + 1, 1, 1) - first)


def year_start(year: float) -> date:
    """Return the day that begins nearest to a decimal year."""
    first = date(int(year), 1, 1)
    return first + timedelta(round((date(first.year + 1, 1, 1) - first).days * (year % 1)))


@dataclass(frozen=True)
class LogOptions:
    """What the user says about a log. Once inference has added to it, it states a whole reading."""

    exact: bool = False
    layout: LayoutName | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The log's own header for a role, or `none` to leave that role out."""
    times: Sequence[str] = ()
    ignore: Sequence[str] = ()
    values: Mapping[str, Meaning] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    exclude: Mapping[str, Sequence[str]] = field(default_factory=dict)
    end: float | None = None
    """Of each system's test."""
    through: float | None = None
    """The total over all systems."""
    systems: int | None = None
    between: bool = False
    clock: ClockChoice | None = None
    start: date | None = None
    end_date: date | None = None
    gaps: Gaps | None = None
    sheet: str | None = None
    decimal: str | None = None
    dates: str | None = None
    modes: Attachment | None = field(default=None, repr=False)
    readings: Attachment | None = field(default=None, repr=False)
    unit: str | None = None
    """The unit that times must be in."""
    command: Sequence[str] = ()
    """The words of the command, up to the options that read the log. Empty for a plan."""
    typed: Sequence[Setting] = ()
    """Those options."""

    @staticmethod
    def of(actuals: Actuals, **more: Any) -> "LogOptions":
        columns = actuals.columns.model_dump(by_alias=True, exclude_none=True)
        same = {each.name for each in fields(LogOptions)} & Actuals.model_fields.keys() - {
            "columns",
            "end",
            "modes",
            "readings",
        }
        keys = {name: getattr(actuals, name) for name in same}
        return LogOptions(times=columns.pop("times"), columns=columns, end_date=actuals.end, **keys, **more)

    @property
    def in_plan(self) -> bool:
        return not self.command

    @property
    def total(self) -> float | None:
        """The end of a log that has one clock."""
        return self.end or self.through

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """`values`, by key."""
        return {text if text == "*" else key_of(text): meaning for text, meaning in self.values.items()}

    def names(self, role: str) -> bool:
        return role in self.columns and not self.leaves_out(role)

    def leaves_out(self, role: str) -> bool:
        return self.columns.get(role, "").lower() == "none"

    def for_another_file(self, unit: str | None) -> "LogOptions":
        """Return what also holds for a table of modes or of meter readings."""
        return LogOptions(decimal=self.decimal, dates=self.dates, unit=unit, command=self.command)

    def given(self, settings: Iterable[Setting]) -> "LogOptions":
        """Add settings. Each replaces an earlier one for the same thing."""
        new: dict[str, Any] = {}
        for key, *rest in settings:
            name: str = "times" if [key, *rest[:1]] == ["column", "times"] else _FIELDS.get(key) or key
            old = new.get(name, getattr(self, name))
            if name in ("times", "ignore"):
                new[name] = [*dict.fromkeys([*old, rest[-1]])]
            elif name in ("where", "exclude"):
                new[name] = {**old, rest[0]: [*dict.fromkeys([*old.get(rest[0], ()), rest[1]])]}
            else:
                new[name] = {**old, rest[0]: rest[1]} if rest[1:] else rest[0] if rest else True
        return replace(self, **new) if new else self

    def settings(self) -> list[Setting]:
        values = ((name, getattr(self, name)) for name in _SINGLE)
        return [
            *((name,) if value is True else (name, value) for name, value in values if value),
            *(("column", *pair) for pair in self.columns.items()),
            *(("column", "times", header) for header in self.times),
            *(("ignore", header) for header in self.ignore),
            *(("value", *pair) for pair in self.values.items()),
            *(
                (key, header, value)
                for key in ("where", "exclude")
                for header, values in getattr(self, key).items()
                for value in values
            ),
        ]

    def how(self, *setting: object) -> str:
        """Say how to set an option, in the place where this user sets them."""
        return self.how_all([setting])

    def how_all(self, settings: Sequence[Setting]) -> str:
        """For a plan, a key is given whole, with what the plan already has under it."""
        if not self.in_plan:
            return f"`{' '.join(map(shell_word, _arguments(settings)))}`"
        kept = [old for old in self.settings() if old[0] in {new[0] for new in settings} and old[0] not in _SINGLE]
        return f"`{inline_yaml(plan_keys([*kept, *settings]))[1:-1]}` under actuals"

    def arguments(self, settings: Sequence[Setting]) -> tuple[str, ...]:
        """Return the flags that read the log with these settings too."""
        return _arguments([*(self.typed if self.command else self.settings()), *settings])

    def command_with(self, settings: Sequence[Setting]) -> str:
        return " ".join(map(shell_word, [*self.command, *self.arguments(settings)]))


def _arguments(settings: Iterable[Setting]) -> tuple[str, ...]:
    words: list[str] = []
    for key, *rest in (setting for setting in settings if setting[0] != "through"):
        value = "=".join(given(part).replace(",", "") if isinstance(part, float) else str(part) for part in rest)
        words += [
            f"--{key.removesuffix('_date')}",
            *[value.replace("_", "-") if key in ("clock", "gaps", "dates", "layout") else value] * bool(rest),
        ]
    return tuple(words)


def shell_word(word: str) -> str:
    """Quote a word so that a POSIX shell and PowerShell both take it as it is, where they can."""
    if re.search(r'["$`!]|\\(?![\w .])', word):
        return "'" + word.replace("'", "'\\''") + "'"
    return f'"{word}"' if re.search(r"[^\w=.:/+-]", word) else word


def plan_keys(settings: Iterable[Setting]) -> dict[str, Any]:
    """Return settings as the keys of `actuals`."""
    keys: dict[str, Any] = {}
    for key, *rest in settings:
        name: str = _PLAN_KEYS.get(key) or key
        if key == "ignore":
            keys.setdefault(name, []).append(rest[0])
        elif key in ("where", "exclude") or [key, *rest[:1]] == ["column", "times"]:
            keys.setdefault(name, {}).setdefault(rest[0], []).append(rest[1])
        elif rest[1:]:
            keys.setdefault(name, {})[rest[0]] = rest[1]
        else:
            keys[name] = True if not rest else str(rest[0]) if isinstance(rest[0], date) else rest[0]
    return keys


class Answer(NamedTuple):
    """One possible answer to a question about a log."""

    support: float
    """On the scale of a natural logarithm of odds, though the values are judgments."""
    when: str = ""
    """The case in which it is right."""
    settings: Sequence[Setting] = ()
    """What a user would say to choose it."""
    implied: Sequence[Setting] = ()
    level: Level = ""
    code: str = ""
    """Of the error, if it is asked about."""
    note: tuple[str, str, str] | None = None
    """A finding's code, message and correction."""
    place: Diagnostic | None = None
    needs: str = ""
    """What the user must give, where the answer's own figure only stands in for it."""


class OpenQuestionError(Exception):
    """A reading leaves something open that the log needs."""

    def __init__(self, what: str, choices: Choices, place: Diagnostic, needs: str) -> None:
        super().__init__(what)
        self.what, self.place = what, place
        self.answers = [Answer(0, *each, level="open", place=place, needs=needs) for each in choices.items()]


class AmbiguousError(ScalarError):
    """A cell has more than one meaning."""

    def __init__(self, code: str, what: str, choices: Choices) -> None:
        super().__init__(code, what, "")
        self.choices = choices
