"""Who decides for whom, and when."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from approvals.forms import DelegationForm
from foundation.ui.editing import edit_page, posted
from foundation.ui.submissions import posted_version, submit_once
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.models import Delegation
from procurement.queries.delegations import delegations_visible_to, may_change, unexpired
from procurement.services.delegations import delete_delegation, save_delegation


def delegation_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request, Permission.DELEGATE)

    def save(delegation: Delegation) -> str:
        save_delegation(delegation, actor=actor)
        return reverse("approvals:delegations")

    rows = [
        (each, may_change(each, actor))
        for each in unexpired(delegations_visible_to(actor))
        if each.ends_on >= each.company.today()
    ]
    form = DelegationForm(posted(request), actor)
    return edit_page(request, "approvals/delegations.html", form, save, rows=rows)


@require_POST
def delegation_end(request: HttpRequest, pk: UUID) -> HttpResponse:
    def act() -> str:
        delete_delegation(pk, actor=actor_of(request), version=posted_version(request))
        return reverse("approvals:delegations")

    return submit_once(request, act, _("The delegation has ended."))
