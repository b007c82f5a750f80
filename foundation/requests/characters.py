"""Refusing a request whose text no database could hold.

Django passes a NUL on, and quietly replaces bytes that are not UTF-8, such as a lone surrogate.
"""

import re
from typing import Self
from urllib.parse import unquote_to_bytes

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from foundation.characters import is_storable
from foundation.errors import Problem, Refusal
from foundation.records.references import printable

_NOT_PLAIN = re.compile(rb"[\x80-\xff]|%[89A-Fa-f]")
# Django leaves escaped whatever it cannot decode in a path.
_BAD_IN_PATH = re.compile(r"\x00|%ED%[AB][0-9A-F]%[89AB][0-9A-F]")


class BadCharacter(Refusal):
    def __init__(self, place: str, field: str | None = None) -> None:
        message = _("%s has a NUL or a broken character. Remove it, and send the text as UTF-8.")
        problems = [Problem((field,), "bad_character", message % place)] if field else []
        super().__init__("bad_character", message % place, problems)

    @classmethod
    def in_field(cls, name: str) -> Self:
        name = printable(name[:60])
        return cls(_("The field “%s”") % name, name)


def check_address(request: HttpRequest) -> None:
    if _BAD_IN_PATH.search(request.path):
        raise BadCharacter(_("The address"))
    if query := request.META.get("QUERY_STRING"):
        _check_encoded(query.encode("latin-1", "replace"))
        _check_decoded(request.GET)


def check_form(request: HttpRequest) -> None:
    """The bytes of a multipart form are checked as they are read, in `uploads.py`."""
    if request.method != "POST":
        return

    if request.content_type == "application/x-www-form-urlencoded":
        _check_encoded(request.body)
    _check_decoded(request.POST)


def is_text(raw: bytes) -> bool:
    return is_storable(raw.decode(errors="surrogateescape"))


def _check_encoded(raw: bytes) -> None:
    if _NOT_PLAIN.search(raw) and not is_text(unquote_to_bytes(raw)):
        pairs = (unquote_to_bytes(each[0]) for each in re.finditer(rb"[^&]+", raw))
        bad = next(pair for pair in pairs if not is_text(pair))
        raise BadCharacter.in_field(bad.partition(b"=")[0].decode(errors="replace"))


def _check_decoded(fields: QueryDict) -> None:
    for name, values in fields.lists():
        if not all(map(is_storable, (name, *values))):
            raise BadCharacter.in_field(name)
