"""What a request says outside its body: its headers, its query and the ids in its path."""

import re
from urllib.parse import parse_qs, unquote
from uuid import UUID

from django.http import HttpRequest
from django.urls import resolve
from django.utils.translation import gettext as _

from foundation.errors import Invalid, Problem
from foundation.records.references import printable
from foundation.records.validation import is_storable

_HEADERS = {
    "Authorization": "HTTP_AUTHORIZATION",
    "Content-Type": "CONTENT_TYPE",
    "If-Match": "HTTP_IF_MATCH",
}
_PLAIN_HEADER = re.compile(r"[\t -~]*")
_NO_FIGURE = re.compile(
    r"[+-]?(nan|inf|infinity|[0-9.]+e[+-]?[0-9]{3,}|[0-9]{5,}-[0-9]{2}-[0-9]{2}(T.*)?)", re.I
)


def check_envelope(request: HttpRequest) -> None:
    if problems := _header_problems(request) or _query_problems(request):
        raise Invalid(problems)


def path_problems(request: HttpRequest) -> list[Problem]:
    """For a path with no route: its ids that could be no value at all.

    Any other word may be a misspelled route, and is not found.
    """
    parts = request.path_info.split("/")
    # Django leaves bytes that are no UTF-8 percent-encoded.
    stand_ins = {
        index: UUID(int=index)
        for index, part in enumerate(parts)
        if not is_storable(unquote(part, errors="surrogateescape")) or _NO_FIGURE.fullmatch(part)
    }
    mended = "/".join(str(stand_ins.get(index, part)) for index, part in enumerate(parts))
    return [
        Problem(("id" if name == "pk" else name,), "invalid", _("Give a UUID."))
        for name, value in resolve(mended).kwargs.items()
        if value in stand_ins.values()
    ]


def _header_problems(request: HttpRequest) -> list[Problem]:
    problems = [
        Problem((name,), "bad_character", _("Use only printable ASCII in this header."))
        for name, key in _HEADERS.items()
        if not _PLAIN_HEADER.fullmatch(request.META.get(key, ""))
    ]
    tags = request.META.get("HTTP_IF_MATCH", "").split(",")
    if any(_NO_FIGURE.fullmatch(tag.strip(' "')) for tag in tags):
        problems.append(Problem(("If-Match",), "invalid", _("Give the ETag that you read.")))
    if request.encoding and not _reads_text(request.encoding):
        problems.append(Problem(("Content-Type",), "invalid", _("Give UTF-8 as the charset.")))
    return problems


def _reads_text(charset: str) -> bool:
    """Django takes any of Python's codecs for a charset, even hex."""
    try:
        b"\xff".decode(charset, "replace")
    except (LookupError, UnicodeError):
        return False
    return True


def _query_problems(request: HttpRequest) -> list[Problem]:
    """As it was sent, since Django replaces a broken character, and as its charset reads it."""
    sent = request.META.get("QUERY_STRING", "")
    if not sent:
        return []

    query = sent.encode("latin-1", "replace").decode(errors="surrogateescape")
    as_sent = parse_qs(query, errors="surrogateescape")

    message = _("This text has a broken character. Encode it as UTF-8.")
    return [
        Problem((printable(name[:100]),), "bad_character", message)
        for name, values in [*as_sent.items(), *request.GET.lists()]
        # A NUL survives decoding, so the parameter's reader names it, with all else that is wrong.
        if not is_storable("".join(values).replace("\0", ""))
    ]
