"""Revising a plan's file: new values and phases, as its data, as overrides of its base, and as its new bytes."""

import copy
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from relgrowth_compile.spec.assignments import EXTENDS, REMOVE, split_keys
from relgrowth_compile.spec.decoding import codec_of, decode, recoded
from relgrowth_compile.spec.diagnostics import InputError, Location, file_error
from relgrowth_compile.spec.explain import keys_at
from relgrowth_compile.spec.files import Files
from relgrowth_compile.spec.merging import merged, read_layers
from relgrowth_compile.spec.paths import dig, phase_path, split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.reader import parse_plan
from relgrowth_compile.spec.source import Assignment
from relgrowth_compile.spec.versions import PLAN_FORMAT, Data
from relgrowth_compile.spec.yaml_patching import Text, name_of, origins, patched, same
from relgrowth_compile.spec.yaml_tree import normal_key, read_tree

_FIRST_LINE = f"{PLAN_FORMAT.key}: {PLAN_FORMAT.current}"
_QUOTED_PHASE = re.compile(r"(\{\{\s*phases\[)([^{}\n]*)(\]\.\w+(?:\.\w+)*\s*\}\})")


class PlanFile:
    """A plan's file as it was read. It need not be a valid plan, and it may be absent or have no keys yet.

    Raises InputError for a file whose YAML or bases cannot be read.
    """

    def __init__(self, content: bytes | None, name: str, files: Files, what_if: Sequence[Assignment] = ()) -> None:
        self.content, self.name, self.files = content, name, files
        tree = read_tree(decode(content or b"", name), name)
        self.lines, self.is_blank = tree.source.lines, tree.root is None
        self._start = self.lines
        if self.is_blank:
            self._start = [*self.lines[:-1], *filter(None, self.lines[-1:]), _FIRST_LINE, ""]
        self._layers = list(read_layers("\n".join(self._start).encode(), name, files))
        whole = merged(self._layers, what_if)
        if whole.errors:
            raise whole.source.error([], whole.errors)
        self.data: Data = whole.data
        """With its bases and each `--set` applied. Every scalar is text."""

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Of the file and its bases. Another PlanFile with the same is the same revision."""
        return repr(self.content), *("\n".join(layer.tree.source.lines) for layer in self._layers[1:])

    def lines_for(self, wanted: Data) -> list[str]:
        """Return the file's lines, changed so that the plan has this data."""
        text = "\n".join(self._start)
        own = read_tree(text, self.name).data
        if len(self._layers) > 1:
            wanted = _overrides(merged(self._layers[1:]).data, own, self.data, wanted, ())
        elif EXTENDS in own:
            wanted = {EXTENDS: own[EXTENDS], **wanted}
        return patched(text, wanted, codec_of(self.content or b"")).split("\n")

    def content_for(self, wanted: Data, meaning: Plan) -> bytes:
        """Return the file's new bytes, once they have been read back as exactly the plan that is meant."""
        try:
            content = recoded(self.content or b"", self.lines, self.lines_for(wanted))
            if same(parse_plan(content, self.name, self.files).data(), meaning.data()):
                return content
            cause = "it would not read back as the same plan"
        except InputError as error:
            cause = error.diagnostics[0].message
        message = f"this change cannot be written in the file as it is laid out: {cause}"
        raise file_error(self.name, "layout", message, "make the change in a text editor")


def location(path: str) -> Location:
    """Return the keys of a path in a file's data. A phase is still known by its name."""
    top, name, keys = split_keys(path)
    return (top, *keys) if name is None else (top, name, *keys)


def by_name(data: Data) -> Data:
    """Return a plan's data with its phases as a mapping, in which `location` finds their keys."""
    return {**data, "phases": {name_of(phase): phase for phase in data.get("phases") or ()}}


def revised(data: Data, values: Mapping[str, Any], phases: Sequence[str]) -> Data:
    """Return a plan's data with these phases in this order, and with each path set to its value. None removes a key.

    Paths and `phases` know a phase by its present name, or a new one by any other. Setting its `name` renames it, here
    and wherever the plan refers to it. The record of an earlier baseline is history, and keeps the old name.
    """
    data = copy.deepcopy(by_name(data))
    old = data["phases"]
    data["phases"] = {key: old.get(key, {}) for key in phases}
    for path, value in values.items():
        _put(data, location(path), value, ())
    names = {key: name_of(phase) or key for key, phase in data["phases"].items()}
    renamed = {key: name for key, name in names.items() if name != key}
    for key in renamed.keys() & old.keys():
        data["phases"][key]["name"] = Text(names[key], was=key)
    _follow(data, renamed, old.keys() - names.keys())
    return _ordered({**data, "phases": list(data["phases"].values())}, (), last={"phases"})


