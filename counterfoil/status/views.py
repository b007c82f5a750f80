from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from counterfoil.status.queries import current_status, require_operator
from foundation.ui.submissions import submit_once
from organization.views.session import actor_of


@never_cache
def status_page(request: HttpRequest) -> HttpResponse:
    context = {"status": current_status(actor_of(request)), "uses_redis": bool(settings.REDIS_URL)}
    return render(request, "status/page.html", context)


@require_POST
def status_action(
    request: HttpRequest, service: Callable[..., object], done: str, **ids: Any
) -> HttpResponse:
    actor = actor_of(request)
    require_operator(actor)

    def act() -> str:
        service(**ids, actor=actor)
        return reverse("status:page")

    return submit_once(request, act, str(done))
