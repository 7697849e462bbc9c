"""Which item of a new list is which item of the old one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import product
from typing import Any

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
