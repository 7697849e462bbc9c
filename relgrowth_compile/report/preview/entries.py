"""What is typed in a form, as a plan and as the values to write in its file."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

from relgrowth_compile.formatting import given_percent
from relgrowth_compile.report.preview.form import (
    DEMONSTRATED,
    NEW,
    ORDER,
    STARTS,
    STATED_AS,
    Field,
    Form,
    in_percent,
    label_of,
    named_measure,
    value_at,
)
from relgrowth_compile.results.measures import Measure
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.decoding import plain_text
from relgrowth_compile.spec.diagnostics import Location
from relgrowth_compile.spec.fields import is_empty
from relgrowth_compile.spec.paths import dig, phase_path, split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.revising import location, revised
from relgrowth_compile.spec.scalars import ScalarError, quantity, unit_name
from relgrowth_compile.spec.versions import Data
from relgrowth_compile.spec.yaml_patching import Text

_MTBF_ONLY = ("growth.initial_mtbf", "growth.goal_mtbf", "growth.round_up", "growth.growth_rate", "growth.initial_time")
_ONE_SHOT_ONLY = ("growth.initial_reliability", "growth.goal_reliability")
_NOT_FOR = {
    "mtbf": ("requirement.reliability", "requirement.mission_time", *_ONE_SHOT_ONLY),
    "mission": ("requirement.mtbf", *_ONE_SHOT_ONLY),
    "one_shot": ("requirement.mtbf", "requirement.mission_time", "growth.model", *_MTBF_ONLY),
}
_OPPOSITES = {"yes": "no", "y": "n", "on": "off"}
_OPPOSITES |= {no: yes for yes, no in _OPPOSITES.items()}


class Entries:
    def __init__(self, form: Form, typed: Mapping[str, str]) -> None:
        """`typed` has the latest entry last. Of keys that exclude one another, the latest displaces the rest."""
        self.form = form
        rows = typed[ORDER].split("\n") if form.editing and ORDER in typed else form.order
        rows = [row for row in dict.fromkeys(rows) if row in form.order or re.fullmatch(rf"{NEW}\w+", row)]
        self.rows = rows[: 2 * limits.PHASES]
        """With those that are still empty."""
        self.fields = form.fields(self.rows)
        self.typed = {path: plain_text(text).strip() for path, text in typed.items() if path in self.fields}
        entered = {split_path(path)[1] for path, text in self.typed.items() if text != self.fields[path].saved}
        self.order = [row for row in self.rows if row in entered or not row.startswith(NEW)]

    def now(self, path: str) -> str:
        return self.typed.get(path, self.fields[path].saved if path in self.fields else "")

    def is_entered(self, path: str) -> bool:
        return path in self.typed and self.typed[path] != self.fields[path].saved

    def name_of(self, row: str) -> str:
        return self.now(phase_path(row, "name")) or row * (row[0] != NEW) or f"Row {self.rows.index(row) + 1}"

    def label(self, path: str) -> str:
        if (row := self._row_of(path)) is None:
            return label_of(self.measure, path)
        return f"{self.name_of(row)}: {next(each.title for each in self.form.columns if each.path(row) == path)}"

    @cached_property
    def measure(self) -> Measure:
        """For its words alone."""
        if self.form.derived and not self.form.editing:
            return self.form.derived.measure
        words = (self.now(path) * (path not in self.unused) for path in ("requirement.metric", "requirement.unit"))
        return named_measure(*words, one_shot=self.now(STATED_AS) == "one_shot")

    @cached_property
    def hidden(self) -> dict[str, bool]:
        """The fields that do not apply, each with whether an entry made it so, and so removes its saved value."""
        if not self.form.editing:
            return {}
        ruled_out = dict.fromkeys(_NOT_FOR.get(self.now(STATED_AS), ()), self.is_entered(STATED_AS))
        if self.now(DEMONSTRATED) == "false":
            inner = (path for path in self.fields if path.startswith(f"{DEMONSTRATED}."))
            ruled_out |= dict.fromkeys(inner, self.is_entered(DEMONSTRATED))
        return {
            each.path: removes
            for path, removes in ruled_out.items()
            if removes or is_empty(self.form.written(path))
            for each in self.fields[path].with_companions
        }

    @cached_property
    def unused(self) -> list[str]:
        """The fields whose values another entry has made void."""
        return [path for path in dict.fromkeys(self._displaced()) if self.now(path) and path not in self.hidden]

    def _displaced(self) -> Iterator[str]:
        rivals = [[f"growth.{key}" for key in STARTS]]
        for row in self.order:
            rivals.append([phase_path(row, "lag"), phase_path(row, "fix_delay")])
            cap, during = (phase_path(row, key) for key in ("cap", "fix_during_test"))
            if self.now(cap) == "false":
                yield from (f"{cap}.duration", f"{cap}.name")
                if self.now(during) == "false" and (self.is_entered(cap) or self.is_entered(during)):
                    yield from rivals[-1]
        for group in rivals:
            if entered := [path for path in self.typed if path in group and self.now(path) and path not in self.hidden]:
                yield from (path for path in group if path != entered[-1])
        if self.is_entered(STATED_AS) and "one_shot" in (self.now(STATED_AS), self.fields[STATED_AS].saved):
            yield from (path for path in ("requirement.metric", "requirement.unit") if path not in self.typed)

    @cached_property
    def changes(self) -> dict[str, Any]:
        """The value that is typed for each key, in the order of the form. None removes the key."""
        changes: dict[str, Any] = {}
        for path in self.fields:
            if path in self.hidden or path in self.unused:
                if self.hidden.get(path, True) and self.form.written(path) is not None:
                    changes[path] = None
            elif path == DEMONSTRATED and self.is_entered(path):
                changes[path] = {} if self.now(path) == "true" else None
            elif self.is_entered(path) and path != STATED_AS and self._row_of(path) in (None, *self.order):
                changes[path] = self.typed[path] or None
        return changes

    def _row_of(self, path: str) -> str | None:
        return split_path(path.removeprefix("rationale."))[1]

    @property
    def is_reordered(self) -> bool:
        return self.order != [row for row in self.form.order if not row.startswith(NEW)]

    def data(self, values: Mapping[str, Any] | None = None) -> Data:
        """Return the plan's data with the entries, or with other values for the same keys."""
        return revised(self.form.data, self.changes if values is None else values, self.order)

    def path_at(self, at: Location) -> str:
        """Return the path of the field that holds a place in that data."""
        if at[:1] == ("phases",) and len(at) > 1 and isinstance(at[1], int):
            return phase_path(self.order[at[1]], ".".join(map(str, at[2:])))
        return ".".join(map(str, at))

    def by_row(self, path: str, plan: Plan) -> str:
        """Turn a path that has a phase's new name into that of its field."""
        _, name, keys = split_path(path)
        rows = {phase.name: row for phase, row in zip(plan.phases, self.order, strict=True)}
        return phase_path(rows[name], ".".join(keys)) if name in rows else path

    def spelled(self, tried: Plan) -> dict[str, Any]:
        """Return the values to write: those whose meaning differs, each in the style of the one that it replaces."""
        saved, after = self.form.derived and self.form.derived.plan.data(), tried.data()
        before = saved and {**saved, "phases": {phase["name"]: phase for phase in saved["phases"]}}
        after["phases"] = dict(zip(self.order, after["phases"], strict=True))
        values = {}
        for path, typed in self.changes.items():
            field, written, now = self.fields[path], self.form.written(path), dig(after, *location(path))
            if not isinstance(typed, str):
                values[path] = typed
            elif field.kind in ("name", "prose"):
                values[path] = Text(typed if field.kind == "prose" else " ".join(typed.split()))
            elif is_empty(written) or not before or dig(before, *location(path)) != now:
                like = written if isinstance(written, str) else ""
                values[path] = _spelled(field, now, typed, like, tried.requirement.unit)
        return values


