from foundation.ui.forms import RecordForm
from organization.models import CostCenter, ExchangeRate, TaxCode, TaxComponent


class CostCenterForm(RecordForm[CostCenter]):
    class Meta(RecordForm.Meta):
        model = CostCenter
        fields = ["name", "code", "is_active"]


class TaxCodeForm(RecordForm[TaxCode]):
    class Meta(RecordForm.Meta):
        model = TaxCode
        fields = ["name", "code", "category", "is_active"]


class TaxComponentForm(RecordForm[TaxComponent]):
    class Meta(RecordForm.Meta):
        model = TaxComponent
        fields = ["name", "rate"]


class ExchangeRateForm(RecordForm[ExchangeRate]):
    class Meta(RecordForm.Meta):
        model = ExchangeRate
        fields = ["currency", "base_currency", "rate", "valid_from"]
