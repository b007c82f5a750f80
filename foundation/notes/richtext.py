"""The HTML that a note may hold."""

import html
import re

import nh3

_TAGS = {
    *("p", "div", "br", "b", "strong", "i", "em", "u", "s", "a", "code", "pre", "blockquote"),
    *("ul", "ol", "li", "h1", "h2", "h3", "h4", "table", "thead", "tbody", "tr", "th", "td"),
}
_DROPPED_TAGS = {"script", "style", "iframe", "object", "embed", "svg", "form"}
_KNOWN_TAG = re.compile(rf"</?({'|'.join(nh3.ALLOWED_TAGS | _DROPPED_TAGS)})[\s/>]", re.IGNORECASE)
# Only with its semicolon: HTML would also read the "&reg" of "?a=1&region=eu" as a character.
_ENTITY = re.compile(r"&#?\w+;")


def sanitize(text: str) -> str:
    """Keep formatting and links; drop scripts, styles and anything that loads by itself."""
    text = text.strip()
    if not _KNOWN_TAG.search(text):
        # Plain text, where "<sales@example.com>" is an address and a line break is meant.
        typed = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
        return "<br>".join(html.escape(typed, quote=False).splitlines())

    return nh3.clean(
        text, tags=_TAGS, attributes={"a": {"href"}}, url_schemes={"http", "https", "mailto"}
    )


def is_blank(sanitized: str) -> bool:
    return not html.unescape(nh3.clean(sanitized, tags=set())).strip()
