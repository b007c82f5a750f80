"""`prefetch_related_objects` for the rows that point at some records, as a prepared query."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import ForeignKey, Model, QuerySet

from foundation.sql.prepared import prepared


def prefetch(owners: Sequence[Model], name: str) -> None:
    """After this, `getattr(owner, name).all()` takes no query. The owners are of one model."""
    if not owners:
        return

    link = getattr(type(owners[0]), name).field
    owned = defaultdict(list)
    for row in _pointing_at([owner.pk for owner in owners], link=link):
        owned[getattr(row, link.attname)].append(row)

    for owner in owners:
        rows = getattr(owner, name).all()
        rows._result_cache, rows._prefetch_done = owned[owner.pk], True
        vars(owner).setdefault("_prefetched_objects_cache", {})[name] = rows


@prepared
def _pointing_at(owner_ids: Any, *, link: "ForeignKey[Any, Any]") -> QuerySet[Any]:
    return link.model._default_manager.filter(**{f"{link.name}__in": owner_ids})
