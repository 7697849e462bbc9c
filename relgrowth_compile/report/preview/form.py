"""The fields of the panel and of the editor. Their help, limits and choices are the schema's."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Literal, get_args

from pydantic.fields import FieldInfo

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.derive.models import MODELS
from relgrowth_compile.derive.summary import NEED_RATIONALE
from relgrowth_compile.formatting import capital, number, sentence
from relgrowth_compile.report.bundled import TEMPLATES
from relgrowth_compile.results.measures import Measure, Mtbf, Reliability
from relgrowth_compile.results.quantities import is_share, label, show_figure
from relgrowth_compile.spec.assignments import split_keys
from relgrowth_compile.spec.explain import SYNONYMS, keys_at
from relgrowth_compile.spec.fields import Reader, is_empty, read_flag
from relgrowth_compile.spec.paths import dig, phase_path, split_path, to_location
from relgrowth_compile.spec.plan import Requirement, is_one_shot
from relgrowth_compile.spec.revising import by_name, location
from relgrowth_compile.spec.scalars import ScalarError
from relgrowth_compile.spec.versions import Data
from relgrowth_compile.spec.yaml_tree import read_tree
from relgrowth_compile.terms import LABELS

STATED_AS, DEMONSTRATED, ORDER = "requirement", "demonstration", "phases"
"""The entries that set no one key: the kind of requirement, whether there is a demonstration, and the rows in order."""
NEW = " "
"""A row is known by its phase's saved name. A new row's key begins with this, as no name can."""
STARTS = ("initial_mtbf", "initial_reliability", "potential_ratio", "design_margin")

_KINDS = {"mtbf": "MTBF", "mission": "Mission reliability", "one_shot": "One-shot reliability"}
_SECTIONS = {
    "Program": "program.name program.revision program.date",
    "Requirement": "requirement requirement.mtbf requirement.reliability requirement.mission_time "
    "requirement.unit requirement.metric requirement.confidence",
    "Demonstration": "demonstration demonstration.name demonstration.length demonstration.acceptance_probability "
    "demonstration.degradation demonstration.start demonstration.duration",
    "Growth assumptions": "growth.model growth.initial_mtbf growth.initial_reliability growth.potential_ratio "
    "growth.design_margin growth.management_strategy growth.fix_effectiveness growth.discovery_beta growth.pm2_beta "
    "growth.growth_rate growth.initial_time growth.goal_mtbf growth.goal_reliability growth.round_up "
    "growth.allow_shortfall",
    "Document": "document.title document.organization document.appendix document.profile document.page_size",
    "Markings": "document.markings.banner document.markings.distribution_statement "
    + " ".join(f"document.markings.cui.{key}" for key in keys_at(("document", "markings", "cui"))),
}
_PANEL_COLUMNS = ("length", "duration", "fix_delay", "lag", "cap", "cap.duration", "fix_during_test")
_USUAL_COLUMNS = ("name", "length", "cap", "lag", "fix_during_test", "environment")
_RARE_COLUMNS = (
    *("start", "duration", "fix_delay", "cap.name", "cap.duration", "target", "units", "hours_per_week"),
    *("efficiency", "usage_per_hour", "rationale.lag", "rationale.fix_delay", "rationale.target"),
)
_CALENDAR = ("duration", "fix_delay", "cap.duration")
_RARE = (
    *("demonstration.start", "demonstration.duration", "document.page_size", "growth.design_margin"),
    *("growth.goal_mtbf", "growth.goal_reliability", "growth.round_up", "growth.allow_shortfall"),
    *("growth.pm2_beta", "growth.discovery_beta", "growth.growth_rate", "growth.initial_time"),
    *_SECTIONS["Markings"].split()[2:],
)
_NO_EXAMPLE = ("rationale", "requirement.metric", "requirement.unit")
_IN_UNITS = ("mtbf", "initial_mtbf", "goal_mtbf", "mission_time", "initial_time", "length")
_WORDS = {"cap": "CAP", "cui": "CUI", "poc": "point of contact", "a4": "A4"}


@dataclass(frozen=True)
class Field:
    path: str
    kind: Literal["value", "name", "prose", "flag", "choice"]
    """A value is a number, a date or a duration."""
    saved: str
    """As it is shown: empty where the plan does not give it, and `true` or `false` for a flag."""
    help: str
    choices: Mapping[str, str]
    example: str = ""
    step: float = 1
    """What one press of a key adds to the number."""
    range: tuple["Field", ...] = ()
    rationale: "Field | None" = None
    read: Callable[..., str] = str
    """Gives the choice that some spelling of it stands for."""

    @property
    def with_companions(self) -> list["Field"]:
        return [self, *self.range, *filter(None, [self.rationale])]


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    rare: bool
    """Whether it is folded away while it is empty."""

    @property
    def headers(self) -> str:
        """What a spreadsheet may call it."""
        words = [word for word, key in SYNONYMS.items() if key == self.key] + ["phase", "event"] * (self.key == "name")
        return "|".join([self.key, self.title, *words])

    def path(self, row: str) -> str:
        is_rationale = self.key.startswith("rationale.")
        return "rationale." * is_rationale + phase_path(row, self.key.removeprefix("rationale."))


class Form:
    def __init__(self, data: Data, derived: DerivedPlan | None, *, editing: bool, blank: bool = False) -> None:
        """`data` is the saved plan as its files spell it. Only the editor can do without `derived`."""
        self.data, self.derived, self.editing, self.blank = data, derived, editing, blank
        self._named = by_name(data)
        self.order: list[str] = list(self._named["phases"]) or list(_examples()["phases"])
        """The saved rows, or else empty ones."""
        self._worked_out = derived_values(derived) if derived else {}
        paths = _panel_sections(derived) if derived and not editing else {t: p.split() for t, p in _SECTIONS.items()}
        self.sections = {title: [self._with_evidence(path) for path in paths[title]] for title in paths}
        self._rows = {row: self.row(row) for row in self.order}

    @cached_property
    def columns(self) -> list[Column]:
        if self.editing:
            return [Column(key, _column_title(key), key in _RARE_COLUMNS) for key in _USUAL_COLUMNS + _RARE_COLUMNS]
        on_calendar = self.derived and any(phase.fix_delay or not phase.length for phase in self.derived.plan.phases)
        return [Column(key, _column_title(key), False) for key in _PANEL_COLUMNS if on_calendar or key not in _CALENDAR]

    def row(self, key: str) -> list[Field]:
        return [self._field(column.path(key)) for column in self.columns]

    def fields(self, order: Sequence[str]) -> dict[str, Field]:
        """Return every field by its path, with these rows of phases."""
        groups = [field.with_companions for fields in self.sections.values() for field in fields]
        groups += [self._rows.get(row) or self.row(row) for row in order]
        return {field.path: field for group in groups for field in group}

    def written(self, path: str) -> Any:
        """Return a key's saved value, as its file spells it."""
        return dig(self._named, *location(path))

    def _with_evidence(self, path: str) -> Field:
        if not self.editing:
            return self._field(path)
        ends = ("low", "high") if path in keys_at(("uncertainty",)) else ()
        explained = path in NEED_RATIONALE or self.written(f"rationale.{path}") is not None
        field = self._field(path)
        return replace(
            field,
            range=tuple(replace(self._field(f"uncertainty.{path}.{end}"), step=field.step) for end in ends),
            rationale=self._field(f"rationale.{path}") if explained else None,
        )

    def _field(self, path: str) -> Field:
        if path == STATED_AS:
            mission = "mtbf" if is_empty(self.written("requirement.reliability")) else "mission"
            about = str(keys_at(())[path].description)
            return Field(path, "choice", "one_shot" if is_one_shot(self.data) else mission, about, _KINDS)
        top, _, keys = split_keys(path)
        field, value = _blank_field((top,) if top == "rationale" else (top, *keys)), self.written(path)
        if self.blank and field.kind != "choice" and not path.startswith(_NO_EXAMPLE):
            field = replace(field, example=_shown(field, dig(_examples(), *location(path))))
        if self.derived and field.kind == "value" and not path.startswith("uncertainty"):
            plan = self.derived.plan
            now = self._worked_out.get(path) if value is None else _attribute(plan, to_location(path, self.data))
            field = replace(field, step=_step(self.derived.measure, path, now))
        return replace(field, path=path, saved=field.saved if is_empty(value) else _shown(field, value))


