"""Reading a request's body: JSON with exact numbers, within limits."""

import json
from array import array
from collections.abc import Callable, Iterator
from decimal import Decimal, InvalidOperation
from functools import partial
from itertools import accumulate, islice
from typing import IO, Any, NoReturn

from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework.parsers import BaseParser

from foundation.errors import FieldPath, Problem, Refusal
from foundation.records.references import printable

MEGABYTE = 1024 * 1024
MAX_JSON_BYTES = 10 * MEGABYTE
MAX_DEPTH = 32

_MAX_DISCARDED_MEGABYTES = 100
_MAX_NAMED_NUMBERS = 200
_NO_NUMBER = object()
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_BRACKETS_AS_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


class TooLarge(Refusal):
    status = 413

    def __init__(self, limit: int) -> None:
        message = _("The request is over %d MB. Send it in smaller parts.")
        super().__init__("request_too_large", message % (limit // MEGABYTE))


class LengthRequired(Refusal):
    status = 411

    def __init__(self) -> None:
        message = _("Send the body with a Content-Length header, not in chunks.")
        super().__init__("length_required", message)


class ExactJSONParser(BaseParser):
    """In place of DRF's parser, which reads 0.1 as a float."""

    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        return parse_json(stream.read(MAX_JSON_BYTES + 1))


def check_length(request: HttpRequest, limit: int = MAX_JSON_BYTES) -> None:
    """Refuse a body by its headers alone, and keep none of it."""
    length = str(request.META.get("CONTENT_LENGTH") or "")
    if not length and "HTTP_TRANSFER_ENCODING" in request.META:
        # Django would take such a body to be empty.
        raise LengthRequired
    if length.isdecimal() and Decimal(length) > limit:
        _discard_body(request)
        raise TooLarge(limit)


def parse_json(raw: bytes) -> Any:
    """Whole numbers come out as int and all others as Decimal, never as float."""
    if len(raw) > MAX_JSON_BYTES:
        raise TooLarge(MAX_JSON_BYTES)
    if _is_too_deep(raw):
        message = _("The JSON is nested more than %d deep. Flatten it.")
        raise Refusal("json_too_deep", message % MAX_DEPTH)

    try:
        return _loads(raw.decode("utf-8-sig"))
    except UnicodeDecodeError:
        message = _("The body is not UTF-8. Encode it as UTF-8.")
    except json.JSONDecodeError as error:
        place = {"cause": error.msg, "line": error.lineno, "column": error.colno}
        message = _("The body is not JSON (line %(line)d, column %(column)d): %(cause)s.") % place
    raise Refusal("malformed_json", message)


def _discard_body(request: HttpRequest) -> None:
    """A client that is cut off while still sending sees a broken pipe in place of the refusal."""
    for _megabyte in range(_MAX_DISCARDED_MEGABYTES):
        if not request.read(MEGABYTE):
            return


def _loads(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=_no_constant)
    except json.JSONDecodeError:
        raise
    except (ValueError, InvalidOperation):
        # Only a body that is refused anyway pays for finding the places.
        marked = json.loads(
            text,
            parse_int=partial(_marked, int),
            parse_float=partial(_marked, Decimal),
            parse_constant=partial(_marked, _no_constant),
        )

    advice = _("Give a finite number, as a plain decimal.")
    places = islice(_marks_in(marked, ()), _MAX_NAMED_NUMBERS)
    message = _("The JSON has NaN, Infinity or a number with too many digits.")
    raise Refusal("malformed_json", message, [Problem(path, "invalid", advice) for path in places])


def _no_constant(name: str) -> NoReturn:
    raise ValueError(name)


def _marked(read: Callable[[str], object], text: str) -> object:
    try:
        read(text)
    except (ValueError, InvalidOperation):
        return _NO_NUMBER
    return None


def _marks_in(value: Any, path: FieldPath) -> Iterator[FieldPath]:
    if value is _NO_NUMBER:
        yield tuple(printable(part[:100]) if isinstance(part, str) else part for part in path)
    elif isinstance(value, dict | list):
        for name, part in value.items() if isinstance(value, dict) else enumerate(value):
            if part:
                yield from _marks_in(part, (*path, name))


def _is_too_deep(raw: bytes) -> bool:
    """Counts brackets outside strings, with no loop in Python and nothing built from the JSON."""
    unescaped = raw.replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = unescaped.translate(_BRACKETS_AS_STEPS, _NOT_STRUCTURE).replace(b'""', b"")
    steps = array("b", b"".join(structure.split(b'"')[::2]))
    return any(map(MAX_DEPTH.__lt__, accumulate(steps)))
