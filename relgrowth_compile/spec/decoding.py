"""Bytes to text, for every file that people save; and a changed text back to the bytes of its file."""

import codecs
import re
from collections import Counter
from difflib import SequenceMatcher

from relgrowth_compile.spec.diagnostics import file_error

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = {"\u00a0": " ", "\u2007": " ", "\u2009": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\u00ad": ""}
_BREAKS = ("\r\n", "\r", "\x85", "\u2028", "\u2029")
_UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
# Nearly any bytes decode as cp1252. No Western text has these: a long run of accents, or a sign inside a word.
_NOT_WESTERN = re.compile(r"[¡-ÿ]{4}|ƒ.ƒ|[A-Za-z][¹³¥£¿ŠŽŸ][a-z]")
_MEND = "save it as UTF-8 text (in Excel, as CSV UTF-8)"


def decode(content: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or cp1252, with plain newlines and plain spaces, or raise InputError."""
    encoding = _wide_or_marked(content)
    try:
        text = plain_text(content.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding or _UTF8_SEQUENCE.search(content):
            own = encoding or "utf-8"
            line = plain_text(error.object[: error.start].decode(own, "replace")).count("\n") + 1
            message = f"the file is {own.removesuffix('-sig').upper()}, but this line has bytes that are not"
            raise file_error(name, "encoding", message, f"retype its special characters, and {_MEND}", line) from error
        text = _western(content, name)
    if "\x00" in text:
        raise file_error(name, "encoding", "this is not a text file", _MEND)
    return text


def skim(content: bytes) -> str:
    """Decode well enough to look for a key, even in a file that `decode` refuses."""
    try:
        return plain_text(content.decode(_wide_or_marked(content) or "utf-8"))
    except UnicodeDecodeError:
        return plain_text(content.decode(_wide_or_marked(content) or "cp1252", "replace"))


def codec_of(content: bytes) -> str:
    """Name the codec that gives a file's every character, with any byte-order mark as the first."""
    if wide := _wide_or_marked(content):
        ends = "-be" if content.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)) else "-le"
        return {"utf-8-sig": "utf-8", "utf-16": wide + ends, "utf-32": wide + ends}.get(wide, wide)
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def recoded(content: bytes, before: list[str], after: list[str]) -> bytes:
    """Return a file whose lines were read as `before`, with them changed to `after`.

    A line that stays has its own bytes. Any other takes the file's encoding, its usual line end, and its own spelling
    of an indent or a comment, which may have tabs or special spaces.
    """
    codec = codec_of(content)
    text = content.decode(codec)
    mark, last = "\ufeff" * text.startswith("\ufeff"), text[len(text.rstrip("\x1a")) :]
    parts = re.split(f"({'|'.join(_BREAKS)}|\n)", text.removeprefix(mark).removesuffix(last))
    usual = Counter(parts[1::2] or "\n").most_common(1)[0][0]
    own, ends = parts[::2], [*parts[1::2], usual]
    whole = dict(zip(before, own, strict=True))
    pieces = [pair for line in whole for pair in zip(_pieces(line)[::2], _pieces(whole[line])[::2], strict=True)]
    spelled = {read: written for read, written in reversed(pieces) if read}

    def spell(line: str) -> str:
        indent, body, comment = _pieces(line)
        return whole.get(line, spelled.get(indent, indent) + body + spelled.get(comment, comment))

    lines = [(spell(line), usual) for line in after]
    for old, new, size in SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks():
        lines[new : new + size] = zip(own[old : old + size], ends[old : old + size], strict=True)
    return (mark + "".join(line + end for line, end in lines[:-1]) + lines[-1][0] + last).encode(codec)


def _pieces(line: str) -> tuple[str, str, str]:
    """Split a line into its indent, its body, and any comment with the one space before it."""
    body = line.lstrip()
    end = found.start() if (found := re.search(r"\s#", body)) else len(body)
    return line[: len(line) - len(body)], body[:end], body[end:]


def _western(content: bytes, name: str) -> str:
    text = plain_text(content.decode("cp1252", "replace"))
    found = _NOT_WESTERN.search(text) or re.search("\ufffd", text)
    if found and "\x00" not in text:
        message = "this line is in an encoding other than UTF-8, UTF-16 or Windows-1252"
        raise file_error(name, "encoding", message, _MEND, text.count("\n", 0, found.start()) + 1)
    return text


def plain_text(text: str) -> str:
    for line_break in _BREAKS:
        text = text.replace(line_break, "\n")
    for char, plain in _INVISIBLE.items():
        text = text.replace(char, plain)
    return text.rstrip("\x1a")


def _wide_or_marked(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or that the zero bytes of UTF-16 do."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
