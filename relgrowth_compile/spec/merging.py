"""One plan from its bases, its own file and each `--set`, with every value still traced to where it was set."""

import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from relgrowth_compile.formatting import listed
from relgrowth_compile.spec import limits
from relgrowth_compile.spec.assignments import EXTENDS, REMOVE, overlay
from relgrowth_compile.spec.attachments import NAMED_FILES, read_named
from relgrowth_compile.spec.decoding import decode
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Location, Problem, closest, file_error, quoted
from relgrowth_compile.spec.fields import is_empty, read_flag
from relgrowth_compile.spec.files import Files, UnreadableError, too_large, unreadable
from relgrowth_compile.spec.paths import NAMED_LISTS, dig, split_path
from relgrowth_compile.spec.scalars import ScalarError
from relgrowth_compile.spec.source import Assignment, Source, Span
from relgrowth_compile.spec.versions import PLAN_FORMAT
from relgrowth_compile.spec.yaml_tree import Tree, read_tree


class Layer(NamedTuple):
    """One file of a chain. The files that its data names are relative to the plan at the head of the chain."""

    tree: Tree
    base: str | None
    """The file that it extends, relative to that plan."""


def read_layers(content: bytes, name: str, files: Files | None) -> Iterator[Layer]:
    """Yield a plan's own file and then each base, or raise InputError at the one that cannot be read."""
    if len(content) > limits.PLAN_BYTES:
        raise unreadable(name, too_large(limits.PLAN_BYTES))
    layer, chain, size = _layer(content, name, ""), [name], len(content)
    yield layer
    while layer.base is not None:
        try:
            label, content = read_named(layer.base, files, limits.PLAN_BYTES)
        except UnreadableError as error:
            message = f"cannot read {quoted(layer.base)}: {error.reason}"
            raise _refused(layer.tree, error.code, message, error.mend) from error
        if _tidy(label) in map(_tidy, chain):
            message = f"these files extend one another in a cycle: {' -> '.join(map(_tidy, [*chain, label]))}"
            raise _refused(layer.tree, "cycle", message, "move the shared keys to a file that extends none of them")
        if len(chain) > limits.BASES:
            message = f"the chain of `extends` from {name} has more than {limits.BASES} bases"
            raise _refused(layer.tree, "limit", message, "merge some of them")
        if (size := size + len(content)) > limits.PLAN_BYTES:
            message = f"{name} and its bases hold more than {limits.PLAN_BYTES:,} bytes"
            raise _refused(layer.tree, "limit", message, "move long text to narrative files")
        layer = _layer(content, label, posixpath.dirname(layer.base))
        chain.append(label)
        yield layer


def _layer(content: bytes, name: str, folder: str) -> Layer:
    tree = read_tree(decode(content, name), name)
    if not isinstance(tree.data, dict):
        message = (
            "this file is empty" if tree.data is None else "this file holds no keys and values, so it is not a plan"
        )
        raise file_error(name, "not-a-plan", message, "`relgrowth init` writes a plan to start from")
    if "derived_version" in tree.data:
        raise file_error(name, "not-a-plan", "this is a derived plan, not a plan", "name the plan that it came from")
    if (problem := PLAN_FORMAT.upgrade(tree.data)[1]) and problem.code == "newer-version":
        raise tree.source.error([problem])
    for *above, key in NAMED_FILES if folder else ():
        if isinstance(named := dig(tree.data, *above, key), str) and named.strip():
            dig(tree.data, *above)[key] = _from(folder, named)
    base = tree.data.pop(EXTENDS, None)
    if not (is_empty(base) or isinstance(base, str)):
        raise _refused(tree, "type", "extends takes the name of one file", "let that file extend the next")
    return Layer(tree, None if is_empty(base) else _from(folder, base))


def _from(folder: str, name: str) -> str:
    """Turn a name that is relative to `folder` into one relative to the plan. Any other is left to be refused."""
    name = name.strip()
    return name if PureWindowsPath(name).anchor or "://" in name else _tidy(posixpath.join(folder, name))


def _tidy(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))


def _refused(tree: Tree, code: str, message: str, mend: str) -> InputError:
    return tree.source.error([Problem((EXTENDS,), code, message, mend)], tree.errors)


@dataclass
class _Value:
    data: "dict[str, _Value] | list[_Value] | str | None"
    key: Span
    span: Span | None = None
    blank: bool = False

    @property
    def pairs(self) -> "dict[str, _Value]":
        return self.data if isinstance(self.data, dict) else {}

    @property
    def items(self) -> "list[_Value]":
        return self.data if isinstance(self.data, list) else []

    @property
    def name(self) -> str:
        """The name of a phase or subsystem."""
        name = self.pairs["name"].data if "name" in self.pairs else None
        return " ".join(name.split()) if isinstance(name, str) else ""


def merged(layers: Iterable[Layer], what_if: Sequence[Assignment] = ()) -> Tree:
    """Apply each file over its base, and then each assignment in turn."""
    trees = [layer.tree for layer in layers]
    if len(trees) == 1 and not what_if:
        return trees[0]
    own, *bases = (tree.source for tree in trees)
    merger = _Merger(Source(own.name, own.lines, bases=tuple(bases), what_if=tuple(what_if)))
    merger.errors += [error for tree in trees for error in tree.errors]
    plan = _traced(trees[-1], len(bases), trees[-1].data, ())
    for layer in reversed(range(len(bases))):
        plan = merger.apply(plan, _traced(trees[layer], layer, trees[layer].data, ()))
    for number, assignment in enumerate(what_if, start=1):
        change = Tree(overlay(assignment), Source(), [], set())
        if merger.has_item(plan, assignment, Span(1, 1, 1, -number)):
            plan = merger.apply(plan, _traced(change, -number, change.data, ()))
    return Tree(merger.plain(plan, ()), merger.source, merger.errors, set())


