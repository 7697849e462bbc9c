"""Changing YAML text to hold other data, and leaving every other character as it was.

ruamel.yaml's round trip is not used, because it indents, folds and spaces the whole file in its own way.
"""

import json
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from ruamel.yaml import events

from relgrowth_compile.spec.yaml_tree import NULLS, Node, events_of, normal_key, read_tree

_WIDTH = 120
_ROUNDS = 8
"""A change to an anchored value is undone at its aliases in the next round, and so on down a chain of anchors."""
_PLAIN = re.compile(r"[^\W_](?:(?!: |:$| #)[^\x00-\x1f\x7f-\x9f])*(?<! )")
_NOT_TEXT = re.compile(r"(?i:y|n|yes|no|on|off|true|false)|\d[\d_.,:eE+-]*|0[xo]\w+")
"""What another YAML reader, such as an editor's, would take for a flag, a number or a date."""
_PROPERTIES = re.compile(r"(?:[&!][^\s,\[\]{}]*\s*)*")
_COLON = re.compile(r"\s*:")
_COMMA = re.compile(r"^((?:\s|#.*\n)*),")
_DASH = re.compile(r"^ *-(?=\s)", re.MULTILINE)


class Text(str):
    """Words, even where they look like a number. As a key or an item's name, it takes the place of `was`."""

    was: str | None

    def __new__(cls, words: str, was: str | None = None) -> "Text":
        text = super().__new__(cls, words)
        text.was = was
        return text


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def patched(text: str, wanted: dict[str, Any], codec: str = "utf-8", *, rounds: int = _ROUNDS) -> str:
    """Return the text of a mapping, changed to hold `wanted`, whose scalars are text or None.

    Items of a list are known by their names. Lines that go are commented out if they have a comment. A character that
    `codec` lacks is escaped. Some rare forms of YAML defeat this, so read the result before relying on it.
    """
    if not text.endswith("\n"):
        return patched(text + "\n", wanted, codec, rounds=rounds).removesuffix("\n")
    root = read_tree(text, "").root
    assert root
    patcher = _Patcher(text, root, codec)
    result = patcher.spliced(0, len(text), patcher.value(root, wanted, None))
    if result == text or not rounds or not any(node.style == "*" for node in _nodes(root)):
        return result
    if lost := _lost_anchors(result):
        return patched(patcher.without_aliases(lost), wanted, codec, rounds=rounds - 1)
    return patched(result, _settled(wanted), codec, rounds=rounds - 1)


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for child in node.written if node.style != "*" else ():
        yield from _nodes(child)


def _lost_anchors(text: str) -> set[str]:
    """Return the anchors that are gone, or now stand below one of their aliases."""
    seen: set[str] = set()
    lost: set[str] = set()
    for event in events_of(text):
        if isinstance(event, events.AliasEvent):
            lost |= {event.anchor} - seen
        elif isinstance(event, events.NodeEvent):
            seen.add(event.anchor)
    return lost


def _settled(data: Any) -> Any:
    """Return data in which nothing is still to be renamed."""
    if isinstance(data, dict):
        return {_settled(key): _settled(value) for key, value in data.items()}
    return list(map(_settled, data)) if isinstance(data, list) else Text(data) if isinstance(data, Text) else data


def same(one: Any, other: Any) -> bool:
    """Compare data as the reader does, which folds the spelling of keys."""
    if isinstance(one, dict) and isinstance(other, dict):
        one, other = ({normal_key(key): value for key, value in each.items()} for each in (one, other))
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same, one, other))
    return bool(one.strip() == other.strip() if isinstance(one, str) and isinstance(other, str) else one == other)


def origins(old: Sequence[object], new: Sequence[object]) -> list[int | None]:
    """Find each new name among the old: by the name that it had, or else by its own if no other had that."""
    free = {name: index for index, name in enumerate(old)}
    renamed = [free.pop(name.was, None) if isinstance(name, Text) and name.was else None for name in new]
    return [free.pop(name, None) if index is None else index for name, index in zip(new, renamed, strict=True)]


def name_of(item: object) -> str | None:
    """Return the name of a list's item, as a plan reads it."""
    name = item.get("name") if isinstance(item, dict) else None
    return name if isinstance(name, Text) else " ".join(name.split()) if isinstance(name, str) else None


def _slots(count: int, found: Sequence[int | None]) -> list[list[int]]:
    """Deal the new entries out among the old ones' places. One that is added goes with the one before it."""
    slots: list[list[int]] = [[] for _ in range(count)]
    places = sorted(index for index in found if index is not None)
    place, rest = places[0] if places else count - 1, iter(places)
    for number, index in enumerate(found):
        place = place if index is None else next(rest)
        slots[place].append(number)
    return slots


