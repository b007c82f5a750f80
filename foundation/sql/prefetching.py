"""`prefetch_related_objects`, as prepared queries. Like it, they keep what is already loaded."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import ForeignKey, Model, Prefetch, QuerySet, prefetch_related_objects

from foundation.sql.prepared import prepared
from foundation.sql.ways import is_quick

_PREFETCHED = "_prefetched_objects_cache"


def prefetch(owners: Sequence[Model], name: str) -> None:
    """After this, `getattr(owner, name).all()` takes no query. The owners are of one model."""
    if not owners:
        return

    relation: Any = getattr(type(owners[0]), name, None)
    if not (is_quick() and hasattr(relation, "rel") and _is_simple(relation.field)):
        prefetch_related_objects(owners, name)
        return

    link = relation.field
    waiting = [each for each in owners if name not in vars(each).get(_PREFETCHED, ())]
    owned = defaultdict(list)
    for row in _pointing_at([owner.pk for owner in waiting], link=link):
        owned[getattr(row, link.attname)].append(row)

    for owner in waiting:
        rows = getattr(owner, name).all()
        rows._result_cache, rows._prefetch_done = owned[_key(link, owner.pk)][:], True
        vars(owner).setdefault(_PREFETCHED, {})[name] = rows
        for row in rows:
            link.set_cached_value(row, owner)


def attach(records: Sequence[Model], name: str, *columns: str) -> None:
    """Give each record the one that its foreign key names, with only these columns read.

    PostgreSQL takes longer to plan a list's joins than it takes to answer a query for each.
    """
    if not records:
        return

    link: Any = records[0]._meta.get_field(name)
    if not (is_quick() and _is_simple(link)):
        related = link.related_model._base_manager.only(*columns)
        prefetch_related_objects(records, Prefetch(name, related))
        return

    waiting = [record for record in records if not link.is_cached(record)]
    keys = [getattr(record, link.attname) for record in waiting]
    found = _with_keys(set(keys) - {None}, model=link.related_model, columns=columns)
    by_key = {each.pk: each for each in found}
    for record, key in zip(waiting, keys, strict=True):
        link.set_cached_value(record, by_key.get(_key(link, key)))


def _is_simple(link: Any) -> bool:
    return type(link) is ForeignKey and link.target_field.primary_key


def _key(link: Any, key: Any) -> Any:
    """An instance that was given its key as text keeps it so."""
    return link.target_field.to_python(key)


@prepared
def _with_keys(keys: Any, *, model: type[Model], columns: tuple[str, ...]) -> QuerySet[Any]:
    return model._base_manager.filter(pk__in=keys).only(*columns).order_by()


@prepared
def _pointing_at(owner_ids: Any, *, link: "ForeignKey[Any, Any]") -> QuerySet[Any]:
    return link.model._default_manager.filter(**{f"{link.name}__in": owner_ids})
