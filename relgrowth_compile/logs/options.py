"""What a user can say about a log, and how a message tells them to say it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from relgrowth_compile.spec.actuals import ClockChoice, DateOrder, Gaps, Meaning
from relgrowth_compile.spec.yaml_writing import inline_yaml

Setting = tuple[str, ...]
"""An option and its value, such as ("gaps", "unobserved") or ("column", "end", "Hours")."""

_PLAN_KEYS = {"end": "through", "end_date": "end", "column": "columns", "value": "values"}


@dataclass(frozen=True)
class LogOptions:
    """What the user says about a log."""

    end: float | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The log's own header for a role, or `none` to leave that role out."""
    between: bool = False
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    ignore: Sequence[str] = ()
    values: Mapping[str, Meaning] = field(default_factory=dict)
    clock: ClockChoice | None = None
    start: date | None = None
    end_date: date | None = None
    dates: DateOrder | None = None
    gaps: Gaps | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    exclude: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unit: str | None = None
    """The unit that times must be in."""
    in_plan: bool = False
    """Whether these came from a plan, where `end` is the total over all systems, and not from the command line."""

    def names(self, role: str) -> bool:
        """Whether the user chose the column for a role."""
        return role in self.columns and not self.leaves_out(role)

    def leaves_out(self, role: str) -> bool:
        return self.columns.get(role, "").lower() == "none"

    def how(self, *setting: str) -> str:
        """Say how to set an option, in the place where this user sets them."""
        return self.how_all([setting])

    def how_all(self, settings: Sequence[Setting]) -> str:
        if not self.in_plan:
            return f"`{' '.join(map(_flag, settings))}`"
        keys: dict[str, list[Sequence[str]]] = {}
        for key, *rest in settings:
            keys.setdefault(_PLAN_KEYS.get(key, key), []).append(rest)
        return f"`{', '.join(f'{key}: {_yaml(key, entries)}' for key, entries in keys.items())}` under actuals"


def _flag(setting: Setting) -> str:
    key, *rest = setting
    value = "=".join(rest).replace("_", "-") if key in ("clock", "gaps", "dates") else "=".join(rest)
    if re.search(r'["$`\\!]', value):
        value = "'" + value.replace("'", "'\\''") + "'"
    elif re.search(r"[^\w=.:/+-]", value):
        value = f'"{value}"'
    return f"--{key.removesuffix('_date')} {value}".strip()


def _yaml(key: str, entries: list[Sequence[str]]) -> str:
    if len(entries[0]) == 2:
        return inline_yaml({entry[0]: entry[1] for entry in entries})
    values = [value for entry in entries for value in entry]
    return inline_yaml(values if key == "ignore" else values[0] if values else True)
