"""Generating a JSON Schema: descriptions from docstrings, and a plan schema that allows `extends`."""

import ast
import copy
import inspect
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import ModelSchema

from relgrowth_compile.results.record import Record
from relgrowth_compile.spec.assignments import EXTENDS, REMOVE


class DescribedSchema(GenerateJsonSchema):
    def model_schema(self, schema: ModelSchema) -> JsonSchemaValue:
        described, record = super().model_schema(schema), schema["cls"]
        for ancestor in (each for each in reversed(record.__mro__) if issubclass(each, Record)):
            for name, text in _docstrings(ancestor).items():
                described["properties"].get(record.model_fields[name].alias or name, {})["description"] = text
        return described


def _docstrings(record: type[Record]) -> dict[str, str]:
    module = ast.parse(inspect.getsource(inspect.getmodule(record) or record))
    bodies = (node.body for node in module.body if isinstance(node, ast.ClassDef) and node.name == record.__name__)
    return {
        ast.unparse(field.target): inspect.cleandoc(str(below.value.value))
        for field, below in pairwise(next(bodies, []))
        if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
    }


Schema = dict[str, Any]


def allowing_extends(strict: Schema) -> Schema:
    """Require keys only of a file that extends nothing, and let an inherited phase or subsystem be removed."""
    schema = copy.deepcopy(strict)
    demands = _demands(strict, strict["$defs"], relaxed := set[str]())
    for section in (schema, *(schema["$defs"][name] for name in relaxed)):
        section.pop("required", None)
    for name in ("Phase", "Subsystem"):
        removal = {"type": ["boolean", "string"], "description": "With `extends`: leave out the inherited one."}
        schema["$defs"][name]["properties"][REMOVE] = removal
    schema["$defs"]["Subsystem"]["required"] = ["name"]
    demands["properties"]["subsystems"] = {"items": {"required": strict["$defs"]["Subsystem"]["required"]}}
    return {**schema, "if": {"required": [EXTENDS]}, "else": demands}


def _demands(section: Schema, definitions: Schema, relaxed: set[str]) -> Schema:
    """Return a schema that holds only the required keys of a section, and of the mappings within it."""
    below = {}
    for key, field in section.get("properties", {}).items():
        for name in (option["$ref"].rpartition("/")[2] for option in field.get("anyOf", [field]) if "$ref" in option):
            if inner := _demands(definitions[name], definitions, relaxed):
                below[key] = inner
                relaxed.add(name)
    return {key: value for key, value in (("required", section.get("required")), ("properties", below)) if value}
