"""REST routes for vendors and their bank accounts."""

from contextlib import suppress
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from foundation.api.actions import CommentSerializer, ReasonSerializer, action_route
from foundation.api.fields import Id, Reference, Text
from foundation.api.filters import AnyCaseFilter, CodedFilters, RecordFilters, SearchFilter
from foundation.api.parties import ADDRESS_FIELDS, PARTY_FIELDS, PartyRecordSerializer
from foundation.api.records import ReadViewSet, RecordViewSet
from foundation.api.serializers import RECORD_FIELDS, Many, Serializer
from foundation.api.timeline import HistoryRoutes
from foundation.errors import Invalid, Problem
from foundation.parties.models import PAYMENT_FIELDS
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.records.queries import CodeIndex, find
from foundation.records.references import refer
from organization.access import Actor
from organization.roles import Permission
from vendors.filters import VendorCodeFilter
from vendors.models import AccountState, BankAccount, Contact, Vendor, VendorAddress
from vendors.queries import (
    bank_accounts_visible_to,
    search_vendors,
    vendor_with_code,
    vendors_visible_to,
)
from vendors.services import delete_vendor, save_vendor
from vendors.services.banking import confirm_bank_account, propose_bank_account, retire_bank_account
from vendors.services.merging import merge_vendor


class VendorAddressSerializer(Serializer):
    class Meta:
        model = VendorAddress
        fields = ADDRESS_FIELDS


class ContactSerializer(Serializer):
    class Meta:
        model = Contact
        fields = ("name", "role", "email", "phone")


class VendorSerializer(PartyRecordSerializer):
    addresses = Many(
        VendorAddressSerializer, help_text="Orders use the first. If given, it replaces them all."
    )
    contacts = Many(ContactSerializer, help_text="If given, it replaces them all.")
    terms_remarks = Many(
        Text(), read_only=True, help_text="Such as words that were not understood."
    )

    class Meta:
        model = Vendor
        fields = (
            *PARTY_FIELDS,
            *("contacts", "order_emails", "cc_emails", "attach_ubl", "account_number"),
            *("currency", "tax_code", "tax_rounding", *PAYMENT_FIELDS),
            *(*TOLERANCE_FIELDS, "terms_remarks", "merged_into"),
        )


class MergeSerializer(Serializer):
    into = Text(required=True, help_text="The code or the id of the vendor to keep.")


def _merge(vendor_id: UUID, *, actor: Actor, version: int | None, into: str = "") -> Vendor:
    vendors = vendors_visible_to(actor)
    find(vendors, vendor_id)

    kept = vendor_with_code(into)
    with suppress(ValueError):
        kept = kept or vendors.filter(pk=UUID(into)).first()
    if kept is None:
        raise Invalid.field("into", "unknown", _("Give the code or the id of a vendor."))
    return merge_vendor(vendor_id, into=kept.pk, actor=actor, version=version)


class VendorFilters(CodedFilters):
    code = VendorCodeFilter("pk")
    search = SearchFilter(search_vendors)
    tax_id = AnyCaseFilter()
    country = AnyCaseFilter()
    currency = AnyCaseFilter()


class VendorViewSet(RecordViewSet):
    """Suppliers, shared by all companies. To archive one, set `is_active` to false."""

    model = Vendor
    serializer_class = VendorSerializer
    filterset_class = VendorFilters
    read_permission = Permission.VIEW_VENDORS
    write_permission = Permission.CHANGE_VENDORS
    save_service = save_vendor
    delete_service = delete_vendor

    def visible(self) -> QuerySet[Vendor]:
        return vendors_visible_to(self.actor).prefetch_related("addresses", "contacts")

    merge = action_route(
        "merge",
        _merge,
        "Give this vendor's documents, prices and accounts to another, for good.",
        MergeSerializer,
    )


class BankAccountSerializer(Serializer):
    replaces = Id(
        source="replaces_id",
        allow_null=True,
        help_text="A confirmed account, which is retired when this one is confirmed.",
    )
    proposed_by = Reference("email", read_only=True, allow_null=True)
    confirmed_by = Reference("email", read_only=True, allow_null=True)

    class Meta:
        model = BankAccount
        fields = (
            *RECORD_FIELDS,
            *("vendor", "holder", "number", "bank_code", "country", "replaces"),
            *("state", "proposed_by", "confirmed_by", "confirmed_at"),
        )


class BankAccountFilters(RecordFilters):
    vendor = VendorCodeFilter("vendor")
    state = django_filters.MultipleChoiceFilter(choices=AccountState.choices, distinct=False)


class BankAccountViewSet(ReadViewSet, HistoryRoutes):
    """Where vendors are paid. None is edited: a change is a new account that `replaces` it."""

    model = BankAccount
    serializer_class = BankAccountSerializer
    filterset_class = BankAccountFilters
    read_permission = Permission.VIEW_BANK_ACCOUNTS
    write_permission = Permission.PROPOSE_BANK_ACCOUNTS
    unversioned_actions = ("confirm", "retire")

    def visible(self) -> QuerySet[BankAccount]:
        return bank_accounts_visible_to(self.actor)

    def create(self, request: Request) -> HttpResponse:
        """Propose an account. It counts for nothing until someone else confirms it."""
        parsed = BankAccountSerializer.parse(request.data)
        account, code = BankAccount(), parsed.values.pop("vendor", None)
        if code == "":
            parsed.problems.append(Problem(("vendor",), "required", _("This field is required.")))
        elif code:
            vendors = CodeIndex(Vendor.objects.all(), [code])
            parsed.problems.extend(refer(account, "vendor", code, vendors))
        if account.vendor_id is None:
            parsed.refuse()
        if parsed.values.get("replaces"):
            account.replaces = parsed.take_record("replaces", self.visible())

        with parsed.applied() as values:
            for name, value in values.items():
                setattr(account, name, value)
            propose_bank_account(account, actor=self.actor)
        return self.answer(account, created=True)

    confirm = action_route(
        "confirm",
        confirm_bank_account,
        "Put an account that someone else proposed into use.",
        CommentSerializer,
    )
    retire = action_route(
        "retire",
        retire_bank_account,
        "Reject a proposed account, or stop using a confirmed one.",
        ReasonSerializer,
    )
