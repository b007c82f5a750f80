"""A record's version as `ETag`, and `If-Match` as the version that the caller saw."""

import re

from django.http import HttpRequest

from foundation.records.models import Record

# Proxies that compress an answer mark its tag as weak.
_TAG = re.compile(r'(?:W/)?"?([0-9]{1,10})"?')
_NO_SUCH_VERSION = 0


def etag(record: Record) -> str:
    return f'"{record.version}"'


def expected_version(request: HttpRequest) -> int | None:
    header = request.META.get("HTTP_IF_MATCH", "*").strip()
    if header == "*":
        return None

    # Versions only rise, so of several that the caller saw only the highest can be current.
    tags = (_TAG.fullmatch(tag.strip()) for tag in header.split(","))
    return max((int(tag[1]) for tag in tags if tag), default=_NO_SUCH_VERSION)
