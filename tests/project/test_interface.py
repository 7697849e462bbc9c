"""The names that users' programs rest on. `pytest --update` adds to interface.txt, and never takes from it."""

import dataclasses
import inspect
import json
from typing import get_args

import relgrowth_compile
from relgrowth_compile.cli.build import FORMATS
from relgrowth_compile.derive.risk_matrix import RISK_RULES
from relgrowth_compile.report.schemas import SchemaName, schema_text
from tests.project.commands import ROOT_COMMAND, parameters
from tests.support import ROOT

PINNED = "tests/project/interface.txt"


def library():
    for name in relgrowth_compile.__all__:
        member = getattr(relgrowth_compile, name)
        yield f"library {name}"
        if dataclasses.is_dataclass(member):
            yield from (f"library {name}.{field.name}" for field in dataclasses.fields(member))
        elif inspect.isfunction(member):
            signature = inspect.signature(member).parameters.values()
            yield f"library {name} needs {', '.join(p.name for p in signature if p.default is p.empty)}"
            for position, parameter in enumerate(signature, start=1):
                place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"argument {position}"
                default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
                yield f"library {name} {place} {parameter.name}{default}"
    for name in ("DerivedPlan.to_json", "Change.to_json", "Diagnostic.render"):
        owner, method = name.split(".")
        if callable(getattr(getattr(relgrowth_compile, owner), method, None)):
            yield f"library {name}()"


def command_line():
    for name, command in {"": ROOT_COMMAND, **ROOT_COMMAND.commands}.items():
        prefix = f"relgrowth {name}".strip()
        yield f"{prefix} needs {', '.join(p.name for p in command.params if p.required) or 'nothing'}"
        for parameter, choices in parameters(command):
            for flag in parameter.opts:
                yield f"{prefix} {flag}" + ("" if parameter.default is None else f" = {parameter.default}")
                yield from (f"{prefix} {flag} {choice}" for choice in choices)
    yield from (f"relgrowth build --format {name}" for name in FORMATS)


def keys(schema, node, path):
    """Yield each path in a schema with each type, or each keyword, that it can hold."""
    if "$ref" in node:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]]
    words = node.get("enum") or node.get("type", [])
    for word in [words] if isinstance(words, str) else words:
        if word not in ("null", "object", "array"):
            yield f"{path}: {word}"
    for name, child in node.get("properties", {}).items():
        yield from keys(schema, child, f"{path}.{name}")
    for child in node.get("anyOf", ()):
        yield from keys(schema, child, path)
    for child in (node.get("items"), node.get("additionalProperties"), *node.get("prefixItems", ())):
        if isinstance(child, dict):
            yield from keys(schema, child, f"{path}[]")
    if not node.keys() & {"type", "enum", "anyOf"}:
        yield f"{path}: any"


def json_keys():
    for name in get_args(SchemaName):
        schema = json.loads(schema_text(name))
        yield from keys(schema, schema, f"json {name}")
    yield from (f"risk {name}" for name in RISK_RULES)


def test_no_released_name_is_lost_and_every_new_one_is_pinned(generated):
    pinned, present = set((ROOT / PINNED).read_text("utf-8").splitlines()), {*library(), *command_line(), *json_keys()}
    assert sorted(pinned - present) == []
    generated(PINNED, "".join(f"{line}\n" for line in sorted(present)))
