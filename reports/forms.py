"""Reading a report's filters from an address. The pages and the API share it."""

from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.currencies import validate_currency
from foundation.records.queries import CodeIndex
from foundation.records.references import printable
from foundation.records.validation import FIRST_YEAR, LAST_YEAR
from foundation.ui.forms import Typeahead
from inventory.models import Sku
from organization.access import Actor
from organization.models import Company, CostCenter
from reports.groupings import COST_CENTER, DOCUMENT, SKU, VENDOR, Grouping, Key
from reports.results import Question
from reports.shape import Report, Scope
from vendors.models import Vendor

# They say which figure's documents are wanted.
_FOR_DOCUMENTS = ("row", "figure", "without_rate")


class DayField(forms.DateField):
    default_validators = [
        MinValueValidator(date(FIRST_YEAR, 1, 1)),
        MaxValueValidator(date(LAST_YEAR, 12, 31)),
    ]

    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput({"type": "date"})
        super().__init__(required=False, widget=widget, input_formats=["%Y-%m-%d"], **options)


class CodeField(forms.CharField):
    """Cleans to the record with that code, even an archived one."""

    def __init__(self, model: Any, suggestions: str = "", **options: Any) -> None:
        widget = Typeahead(suggestions, self._name_of) if suggestions else forms.Select
        super().__init__(required=False, widget=widget, **options)
        self.model = model

    def clean(self, value: Any) -> Any:
        code = super().clean(value)
        record = self._find(code) if code else None
        if code and record is None:
            message = gettext("There is no %(kind)s with the code “%(code)s”.")
            words = {"kind": self.model._meta.verbose_name, "code": printable(code)[:64]}
            raise forms.ValidationError(message % words, "unknown")
        return record

    def _find(self, code: str) -> Any:
        return CodeIndex(self.model.objects.all(), [code]).get(code)

    def _name_of(self, code: str) -> str:
        return getattr(self._find(code), "name", "")


