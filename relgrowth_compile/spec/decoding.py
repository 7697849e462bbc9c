"""Bytes to text, for every file that people save."""

import codecs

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


def decode(content: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or cp1252, with plain newlines and plain spaces."""
    text = _decoded(content)
    if text is None or "\x00" in text:
        raise file_error(name, "encoding", "this is not a text file in a known encoding", "save it as UTF-8 text")
    for line_break in _BREAKS:
        text = text.replace(line_break, "\n")
    for char, plain in _INVISIBLE.items():
        text = text.replace(char, plain)
    return text.rstrip("\x1a")


def _decoded(content: bytes) -> str | None:
    for encoding in _candidates(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _candidates(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")