def _attribute(value: Any, at: Sequence[str | int]) -> Any:
    for key in at:
        value = value[key] if isinstance(key, int) else getattr(value, key, None)
    return value


@cache
def _blank_field(at: tuple[str, ...]) -> Field:
    """Describe a key from the schema, with its default as the saved value of a flag or a choice."""
    info = keys_at(at[:-1])[at[-1]]
    parts = [*info.metadata, *_parts(info.annotation)]
    reader = next((part for part in parts if isinstance(part, Reader)), Reader(str))
    about = str(info.description).replace("`", "").replace("_", " ")
    if bool in parts or at[-1] in ("cap", DEMONSTRATED):
        return Field("", "flag", "false", sentence(about.partition(": true")[0]), {})
    if reader.choices:
        titles = {word: MODELS[word].title if word in MODELS else capital(_words(word)) for word in reader.choices}
        none = {} if info.default else {"": "None"}
        return Field("", "choice", info.default or "", about, none | titles, read=reader.func)
    is_name = str in parts and not at[-1].endswith(("duration", "delay"))
    kind: Any = "prose" if reader.prose else "name" if is_name else "value"
    return Field("", kind, "", about + f" {sentence(reader.takes)}" * (kind == "value" and bool(reader.takes)), {})


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _shown(field: Field, value: Any) -> str:
    if field.kind == "flag":
        with suppress(ScalarError):
            return str(isinstance(value, dict) or (value is not None and read_flag(value))).lower()
    text = "" if value is None else str(value).strip()
    if field.kind == "choice":
        with suppress(ScalarError):
            return field.read(text)
    if field.kind == "value" and re.fullmatch(r"[1-9]\d{3,6}", text):
        return f"{int(text):,}"
    return text if field.kind == "prose" else " ".join(text.split())