class ReportForm(forms.Form):
    company = forms.CharField(label=_("Company"), required=False, widget=forms.Select)
    by = forms.ChoiceField(label=_("Grouping"), required=False, widget=forms.HiddenInput)
    since = DayField(label=_("From"))
    until = DayField(label=_("To"))
    as_of = DayField(label=_("As of"))
    in_force_on = DayField(label=_("In force on"))
    vendor = CodeField(Vendor, "vendors:suggest", label=_("Vendor"))
    cost_center = CodeField(CostCenter, label=_("Cost center"))
    sku = CodeField(Sku, "skus:suggest", label=_("SKU"))

    row = forms.CharField(label=_("Row"), required=False, widget=forms.HiddenInput)
    figure = forms.ChoiceField(label=_("Figure"), required=False, widget=forms.HiddenInput)
    without_rate = forms.CharField(
        label=_("Currency"),
        required=False,
        widget=forms.HiddenInput,
        validators=[validate_currency],
    )

    def __init__(
        self, report: Report, data: QueryDict, *, actor: Actor, lists_documents: bool
    ) -> None:
        super().__init__(data.dict())
        self.report, self.actor, self.lists_documents = report, actor, lists_documents

        names = parameters_of(report, lists_documents=lists_documents)
        for name, choices in choices_of(report).items():
            self.fields[name].choices = [(each, each) for each in choices]  # type: ignore[attr-defined]
        self.fields = {name: self.fields[name] for name in names}

        # An archived company's books can still be read.
        companies = Company.objects.order_by("-is_active", "created_at")
        self.companies = [each for each in companies if actor.works_for(each.pk)]

    def prepare_for_page(self) -> None:
        """Offer the choices, and show the defaults that were taken."""
        company = self.fields["company"]
        company.widget.choices = [(each.code, each.name) for each in self.companies]
        if len(self.companies) <= 1:
            company.widget = forms.HiddenInput()

        if field := self.fields.get("cost_center"):
            field.widget.choices = [("", ""), *CostCenter.objects.values_list("code", "name")]
        if self.is_valid():
            self.data = self.settled()

    def clean_company(self) -> Company:
        wanted = self.cleaned_data["company"].upper()
        for company in self.companies:
            if wanted in ("", company.code.upper(), str(company.pk).upper()):
                return company

        if not self.companies:
            message = gettext("There is no company to report on. Ask an admin for access.")
            raise forms.ValidationError(message, "required")
        codes = ", ".join(company.code for company in self.companies)
        raise forms.ValidationError(
            gettext("That is none of your companies: %s.") % codes, "unknown"
        )

    def clean_by(self) -> Grouping:
        wanted = self.cleaned_data["by"]
        return next(each for each in self.report.groupings if wanted in ("", each.name))

    def clean_row(self) -> tuple[Grouping, Key] | None:
        text, by = self.cleaned_data["row"], self.cleaned_data.get("by")
        try:
            key = by.read_key(text) if text and by else None
            if isinstance(key, date):
                DayField().run_validators(key)
        except ValueError:
            message = gettext("This names no row. Follow a link from the report.")
            raise forms.ValidationError(message, "invalid") from None
        return (by, key) if text and by else None

    def clean(self) -> None:
        values = self.cleaned_data
        if "company" not in values or self.has_error("until"):
            return

        today = values["company"].today()
        for name in {"until", "as_of", "in_force_on"} & set(values):
            values[name] = values[name] or today
        if "since" in values:
            values["since"] = values["since"] or _twelve_months_to(values["until"])
            if values["since"] > values["until"]:
                message = gettext("The period starts after its end, which is %s.") % values["until"]
                self.add_error("since", forms.ValidationError(message, "invalid"))

    def question(self) -> Question:
        values = self.cleaned_data
        today = values["company"].today()
        since, until = values.get("since", today), values.get("until", today)
        filters = (VENDOR, COST_CENTER, SKU)
        only = [(each, values[each.name].pk) for each in filters if values.get(each.name)]

        match values.get("row"):
            case (_, date() as month):
                last = (month + timedelta(31)).replace(day=1) - timedelta(1)
                since, until = max(since, month), min(until, last)
            case (grouping, key):
                only.append((grouping, key))

        scope = Scope(
            actor=self.actor,
            company=values["company"],
            by=DOCUMENT if self.lists_documents else values["by"],
            only=tuple(only),
            since=since,
            until=until,
            day=values.get("as_of") or values.get("in_force_on") or today,
        )
        return Question(
            report=self.report,
            scope=scope,
            figure=self.report.figure(values["figure"]) if values.get("figure") else None,
            without_rate=values.get("without_rate", ""),
        )

    def settled(self) -> dict[str, str]:
        """The parameters with their defaults filled in, so that a link means the same tomorrow."""
        return {name: _as_text(value) for name, value in self.cleaned_data.items() if value}

    def query(self, **changes: str) -> str:
        values = {**self.settled(), **changes}
        return "?" + urlencode({name: value for name, value in values.items() if value})


def parameters_of(report: Report, *, lists_documents: bool) -> tuple[str, ...]:
    return ("company", "by", *report.filters, *(_FOR_DOCUMENTS if lists_documents else ()))


def choices_of(report: Report) -> dict[str, list[str]]:
    return {
        "by": [each.name for each in report.groupings],
        "figure": [each.name for each in report.figures if each.has_documents and not each.ratio],
    }


def _twelve_months_to(day: date) -> date:
    first = date(day.year, 1, 1) if day.month == 12 else date(day.year - 1, day.month + 1, 1)
    return max(first, date(FIRST_YEAR, 1, 1))


def _as_text(value: Any) -> str:
    match value:
        case Grouping():
            return value.name
        case (Grouping() as grouping, key):
            return grouping.key_text(key)
    return str(getattr(value, "code", value))
