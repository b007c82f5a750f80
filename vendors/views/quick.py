"""A new vendor in a dialog, for a buyer who is in the middle of an order."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid
from foundation.ui.doubts import ask_first
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import submit_once
from organization.roles import Permission
from organization.views.session import actor_of
from vendors.forms import QuickVendorForm
from vendors.imports.directory import Directory
from vendors.services import save_vendor
from vendors.twins import vendor_doubts


def quick_vendor(request: HttpRequest) -> HttpResponse:
    """Answers the dialog's form, or leads to the type-ahead's entry for the new vendor."""
    actor = actor_of(request, Permission.CHANGE_VENDORS)
    form = QuickVendorForm(posted(request), initial={"name": request.GET.get("name", "")})

    def act() -> str:
        vendor, directory = form.instance, Directory()
        if directory.with_name(vendor.name):
            message = _("There is a vendor of this name already. Choose it, or restore it.")
            raise Invalid.field("name", "duplicate", message)

        ask_first(form, vendor_doubts(vendor))
        vendor.code = directory.free_code(vendor.name)
        save_vendor(vendor, actor=actor)
        return f"{reverse('vendors:suggest')}?{urlencode({'q': vendor.code})}"

    if form.is_valid():
        try:
            return submit_once(request, act)
        except (Invalid, Conflict) as refusal:
            show_refusal(form, refusal)
    return render(
        request, "vendors/quick.html", {"form": form}, status=400 if form.is_bound else 200
    )