@cache
def _examples() -> Data:
    """Return the starter plan, with its phases under the keys of new rows."""
    data: Data = read_tree((TEMPLATES / "init" / "plan.yaml").read_text("utf-8"), "").data
    return {**data, "phases": {f"{NEW}{number}": phase for number, phase in enumerate(data["phases"], start=1)}}


def _panel_sections(derived: DerivedPlan) -> dict[str, list[str]]:
    """Offer the numbers that the governing model and the forecast use, and any other that the plan gives."""
    plan, key = derived.plan, derived.measure.key
    used = {f"initial_{key}", *rate_keys(plan.growth.model)}
    keys = [f"initial_{key}", "potential_ratio", "design_margin", "management_strategy", "fix_effectiveness"]
    keys += [*(model.rate_key for model in MODELS.values()), "initial_time", f"goal_{key}"]
    test = [f"requirement.{plan.requirement.key}"] + ["requirement.mission_time"] * bool(plan.requirement.mission_time)
    if plan.demonstration:
        test += ["requirement.confidence", "demonstration.length"]
        test += ["demonstration.acceptance_probability", "demonstration.degradation"]
    return {
        "Assumptions": [f"growth.{key}" for key in keys if key in used or getattr(plan.growth, key)],
        "Demonstration" if plan.demonstration else "Requirement": test,
    }


def rate_keys(model: str) -> tuple[str, ...]:
    """Return the keys that set how fast a model and its forecast grow."""
    kind = MODELS.get(model)
    return (kind.rate_key, "discovery_beta" if kind.has_modes else "initial_time") if kind else ()


