from collections.abc import Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from foundation.money.currencies import currency_choices
from foundation.tabular.encodings import ENCODINGS
from foundation.tabular.fields import IGNORE
from foundation.tabular.limits import MAX_FILE_BYTES, MAX_ROWS, MEGABYTE
from imports.importers import Importer
from imports.options import Options, OrderStatus
from organization.queries import companies_of
from organization.roles import Permission

if TYPE_CHECKING:
    from foundation.tabular.headers import Column

_FROM_THE_FILE = ("", _("As the file shows"))
# With another value of one of these, the columns are other columns.
_PLACING = ("sheet", "header_row", "encoding")
_COLUMN = "column_"


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        required=False,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
        help_text=_("CSV, TSV, XLSX, XLS or ODS, with up to %(size)d MB and %(rows)s rows.")
        % {"size": MAX_FILE_BYTES // MEGABYTE, "rows": f"{MAX_ROWS:,}"},
    )
    text = forms.CharField(
        label=_("Or paste cells from a spreadsheet"),
        required=False,
        # A leading tab is an empty cell.
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false", "wrap": "off"}),
        help_text=_("With the header row, the columns are recognized for you."),
    )

    def clean(self) -> None:
        given = [self.cleaned_data.get("file"), self.cleaned_data.get("text", "").strip()]
        if not self.errors and sum(map(bool, given)) != 1:
            self.add_error("file", _("Choose a file or paste some cells, one or the other."))

    def chosen_file(self) -> "File[bytes]":
        pasted = ContentFile(self.cleaned_data["text"].encode(), name=str(_("pasted cells")))
        return self.cleaned_data["file"] or pasted


class OptionsForm(forms.Form):
    company = forms.ChoiceField(label=_("Company"), required=False)
    status = forms.ChoiceField(
        label=_("Import them as"),
        choices=OrderStatus.choices,
        required=False,
        help_text=_("Past orders skip approval, and their trail says so."),
    )
    vendor = forms.CharField(
        label=_("Vendor"), required=False, help_text=_("A code or name, for rows that have none.")
    )
    currency = forms.ChoiceField(
        label=_("Currency"),
        choices=lambda: [_FROM_THE_FILE, *currency_choices()],
        required=False,
        help_text=_("For rows that have none."),
    )
    create_vendors = forms.BooleanField(label=_("Create missing vendors"), required=False)

    date_order = forms.ChoiceField(
        label=_("Date order"),
        choices=[_FROM_THE_FILE, ("dmy", _("Day first: 31/12")), ("mdy", _("Month first: 12/31"))],
        required=False,
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        choices=[_FROM_THE_FILE, ("point", _("Point: 1,234.50")), ("comma", _("Comma: 1.234,50"))],
        required=False,
    )
    header_row = forms.IntegerField(
        label=_("Header row"),
        min_value=0,
        required=False,
        widget=forms.TextInput({"inputmode": "numeric"}),
        help_text=_("0 if there is none."),
    )
    sheet = forms.CharField(label=_("Sheet"), required=False)
    encoding = forms.ChoiceField(
        label=_("Encoding"), choices=[_FROM_THE_FILE, *ENCODINGS.items()], required=False
    )
    # The values of `_PLACING` with which the columns on the page were found.
    placed = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, importer: Importer, data: Any = None) -> None:
        given, actor = importer.given, importer.actor
        initial = {field.name: getattr(given, field.name) for field in fields(given)}
        super().__init__(data, initial={**initial, "placed": _placing(given)})
        self.importer = importer

        companies = [(each.code, each.name) for each in companies_of(actor)]
        offered = {
            "company": len(companies) > 1 and not given.order,
            "status": actor.can(Permission.IMPORT_HISTORY),
            "create_vendors": actor.can(Permission.CHANGE_VENDORS),
        }
        self.fields["company"].choices = [("", ""), *companies]  # type: ignore[attr-defined]
        self.own_names = []
        for name in ("company", "status", "vendor", "currency", "create_vendors"):
            if name in importer.options and offered.get(name, True):
                self.own_names.append(name)
            else:
                del self.fields[name]

    def chosen_options(self) -> Options:
        """What was sent, without any value that could not be read."""
        self.is_valid()
        values = dict(self.cleaned_data)
        placed = values.pop("placed", "")
        values["status"] = values.get("status") or OrderStatus.DRAFT
        options = replace(self.importer.given, **values)

        columns = {
            f"${name.removeprefix(_COLUMN)}": self.data[name]
            for name in self.data
            if name.startswith(_COLUMN) and f"{name}{self.data[name]}".isidentifier()
        }
        return replace(options, columns=columns if placed == _placing(options) else {})

    def add_columns(self, columns: Sequence["Column"]) -> list[tuple["Column", forms.BoundField]]:
        named = [(each.name, capfirst(str(each.label))) for each in self.importer.layout.fields]
        for column in columns:
            self.fields[_COLUMN + column.letter] = forms.ChoiceField(
                label=_("Column %s") % column,
                choices=[(IGNORE, _("Ignore")), *sorted(named, key=lambda each: each[1].lower())],
                initial=column.field.name if column.field else IGNORE,
                required=False,
            )
        return [(column, self[_COLUMN + column.letter]) for column in columns]

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.own_names]


def _placing(options: Options) -> str:
    return "|".join(str(getattr(options, name)) for name in _PLACING)
