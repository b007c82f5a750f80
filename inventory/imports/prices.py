"""Vendors' price lists."""

from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.records.queries import CodeIndex
from foundation.tabular.fields import Field, Kind, Layout
from foundation.tabular.findings import quoted
from foundation.tabular.tables import Row
from imports.currencies import checked_currency, currency_of
from imports.records import RecordImporter, fill
from inventory.imports.skus import SKU_WORDINGS
from inventory.imports.units import UNIT_WORDINGS, Units
from inventory.models import Sku, VendorPrice
from inventory.services import pack_problems
from organization.queries import companies_of
from organization.roles import Permission
from vendors.imports.directory import Listing
from vendors.imports.fields import CURRENCY, VENDOR, VENDOR_CODE
from vendors.imports.finding import VendorFinder
from vendors.models import Vendor

_FIELDS = (
    Field("sku", gettext_lazy("SKU"), Kind.CODE, SKU_WORDINGS),
    VENDOR,
    VENDOR_CODE,
    Field(
        "price",
        gettext_lazy("price"),
        Kind.MONEY,
        "unit price, net price, purchase price, unit cost, cost, rate, list price, preis, prix",
    ),
    CURRENCY,
    Field(
        "part_number",
        gettext_lazy("vendor's part number"),
        Kind.CODE,
        "vendor part number, vendor item, vendor item number, vendor sku, catalog number, part",
    ),
    Field("unit", gettext_lazy("sold by the"), Kind.TEXT, f"{UNIT_WORDINGS}, purchase unit"),
    Field("pack_size", gettext_lazy("pack size"), Kind.NUMBER, "pack quantity, units per pack"),
)


class PriceImporter(RecordImporter):
    layout = Layout(_FIELDS, required=[["sku"], ["price"]])
    permission = Permission.CHANGE_SKUS
    counted_as = "prices"
    options = ("vendor", "currency", "create_vendors")
    advice = gettext_lazy(
        "A row for each price, with the SKU's code, the vendor, the price without tax and any of: "
        "currency, part number, unit and pack size. It replaces that vendor's earlier price."
    )

    @property
    def destination(self) -> tuple[str, str]:
        return _("SKUs"), reverse("skus:list")

    def begin(self) -> None:
        self.currency = checked_currency(self.given.currency)
        self.vendors = VendorFinder(self.run, self.actor, self.given)
        self.units = Units(self.run, self.actor)
        currencies = set(companies_of(self.actor).values_list("currency", flat=True))
        self.home_currency = currencies.pop() if len(currencies) == 1 else ""

    def prepare_batch(self, rows: list[Row]) -> None:
        skus = CodeIndex(Sku.objects.all(), (row.values.get("sku") for row in rows))
        vendors = [self.vendors.find(row) for row in rows]
        prices = VendorPrice.objects.select_related("sku", "vendor", "unit").filter(
            sku__in=skus.all(), vendor__in={vendor.id for vendor in vendors if vendor}
        )
        stored = {(each.sku_id, each.vendor_id, each.currency): each for each in prices}

        for row, vendor in zip(rows, vendors, strict=True):
            sku = skus.get(row.values.get("sku"))
            if "sku" not in row.values:
                self.run.refuse(row, "sku", "required", _("Enter the SKU's code."))
            elif sku is None:
                message = _("There is no SKU %s. Import the SKUs first.")
                self.run.refuse(row, "sku", "unknown", message % quoted(row.values["sku"]))
            elif vendor:
                self._prepare_row(row, sku, vendor, stored)

    def _prepare_row(
        self, row: Row, sku: Sku, vendor: Listing, stored: dict[tuple[UUID, UUID, str], VendorPrice]
    ) -> None:
        usual = vendor.currency or self.home_currency
        currency = currency_of(self.run, [row], chosen=self.currency, usual=usual)
        key = (sku.pk, vendor.id, currency)
        if not self.is_first(row, key, "sku"):
            return

        seller = Vendor(id=vendor.id, code=vendor.code, name=vendor.name)
        price = stored.get(key) or VendorPrice(sku=sku, vendor=seller, currency=currency)
        before = {} if price._state.adding else price.snapshot()

        fill(price, row.values, ("price", "part_number", "pack_size"))
        problems = self.units.assign(price, row)
        self.take(row, price, before, [*problems, *pack_problems(price)])
