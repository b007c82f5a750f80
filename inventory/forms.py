from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from foundation.records.models import validate_code
from foundation.records.queries import CodeIndex
from foundation.ui.forms import RecordForm, offer_active
from inventory.models import Sku, Unit, VendorPrice
from vendors.forms import VendorField


class UnitField(forms.CharField):
    """A unit's code. A new one comes back unsaved, to be added with the record."""

    widget = forms.TextInput({"list": "units", "autocomplete": "off"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, max_length=64, validators=[validate_code], **kwargs)

    def clean(self, value: Any) -> Unit | None:
        if code := super().clean(value):
            return CodeIndex(Unit.objects.all(), [code]).get(code) or Unit(code=code, name=code)
        return None


class SkuForm(RecordForm[Sku]):
    unit = UnitField(label=_("Unit"), help_text=_("What stock is counted in, such as each or kg."))

    class Meta(RecordForm.Meta):
        model = Sku
        fields = [
            "name",
            "code",
            "unit",
            "tax_code",
            "account_code",
            "commodity_code",
            "standard_price",
            "currency",
            "description",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["unit"] = str(self.instance.unit or "")
        offer_active(self, "tax_code")


class PriceForm(RecordForm[VendorPrice]):
    vendor = VendorField(label=_("Vendor"))
    unit = UnitField(
        label=_("Sold by the"), help_text=_("Such as box. If empty, the SKU's own unit.")
    )

    class Meta(RecordForm.Meta):
        model = VendorPrice
        fields = ["vendor", "part_number", "price", "currency", "unit", "pack_size"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["unit"] = str(self.instance.unit or "")
        self.initial["vendor"] = self.instance.vendor.code if self.instance.vendor_id else ""
