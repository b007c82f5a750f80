"""What a type-ahead's address answers."""

from collections.abc import Callable
from typing import TypeVar

from django.db.models import Case, QuerySet, When
from django.http import JsonResponse

from foundation.records.models import CodedRecord
from foundation.records.references import printable

C = TypeVar("C", bound=CodedRecord)

MAX_SUGGESTIONS = 12


def suggestions(found: QuerySet[C], text: str, detail: Callable[[C], str]) -> JsonResponse:
    """Active records only; an exact code first, then names that begin with the text."""
    text = printable(text).strip()
    rank = Case(When(code__iexact=text, then=0), When(name__istartswith=text, then=1), default=2)
    best = found.filter(is_active=True).order_by(rank, "name")[:MAX_SUGGESTIONS]
    results = [{"value": each.code, "label": each.name, "detail": detail(each)} for each in best]
    return JsonResponse({"results": results})
