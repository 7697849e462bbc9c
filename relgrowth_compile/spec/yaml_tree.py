"""YAML text to plain data whose every scalar is still text, with positions.

Scalars stay text so that the field, not YAML, decides what `1.10`, `010` or `no` means.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from relgrowth_compile.spec import limits
from relgrowth_compile.spec.diagnostics import Diagnostic, InputError, Location, quoted
from relgrowth_compile.spec.source import Source, Span

_BLOCK_OPENER = re.compile(r"(?::|^\s*-)\s+[|>][-+\d]{0,2}\s*(?:#.*)?$")
_BULLET = re.compile(r"^(\s*)[–—•](?=\s)")
_ENDS = r"(?=\s*(?:$|[,}\]]|:(?:\s|$)|\s#))"
_QUOTES = (
    (re.compile(rf'[“„]([^"\\“”„]*)[”“]{_ENDS}'), r'"\1"'),
    (re.compile(rf"‘([^'‘]*?)’{_ENDS}"), r"'\1'"),
)
_VALUE_START = re.compile(r"\s*(?:-\s+)*(?:[\w.][^:“‘\"']*:\s+)?")
_INDENT = re.compile(r"^[ \t]*(?:-[ \t]+)?", re.MULTILINE)


def straighten(text: str) -> str:
    """Turn curly quotes around a value, and dashes before a list item, into YAML's own. Prose is left alone."""
    if text.isascii():
        return text
    lines, block_indent = text.split("\n"), None
    for index, line in enumerate(lines):
        indent = len(line) - len(line.lstrip())
        if block_indent is not None and (indent > block_indent or not line.strip()):
            continue
        block_indent = len(line) - len(line.lstrip(" \t-")) if _BLOCK_OPENER.search(line) else None
        lines[index] = _straight_line(_BULLET.sub(r"\1-", line))
    return "\n".join(lines)


def _straight_line(line: str) -> str:
    match = _VALUE_START.match(line)
    start = match.end() if match else 0
    value = line[start:]
    if len(value) > 5000:
        return line
    for pattern, plain in _QUOTES:
        if value.startswith(("{", "[")):
            value = re.sub(rf"(?:(?<=[:,] )|(?<=[{{\[,])){pattern.pattern}", plain, value)
        elif (found := pattern.match(value)) and not value[found.end() :].lstrip().startswith(","):
            rest = value[found.end() :]
            value = found.expand(plain) + (_straight_line("k" + rest)[1:] if rest.startswith(":") else rest)
    return line[:start] + value


def tab_readings(text: str) -> list[str]:
    """Return the text as it would look at each usual tab width."""
    if "\t" not in text:
        return [text]
    return list(dict.fromkeys(_without_tabs(text, width) for width in (2, 4, 8)))


def _without_tabs(text: str, width: int) -> str:
    return _INDENT.sub(lambda match: match[0].expandtabs(width), text).replace("\t", " ")


NULLS = ("", "~", "null", "Null", "NULL")
_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq", "timestamp")}
_CUT_BY_COMMENT = re.compile(r" +#[A-Za-z-]{0,4}\d")
_SYNTAX_MEND = (
    "check the indentation and brackets here and on the line above; "
    "put quotes around text that holds ': ' or starts with a symbol"
)


@dataclass
class Node:
    """A value as it is written."""

    span: Span
    text: str | None = None
    items: list["Node"] | None = None
    pairs: dict[str, tuple["Node", "Node"]] | None = None
    """By normal key, with those that `<<` merges."""
    written: list["Node"] = field(default_factory=list)
    """A collection's own items, or its own keys and values in turn."""
    start: int = 0
    end: int = 0
    """Offsets in the text. They include an anchor, and a block's end lies beyond its last value."""
    style: str = ""
    """The mark that it opens with: a quote, `|`, `>`, a bracket, or the `*` of an alias."""
    plain: bool = False
    blank: bool = False
    size: int = 1
    depth: int = 0

    def data(self) -> Any:
        if self.pairs is not None:
            return {name: value.data() for name, (_, value) in self.pairs.items()}
        return self.text if self.items is None else [item.data() for item in self.items]


@dataclass
class Tree:
    """A parsed file, and the errors that did not stop the parse."""

    data: Any
    source: Source
    errors: list[Diagnostic]
    blanks: set[Location]
    """The keys with nothing after the colon, not even `null`."""
    root: Node | None = None
    """None where the data is not that of one file."""


