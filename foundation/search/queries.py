from typing import Any, TypeVar

from django.db import connection
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce

from foundation.records.search import containing, words_in
from foundation.search.models import SearchText

M = TypeVar("M", bound=Model)

# Up to this many are named by their ids, which tells the database exactly how few they are.
FEW = 500
_TRIGRAM = 3


def searched(documents: QuerySet[M], texts: type[SearchText], text: str) -> QuerySet[M]:
    """Those that have every word of `text` in their own text or their vendor's name or code."""
    by_vendor = {word.casefold(): _of_vendors_named(texts, word) for word in words_in(text)}
    if not by_vendor:
        return documents

    rows: Any = texts._default_manager.all()
    if connection.vendor == "sqlite" and _has_trigram_table(texts):
        # SQLite cannot tell a rare word, which the index finds, from one that is soon come upon.
        found = rows.filter(*(_indexed(texts, word) | named for word, named in by_vendor.items()))
        if len(ids := found.values_list("document", flat=True)[: FEW + 1]) <= FEW:
            return documents.filter(pk__in=list(ids))

    found = rows.filter(*(Q(text__contains=word) | named for word, named in by_vendor.items()))
    return documents.filter(Exists(found.filter(document=OuterRef("pk"))))


def _of_vendors_named(texts: Any, word: str) -> Q:
    vendors = texts._meta.get_field("vendor").related_model.objects.order_by()
    found = vendors.filter(containing(word, "name", "code"))
    named = found.values_list(Coalesce("merged_into", "pk"), flat=True)
    ids = list(named[: FEW + 1])
    return Q(vendor__in=ids if len(ids) <= FEW else named)


def _has_trigram_table(texts: type[SearchText]) -> bool:
    return f"{texts._meta.db_table}_trigrams" in connection.introspection.table_names()


def _indexed(texts: type[SearchText], word: str) -> Q:
    if len(word) < _TRIGRAM:
        return Q(text__contains=word)

    phrase = '"{}"'.format(word.replace('"', '""'))
    return Q(pk__in=RawSQL(f"SELECT rowid FROM {texts._meta.db_table}_trigrams(%s)", [phrase]))
