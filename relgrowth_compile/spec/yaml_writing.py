"""Data as the YAML that a person would have written: a whole file, one value, or the lines that some edits change."""

import io
import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.scalarstring import FoldedScalarString, LiteralScalarString

from relgrowth_compile.formatting import given
from relgrowth_compile.spec.diagnostics import printable
from relgrowth_compile.spec.paths import split_path
from relgrowth_compile.spec.plan import Plan
from relgrowth_compile.spec.yaml_tree import NULLS


def plan_yaml(comments: Iterable[str], data: Mapping[str, Any], width: int | None = None) -> str:
    """Write some or all of a plan's keys, under comments. With a `width`, each rationale is folded to it."""
    writer, stream = YAML(), io.StringIO()
    writer.indent(mapping=2, sequence=4, offset=2)
    writer.width = width or 4096
    lines = (line for comment in comments for line in textwrap.wrap(printable(comment), (width or 118) - 2))
    stream.write("".join(f"# {line}\n" for line in lines))
    styled = {key: _styled(data[key], 0) for key in data if data[key]}
    if width and "rationale" in styled:
        styled["rationale"] = {path: FoldedScalarString(text) for path, text in data["rationale"].items()}
    if styled:
        writer.dump(styled, stream)
    return stream.getvalue()


def _styled(value: Any, depth: int) -> Any:
    """Write whole numbers without a point, paragraphs as blocks, and a short inner mapping on one line."""
    if isinstance(value, dict):
        mapping = CommentedMap((key, _styled(item, depth + 1)) for key, item in value.items())
        flat = not any(isinstance(item, list) or "\n" in str(item) for item in value.values())
        if depth and flat and len(str(value)) < 110:
            mapping.fa.set_flow_style()
        return mapping
    if isinstance(value, list):
        return [_styled(item, depth + 1) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return LiteralScalarString(value) if isinstance(value, str) and "\n" in value else value


def inline_yaml(value: object) -> str:
    """Write a value on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{inline_yaml(key)}: {inline_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(inline_yaml, value))}]"
    if isinstance(value, float):
        return given(value).replace(",", "")
    plain = isinstance(value, str) and re.fullmatch(r"\w[\w ./&%-]*", value) and value not in NULLS
    return str(value) if plain else json.dumps(value, ensure_ascii=False)


def yaml_lines(plan: Plan, edits: Mapping[str, object]) -> Iterator[str]:
    """Write each value under its section. None removes a key, and a mapping under a new name adds a phase."""

    def line(key: str, value: object) -> str:
        deleted = value is None and not plan.source.bases  # Deleting a line would not remove a key that a base sets.
        return f"# delete {key}" if deleted else f"{key}: {inline_yaml(value)}"

    sections: dict[str, dict[str | None, list[str]]] = {}
    names = {phase.name for phase in plan.phases}
    for path, edit in edits.items():
        top, name, keys = split_path(path)
        pairs = edit.items() if not keys and isinstance(edit, dict) else [(keys[-1], edit)]
        sections.setdefault(top, {}).setdefault(name, []).extend(line(key, value) for key, value in pairs)
    for top, items in sections.items():
        yield f"{top}:"
        for name, lines in items.items():
            if name is not None:
                yield f"  - name: {inline_yaml(name)}{'  # new, after the last phase' * (name not in names)}"
            yield from (f"{'  ' if name is None else '    '}{each}" for each in lines)
