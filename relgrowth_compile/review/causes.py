"""How much each changed input contributed to each headline figure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from relgrowth_compile.derive.solved_plan import SolvedPlan, solve
from relgrowth_compile.forecast.forecast import AssumedSystem, ForecastFigures
from relgrowth_compile.methods.shapley import shapley
from relgrowth_compile.review.change import Cause, InputChange
from relgrowth_compile.review.inputs import Pair
from relgrowth_compile.review.revision import Revision
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.paths import dig, split_path
from relgrowth_compile.spec.plan import NUMERIC_SECTIONS
from relgrowth_compile.spec.reader import validate

_FORECASTS = ("forecast.acceptance_probability", "forecast.final")
HEADLINES = (
    *_FORECASTS,
    "demonstration.acceptance_probability",
    "goals.final",
    "goals.demonstration_goal",
    "goals.development_goal",
    "goals.initial",
)
_LABELS = ("name", "metric")
_MOST_PLAYERS = 10
"""Shapley values need 2ⁿ plans solved."""
_PHASE_SOLVES = 8_000
"""Every mixture is solved, so a plan with more phases weighs fewer inputs singly."""

Figures = dict[str, float | None]


@dataclass(frozen=True)
class _ChangeGroup:
    changes: tuple[InputChange, ...]
    grouped: Literal["many", "invalid_mixture"] | None = None

    def cause(self, contribution: float) -> Cause:
        paths = tuple(sorted({change.path for change in self.changes}))
        return Cause(path=" + ".join(paths), contribution=contribution, inputs=paths, grouped=self.grouped)


def causes(pair: Pair, changes: list[InputChange], revision: Revision) -> dict[str, tuple[Cause, ...]]:
    """Return, for each headline figure that both plans have, its causes with the largest first.

    The forecast's are in two groups: the program's changes on the old system, and then the changed assumptions.
    """
    ordered = sorted(changes, key=lambda change: (change.path, change.kind))
    idle = [_ChangeGroup((change,)).cause(0.0) for change in ordered if not _bears_on_figures(change)]
    affordable = (_PHASE_SOLVES // len(pair.lists["phases"].order(moved=False))).bit_length() - 1
    mixer = _MixedPlans(pair, revision.old_system if revision.same_system else None)
    players = mixer.made_valid(_grouped(list(filter(_bears_on_figures, ordered)), min(_MOST_PLAYERS, affordable)))
    worth = [mixer.figures(players, mask) or {} for mask in range(1 << len(players))]
    found = {}
    for path in HEADLINES:
        values = [value for figures in worth if (value := figures.get(path)) is not None]
        if len(values) == len(worth):
            shares = [share if abs(share) > 1e-12 * max(values) else 0.0 for share in shapley(values)]
            weighed = [player.cause(share) for player, share in zip(players, shares, strict=True)]
            assumed: list[Cause] = []
            if path in _FORECASTS:
                assumed = revision.assumption_causes[path]
                weighed = [cause.model_copy(update={"group": "program"}) for cause in weighed if _of_program(cause)]
            found[path] = (*_largest_first(weighed), *_largest_first(assumed), *idle)
    return found


def _of_program(cause: Cause) -> bool:
    return not all(path.startswith("growth.") or path == "demonstration.degradation" for path in cause.inputs) or bool(
        cause.contribution
    )


def _largest_first(found: list[Cause]) -> list[Cause]:
    return sorted(found, key=lambda cause: -abs(cause.contribution))


def _headlines(solved: SolvedPlan, system: AssumedSystem | None) -> Figures:
    forecast = ForecastFigures.of(system.curves_on(solved)) if system else None
    on_system = (forecast.acceptance_probability, forecast.final) if forecast else (None, None)
    parameters = solved.parameters
    scales = (solved.final, parameters.demonstration_goal, parameters.goal, parameters.initial)
    metrics = [solved.measure.from_scale(scale) if scale else None for scale in scales]
    return dict(zip(HEADLINES, (*on_system, solved.acceptance, *metrics), strict=True))


def _bears_on_figures(change: InputChange) -> bool:
    top, _, keys = split_path(change.path)
    if keys[:1] == ("result",):
        return False
    return top in NUMERIC_SECTIONS and not (keys and keys[-1] in _LABELS and change.kind in ("changed", "renamed"))


def _grouped(changes: list[InputChange], most: int) -> list[_ChangeGroup]:
    """Give each change its own player; or, where they are too many, each phase, and then each section."""

    def single(change: InputChange) -> object:
        return "order" if change.kind == "moved" else change.path

    def by_phase(change: InputChange) -> object:
        name = split_path(change.path)[1]
        return (name,) if name and change.kind != "moved" else single(change)

    def by_section(change: InputChange) -> object:
        return split_path(change.path)[0]

    def all_phases(change: InputChange) -> object:
        return "phases" if by_section(change) == "phases" else change.path

    groups: dict[object, list[InputChange]] = {}
    for key in (single, by_phase, all_phases, by_section):
        groups = {}
        for change in changes:
            groups.setdefault(key(change), []).append(change)
        if len(groups) <= most:
            break
    return [_ChangeGroup(tuple(group), "many" if len(group) > 1 else None) for group in groups.values()]


@dataclass
class _MixedPlans:
    pair: Pair
    system: AssumedSystem | None
    known: dict[frozenset[tuple[str, str]], Figures | None] = field(default_factory=dict)

    def made_valid(self, players: list[_ChangeGroup]) -> list[_ChangeGroup]:
        """Join players until every mixture of old and new is a valid plan."""
        while len(players) > 1:
            masks = sorted(range(1 << len(players)), key=int.bit_count)
            broken = next((mask for mask in masks if self.figures(players, mask) is None), None)
            if broken is None:
                break
            wider = (mask for mask in masks if mask & broken == broken and mask.bit_count() > 1)
            joined = next((mask for mask in wider if mask == broken or self.figures(players, mask)), masks[-1])
            rest = [player for index, player in enumerate(players) if not joined >> index & 1]
            players = [_ChangeGroup(tuple(_chosen(players, joined)), "invalid_mixture"), *rest]
        return players

    def figures(self, players: list[_ChangeGroup], mask: int) -> Figures | None:
        chosen = _chosen(players, mask)
        key = frozenset((change.path, change.kind) for change in chosen)
        if key not in self.known:
            plan, _ = validate(self._mixture(chosen))
            try:
                self.known[key] = _headlines(solve(plan), self.system) if plan else None
            except InputError:
                self.known[key] = None
        return self.known[key]

    def _mixture(self, chosen: Iterable[InputChange]) -> dict[str, Any]:
        old, new, matching = self.pair.old, self.pair.new, self.pair.lists["phases"]
        sections = {key: old.get(key) for key in ("requirement", "demonstration", "growth")}
        sections["demonstration"] = _with(sections["demonstration"], ("result",), None) or None
        phases: dict[str, Mapping[str, Any] | None] = {
            name: {**was, "name": name} for name, was in matching.old.items()
        }
        moved = False
        for change in chosen:
            top, name, keys = split_path(change.path)
            if name is None:
                sections[top] = _with(sections[top], keys, dig(new, top, *keys)) or None
            elif change.kind == "moved":
                moved = True
            else:
                phases[name] = _with(phases.get(name), keys, dig(matching.new.get(name), *keys))
        kept = [phase for name in matching.order(moved=moved) if (phase := phases.get(name))]
        return {"spec_version": new["spec_version"], "program": new["program"], **sections, "phases": kept} | {
            "baselines": new["baselines"]
        }


def _chosen(players: list[_ChangeGroup], mask: int) -> list[InputChange]:
    return [change for index, player in enumerate(players) if mask >> index & 1 for change in player.changes]


def _with(data: Any, keys: tuple[str, ...], value: Any) -> Any:
    """Return a copy of nested data with one value set, or removed if it is None."""
    if not keys:
        return value
    copy = {**(data or {}), keys[0]: _with(dig(data, keys[0]), keys[1:], value)}
    return {key: item for key, item in copy.items() if item is not None}
