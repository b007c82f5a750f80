from typing import Any

from django.contrib import admin
from django.http import FileResponse, Http404, HttpRequest
from django.urls import path
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import AddressRows, CodedAdmin
from foundation.admin.forms import ParsingForm, Submission
from foundation.parties.tolerances import TOLERANCE_FIELDS
from organization.admin.accounting import SettingsAdmin
from organization.forms.companies import (
    LetterheadFields,
    NumberingFields,
    save_logo,
    save_numbering,
)
from organization.models import Company, CompanyAddress
from organization.queries import companies_visible_to
from organization.services.companies import save_company


class CompanyForm(LetterheadFields, NumberingFields, ParsingForm):
    pass


class CompanyAddresses(AddressRows):
    model = CompanyAddress
    fields = (*AddressRows.fields, ("is_bill_to", "is_ship_to"))


@admin.register(Company)
class CompanyAdmin(SettingsAdmin, CodedAdmin):
    visible_to = companies_visible_to

    list_display = ("code", "name", "country", "currency", "timezone", "is_active")
    form = CompanyForm
    # The form has a field of this name, which is not the model's.
    exclude = ("logo",)
    readonly_fields = ("current_logo",)
    inlines = (CompanyAddresses,)
    fieldsets = (
        (None, {"fields": ("code", "name", "legal_name", "currency", "timezone", "is_active")}),
        (_("Identity"), {"fields": ("country", "tax_id", "other_tax_ids", "peppol_id")}),
        (_("Letterhead"), {"fields": ("email", "phone", "current_logo", "logo", "remove_logo")}),
        (_("Orders"), {"fields": ("order_prefix", "next_number", "terms_and_conditions")}),
        (
            _("Rules"),
            {
                "fields": (
                    *("auto_order", "allow_self_approval", "require_cost_center"),
                    *("require_description", "require_payment_terms", "require_delivery_date"),
                    "custom_form",
                    "reminder_days",
                )
            },
        ),
        (
            _("Tolerances"),
            {
                "fields": TOLERANCE_FIELDS,
                "description": _(
                    "Left empty, only rounding passes. With both a % and an amount, both apply."
                ),
            },
        ),
    )

    def has_add_permission(self, request: HttpRequest) -> bool:
        return super().has_add_permission(request) and self.actor(request).company_ids is None

    def save(self, posted: Submission) -> Company:
        addresses: Any = posted.related().get("addresses")
        company = save_company(posted.record(), actor=posted.actor, addresses=addresses)

        save_numbering(posted.form, company, posted.actor)
        if posted.is_parsed:
            save_logo(posted.form, company, posted.actor)
        return company

    @admin.display(description=_("logo"))
    def current_logo(self, company: Company) -> str:
        if not company.logo:
            return gettext("None")
        return format_html(
            '<img class="logo" src="{}" alt="{}">', self.url("logo", company.pk), company.name
        )

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.logo_view)
        logo = path("<str:object_id>/logo/", view, name="organization_company_logo")
        return [logo, *super().get_urls()]

    def logo_view(self, request: HttpRequest, object_id: str) -> FileResponse:
        company = self.find(request, object_id)
        if not company.logo:
            raise Http404
        return FileResponse(company.logo.open(), content_type="image/png")
