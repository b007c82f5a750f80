from collections.abc import Iterator

from django.utils import timezone

from foundation.errors import Problem
from foundation.ui.doubts import date_doubts
from foundation.ui.forms import RecordForm
from organization.forms.doubts import rate_doubts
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

    def doubts(self) -> Iterator[Problem]:
        rate, changed = self.instance, set(self.changed_data)
        if "valid_from" in changed:
            yield from date_doubts("valid_from", rate.valid_from, timezone.localdate())
        if changed - {"valid_from"}:
            pair = {"currency": rate.currency, "base_currency": rate.base_currency}
            yield from rate_doubts("rate", rate.rate, on=rate.valid_from, **pair)
