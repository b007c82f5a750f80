from typing import Any

from django import forms
from django.contrib import admin
from django.http import FileResponse, Http404, HttpRequest
from django.urls import path
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import AddressRows, CodedAdmin
from foundation.admin.forms import ParsingForm, Submission
from foundation.errors import Invalid
from foundation.files.images import printable_png
from foundation.parties.tolerances import TOLERANCE_FIELDS
from organization.admin.accounting import SettingsAdmin
from organization.models import Company, CompanyAddress
from organization.models.companies import timezone_names
from organization.queries import companies_visible_to, next_in_sequence
from organization.services.companies import save_company, set_logo
from organization.services.numbers import set_next_number

ORDERS = "order"


class CompanyForm(ParsingForm):
    timezone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(name, name) for name in timezone_names()],
        initial="UTC",
    )
    logo = forms.FileField(
        label=_("New logo"), required=False, help_text=_("PNG, JPEG, WebP or GIF.")
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    next_number = forms.IntegerField(
        label=_("Next order number"),
        help_text=_("Without the prefix. Numbers that are taken are skipped."),
        # Orders move the sequence while the form is open, which must not count as an edit.
        show_hidden_initial=True,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["next_number"] = next_in_sequence(self.instance, ORDERS)

    def clean_logo(self) -> Any:
        """Read here as well, so that a bad image is named along with the other problems."""
        if upload := self.cleaned_data["logo"]:
            try:
                printable_png(upload, field="logo")
            except Invalid as refusal:
                raise forms.ValidationError(refusal.problems[0].message) from None
            upload.seek(0)
        return upload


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
        actor, values = posted.actor, posted.form.cleaned_data
        addresses: Any = posted.related().get("addresses")
        company = save_company(posted.record(), actor=actor, addresses=addresses)

        if "next_number" in values and "next_number" in posted.form.changed_data:
            set_next_number(company.pk, ORDERS, actor=actor, number=values["next_number"])

        # Last, and never for a refused form: a rollback would not take the file back.
        if posted.is_parsed and (values["logo"] or (values["remove_logo"] and company.logo)):
            set_logo(company.pk, actor=actor, image=values["logo"])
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
