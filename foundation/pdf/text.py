"""People's text, made ready for typesetting."""

import re
import unicodedata
from dataclasses import fields, is_dataclass

_LINE_BREAK = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
# Controls have no glyph, and a direction override could make "12" read as "21".
_UNPRINTED = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\ufeff]")
_VARIATION_SELECTOR = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


def printable(text: str) -> str:
    text = _UNPRINTED.sub("", _LINE_BREAK.sub("\n", text)).replace("\t", " ")
    return unicodedata.normalize("NFC", text).strip()


def drawn_characters(text: str) -> list[str]:
    """The characters that need a glyph, each once, in the order that they appear."""
    return [
        character
        for character in dict.fromkeys(printable(text))
        if unicodedata.category(character) not in ("Cc", "Cf", "Zs")
        and not _VARIATION_SELECTOR.match(character)
    ]


def as_data(value: object) -> object:
    """Dataclasses and sequences as JSON's types, with all of their text printable."""
    if isinstance(value, str):
        return printable(value)
    if is_dataclass(value):
        return {field.name: as_data(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list | tuple):
        return [as_data(each) for each in value]
    return value


def text_in(value: object) -> str:
    """All the text in nested dataclasses and sequences."""
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, list | tuple):
        return "\n".join(map(text_in, value))
    return value if isinstance(value, str) else ""