def read_tree(text: str, name: str) -> Tree:
    """Parse YAML or JSON. Tabs are accepted where every tab width that parses gives the same data."""
    trees, failures = [], []
    for reading in tab_readings(straighten(text)):
        try:
            trees.append(_Builder(Source(name, reading.split("\n"))).build(reading))
        except InputError as error:
            if error.diagnostics[0].code != "syntax":
                raise
            failures.append(error)
    if not trees:
        raise failures[0]
    if any(_shape(tree.data) != _shape(trees[0].data) for tree in trees[1:]):
        line = text.count("\n", 0, text.index("\t")) + 1
        message = "tabs and spaces are mixed, so the nesting depends on the width of a tab"
        source = trees[0].source
        raise InputError([source.diagnostic(Span(line, 1, 1), "error", "tabs", message, "indent with spaces only")])
    return trees[0]


def _shape(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _shape(value) for key, value in data.items()}
    return [_shape(item) for item in data] if isinstance(data, list) else data is None


def normal_key(key: str) -> str:
    """Fold letter case, spaces and hyphens in a key, but not in a name between brackets."""
    head, bracket, rest = key.strip().partition("[")
    name, close, tail = rest.rpartition("]")
    head, tail = (re.sub(r"[ -]+", "_", part.lower()) for part in (head, tail))
    return head + bracket + name + close + tail