def _traced(tree: Tree, layer: int, data: Any, at: Location) -> _Value:
    if isinstance(data, dict):
        data = {key: _traced(tree, layer, value, (*at, key)) for key, value in data.items()}
    elif isinstance(data, list):
        data = [_traced(tree, layer, item, (*at, index)) for index, item in enumerate(data)]
    key, span = tree.source.span(at, on_key=True), tree.source.values.get(at)
    return _Value(data, key._replace(layer=layer), span and span._replace(layer=layer), at in tree.blanks)


@dataclass
class _Merger:
    source: Source
    errors: list[Diagnostic] = field(default_factory=list)

    def apply(self, base: _Value, own: _Value) -> _Value:
        """Merge one layer, and drop the inherited rationale of any item that it removes."""
        plan = self._merge(base, own, ())
        gone = {(top, name) for top in NAMED_LISTS for name in _names(base, top) if name not in _names(plan, top)}
        for path in list(plan.pairs["rationale"].pairs) if "rationale" in plan.pairs else ():
            if split_path(path)[:2] in gone:
                del plan.pairs["rationale"].pairs[path]
        return plan

    def has_item(self, plan: _Value, assignment: Assignment, span: Span) -> bool:
        """Whether the item that an assignment reaches into is there. A misspelled name must not add a phase."""
        top, name, keys = split_path(assignment.path)
        if name is None or not keys or name in _names(plan, top):
            return True
        self._no_item(span, top, name, _names(plan, top), f"; to add one, set {top}[{name}]={{KEY: VALUE, ...}}")
        return False

    def plain(self, value: _Value, at: Location) -> Any:
        if at:
            self.source.keys[at] = value.key
        if value.span:
            self.source.values[at] = value.span
        if isinstance(value.data, dict):
            return {key: self.plain(inner, (*at, key)) for key, inner in value.data.items()}
        if isinstance(value.data, list):
            return [self.plain(item, (*at, index)) for index, item in enumerate(value.data)]
        return value.data

    def _merge(self, base: _Value, own: _Value, at: tuple[str, ...]) -> _Value:
        if len(at) == 1 and at[0] in NAMED_LISTS and own.items:
            return replace(own, data=self._merge_items(base.items, own.items, at[0]), key=_place(base, own))
        is_passage = len(at) == 3 and at[:2] == ("document", "narrative")
        if is_passage or not (isinstance(base.data, dict) and isinstance(own.data, dict)):
            return own
        pairs = dict(base.data)
        for key, value in own.data.items():
            if key not in pairs:
                pairs[key] = self._merge(_Value(None, value.key), value, (*at, key))
            elif value.data is not None:
                pairs[key] = self._merge(pairs[key], value, (*at, key))
            elif value.blank and (pairs[key].pairs or pairs[key].items):
                mend = f"delete this line to inherit it, or write `{key}: null` to remove it"
                self._note(value.key, "empty-section", f"{key} is inherited, and here has nothing beneath it", mend)
            else:
                del pairs[key]
        return replace(own, data=pairs, key=_place(base, own))

    def _merge_items(self, inherited: list[_Value], own: list[_Value], top: str) -> list[_Value]:
        """Merge by name. A new item goes before the next inherited one that is listed after it, or else last."""
        names = [item.name for item in inherited]
        unmatched = {item.name: index for index, item in reversed(list(enumerate(inherited))) if item.name}
        places: dict[int, list[_Value]] = {}
        new: list[_Value] = []
        for item in own:
            removed = self._is_removed(item)
            if (index := unmatched.pop(item.name, None)) is not None:
                places[index] = [] if removed else [*new, self._merge(inherited[index], item, (top, item.name))]
                new = new if removed else []
            elif removed:
                self._no_item(item.key, top, item.name, names)
            else:
                new.append(item)
                self._check_spelling(item, top, set(names) - {other.name for other in own})
        order = list(places) if len(places) == len(inherited) else range(len(inherited))
        return [*(item for index in order for item in places.get(index, [inherited[index]])), *new]

    def _is_removed(self, item: _Value) -> bool:
        flag = item.pairs.pop(REMOVE, None)
        try:
            return flag is not None and read_flag(flag.data)
        except ScalarError:
            self._note(item.key, "flag", f"{REMOVE} is neither true nor false", f"write `{REMOVE}: true`")
            return False

    def _check_spelling(self, item: _Value, top: str, names: set[str]) -> None:
        if item.name and (twin := next((name for name in names if _folded(name) == _folded(item.name)), None)):
            message = f"{quoted(item.name)} would be added to the {top}, beside {quoted(twin)}"
            self._note(item.key, "similar-name", message, f"write {twin} to change that one, or use a distinct name")

    def _no_item(self, span: Span, top: str, name: str, names: list[str], more: str = "") -> None:
        guess = closest(name, names)
        known = f"the {top} are {listed(names)}" if names else f"there are no {top}"
        mend = f"did you mean {guess}?" if guess and _folded(guess) == _folded(name) else known + more
        self._note(span, "unknown-path", f"none of the {top} is named {quoted(name)}", mend)

    def _note(self, span: Span, code: str, message: str, mend: str) -> None:
        self.errors.append(self.source.diagnostic(span, "error", code, message, mend))


def _place(base: _Value, own: _Value) -> Span:
    """Return where a merged section stands. It stays in its file when `--set` changes one of its keys."""
    return base.key if own.key.layer < 0 else own.key


def _names(plan: _Value, top: str) -> list[str]:
    return [item.name for item in plan.pairs[top].items if item.name] if top in plan.pairs else []


def _folded(name: str) -> str:
    return re.sub(r"[\s_‐-―-]", "", name).casefold()
