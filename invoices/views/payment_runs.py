"""Recording the payment of several invoices at once."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import Conflict, Invalid
from foundation.locales import format_day
from foundation.money.rounding import ZERO
from foundation.ui.bulk import BulkAction, Row, carry_out
from foundation.ui.doubts import ask_first, date_doubts
from foundation.ui.forms import show_refusal
from invoices.forms.payments import account_field
from invoices.inputs import PaymentInput
from invoices.models import Invoice
from invoices.queries.payable import Payable, payable_of, payables_of
from invoices.queries.withholding import is_owed
from invoices.services.payments import record_payment
from organization.access import Actor
from vendors.models import BankAccount


class PaymentRunForm(forms.Form):
    paid_on = forms.DateField(
        label=_("Paid on"),
        required=False,
        help_text=_("If empty, today."),
        widget=forms.DateInput({"type": "date"}),
    )
    method = forms.CharField(label=_("Method"), required=False, max_length=64)

    def offer_choices(self, payable: Payable) -> None:
        """Add one invoice's own fields, if there is anything to choose."""
        invoice, payee = payable.invoice, payable.payee
        if payable.discount_if_in_time and invoice.discount_until:
            label = gettext("Take the discount of %(amount)s, if paid by %(day)s") % {
                "amount": payable.money(payable.discount_if_in_time),
                "day": format_day(invoice.discount_until),
            }
            self.fields[f"discount-{invoice.pk}"] = forms.BooleanField(
                label=label, required=False, initial=True
            )

        if payee.histories and (field := account_field(payable)):
            field.label, field.help_text = gettext("%s is paid to") % invoice, ""
            self.fields[f"account-{invoice.pk}"] = field

    def choice(self, name: str, invoice: Invoice, default: Any = None) -> Any:
        return self.cleaned_data.get(f"{name}-{invoice.pk}", default) if self.is_bound else default

    def fields_of(self, invoice: Invoice) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.endswith(str(invoice.pk))]


@dataclass(frozen=True, slots=True)
class Entry:
    """What will be recorded for one invoice."""

    payable: Payable
    discount: Decimal
    account: BankAccount | None

    @property
    def amount(self) -> Decimal:
        return self.payable.amount - self.discount

    def __str__(self) -> str:
        payable, invoice = self.payable, self.payable.invoice
        parts = [str(invoice.vendor or invoice.seller_name)]
        parts.append(payable.money(self.amount) if self.amount else gettext("Nothing to pay"))
        if self.discount:
            parts.append(gettext("after a discount of %s") % payable.money(self.discount))
        if self.amount and (self.account or payable.payee.histories):
            parts.append(
                gettext("to %s") % self.account if self.account else gettext("account not known")
            )
        if payable.withheld:
            parts.append(payable.explanation)
        return " · ".join(parts)


@dataclass(frozen=True, slots=True)
class PaymentRow(Row):
    fields: Sequence[forms.BoundField] = ()


@dataclass(slots=True)
class Total:
    amount: Decimal = ZERO
    discount: Decimal = ZERO


def payment_run(actor: Actor) -> BulkAction:
    def pay(
        invoice: Invoice,
        *,
        paid_on: date | None,
        method: str,
        entries: dict[UUID, Entry] | None = None,
    ) -> None:
        """Each invoice is paid the very amount that was shown beside it."""
        entry = entries[invoice.pk] if entries else _entry(payable_of(invoice, paid_on))
        if not entry.amount:
            why = gettext("It is held, void, a credit or paid already.")
            raise Conflict("nothing_to_pay", entry.payable.explanation or why)

        data = PaymentInput(
            amount=entry.amount,
            discount=entry.discount,
            bank_account=entry.account.pk if entry.account else None,
            paid_on=paid_on,
            method=method,
            reference=invoice.payment_reference or invoice.number,
        )
        record_payment(invoice.pk, data, actor=actor, version=invoice.version)

    about = _(
        "This records payments that were made elsewhere, and moves no money. For part of an "
        "amount, use the invoice's own page."
    )
    label, done = _("Record payments"), _("Recorded as paid: %s.")
    return BulkAction("pay", label, "banknote", pay, done, about, PaymentRunForm, page=_page)


def _page(request: HttpRequest, action: BulkAction, records: QuerySet[Invoice]) -> HttpResponse:
    invoices = list(records)
    form = PaymentRunForm(request.POST if "seals" in request.POST else None)
    payables = payables_of(invoices)
    for each in filter(is_owed, invoices):
        form.offer_choices(payables[each.pk])

    if form.is_valid() and (day := form.cleaned_data["paid_on"]):
        payables = payables_of(invoices, day)
        _ask_about(day, form, invoices)

    entries = {each.pk: _chosen(payables[each.pk], form) for each in invoices}
    rows = [PaymentRow(each, str(entries[each.pk]), form.fields_of(each)) for each in invoices]

    # Another date or choice gives other figures, and nothing is recorded that was not shown.
    seals = request.POST.getlist("seals")
    is_news = any(row.seal not in seals and entries[row.record.pk].amount for row in rows)
    must_show = form.is_valid() and is_news and request.POST.get("shown") != _choices(form)
    if form.is_valid() and not must_show:
        values = {name: form.cleaned_data[name] for name in ("paid_on", "method")}
        carry_out(request, action, rows, {**values, "entries": entries})
        return HttpResponseRedirect(request.get_full_path())

    context = {
        "action": action,
        "rows": rows,
        "form": form,
        "totals": _totals(list(entries.values())),
        "shown": _choices(form),
        "has_changed": must_show,
    }
    status = 400 if form.errors else 200
    return render(request, "invoices/record_payments.html", context, status=status)


def _ask_about(day: date, form: PaymentRunForm, invoices: Sequence[Invoice]) -> None:
    try:
        if invoices:
            ask_first(form, list(date_doubts("paid_on", day, invoices[0].company.today())))
    except Invalid as doubt:
        show_refusal(form, doubt)


def _entry(payable: Payable) -> Entry:
    return Entry(payable, payable.discount, payable.payee.account)


def _chosen(payable: Payable, form: PaymentRunForm) -> Entry:
    entry, invoice = _entry(payable), payable.invoice
    if not form.choice("discount", invoice, default=True):
        entry = replace(entry, discount=ZERO)

    accounts = {each.account.pk: each.account for each in payable.payee.histories}
    return replace(entry, account=accounts.get(form.choice("account", invoice), entry.account))


def _choices(form: PaymentRunForm) -> str:
    """A digest of all that the figures depend on, as far as it differs from the first showing."""
    chosen = [
        (name, value)
        for name, field in form.fields.items()
        if name != "method" and (value := form[name].value() or None) != field.initial
    ]
    return hashlib.sha256(ascii(chosen).encode()).hexdigest()[:16]


def _totals(entries: Sequence[Entry]) -> list[tuple[str, str, Total]]:
    """By company and currency."""
    totals: dict[tuple[str, str, str], Total] = defaultdict(Total)
    for entry in entries:
        if entry.amount:
            invoice = entry.payable.invoice
            total = totals[invoice.company.name, invoice.company.code, invoice.currency]
            total.amount += entry.amount
            total.discount += entry.discount
    return [
        (name, currency, totals[name, code, currency]) for name, code, currency in sorted(totals)
    ]
