"""The whole entry form: its header and its lines."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.errors import Invalid, Problem, Refusal
from foundation.money.typed import typed_amount
from foundation.records.validation import problems_of
from foundation.ui.forms import show_refusal
from invoices.forms.header import AS_TYPED, DERIVED, GOODS, PRICE, HeaderForm
from invoices.forms.lines import Row, is_billed, posted_rows, read_rows
from invoices.forms.prefill import copied_rows, order_rows, stored_rows
from invoices.inputs import InvoiceInput, InvoiceLineInput
from invoices.models import Invoice, InvoiceKind
from invoices.queries.invoices import orders_of
from invoices.services.entry import Preview, preview_invoice
from organization.access import Actor
from procurement.forms.editor import is_of_a_line
from procurement.models import PurchaseOrder

# What a stored invoice may say that the form has no field for.
_UNSHOWN = ("order_reference", "seller_name", "seller_ids", "custom_attributes")


class InvoiceEditor:
    """`problems` are those of reading the form; the services find the rest.

    `stored` is the held invoice that is being corrected, if this is not a new one.
    """

    def __init__(self, header: HeaderForm, rows: list[Row], actor: Actor, stored: Invoice | None):
        self.header, self.rows, self.actor, self.stored = header, rows, actor, stored
        self.problems: list[Problem] = []
        self.line_problems: list[Problem] = []

    @classmethod
    def for_new(
        cls, blank: Invoice, orders: Sequence[PurchaseOrder], *, actor: Actor
    ) -> "InvoiceEditor":
        initial = {**_belonging(blank, orders), "issue_date": blank.company.today()}
        if blank.replaces:
            rows = copied_rows(blank.replaces, orders)
        else:
            rows = [row for order in orders for row in order_rows(blank, order)]
        if any(order.credit_due for order in orders):
            initial["credit_for"] = GOODS
        return cls(HeaderForm(None, None, actor=actor, initial=initial), rows or [{}], actor, None)

    @classmethod
    def for_stored(cls, invoice: Invoice, *, actor: Actor) -> "InvoiceEditor":
        orders = orders_of(invoice)
        if not invoice.number and not invoice.line_list:
            # A PDF that nobody has typed yet. Its date and currency only hold their places.
            header = HeaderForm(None, None, actor=actor, initial=_belonging(invoice, orders))
            rows = [row for order in orders for row in order_rows(invoice, order)]
            return cls(header, rows or [{}], actor, invoice)

        rows, initial = stored_rows(invoice, orders), _values_of(invoice, orders)

        # Only what does not follow from the lines is filled in, so the rest follows a correction.
        data = {**initial, "lines": json.dumps(rows)}
        derived = cls.for_posted(data, None, actor=actor, stored=invoice).preview().invoice
        derived.total = invoice.subtotal + invoice.tax
        derived.amount_due = invoice.computed_amount_due
        for name in DERIVED:
            if name != "due_date" and (value := getattr(invoice, name)) != getattr(derived, name):
                initial[name] = typed_amount(value, invoice.currency)

        return cls(
            HeaderForm(None, None, actor=actor, initial=initial), rows or [{}], actor, invoice
        )

    @classmethod
    def for_posted(
        cls, data: Any, files: Any, *, actor: Actor, stored: Invoice | None
    ) -> "InvoiceEditor":
        initial = _belonging(stored, []) if stored else {}
        editor = cls(HeaderForm(data, files, actor=actor, initial=initial), [], actor, stored)
        editor._read(data.get("lines", ""))
        return editor

    def preview(self) -> Preview:
        """Totals and the match do not wait for the number and the date to be typed."""
        data = replace(
            self.input,
            number=self.input.number or "…",
            issue_date=self.input.issue_date or timezone.localdate(),
        )
        stored_id = self.stored.pk if self.stored else None
        return preview_invoice(data, actor=self.actor, invoice_id=stored_id)

    def problems_with(self, found: Sequence[Problem]) -> list[Problem]:
        """A box that could not be read is not also reported as something that its line lacks."""
        unread = {each.path[:2] for each in self.problems}
        others = (each for each in found if each.code != "required" or each.path[:2] not in unread)
        return [*self.problems, *others]

    def show(self, refusal: Refusal) -> None:
        self.line_problems = [each for each in refusal.problems if is_of_a_line(each)]
        others = [_placed(each) for each in refusal.problems if not is_of_a_line(each)]
        if isinstance(refusal, Invalid):
            show_refusal(self.header, Invalid(others))
        else:
            show_refusal(self.header, Refusal(refusal.code, refusal.message, others))

    def _read(self, lines: str) -> None:
        for name, errors in self.header.errors.as_data().items():
            self.problems += problems_of(errors[0], (name,))
        try:
            self.rows = posted_rows(lines)
        except Invalid as error:
            self.problems += error.problems

        stored_lines = {str(line.pk): line for line in self.stored.line_list} if self.stored else {}
        values = self.header.cleaned_data
        earlier = values.get("credits") or values.get("replaces")
        billed = [row for row in self.rows if is_billed(row)]
        inputs, problems = read_rows(billed, stored_lines, earlier.line_list if earlier else ())
        self.problems += problems
        if not inputs:
            message = _("Enter a quantity or an amount on at least one line.")
            self.problems.append(Problem(("lines",), "required", message))

        inputs = self._with_answer(inputs)
        kept = {name: getattr(self.stored, name) for name in _UNSHOWN} if self.stored else {}
        self.input = InvoiceInput(**kept, **self.header.given_values(), lines=inputs)
        if self.stored and _same_text(self.input.comment, self.stored.comment):
            self.input = replace(self.input, comment=self.stored.comment)

    def _with_answer(self, inputs: list[InvoiceLineInput]) -> list[InvoiceLineInput]:
        """Whether a credit is for goods or for price. An amount alone cannot tell."""
        values = self.header.cleaned_data
        credited = values.get("credits")
        is_advance = credited.is_advance if credited else values.get("is_advance")
        if values.get("kind") != InvoiceKind.CREDIT_NOTE or is_advance:
            return inputs

        if answer := values.get("credit_for"):
            return [
                replace(each, is_price_correction=answer == PRICE) if each.order_line else each
                for each in inputs
            ]
        if any(each.order_line and each.quantity is None for each in inputs):
            message = _("Say whether the credit is for goods or for the price.")
            self.problems.append(Problem(("credit_for",), "required", message))
        return inputs


def _same_text(typed: str, stored: str) -> bool:
    """A browser changes line endings, and the form trims the ends."""
    return typed.strip().splitlines() == stored.strip().splitlines()


def _placed(problem: Problem) -> Problem:
    """The note that carries the supplier's file has its own name for that field."""
    return replace(problem, path=("attachment",)) if problem.path[:1] == ("files",) else problem


def _belonging(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> dict[str, Any]:
    return {
        "kind": invoice.kind,
        "company": invoice.company.code,
        "vendor": invoice.vendor.code if invoice.vendor else "",
        "orders": [order.pk for order in orders],
        "credits": invoice.credits_id,
        "replaces": invoice.replaces_id,
        "is_advance": invoice.is_advance,
        "cost_center": invoice.cost_center.code if invoice.cost_center else "",
        "cost_center_id": invoice.cost_center_id,
    }


def _values_of(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> dict[str, Any]:
    names = (*AS_TYPED, "bank_accounts", "buyer_ids")
    values = _belonging(invoice, orders) | {name: getattr(invoice, name) or None for name in names}
    values["due_date"] = invoice.due_date if invoice.is_due_date_given else None

    answers = {line.is_price_correction for line in invoice.line_list if line.order_line_id}
    if len(answers) == 1:
        values["credit_for"] = PRICE if answers.pop() else GOODS
    return values