@dataclass
class _Builder:
    source: Source
    errors: list[Diagnostic] = field(default_factory=list)
    anchors: dict[str, Node] = field(default_factory=dict)
    blanks: set[Location] = field(default_factory=set)
    count: int = 0
    stream: Iterator[Any] = field(default_factory=lambda: iter(()))

    def build(self, text: str) -> Tree:
        self.stream = events_of(text)
        try:
            roots = [self._node(next(self.stream), 0) for event in self.stream if _opens_document(event)]
        except MarkedYAMLError as error:
            mark = error.problem_mark or error.context_mark
            if error.context_mark and ("simple key" in str(error.context) or mark.index >= len(text.rstrip())):
                mark = error.context_mark
            message = f"this is not valid YAML: {error.problem or error.context}"
            raise self._stop(Span(mark.line + 1, mark.column + 1, 1), "syntax", message, _SYNTAX_MEND) from error
        except (YAMLError, ValueError, OverflowError, AssertionError) as error:
            before = text[: getattr(error, "position", 0)]
            span = Span(before.count("\n") + 1, len(before) - before.rfind("\n"), 1)
            message = "the file holds a control character, escape or directive that YAML does not allow"
            raise self._stop(span, "syntax", message, "delete it") from error
        roots = [root for root in roots if root.text is not None or root.items or root.pairs]
        if len(roots) > 1:
            raise self._stop(roots[1].span, "documents", "a second YAML document starts here", "keep one plan a file")
        root = roots[0] if roots else None
        return Tree(root and self._data(root, ()), self.source, self.errors, self.blanks, root)

    def _node(self, event: Any, depth: int) -> Node:
        start, end = event.start_mark, event.end_mark
        width = end.column - start.column if end.line == start.line else 200
        span = Span(start.line + 1, start.column + 1, max(width, 1))
        before = self.count
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"no finished anchor is named {quoted(event.anchor)}"
                raise self._stop(span, "alias", message, "define the anchor above, or put quotes around the text")
            node = self.anchors[event.anchor]
            self._spend(node.size, depth + node.depth, span)
            return replace(node, start=start.index, end=end.index, style="*")
        self._spend(1, depth, span)
        if event.tag is not None and str(event.tag) not in _TAGS:
            message = f"YAML tags such as {quoted(event.tag)} are not read"
            self._note(span, "tag", message, "remove the tag, or put quotes around text that starts with '!'")
        if isinstance(event, events.ScalarEvent):
            plain = not event.style
            node = Node(span, None if plain and event.value in NULLS else event.value, plain=plain)
            node.blank, node.style = plain and not event.value, event.style or ""
        elif isinstance(event, events.SequenceStartEvent):
            items, end = self._children(depth)
            node = Node(span, items=items, written=items, style="[" * bool(event.flow_style))
        else:
            children, end = self._children(depth)
            children = _rejoined(children) if event.flow_style else children
            node = Node(span, pairs=self._pairs(children), written=children, style="{" * bool(event.flow_style))
        node.depth = (not isinstance(event, events.ScalarEvent)) + max((each.depth for each in node.written), default=0)
        node.start, node.end, node.size = start.index, end.index, self.count - before
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def _children(self, depth: int) -> tuple[list[Node], Any]:
        """Return the rest of a collection, and the mark at its end."""
        children = []
        while not isinstance(event := next(self.stream), events.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        return children, event.end_mark

    def _pairs(self, children: list[Node]) -> dict[str, tuple[Node, Node]]:
        own: dict[str, tuple[Node, Node]] = {}
        merged: dict[str, tuple[Node, Node]] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if key.text is None:
                self._note(key.span, "key", "a key must be plain text", "write `key: value`")
            elif key.text == "<<":
                for base in value.items or [value]:
                    if base.pairs is None:
                        self._note(key.span, "merge", "only keys and values can be merged", "write `<<: *anchor`")
                    merged = (base.pairs or {}) | merged
            elif (name := normal_key(key.text)) in own:
                message = f"{quoted(name)} is already given on line {own[name][0].span.line}"
                self._note(key.span, "duplicate-key", message, "delete one, or start a new list item with '- '")
            else:
                own[name] = (key, value)
                self._check_cut_text(value)
        return merged | own

    def _check_cut_text(self, node: Node) -> None:
        if not (node.plain and node.text) or node.text[0].isdigit():
            return
        rest = self.source.lines[node.span.line - 1][node.span.column - 1 + node.span.width :]
        if _CUT_BY_COMMENT.match(rest):
            message = f"'#' starts a comment, so this would be read as {quoted(node.text)}"
            mend = f'write "{node.text}{rest.rstrip()}" in quotes, or put a space after the # of a comment'
            self._note(node.span, "cut-by-comment", message, mend)

    def _data(self, node: Node, at: Location) -> Any:
        if node.items is not None:
            for index, item in enumerate(node.items):
                first_key = next(iter(item.pairs.values()))[0] if item.pairs else item
                self.source.keys[(*at, index)] = first_key.span if first_key.span >= item.span else item.span
            return [self._data(item, (*at, index)) for index, item in enumerate(node.items)]
        if node.pairs is not None:
            self.source.keys.update({(*at, name): key.span for name, (key, _) in node.pairs.items()})
            return {name: self._data(value, (*at, name)) for name, (_, value) in node.pairs.items()}
        if node.text is not None:
            self.source.values[at] = node.span
        elif node.blank:
            self.blanks.add(at)
        return node.text

    def _spend(self, size: int, depth: int, span: Span) -> None:
        self.count += size
        if self.count > limits.VALUES:
            message = f"the plan holds more than {limits.VALUES:,} keys and values, with its aliases expanded"
            raise self._stop(span, "limit", message, "check that this is a plan, or split it")
        if depth > limits.NESTING:
            raise self._stop(span, "limit", f"values are nested over {limits.NESTING} deep", "check the brackets")

    def _note(self, span: Span, code: str, message: str, mend: str) -> None:
        self.errors.append(self.source.diagnostic(span, "error", code, message, mend))

    def _stop(self, span: Span, code: str, message: str, mend: str) -> InputError:
        return InputError([self.source.diagnostic(span, "error", code, message, mend)])


def events_of(text: str) -> Iterator[Any]:
    """Parse only as far as is asked. A text that was read to its end lately, such as a shared base, is replayed."""
    if kept := _kept_events(text):
        yield from kept
        return
    seen = []
    for event in YAML(typ="safe", pure=True).parse(text):
        seen.append(event)
        yield event
    kept[:] = seen


@lru_cache(maxsize=32)
def _kept_events(text: str) -> list[Any]:
    return []


def _opens_document(event: Any) -> bool:
    return isinstance(event, events.DocumentStartEvent)


def _rejoined(children: list[Node]) -> list[Node]:
    """Put `{length: 2,400}` back together: YAML reads it as a length of 2 and an empty key named 400."""
    joined: list[Node] = []
    for key, value in zip(children[::2], children[1::2], strict=True):
        last = joined[-1] if joined else key
        touches = last.span.line == key.span.line and last.span.column + last.span.width + 1 == key.span.column
        text = f"{last.text},{key.text}"
        if touches and last.plain and key.plain and value.text is None and re.search(r"\d,\d[^,]*$", text):
            joined[-1] = Node(last.span._replace(width=len(text)), text, start=last.start, end=key.end, plain=True)
        else:
            joined += [key, value]
    return joined