def _spelled(field: Field, value: Any, typed: str, like: str, plan_unit: str) -> str:
    if field.kind == "flag":
        word = _OPPOSITES.get(like.lower(), "false" if value in (None, False) else "true")
        return word.upper() if like.isupper() else word.capitalize() if like.istitle() else word
    if not isinstance(value, int | float):
        return str(value)
    amount, unit = Decimal(repr(value)), ""
    with suppress(ScalarError):
        unit = quantity(like or typed)[1]
    if unit.lower() in ("%", "percent") or (in_percent(field.path) and not like):
        return f"{(100 * amount).normalize():f}%"
    grouped = bool(re.match(r"[1-9]\d*,\d{3}", like))
    text = f"{amount.normalize():{',' * grouped}f}"
    if (places := re.fullmatch(r"0\.(\d+0)", like or typed)) and "." in text:
        text += "0" * (len(places[1]) - len(text.partition(".")[2]))
    return f"{text} {unit}" if like and unit and unit_name(unit) == unit_name(plan_unit) else text


def edits_of(paths: list[str], saved: Plan, tried: Plan) -> dict[str, Any]:
    """Return the values for the panel's lines. A CAP is written whole, since `cap:` with nothing under it is no CAP."""
    before, after, edits = saved.data(), tried.data(), {}
    for path in paths:
        if path.endswith(("].cap", "].cap.duration")):
            path = path.removesuffix(".duration")
            was, now = (value_at(data, path) for data in (before, after))
            dropped = dict.fromkeys(was or ()) if now and saved.source.bases else {}
            edits[path] = now is not None and ((dropped | now) or True)
        else:
            value = value_at(after, path)
            edits[path] = given_percent(value) if in_percent(path) and value is not None else value
    return edits
