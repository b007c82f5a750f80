"""The form for a receipt or a return. As in the order form, its rows are one JSON field."""

from collections.abc import Iterator
from datetime import timedelta
from functools import cache
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import Invalid, Problem, Refusal
from foundation.locales import format_day
from foundation.money.fields import NumberFormField
from foundation.records.validation import problems_of
from foundation.ui.doubts import date_doubts
from foundation.ui.forms import form_field, show_problems
from foundation.ui.notes import NoteForm
from foundation.ui.rows import Row, read_boxes
from inventory.models import Warehouse
from procurement.forms.header import code_choices
from procurement.forms.lines import posted_rows
from procurement.models import PurchaseOrder, Receipt, ReceiptKind
from procurement.queries.receipts import delivery_note_warnings
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput

_OWN_FIELDS = ["received_on", "delivery_note", "comment"]
_LONG_BEFORE = timedelta(31)


class ReceiptForm(forms.Form):
    warehouse = forms.ChoiceField(label=_("Warehouse"), required=False)
    files = NoteForm.base_fields["files"]  # type: ignore[assignment]

    def __init__(
        self, data: Any, *, order: PurchaseOrder, kind: ReceiptKind, receipt: Receipt | None = None
    ) -> None:
        """`receipt` is the one whose goods a return sends back."""
        self.today = order.company.today()
        super().__init__(data, initial={"received_on": self.today})
        self.order, self.kind, self.receipt = order, kind, receipt
        self.fields.update(
            forms.fields_for_model(Receipt, _OWN_FIELDS, formfield_callback=form_field)
        )

        usual = gettext("Wherever they were put") if self.is_return else gettext("As ordered")
        if receipt:
            usual = gettext("Where %s put them") % receipt
        self.warehouses = code_choices(Warehouse)[1:]
        warehouse: Any = self.fields["warehouse"]
        warehouse.choices = [("", usual), *self.warehouses]

        self.rows: list[Row] = []
        self.row_problems: list[Problem] = []

    @property
    def is_return(self) -> bool:
        return self.kind == ReceiptKind.RETURN

    def read(self) -> tuple[ReceiptInput, list[Problem]]:
        """The input without its unreadable boxes, and the problems with those."""
        problems = [
            problem
            for name, errors in self.errors.as_data().items()
            for problem in problems_of(errors[0], (name,))
        ]
        self.rows = [row for row in posted_rows(self.data.get("lines", "")) if not _is_nothing(row)]

        lines = []
        for index, row in enumerate(self.rows):
            values = dict(read_boxes(row, _row_fields(), ("lines", index), problems))
            if "order_line" not in values:
                message = gettext("The lines could not be read. Reload the page.")
                raise Invalid.field("lines", "invalid", message)
            lines.append(ReceiptLineInput(**values))

        names = self.cleaned_data.keys() & {*_OWN_FIELDS, "warehouse"}
        values = {name: self.cleaned_data[name] for name in names}
        receipt_id = self.receipt.pk if self.receipt else None
        return ReceiptInput(kind=self.kind, lines=lines, receipt=receipt_id, **values), problems

    def doubts(self) -> Iterator[Problem]:
        """What is allowed, but is probably a slip. The form must be valid."""
        order, day = self.order, self.cleaned_data["received_on"]
        # An order may be written up after its goods came, but hardly a month after.
        if not self.is_return and order.order_date - day > _LONG_BEFORE and day != self.today:
            message = gettext("%(day)s is more than a month before the order's date, %(ordered)s.")
            days = {"day": format_day(day), "ordered": format_day(order.order_date)}
            yield Problem(("received_on",), "unlikely", message % days)
        elif day < self.today:
            yield from date_doubts("received_on", day, self.today)

        note = self.cleaned_data["delivery_note"]
        for warning in delivery_note_warnings(
            Receipt(order=order, kind=self.kind, delivery_note=note)
        ):
            yield Problem(("delivery_note",), "repeated", warning)

    def show(self, refusal: Refusal) -> None:
        if not refusal.problems:
            self.add_error(None, refusal.message)

        for problem in refusal.problems:
            match problem.path:
                case ("lines", int(), *_rest):
                    self.row_problems.append(problem)
                case ("lines",):
                    self.add_error(None, problem.message)
                case _:
                    show_problems(self, [problem])

    @property
    def row_errors(self) -> list[str]:
        """Each names the order's line, since a row's own number means nothing on the page."""
        names = {str(line.pk): str(line) for line in self.order.line_list}
        errors = []
        for each in self.row_problems:
            name = names.get(self.rows[int(each.path[1])]["order_line"], "")
            errors.append(each.message if name in each.message else f"{name}: {each.message}")
        return errors


def _is_nothing(row: Row) -> bool:
    """People type 0 for what did not come."""
    figures = row.get("quantity", "") + row.get("amount", "")
    return not figures.strip("0., ") and not (row.get("batch") or row.get("comment"))


@cache
def _row_fields() -> dict[str, forms.Field]:
    return {
        "order_line": forms.UUIDField(),
        **{name: NumberFormField(required=False) for name in ("quantity", "amount")},
        **{name: forms.CharField(required=False) for name in ("warehouse", "batch", "comment")},
    }
