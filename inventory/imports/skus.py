"""A list of SKUs."""

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from foundation.tabular.fields import Field, Kind, Layout
from foundation.tabular.tables import Row
from imports.records import RecordImporter, fill
from inventory.imports.units import UNIT_WORDINGS, Units
from inventory.models import Sku
from organization.models import TaxCode
from organization.roles import Permission

SKU_WORDINGS = (
    "sku, sku code, item code, item number, item id, product code, product number, product id, "
    "stock code, article number, material number, artikelnummer, artikel nr, code, item"
)

_FIELDS = (
    Field("code", gettext_lazy("code"), Kind.CODE, f"{SKU_WORDINGS}, part number, id, number"),
    Field(
        "name",
        gettext_lazy("name"),
        Kind.TEXT,
        "item name, product name, sku name, product, title, bezeichnung, designation",
    ),
    Field(
        "description",
        gettext_lazy("description"),
        Kind.PROSE,
        "item description, product description, details, beschreibung",
    ),
    Field("unit", gettext_lazy("unit"), Kind.TEXT, f"{UNIT_WORDINGS}, stock unit, base unit"),
    Field("tax_code", gettext_lazy("tax code"), Kind.CODE, "vat code, gst code"),
    Field("account_code", gettext_lazy("account code"), Kind.CODE, "gl account, gl code"),
    Field(
        "commodity_code",
        gettext_lazy("commodity code"),
        Kind.CODE,
        "hs code, hsn, hsn code, hsn sac, sac, tariff code, unspsc",
    ),
    Field("is_active", gettext_lazy("active"), Kind.YES_NO, "enabled"),
)


class SkuImporter(RecordImporter):
    layout = Layout(_FIELDS, required=[["code"]])
    permission = Permission.CHANGE_SKUS
    counted_as = "skus"
    advice = gettext_lazy(
        "A row for each SKU, with its code, its name and any of: description, unit, tax code and "
        "account code. An SKU that is already there takes the row's values."
    )

    @property
    def destination(self) -> tuple[str, str]:
        return _("SKUs"), reverse("skus:list")

    def begin(self) -> None:
        self.units = Units(self.run, self.actor)

    def prepare_batch(self, rows: list[Row]) -> None:
        skus = Sku.objects.select_related("unit", "tax_code")
        stored = CodeIndex(skus, (row.values.get("code") for row in rows))
        tax_codes = CodeIndex(TaxCode.objects.all(), (row.values.get("tax_code") for row in rows))

        for row in rows:
            code = row.values.get("code", "")
            if code and not self.is_first(row, code.upper(), "code"):
                continue

            sku = stored.get(code) or Sku(code=code)
            before = {} if sku._state.adding else sku.snapshot()
            names = ("name", "description", "account_code", "commodity_code", "is_active")
            fill(sku, self._values(row), names)

            problems = self.units.assign(sku, row)
            if "tax_code" in row.values:
                problems += refer(sku, "tax_code", row.values["tax_code"], tax_codes)
            self.take(row, sku, before, problems)

    def _values(self, row: Row) -> dict[str, object]:
        """Many lists have a description and no name. Its first line then serves as one."""
        values = dict(row.values)
        if not self.run.table.has("name") and "description" in values:
            values["name"], _break, values["description"] = values["description"].partition("\n")
            if not values["description"]:
                del values["description"]
        return values
