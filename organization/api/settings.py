"""Companies, cost centers, tax codes and exchange rates."""

from typing import Any

import django_filters
from django.db.models import QuerySet

from foundation.api.filters import AnyCaseFilter, CodedFilters, RecordFilters
from foundation.api.parties import ADDRESS_FIELDS, PARTY_FIELDS, PartyRecordSerializer
from foundation.api.records import EditViewSet, RecordViewSet
from foundation.api.serializers import CODED_FIELDS, RECORD_FIELDS, Many, Serializer
from foundation.api.views import ApiViewSet
from foundation.errors import Invalid, Problem
from foundation.parties.tolerances import TOLERANCE_FIELDS
from organization import queries
from organization.access import Actor
from organization.models import (
    Company,
    CompanyAddress,
    CostCenter,
    ExchangeRate,
    TaxCode,
    TaxComponent,
)
from organization.roles import Permission
from organization.services import accounting
from organization.services.companies import save_company


class SettingsViewSet(ApiViewSet):
    read_permission = Permission.VIEW_SETTINGS
    write_permission = Permission.CHANGE_SETTINGS


class CompanyAddressSerializer(Serializer):
    class Meta:
        model = CompanyAddress
        fields = (*ADDRESS_FIELDS, "is_bill_to", "is_ship_to")


class CompanySerializer(PartyRecordSerializer):
    addresses = Many(CompanyAddressSerializer, help_text="If given, it replaces them all.")

    class Meta:
        model = Company
        fields = (
            *PARTY_FIELDS,
            *("currency", "timezone", "order_prefix", "terms_and_conditions"),
            *("auto_order", "allow_self_approval", "require_cost_center", "require_description"),
            *("require_payment_terms", "require_delivery_date", "custom_form"),
            "reminder_days",
            *TOLERANCE_FIELDS,
        )


class CompanyViewSet(SettingsViewSet, EditViewSet):
    """The legal entities that order, each with its own currency, numbers and rules."""

    model = Company
    serializer_class = CompanySerializer
    filterset_class = CodedFilters
    save_service = save_company

    def visible(self) -> QuerySet[Company]:
        companies = queries.companies_visible_to(self.actor)
        return companies.select_related("custom_form").prefetch_related("addresses")


class CostCenterSerializer(Serializer):
    class Meta:
        model = CostCenter
        fields = CODED_FIELDS


class CostCenterViewSet(SettingsViewSet, RecordViewSet):
    """What orders and parts of their lines are charged to."""

    model = CostCenter
    serializer_class = CostCenterSerializer
    filterset_class = CodedFilters
    save_service = accounting.save_cost_center
    delete_service = accounting.delete_cost_center

    def visible(self) -> QuerySet[CostCenter]:
        return queries.cost_centers_visible_to(self.actor)


class TaxComponentSerializer(Serializer):
    class Meta:
        model = TaxComponent
        fields = ("name", "rate")


class TaxCodeSerializer(Serializer):
    components = Many(
        TaxComponentSerializer,
        limit=accounting.MAX_COMPONENTS,
        required=True,
        help_text="Rates are in percent. If given, it replaces them all.",
    )

    class Meta:
        model = TaxCode
        fields = (*CODED_FIELDS, "category", "components")


class TaxCodeViewSet(SettingsViewSet, RecordViewSet):
    """A change of rate reprices drafts in the background. Issued orders keep their rates."""

    model = TaxCode
    serializer_class = TaxCodeSerializer
    filterset_class = CodedFilters
    save_service = accounting.save_tax_code
    delete_service = accounting.delete_tax_code

    def visible(self) -> QuerySet[TaxCode]:
        return queries.tax_codes_visible_to(self.actor)


class ExchangeRateSerializer(Serializer):
    class Meta:
        model = ExchangeRate
        fields = (*RECORD_FIELDS, "currency", "base_currency", "rate", "valid_from")


class ExchangeRateFilters(RecordFilters):
    currency = AnyCaseFilter()
    base_currency = AnyCaseFilter()
    valid_from = django_filters.DateFilter()


class ExchangeRateViewSet(SettingsViewSet, RecordViewSet):
    """An order uses the latest rate that is valid on its date."""

    model = ExchangeRate
    serializer_class = ExchangeRateSerializer
    filterset_class = ExchangeRateFilters
    save_service = accounting.save_exchange_rate
    delete_service = accounting.delete_exchange_rate

    def visible(self) -> QuerySet[ExchangeRate]:
        return queries.exchange_rates_visible_to(self.actor)


def assign_company(
    record: Any, values: dict[str, Any], problems: list[Problem], actor: Actor
) -> None:
    """Take `company` out of the values. A new record without one gets the actor's only company."""
    company = values.pop("company", "")
    if record._state.adding or company not in ("", record.company.code):
        try:
            record.company = queries.choose_company(actor, company)
        except Invalid as refusal:
            problems += refusal.problems
