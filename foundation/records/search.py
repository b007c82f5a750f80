"""Searching by typed words."""

from collections.abc import Callable

from django.db.models import Q

MAX_WORDS = 8


def matching(text: str, *fields: str, also: Callable[[str], Q] | None = None) -> Q:
    """Every word of `text` is somewhere in `fields`, or meets the condition that `also` makes."""
    condition = Q()
    for word in words_in(text):
        condition &= containing(word, *fields) | (also(word) if also else Q())
    return condition


def words_in(text: str) -> list[str]:
    printable = "".join(char if char.isprintable() else " " for char in text[:200])
    return printable.split()[:MAX_WORDS]


def containing(word: str, *fields: str) -> Q:
    # SQLite's LIKE ignores case in ASCII only, so try other scripts in their usual spellings.
    spellings = {word} if word.isascii() else {word, word.lower(), word.upper(), word.capitalize()}
    lookups = [(f"{field}__icontains", spelling) for field in fields for spelling in spellings]
    return Q(*lookups, _connector=Q.OR)
