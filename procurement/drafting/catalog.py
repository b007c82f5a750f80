from functools import cached_property

from django.db.models import QuerySet

from foundation.records.inputs import KEEP
from foundation.records.queries import C, CodeIndex
from foundation.sql.prefetching import prefetch
from inventory.models import Sku, Warehouse
from organization.models import AccountCode, CostCenter, CustomForm, ExpenseType, TaxCode
from procurement.inputs import OrderInput
from vendors.models import Vendor


class Catalog:
    """Every record that some inputs name, with one query for each kind however many lines."""

    def __init__(self, *inputs: OrderInput) -> None:
        lines = [line for data in inputs if data.lines is not KEEP for line in data.lines]
        allocations = [
            a for line in lines if line.allocations is not KEEP for a in line.allocations
        ]

        tax_codes = _codes(
            *(data.shipping_tax_code for data in inputs), *(line.tax_code for line in lines)
        )
        cost_centers = _codes(
            *(data.cost_center for data in inputs), *(each.cost_center for each in allocations)
        )

        self.vendors = CodeIndex.of(Vendor, _codes(*(data.vendor for data in inputs)), "tax_code")
        self.skus = CodeIndex.of(Sku, _codes(*(line.sku for line in lines)), "unit", "tax_code")
        self.tax_codes = CodeIndex.of(TaxCode, tax_codes)
        self.warehouses = CodeIndex.of(Warehouse, _codes(*(line.warehouse for line in lines)))
        self.cost_centers = CodeIndex.of(CostCenter, cost_centers)
        self.forms = CodeIndex.of(CustomForm, _codes(*(data.custom_form for data in inputs)))
        prefetch(self.vendors.all(), "addresses")

    @cached_property
    def expense_types(self) -> set[str]:
        return _valid_codes(ExpenseType.objects.all())

    @cached_property
    def account_codes(self) -> set[str]:
        return _valid_codes(AccountCode.objects.all())


def _valid_codes(records: QuerySet[C]) -> set[str]:
    return {code.upper() for code in records.filter(is_active=True).values_list("code", flat=True)}


def _codes(*values: object) -> list[str]:
    return [value for value in values if isinstance(value, str)]
