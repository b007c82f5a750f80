"""`prefetch_related_objects`, as prepared queries."""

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


def attach(records: Sequence[Model], name: str, *columns: str) -> None:
    """Give each record the one that its foreign key names, with only these columns read.

    PostgreSQL takes longer to plan a list's joins than it takes to answer a query for each.
    """
    if not records:
        return

    link = getattr(type(records[0]), name).field
    keys = [getattr(record, link.attname) for record in records]
    found = _with_keys(set(keys) - {None}, model=link.related_model, columns=columns)
    by_key = {each.pk: each for each in found}
    for record, key in zip(records, keys, strict=True):
        link.set_cached_value(record, by_key.get(key))


@prepared
def _with_keys(keys: Any, *, model: type[Model], columns: tuple[str, ...]) -> QuerySet[Any]:
    return model._default_manager.filter(pk__in=keys).only(*columns).order_by()


@prepared
def _pointing_at(owner_ids: Any, *, link: "ForeignKey[Any, Any]") -> QuerySet[Any]:
    return link.model._default_manager.filter(**{f"{link.name}__in": owner_ids})
