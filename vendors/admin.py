from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import AddressRows, CodedAdmin, EditableRows
from foundation.admin.reading import ReadOnlyAdmin
from foundation.parties.models import PAYMENT_FIELDS
from foundation.parties.tolerances import TOLERANCE_FIELDS
from organization.roles import Permission
from vendors.models import BankAccount, Contact, Vendor, VendorAddress
from vendors.queries import bank_accounts_visible_to, vendors_visible_to
from vendors.services import delete_vendor, save_vendor
from vendors.twins import twins_with_reasons


class VendorAddresses(AddressRows):
    model = VendorAddress


class Contacts(EditableRows):
    model = Contact
    fields = ("name", "role", "email", "phone")


@admin.register(Vendor)
class VendorAdmin(CodedAdmin):
    view_permission = Permission.VIEW_VENDORS
    change_permission = Permission.CHANGE_VENDORS
    visible_to = vendors_visible_to
    save_service = save_vendor
    delete_service = delete_vendor

    list_display = ("code", "name", "email", "country", "currency", "is_active")
    search_fields = ("code", "name", "legal_name", "tax_id", "email")
    inlines = (VendorAddresses, Contacts)
    fieldsets = (
        (None, {"fields": ("code", "name", "legal_name", "email", "phone", "is_active")}),
        (
            _("Orders"),
            {"fields": ("order_emails", "cc_emails", "attach_ubl", "account_number", "currency")},
        ),
        (_("Identity"), {"fields": ("country", "tax_id", "other_tax_ids", "peppol_id")}),
        (_("Tax and payment"), {"fields": ("tax_code", "tax_rounding", *PAYMENT_FIELDS)}),
        (
            _("Tolerances"),
            {"fields": TOLERANCE_FIELDS, "description": _("Left empty, the company's apply.")},
        ),
    )

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and obj.merged_into_id)

    def after_saving(self, request: HttpRequest, form: Any, redirect: HttpResponse) -> HttpResponse:
        for twin in twins_with_reasons(form.instance)[:3]:
            message = _("%(vendor)s has %(reason)s. If they are one business, merge them.")
            words = {"vendor": twin.vendor.with_code, "reason": twin.reason}
            messages.warning(request, message % words)
        for remark in form.instance.terms_remarks:
            messages.warning(request, remark)
        return redirect


@admin.register(BankAccount)
class BankAccountAdmin(ReadOnlyAdmin):
    """Accounts are proposed and confirmed on the vendor's own page."""

    view_permission = Permission.VIEW_BANK_ACCOUNTS
    visible_to = bank_accounts_visible_to

    list_display = ("number", "bank_code", "vendor", "state", "proposed_by", "confirmed_by")
    list_filter = ("state",)
    search_fields = ("number", "holder", "vendor__code", "vendor__name")
    ordering = ("-created_at",)
    fields = (*list_display, "confirmed_at", "holder", "country", "replaces")

    def get_view_on_site_url(self, obj: BankAccount | None = None) -> str | None:
        return obj.vendor.get_absolute_url() if obj else None
