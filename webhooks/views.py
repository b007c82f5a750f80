from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from foundation.records.queries import find
from foundation.ui.editing import delete_page, edit_page, posted
from foundation.ui.forms import RecordForm
from foundation.ui.lists import PAGE_SIZE
from foundation.ui.submissions import submit_once
from foundation.ui.timeline import events_of
from organization.queries import companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from webhooks import services
from webhooks.catalog import EVENT_TYPES
from webhooks.models import Endpoint
from webhooks.queries import endpoints_visible_to, messages_of

_VERBS = {
    "secret_replaced": _("replaced the secret"),
    "pinged": _("sent a test"),
    "replayed": _("replayed a message"),
}


class EndpointForm(RecordForm[Endpoint]):
    events = forms.MultipleChoiceField(
        label=_("Events"),
        choices=[(name, name) for name in EVENT_TYPES],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none chosen, it gets them all."),
    )

    class Meta(RecordForm.Meta):
        model = Endpoint
        fields = ["company", "name", "url", "events", "is_active"]


def endpoint_list(request: HttpRequest) -> HttpResponse:
    endpoints = endpoints_visible_to(actor_of(request, Permission.MANAGE_WEBHOOKS))
    return render(request, "webhooks/list.html", {"endpoints": endpoints})


@never_cache
def endpoint_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    endpoint = find(endpoints_visible_to(actor_of(request, Permission.MANAGE_WEBHOOKS)), pk)
    context = {
        "endpoint": endpoint,
        "page": Paginator(messages_of(endpoint), PAGE_SIZE).get_page(request.GET.get("page")),
        "events": events_of(endpoint, _VERBS),
    }
    return render(request, "webhooks/detail.html", context)


def endpoint_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.MANAGE_WEBHOOKS)
    companies = companies_of(actor)
    endpoint = find(endpoints_visible_to(actor), pk) if pk else Endpoint()

    form = EndpointForm(posted(request), instance=endpoint)
    company: Any = form.fields["company"]
    company.queryset, company.empty_label, company.disabled = companies, None, bool(pk)

    def save(endpoint: Endpoint) -> str:
        return services.save_endpoint(endpoint, actor=actor).get_absolute_url()

    return edit_page(request, "webhooks/form.html", form, save)


def endpoint_delete(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.MANAGE_WEBHOOKS)
    endpoint = find(endpoints_visible_to(actor), pk)
    delete = partial(services.delete_endpoint, pk, actor=actor)
    back, then = endpoint.get_absolute_url(), reverse("webhooks:list")
    return delete_page(request, endpoint, delete, back=back, then=then)


@require_POST
def endpoint_action(
    request: HttpRequest, pk: UUID, service: Callable[..., Endpoint], done: str, **ids: UUID
) -> HttpResponse:
    def act() -> str:
        return service(pk, actor=actor_of(request), **ids).get_absolute_url()

    return submit_once(request, act, str(done))
