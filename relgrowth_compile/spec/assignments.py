"""`--set PATH=VALUE`: reading a change that is tried with no edit to the file."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import InputError
from relgrowth_compile.spec.paths import NAMED_LISTS, split_path
from relgrowth_compile.spec.source import Assignment, flag_diagnostic
from relgrowth_compile.spec.yaml_tree import NULLS, normal_key, read_tree

Changes = Iterable[str] | Mapping[str, Any]
EXTENDS = "extends"
REMOVE = "remove"
"""The key that takes an inherited phase or subsystem out."""
_ASSIGNMENT = re.compile(r"([^=\[]+(?:\[.*?\][^=\[]*)?)=(.*)", re.DOTALL)
_PATH = re.compile(r"[\w&]+(\.[\w&]+)*(\[.+\](\.\w+)*)?")
_EXAMPLES = "write, for example, growth.fix_effectiveness=0.65 or phases[DT-1].length=1500"


def assignments(changes: Changes | None) -> tuple[Assignment, ...]:
    """Read `PATH=VALUE` texts, or a mapping of paths to values. Raises InputError for one that has no such form."""
    if isinstance(changes, Mapping):
        changes = [f"{path}={_as_typed(value)}" for path, value in changes.items()]
    return tuple(map(_assignment, [changes] if isinstance(changes, str) else changes or ()))


def _as_typed(value: Any) -> str:
    if value is None or isinstance(value, bool | Mapping | list | tuple):
        return json.dumps(value, default=str, ensure_ascii=False)
    return str(value)


def _assignment(typed: str) -> Assignment:
    typed = typed.encode("utf-8", "replace").decode()
    if not (match := _ASSIGNMENT.fullmatch(typed)):
        raise _refused(typed, "this is not of the form PATH=VALUE", _EXAMPLES)
    path, value = normal_key(match[1]), match[2].strip()
    top, name, _ = split_path(path)
    if not _PATH.fullmatch(path) or path.count(".") > limits.NESTING:
        raise _refused(typed, "this is not the path of an input", _EXAMPLES)
    if top == EXTENDS:
        raise _refused(typed, "a plan's base cannot be set", "write `extends:` in a file of its own")
    if top in NAMED_LISTS and name is None and path != top:
        raise _refused(typed, f"the path must name one of the {top}", f"write {top}[NAME].{path.rpartition('.')[2]}")
    if "[" in path and top not in (*NAMED_LISTS, "rationale"):
        raise _refused(typed, "only phases and subsystems are named in brackets", "set the whole list, as in [a, b]")
    if not value:
        raise _refused(typed, "there is no value after the =", "give one, or write null to remove the key")
    return Assignment(path, value)


def split_keys(path: str) -> tuple[str, str | None, tuple[str, ...]]:
    """Split a path as a file nests it, where the end of a range is a key of its own."""
    top, name, keys = split_path(path)
    if top == "uncertainty" and keys and keys[0].endswith((".low", ".high")):
        keys = tuple(keys[0].rsplit(".", 1))
    return top, name, keys


def overlay(assignment: Assignment) -> dict[str, Any]:
    """Return the keys that a file would hold to make this change to its base."""
    top, name, keys = split_keys(assignment.path)
    value = _value(assignment)
    for key in reversed(keys):
        value = {key: value}
    if name is None:
        return {top: value}
    if not isinstance(value, dict | None):
        raise _refused(str(assignment), f"{assignment.path} holds keys and values", _EXAMPLES)
    if value and "name" in value:
        raise _refused(str(assignment), f"the {top} are known by their names", "rename it in the file")
    return {top: [{"name": name, **({REMOVE: "true"} if value is None else value)}]}


def _value(assignment: Assignment) -> Any:
    """Read a list, a mapping or quoted text as YAML. Anything else is text, which its key reads as in a file."""
    if not assignment.value.startswith(("[", "{", '"', "'")):
        return None if assignment.value in NULLS else assignment.value
    try:
        tree = read_tree(assignment.value, "")
        faults = tuple(tree.errors)
    except InputError as error:
        faults = error.diagnostics
    if faults:
        raise _refused(str(assignment), faults[0].message, "check the brackets and quotes, as in {length: 800}")
    return {} if tree.data is None and assignment.value.startswith("{") else [] if tree.data is None else tree.data


def _refused(typed: str, message: str, mend: str) -> InputError:
    return InputError([flag_diagnostic(typed, "error", "set", message, mend)])