def rare_paths(model: str) -> list[str]:
    """Return the fields that are folded away while they are empty."""
    return [path for path in _RARE if path.removeprefix("growth.") not in rate_keys(model)]


def named_measure(metric: str, unit: str, *, one_shot: bool) -> Measure:
    """Return a measure that has the plan's words, before the plan has any numbers."""
    defaults = Requirement.model_validate({"reliability": 0.5} if one_shot else {})
    return (Reliability if one_shot else Mtbf)(0.5, metric or defaults.metric, unit or defaults.unit, 0.5)


def label_of(measure: Measure, path: str) -> str:
    """Name a field that is not in the table of phases."""
    top, _, keys = split_path(path)
    if top == "rationale":
        return f"{label_of(measure, keys[0])}: rationale"
    if top == "uncertainty":
        of, _, end = keys[0].rpartition(".")
        return f"{label_of(measure, of)}: {end}"
    if path in LABELS or path == "demonstration.acceptance_probability":
        return label(measure, path)
    if not keys:
        return "Stated as" if path == STATED_AS else "A demonstration is planned"
    alone = keys[-1] not in ("name", "date", "start", "duration") and "cui" not in keys
    return capital(_words(" ".join((top, *keys)[-1 if alone else -2 :])))


def unit_of(measure: Measure, path: str) -> str:
    return measure.unit if path.rpartition(".")[2] in _IN_UNITS and not path.startswith("rationale") else ""


def _column_title(key: str) -> str:
    return capital(_words(" ".join(reversed(key.split("."))) if key.startswith("rationale") else key))


def _words(key: str) -> str:
    return " ".join(_WORDS.get(word, word) for word in re.split(r"[._ ]", key))


def default_of(measure: Measure, path: str) -> str:
    """Return what an empty field stands for, where the schema says."""
    at = location(path)
    info: FieldInfo | None = keys_at(at[:-1]).get(str(at[-1]))
    own = {"requirement.metric": measure.metric, "requirement.unit": measure.unit}
    return own.get(path) or (info.default if info and isinstance(info.default, str) else "")


def value_at(data: Data, path: str) -> Any:
    return dig(data, *to_location(path, data))


def in_percent(path: str) -> bool:
    """Whether a plan usually writes this as a percentage: a probability, but not MS or FEF."""
    return is_share(path) and "growth." not in path


def derived_values(derived: DerivedPlan) -> dict[str, float]:
    """Return what the compiler works out for an input that is left empty, by path."""
    data = derived.plan.data()
    values = {item.path: item.value for item in derived.assumptions}
    values["growth.pm2_beta"] = getattr(derived.models.pm2, "beta", None)
    for row in derived.phases:
        values |= {phase_path(row.name, "length"): row.length, phase_path(row.name, "lag"): row.lag}
    found = {path: value for path, value in values.items() if isinstance(value, float) and value_at(data, path) is None}
    return found | {item.path: 0.0 for item in derived.assumptions if item.origin == "default" and item.value == 0}


def placeholders(derived: DerivedPlan) -> dict[str, str]:
    def show(path: str, value: float) -> str:
        is_rate = path.endswith(("_beta", "_rate"))
        return number(value, 3) if is_rate else show_figure(derived.measure, path, value, unit=False)

    return {path: f"= {show(path, value)}" for path, value in derived_values(derived).items()}


def _step(measure: Measure, path: str, value: Any) -> float:
    if path.endswith(("_strategy", "_effectiveness", "_ratio", "_margin", "discovery_beta", "_rate")):
        return 0.01
    if in_percent(path) or not isinstance(value, float):
        return 1
    size = (1 - value if path.endswith("reliability") else value or measure.to_scale(measure.required)) / 9
    step = 10.0 ** math.floor(math.log10(size))
    step *= 5 if size >= 5 * step else 1
    return max(step, 1) if measure.one_shot and path.endswith(("length", "lag")) else step