def _put(data: Data, keys: Location, value: Any, at: Location) -> None:
    """Set or remove a key. A section that this empties goes too, but a CAP is still a CAP."""
    key, *rest = map(str, keys)
    if rest:
        if not isinstance(data.get(key), dict):
            if value is None:
                return
            _put(data, (key,), {}, at)
        _put(data[key], tuple(rest), value, (*at, 0 if at == ("phases",) else key))
        if data[key] or key == "demonstration" or at == ("phases",):
            return
        value = "true" if key == "cap" else None
    if value is None:
        data.pop(key, None)
    elif key in data:
        data[key] = value
    else:
        items = _ordered({**data, key: value}, at, last={key})
        data.clear()
        data.update(items)


def _ordered(data: Data, at: Location, last: set[str]) -> Data:
    """Move each key of `last` to follow the keys that the schema puts before it. The others keep their order."""
    known, keys = list(keys_at(at)), [key for key in data if key not in last]
    for key in (key for key in data if key in last):
        earlier = known[: known.index(key)] if key in known else keys
        keys.insert(max((keys.index(other) + 1 for other in earlier if other in keys), default=0), key)
    return {key: data[key] for key in keys}


def _follow(data: Data, renamed: Mapping[str, str], removed: set[str]) -> None:
    """Make the keys that name a phase follow it."""

    def path_of(path: str) -> str:
        top, name, keys = split_path(path)
        now = renamed.get(name or "") if top == "phases" else None
        return Text(phase_path(now, ".".join(keys)), path) if now else path

    if isinstance(rationale := data.get("rationale"), dict):
        gone = {("phases", name) for name in removed}
        kept = {path_of(path): text for path, text in rationale.items() if split_path(path)[:2] not in gone}
        _put(data, ("rationale",), kept if kept or not rationale else None, ())
    if isinstance(ends := dig(data, "actuals", "phase_ends"), dict):
        new = {_folded(was): name for was, name in renamed.items()}
        data["actuals"]["phase_ends"] = {
            Text(new[_folded(key)], key) if _folded(key) in new else key: end for key, end in ends.items()
        }
    if renamed and data.get("document"):
        data["document"] = _requoted(data["document"], renamed)


def _folded(name: str) -> str:
    return normal_key(name).replace("_", "")


def _requoted(value: Any, renamed: Mapping[str, str], key: str = "") -> Any:
    """Rename the events of the criteria, and each phase whose figures the prose quotes."""
    if isinstance(value, dict):
        return {key: _requoted(inner, renamed, key) for key, inner in value.items()}
    if isinstance(value, list):
        return [_requoted(item, renamed) for item in value]
    if key == "event" and value in renamed:
        return Text(renamed[value])
    quoted = _QUOTED_PHASE.sub(lambda found: found[1] + renamed.get(found[2], found[2]) + found[3], value or "")
    return quoted if value and quoted != value else value


def _overrides(base: Data, own: Data, saved: Data, wanted: Data, at: Location) -> Data:
    """Return `own`, changed so that over `base` it gives `wanted`, where it now gives `saved`."""
    result: Data = {}
    for key in own | wanted | base:
        was, now, inherited = saved.get(key), wanted.get(key), base.get(key)
        if (was == now and saved) or key == EXTENDS:
            result |= {key: own[key]} if key in own else {}
        elif now is None:
            result |= {key: None} if inherited is not None else {}
        elif isinstance(now, dict) and isinstance(inherited, dict):
            inner = _overrides(inherited, _mapping(own.get(key)), _mapping(was), now, (*at, key))
            result |= {key: inner} if inner else {}
        elif (*at, key) == ("phases",) and inherited:
            items = _phase_overrides(inherited, own.get(key) or [], was or [], now)
            result |= {key: items} if items else {}
        elif now != inherited or own.get(key) is not None:
            result[key] = now
    # A dict keeps the first of two equal keys, and a renamed one must say what it was.
    marked = {key: key for key in wanted}
    return _ordered({marked.get(key, key): result[key] for key in result}, at, last=result.keys() - own.keys())


def _mapping(value: object) -> Data:
    return value if isinstance(value, dict) else {}


def _phase_overrides(base: list[Data], own: list[Data], saved: list[Data], wanted: list[Data]) -> list[Data]:
    """List the fewest phases that give the wanted ones, by the rules of `merging`."""
    inherited, before = ({name_of(phase): phase for phase in phases} for phases in (base, saved))
    names = [name_of(phase) for phase in wanted]
    reordered = [name for name in names if name in inherited] != [name for name in inherited if name in names]
    listed, follows_new = [], False
    for name, phase, index in zip(names, wanted, origins([name_of(item) for item in own], names), strict=True):
        if name in inherited:
            stays = index is not None and name_of(own[index]) == name and name in before
            mine, was = (own[index or 0], before[name]) if stays else ({}, {})
            phase = {"name": phase["name"], **_overrides(inherited[name], mine, was, phase, ("phases", 0))}
        if len(phase) > 1 or index is not None or reordered or follows_new:
            listed.append(phase)
        follows_new = name not in inherited
    places = {name_of(item): index for index, item in enumerate(own)}
    for name in sorted(inherited.keys() - set(names), key=lambda name: (places.get(name, len(own)), name)):
        marker = {"name": inherited[name]["name"], REMOVE: "true"} if name in before else own[places[name]]
        listed.insert(places.get(name, len(listed)), marker)
    return listed