class _Place(NamedTuple):
    """Where a value stands: after its key, if it has one, and in a block at some column or else in brackets."""

    key: Node | None
    column: int | None


@dataclass
class _Patcher:
    text: str
    root: Node
    codec: str

    def spliced(self, start: int, end: int, edits: Iterator[_Edit] | list[_Edit]) -> str:
        parts = []
        for edit in sorted(edits, key=lambda edit: edit[:2]):
            parts += [self.text[start : edit.start], edit.text]
            start = edit.end
        return "".join(parts) + self.text[start:end]

    def without_aliases(self, anchors: set[str]) -> str:
        aliases = (node for node in _nodes(self.root) if node.style == "*")
        lost = (node for node in aliases if self.text[node.start + 1 : node.end] in anchors)
        return self.spliced(0, len(self.text), [_Edit(n.start, n.end, self._inline(n.data())) for n in lost])

    def value(self, node: Node, wanted: Any, place: _Place | None) -> Iterator[_Edit]:
        if same(node.data(), wanted):
            return
        in_parts = node.style != "*" and node.written and wanted
        if in_parts and node.pairs is not None and isinstance(wanted, dict):
            yield from self._mapping(node, wanted)
        elif in_parts and node.items is not None and isinstance(wanted, list):
            yield from self._sequence(node, wanted)
        elif place:
            yield from self._replacement(node, wanted, place)

    def _mapping(self, node: Node, wanted: dict[str, Any]) -> Iterator[_Edit]:
        own = list(zip(node.written[::2], node.written[1::2], strict=True))
        names = [normal_key(key.text or "") for key, _ in own]
        merged = self._merged(own)
        # A merged key cannot be deleted, but null overrides it.
        wanted = wanted | dict.fromkeys(merged.keys() - set(map(normal_key, wanted)))
        keys = [key for key in wanted if key in names or key not in merged or not same(merged[key], wanted[key])]
        found = origins(names, [Text(normal_key(key), getattr(key, "was", None)) for key in keys])
        if "<<" in names:
            keys, found = ["<<", *keys], [names.index("<<"), *found]
        # Keys that stay keep their order. A new one follows the key that it follows in `wanted`, and is never first.
        slots: list[list[int]] = [[] for _ in own]
        place = min((index for index in found if index is not None), default=len(own) - 1)
        for number, index in enumerate(found):
            place = place if index is None else index
            slots[place].insert(len(slots[place]) if index is None else 0, number)
        column = None if node.style else self._column(own[0][0].start)
        spans = [(key.start, self._end(value, key)) for key, value in own]

        def entry(number: int, span: tuple[int, int] | None) -> str:
            name, index = keys[number], found[number]
            if index is None or span is None:
                if column is None:
                    return self._inline({name: wanted[name]})[1:-1]
                return "\n" * (node is self.root and self._spaced) + self._block({name: wanted[name]}, column)
            key, value = own[index]
            edits = [] if name == "<<" else list(self.value(value, wanted[name], _Place(key, column)))
            if normal_key(name) != names[index]:
                edits.append(_Edit(key.start, key.end, self._scalar(name, key.style, flow=column is None)))
            return self.spliced(*span, edits)

        yield from self._dealt(node, spans, slots, found, entry)

    def _merged(self, own: list[tuple[Node, Node]]) -> dict[str, Any]:
        bases = [base for key, value in own if key.text == "<<" for base in value.items or [value]]
        return {name: value for base in reversed(bases) for name, value in base.data().items()}

    def _sequence(self, node: Node, wanted: list[Any]) -> Iterator[_Edit]:
        items = node.written
        old, new = ([name_of(item) or number for number, item in enumerate(each)] for each in (node.data(), wanted))
        found, spans, after = origins(old, new), [], self._line_start(node.start)
        for item in items:
            dash = None if node.style else _DASH.search(self.text, after)
            spans.append((dash.end() - 1 if dash else item.start, after := self._end(item)))
        column = None if node.style else self._column(spans[0][0])

        def entry(number: int, span: tuple[int, int] | None) -> str:
            if (index := found[number]) is not None and span:
                return self.spliced(*span, self.value(items[index], wanted[number], _Place(None, column)))
            if column is None:
                return self._inline(wanted[number])
            model = items[next((index for index in reversed(found[:number]) if index is not None), 0)]
            if model.style == "{":
                return f"{' ' * column}- {self._inline(wanted[number])}\n"
            inner = self._column(model.written[0].start) if model.pairs and not model.style else None
            return self._item(wanted[number], column, inner)

        yield from self._dealt(node, spans, _slots(len(items), found), found, entry)

    def _dealt(
        self,
        node: Node,
        spans: list[tuple[int, int]],
        slots: list[list[int]],
        found: Sequence[int | None],
        entry: Callable[[int, tuple[int, int] | None], str],
    ) -> Iterator[_Edit]:
        """Put each slot's entries in place of the one that was there. What lies between entries stays."""
        if not node.style:
            spans = [self._lines(*span, with_heading=node.items is not None) for span in spans]
        gaps = ["", *(self.text[one[1] : other[0]] for one, other in pairwise(spans))]
        texts = [[entry(n, None if (i := found[n]) is None else spans[i]) for n in slot] for slot in slots]
        parts: list[str] = []
        for index, (gap, own) in enumerate(zip(gaps, texts, strict=True)):
            stays, follows = index in found, any(texts[:index])
            if node.style:
                between = next((each for each in reversed(gaps) if each and "#" not in each), ", ")
                lead = gap if own and follows else _COMMA.sub(r"\1", gap) * ("#" in gap)
                parts += [lead, between.join(own)]
            else:
                between = gaps[-1] * (node.items is not None and not gaps[-1].strip())
                left = "" if stays else self._left_of(*spans[index])
                parts += [gap * bool(own or left or gap.strip()) * bool(any(parts) or gap.strip()), left]
                parts.append(between.join(own))
        yield _Edit(spans[0][0], spans[-1][1], "".join(parts))

    def _left_of(self, start: int, end: int) -> str:
        """Return what stays of lines that are removed. If they have a comment, it would mislead without them."""
        indent, lines = self.text[self._line_start(start) : start], self.text[start:end].splitlines(True)
        if not self._has_comment(start, end):
            return "\n" * bool(indent)
        margin = min(len(line) - len(line.lstrip(" ")) for line in lines if line.strip())
        return "".join(
            f"{line[:margin]}# {line[margin:]}" if line.strip() and not line.lstrip().startswith("#") else line
            for line in lines
        )

    def _has_comment(self, start: int, end: int) -> bool:
        marks = [start + found.start() for found in re.finditer("#", self.text[start:end])]
        texts = [node for node in _nodes(self.root) if node.text and node.style != "*"]
        inside = [(self._line_end(n.start) if n.style in ("|", ">") else n.start, self._end(n)) for n in texts]
        return any(not any(first <= mark < last for first, last in inside) for mark in marks)

    def _replacement(self, node: Node, wanted: Any, place: _Place) -> Iterator[_Edit]:
        """Write a value anew, in the old one's style and before its comment."""
        end, column = self._end(node, place.key), place.column
        colon = _COLON.match(self.text, place.key.end) if place.key else None
        is_block = bool(node.written) and not node.style
        start, lead = node.start, ""
        if node.blank or is_block:
            start, lead = (colon.end(), " ") if colon else (end, ": ") if node.blank else (start, "")
        elif anchor := re.search(r"&\S+\s+", _match(_PROPERTIES, self.text, start)):
            lead = anchor[0]
        head, body = self._written(wanted, node.style, column)
        if column is None:
            yield _Edit(start, end, lead + head)
            return
        below = ""
        if is_block and colon:
            below = self._left_of(self._line_end(start), self._line_end(end))
            comment = re.sub(r"^ *[&!]\S*", "", self.text[start : self._line_end(start)])
        elif node.style in ("|", ">"):
            comment = re.sub(r"^[^|>]*\S+", "", self.text[start : self._line_end(start)])
        else:
            comment = self.text[end : self._line_end(end)]
        written = (lead + head).rstrip()
        if aligned := re.match(r" {3,}(?=#)", comment) if "\n" not in self.text[start:end] else None:
            comment = " " * max(1, aligned.end() + end - start - len(written)) + comment.lstrip(" ")
        yield _Edit(start, self._line_end(end), written + comment + body + below)

    def _written(self, value: Any, style: str, column: int | None) -> tuple[str, str]:
        """Return what follows a key on its line, and the lines beneath it."""
        if column is None:
            return self._scalar(value, style, flow=True) if isinstance(value, str) else self._inline(value), ""
        inner = column + self._step
        if isinstance(value, list) and value:
            return "", "".join(self._item(item, inner) for item in value)
        if isinstance(value, dict) and value:
            short = column and not any(isinstance(each, dict | list | Text) for each in value.values())
            return (self._inline(value), "") if short else ("", self._block(value, inner))
        if not isinstance(value, str):
            return self._inline(value), ""
        lines = value.strip().split("\n")
        if (len(lines) > 1 or style in ("|", ">")) and self._is_printable("".join(lines)) and lines[0]:
            folded = style == ">" and value.strip() == " ".join(value.split())
            if folded:
                lines = textwrap.wrap(value.strip(), _WIDTH - inner, break_long_words=False, break_on_hyphens=False)
            return ">-" if folded else "|", "".join(f"{' ' * inner * bool(line)}{line}\n" for line in lines)
        return self._scalar(value, style, flow=False), ""

    def _block(self, mapping: dict[str, Any], column: int) -> str:
        written = ((self._scalar(key, "", flow=False), *self._written(mapping[key], "", column)) for key in mapping)
        return "".join(f"{' ' * column}{key}:{' ' * bool(head)}{head}\n{body}" for key, head, body in written)

    def _item(self, item: Any, column: int, inner: int | None = None) -> str:
        inner = inner or column + 2
        lines = self._block(item, inner) if item and isinstance(item, dict) else f"{' ' * inner}{self._inline(item)}\n"
        return f"{' ' * column}-{lines[column + 1 :]}"

    def _inline(self, value: Any) -> str:
        if isinstance(value, dict):
            pairs = (f"{self._scalar(Text(key), '', flow=True)}: {self._inline(value[key])}" for key in value)
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list):
            return f"[{', '.join(map(self._inline, value))}]"
        return "null" if value is None else self._scalar(value, "", flow=True)

    def _scalar(self, text: str, style: str, *, flow: bool) -> str:
        """Write text on one line, in the quotes that it had, or else in none if it then reads the same."""
        if self._is_json:
            plain = re.fullmatch(r"true|false|(0|[1-9]\d*)(\.\d+)?", text)
        else:
            plain = _PLAIN.fullmatch(text) if not (flow and re.search(r"[\[\]{}?]|,(?!\d{3})|[^\d],", text)) else None
        misread = text in NULLS or (isinstance(text, Text) and (_NOT_TEXT.fullmatch(text) or (flow and "," in text)))
        # The reader straightens curly quotes that could enclose a value in brackets.
        curly = "“”„‘" * flow
        safe = self._is_printable(text) and not set(curly) & set(text)
        if safe and style == "'":
            return "'" + text.replace("'", "''") + "'"
        if safe and plain and not misread and style != '"':
            return text
        quoted = json.dumps(text, ensure_ascii=False)
        return "".join(char if self._is_printable(char) and char not in curly else _escape(char) for char in quoted)

    def _is_printable(self, text: str) -> bool:
        with suppress(UnicodeError):
            text.encode(self.codec)
            return text.isprintable()
        return False

    @cached_property
    def _is_json(self) -> bool:
        return self.root.style == "{" and self.root.written[0].style == '"'

    @cached_property
    def _step(self) -> int:
        """The file's own indent."""
        nested = (node for node in self.root.written if node.pairs and not node.style)
        return next((self._column(node.written[0].start) - self._column(self.root.start) for node in nested), 2)

    @cached_property
    def _spaced(self) -> bool:
        """Whether most sections have a blank line before them."""
        keys = self.root.written[2::2]
        return 2 * sum(self.text[: key.start].rstrip(" ").endswith("\n\n") for key in keys) >= len(keys)

    def _end(self, node: Node, key: Node | None = None) -> int:
        """Return the offset after a value's last character."""
        if node.blank and node.style != "*" and key:
            return key.end + len(_match(_COLON, self.text, key.end))
        if node.written and not node.style:
            return self._end(node.written[-1], node.written[-2] if node.pairs is not None else None)
        return node.start + len(self.text[node.start : node.end].rstrip())

    def _lines(self, start: int, end: int, *, with_heading: bool) -> tuple[int, int]:
        """Widen an entry to whole lines, with the comments indented beneath it, and an item's just above it."""
        column, first = self._column(start), self._line_start(start)
        end = self._line_end(end)
        end += len(_match(re.compile(rf"(?: {{{column + 1},}}#.*\n)*"), self.text, end))
        if self.text[first:start].strip():
            return start, end
        heading = re.compile(rf" {{0,{column}}}#")
        while with_heading and first and heading.match(self.text, above := self._line_start(first - 1)):
            first = above
        return first, end

    def _line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1

    def _line_end(self, offset: int) -> int:
        return self.text.index("\n", offset) + 1

    def _column(self, offset: int) -> int:
        return offset - self._line_start(offset)


def _match(pattern: re.Pattern[str], text: str, offset: int) -> str:
    return found[0] if (found := pattern.match(text, offset)) else ""


def _escape(char: str) -> str:
    return f"\\u{ord(char):04x}" if ord(char) <= 0xFFFF else f"\\U{ord(char):08x}"
