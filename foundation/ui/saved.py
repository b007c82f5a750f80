"""A user's saved filters. They are bookmarks, so the audit trail leaves them out."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid
from foundation.records.validation import field_problems
from foundation.ui.models import SavedFilter

MAX_ON_A_LIST = 20


def filters_on(request: HttpRequest) -> QuerySet[SavedFilter]:
    return SavedFilter.objects.filter(**_place(request))


def save_filter(request: HttpRequest, name: str, query: str) -> None:
    """A name that is in use gets the new query."""
    name = " ".join(name.split())
    if not query:
        raise Conflict("no_filter", _("Search or filter the list first."))
    if problems := field_problems(SavedFilter(name=name, query=query, **_place(request))):
        raise Invalid(problems)
    if filters_on(request).exclude(name=name).count() >= MAX_ON_A_LIST:
        message = _("A list can have %d saved filters. Remove one first.") % MAX_ON_A_LIST
        raise Conflict("too_many_filters", message)

    SavedFilter.objects.update_or_create({"query": query}, name=name, **_place(request))


def forget_filter(request: HttpRequest, name: str) -> None:
    filters_on(request).filter(name=name).delete()


def _place(request: HttpRequest) -> dict[str, Any]:
    return {"user_id": request.user.pk, "path": request.path}
