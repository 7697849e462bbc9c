"""Undo what word processors and editors do to YAML's punctuation. Columns stay where they were."""

import re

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
