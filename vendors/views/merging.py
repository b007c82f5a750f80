"""Choosing the vendor to merge into, seeing what that would do, and doing it."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Stale
from foundation.records.queries import find
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import posted_version, submit_once
from organization.roles import Permission
from organization.views.session import actor_of
from vendors.forms import MergeForm
from vendors.merging import Merge
from vendors.queries import vendors_visible_to
from vendors.services import require_unmerged
from vendors.services.merging import effects_of, merge_vendor, require_possible


def vendor_merge(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.CHANGE_VENDORS)
    vendor = find(vendors_visible_to(actor), pk)
    is_posted = request.method == "POST"
    if not is_posted:
        require_unmerged(vendor)

    form = MergeForm(request.POST if is_posted else request.GET or None)
    context: dict[str, Any] = {"vendor": vendor, "form": form}

    def act() -> str:
        merge_vendor(pk, into=kept.pk, actor=actor, version=posted_version(request))
        return kept.get_absolute_url()

    if form.is_valid():
        kept = form.cleaned_data["into"]
        try:
            if is_posted:
                return submit_once(request, act, _("The vendors are merged."))

            merge = Merge(vendor, kept, actor)
            require_possible(merge)
            context.update(kept=kept, effects=list(effects_of(merge)))
        except (Invalid, Conflict, Stale) as refusal:
            show_refusal(form, refusal)
    return render(request, "vendors/merge.html", context, status=400 if is_posted else 200)
