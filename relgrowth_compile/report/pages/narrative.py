"""An author's Markdown to HTML that holds only text: no markup of theirs, no pictures, and no script."""

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

_READER = MarkdownIt("commonmark", {"html": False}).enable("table")


def markdown(text: str) -> Markup:
    tokens = _READER.parse(text)
    above: list[int] = []
    for token in tokens:
        if token.type == "heading_open":
            depth = int(token.tag[1])
            above = [*(earlier for earlier in above if earlier < depth), depth]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(2 + len(above), 4)}"
        if token.attrs.pop("style", "") == "text-align:right":
            token.attrs["class"] = "n"
        for child in token.children or ():
            _disarm(child)
    return Markup(_READER.renderer.render(tokens, _READER.options, {}))


def _disarm(token: Token) -> None:
    """Put a picture's description in its place, and keep only links to the web or to mail."""
    if token.type == "image":
        token.type, token.tag, token.attrs, token.children = "text", "", {}, None
    if token.type == "link_open" and not str(token.attrs["href"]).lower().startswith(
        ("https://", "http://", "mailto:")
    ):
        token.attrs = {}
