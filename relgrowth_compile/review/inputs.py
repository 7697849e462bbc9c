"""The inputs that differ between two plans, by meaning."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import product
from typing import Any

from relgrowth_compile.compiler.derived_plan import DerivedPlan
from relgrowth_compile.formatting import compare
from relgrowth_compile.review.change import InputChange
from relgrowth_compile.spec.paths import NAMED_LISTS, split_path
from relgrowth_compile.spec.scalars import days, unit_name

Item = Mapping[str, Any]


@dataclass(frozen=True)
class Matching:
    """Items go by their new names. One that was removed keeps its old name."""

    old: dict[str, Item]
    new: dict[str, Item]
    moved: tuple[str, ...]

    def order(self, *, moved: bool) -> list[str]:
        """Return every item, old and new, in the old order or the new."""
        first, second = (self.new, self.old) if moved else (self.old, self.new)
        order, previous = list(first), None
        for name in second:
            if name not in first:
                order.insert(order.index(previous) + 1 if previous else 0, name)
            previous = name
        return order


def match(old_items: Sequence[Item], new_items: Sequence[Item]) -> Matching:
    """Match by name. Of the rest, an item with the same content, or the same length in the same place, is renamed."""
    old, new = ({item["name"]: item for item in items} for items in (old_items, new_items))
    gone, come = _unmatched(old, new), _unmatched(new, old)

    def same_content(before: str, after: str) -> bool:
        return {**old[before], "name": after} == new[after]

    def same_length_and_place(before: str, after: str) -> bool:
        return gone[before] == come[after] and old[before].get("length", 0) == new[after].get("length")

    renames: dict[str, str] = {}
    for tests in ((same_content, same_length_and_place), (same_content,), (same_length_and_place,)):
        for before, after in product(gone, come):
            if before not in renames and all(test(before, after) for test in tests) and after not in renames.values():
                renames[before] = after
    old = {renames.get(name, name): item for name, item in old.items()}
    kept_old, kept_new = [name for name in old if name in new], [name for name in new if name in old]
    blocks = SequenceMatcher(None, kept_old, kept_new, autojunk=False).get_matching_blocks()
    stayed = {name for block in blocks for name in kept_old[block.a : block.a + block.size]}
    return Matching(old, new, tuple(name for name in kept_new if name not in stayed))


def _unmatched(items: Mapping[str, Item], others: Mapping[str, Item]) -> dict[str, str | None]:
    """Return the names that `others` lacks, each with the nearest name above it that both lists have."""
    found: dict[str, str | None] = {}
    above = None
    for name in items:
        if name in others:
            above = name
        else:
            found[name] = above
    return found


@dataclass(frozen=True)
class Pair:
    """Two plans as data, with their named items matched."""

    old: dict[str, Any]
    new: dict[str, Any]
    lists: dict[str, Matching]

    @staticmethod
    def of(old_plan: DerivedPlan, new_plan: DerivedPlan) -> "Pair":
        old, new = old_plan.plan.data(), new_plan.plan.data()
        pair = Pair(old, new, {key: match(old[key], new[key]) for key in NAMED_LISTS})
        old["rationale"] = {pair.renamed(path): text for path, text in old["rationale"].items()}
        return pair

    def renamed(self, path: str) -> str:
        """Turn a path of the old plan into the same input's path in the new one."""
        top, name, keys = split_path(path)
        items = self.lists[top].old.items() if name is not None and top in self.lists else ()
        now = next((key for key, item in items if item["name"] == name), None)
        return path if now is None else ".".join((f"{top}[{now}]", *keys))


def input_changes(pair: Pair, old: DerivedPlan, new: DerivedPlan) -> list[InputChange]:
    changes: list[InputChange] = []
    for key in type(new.plan).model_fields:
        if key in pair.lists:
            changes += _items(key, pair.lists[key])
        else:
            changes += _values(key, pair.old.get(key), pair.new.get(key))
    for path, digest in new.files.items():
        if old.files.get(path, digest) != digest:
            changes.append(InputChange(path=path, kind="content", before=old.files[path][:12], after=digest[:12]))
    return changes


def _items(key: str, matching: Matching) -> Iterator[InputChange]:
    for name in matching.order(moved=True):
        path, before, after = f"{key}[{name}]", matching.old.get(name), matching.new.get(name)
        if before is None or after is None:
            yield _change(path, _brief(before), _brief(after))
            continue
        if before["name"] != name:
            yield InputChange(path=f"{path}.name", kind="renamed", before=before["name"], after=name)
        if name in matching.moved and key == "phases":
            old_place, new_place = (list(items).index(name) + 1 for items in (matching.old, matching.new))
            yield InputChange(path=path, kind="moved", before=old_place, after=new_place)
        yield from _values(path, {**before, "name": name}, after)


def _change(path: str, before: Any, after: Any) -> InputChange:
    if before is None or after is None:
        return InputChange(path=path, kind="added" if before is None else "removed", before=before, after=after)
    return InputChange(path=path, kind="changed", before=before, after=after)


def _brief(item: Mapping[str, Any] | None) -> Any:
    """Return an item as its author would write it, without its name or its defaults."""
    if item is None:
        return None
    return {
        key: _shown(value) for key, value in item.items() if key != "name" and value not in (False, "developmental")
    }


def _shown(value: Any) -> Any:
    return True if value == {} else value


def _values(path: str, before: Any, after: Any) -> Iterator[InputChange]:
    key = "" if path.startswith("rationale") else path.rpartition(".")[2]
    whole_cap = key == "cap" and (before is None or after is None)
    if (isinstance(before, Mapping) or isinstance(after, Mapping)) and not whole_cap:
        before, after = before or {}, after or {}
        for inner in before | after:
            yield from _values(f"{path}.{inner}", before.get(inner), after.get(inner))
    elif not _same(key, before, after):
        yield _change(path, _shown(before), _shown(after))


def _same(key: str, before: Any, after: Any) -> bool:
    if key == "lag":
        return bool((before or 0) == (after or 0))
    if isinstance(before, str) and isinstance(after, str):
        if key in ("duration", "fix_delay"):
            return compare(days(before), days(after)) == 0
        if key == "unit":
            return unit_name(before) == unit_name(after)
        return before.split() == after.split() and before.count("\n\n") == after.count("\n\n")
    return bool(before == after)
