"""Knowing rows that were imported before, in whatever form the file was saved."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any
from uuid import UUID

from foundation.records.plain import plain
from imports.models import Fingerprint


def digest_of(rows: Iterable[Mapping[str, Any]]) -> str:
    digest = hashlib.sha256()
    for values in rows:
        digest.update(json.dumps(plain(dict(values)), sort_keys=True).encode())
    return digest.hexdigest()


def digests_by_record(record_ids: Iterable[UUID]) -> dict[UUID, str]:
    found = Fingerprint.objects.filter(record_id__in=list(record_ids))
    return dict(found.values_list("record_id", "digest"))
