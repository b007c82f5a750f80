"""Django takes any of Python's codecs for a charset, even hex, and fails before any middleware."""

import codecs
from collections.abc import Callable, Iterable
from typing import Any

from django.utils.http import parse_header_parameters
from django.utils.translation import gettext as _

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def reads_text(charset: str) -> bool:
    try:
        b"\xff".decode(charset, "replace")
    except (LookupError, ValueError):
        return False
    return True


def refusing_false_charsets(application: Application) -> Application:
    def checked(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if _is_readable(environ.get("CONTENT_TYPE", "")):
            return application(environ, start_response)

        start_response("400 Bad Request", [("Content-Type", "text/plain; charset=utf-8")])
        return [_("The Content-Type names a charset that is none. Give UTF-8.").encode()]

    return checked


def _is_readable(content_type: str) -> bool:
    try:
        charset = parse_header_parameters(content_type)[1].get("charset", "utf-8")
        codecs.lookup(charset)
    except LookupError:
        # Django ignores a charset that it does not know, unless a parameter is written in it.
        return "*=" not in content_type
    except ValueError:
        return False
    return reads_text(charset)
