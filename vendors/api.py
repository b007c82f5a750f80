"""REST routes for vendors."""

from django.db.models import QuerySet

from foundation.api.filters import AnyCaseFilter, CodedFilters, SearchFilter
from foundation.api.parties import ADDRESS_FIELDS, PARTY_FIELDS, PartyRecordSerializer
from foundation.api.records import RecordViewSet
from foundation.api.serializers import Many, Serializer
from foundation.parties.models import PAYMENT_FIELDS
from organization.roles import Permission
from vendors.models import Contact, Vendor, VendorAddress
from vendors.queries import search_vendors, vendors_visible_to
from vendors.services import delete_vendor, save_vendor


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

    class Meta:
        model = Vendor
        fields = (
            *PARTY_FIELDS,
            *("contacts", "order_emails", "cc_emails", "account_number"),
            *("currency", "tax_code", "tax_rounding", *PAYMENT_FIELDS),
        )


class VendorFilters(CodedFilters):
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
