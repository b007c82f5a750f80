"""Uploading suppliers' files, and saying what one in the inbox belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django import forms
from django.core.paginator import Paginator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.money.formats import format_amount, format_money, format_number
from foundation.records.inputs import KEEP
from invoices.inputs import LinkInput
from invoices.models import Invoice, InvoiceKind, InvoiceLine, LineKind
from invoices.queries.duplicates import number_key
from invoices.queries.invoices import orders_of
from invoices.reading.documents import Document
from invoices.reading.types import Meaning, meaning_of
from invoices.recognizing import suggestions
from invoices.recognizing.orders import correctable
from invoices.recognizing.suggestions import Suggestion
from organization.access import Actor
from organization.queries import companies_of
from procurement.models import OrderLine, PurchaseOrder
from procurement.queries.orders import numbered, orders_visible_to
from vendors.forms import VendorField
from vendors.models import Vendor

# Every line offers every order line, so a page has fewer lines when the orders are long.
_MOST_OPTIONS, _MOST_LINES = 20_000, 200
_MOST_INVOICES = 100


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.Field):
    widget = _FilesInput({"accept": ".xml,.pdf,application/xml,text/xml,application/pdf"})


class UploadForm(forms.Form):
    uploads = _FilesField(
        label=_("Files"),
        help_text=_("E-invoices and PDFs: up to 100 at a time, of up to 50 MB each."),
        error_messages={"required": _("Choose at least one file.")},
    )

    def __init__(self, data: Any, files: Any, *, actor: Actor) -> None:
        super().__init__(data, files)
        companies = list(companies_of(actor).values_list("code", "name"))
        if len(companies) > 1:
            self.fields["company"] = forms.ChoiceField(
                label=_("Company"), choices=companies, help_text=_("For files that do not say.")
            )


@dataclass(frozen=True, slots=True)
class OrderChoice:
    order: PurchaseOrder
    reason: str
    is_chosen: bool


@dataclass(frozen=True, slots=True)
class LineChoice:
    line: InvoiceLine
    # An order line's id, "charge", or "" for neither.
    chosen: str
    reason: str


class LinkForm(forms.Form):
    """Each choice narrows the next: the vendor, its orders, their lines.

    What the clerk has not been shown yet is filled in with a suggestion.
    """

    vendor = VendorField(label=_("Vendor"))
    other_order = forms.CharField(label=_("Another order's number"), required=False)
    credits = forms.TypedChoiceField(
        label=_("Corrects"), required=False, coerce=UUID, empty_value=None
    )
    replaces = forms.TypedChoiceField(
        label=_("Replaces"), required=False, coerce=UUID, empty_value=None
    )

    def __init__(
        self, data: Any, invoice: Invoice, document: Document | None, *, actor: Actor, page: Any
    ) -> None:
        super().__init__(data)
        self.invoice = invoice
        self._visible = orders_visible_to(actor).filter(company=invoice.company_id)

        linked = orders_of(invoice)
        self.vendor_hint = None if invoice.vendor else suggestions.suggest_vendor(invoice, linked)
        self.chosen_vendor = self._vendor()
        self.has_other_ids = bool(
            self.chosen_vendor and suggestions.has_other_ids(self.chosen_vendor, invoice)
        )
        self.order_choices = self._order_choices(linked)
        self.orders = [each.order for each in self.order_choices if each.is_chosen]
        self._offer_credits(document)
        self._offer_originals()

        self.options = [
            (str(line.pk), _label(order, line, with_order=len(self.orders) > 1))
            for order in self.orders
            for line in order.line_list
        ]
        self._certain = suggestions.certain_lines(invoice, self.orders)
        per_page = max(1, min(_MOST_LINES, _MOST_OPTIONS // max(len(self.options), 1)))
        self.page = Paginator(invoice.line_list, per_page).get_page(page)
        self.line_choices = self._line_choices() if self.orders and not invoice.is_advance else []

    @property
    def basis(self) -> str:
        """What the lines' choices were drawn for. A post on another basis has not seen them."""
        return " ".join(sorted(str(order.pk) for order in self.orders))

    @property
    def was_seen(self) -> bool:
        return self.data.get("basis") == self.basis

    def clean_other_order(self) -> str:
        number = self.cleaned_data["other_order"]
        if number and not self._typed_orders():
            raise forms.ValidationError(gettext("%s has no such order.") % self.invoice.company)
        return str(number)

    def link_input(self) -> LinkInput:
        order_lines: dict[UUID, UUID | None] = {**self._certain}
        line_kinds: dict[UUID, str] = {}
        for each in self.line_choices:
            is_charge = each.chosen == LineKind.CHARGE
            order_lines[each.line.pk] = UUID(each.chosen) if each.chosen and not is_charge else None
            line_kinds[each.line.pk] = LineKind.CHARGE if is_charge else LineKind.ITEM

        return LinkInput(
            vendor=self.cleaned_data["vendor"].code,
            orders=[order.pk for order in self.orders],
            credits=self.cleaned_data.get("credits"),
            replaces=self.cleaned_data.get("replaces", KEEP),
            order_lines=order_lines,
            line_kinds=line_kinds,
        )

    def _vendor(self) -> Vendor | None:
        if self.is_bound:
            try:
                return self.fields["vendor"].clean(self.data.get("vendor"))
            except forms.ValidationError:
                return None

        vendor = self.invoice.vendor or (self.vendor_hint.record if self.vendor_hint else None)
        self.initial["vendor"] = vendor.code if vendor else ""
        return vendor

    def _order_choices(self, linked: Sequence[PurchaseOrder]) -> list[OrderChoice]:
        vendor = self.chosen_vendor
        offered = suggestions.suggest_orders(self.invoice, vendor, self._visible) if vendor else []

        if self.is_bound and self.data.get("shown_vendor") == (vendor.code if vendor else ""):
            ticked = forms.SelectMultiple().value_from_datadict(self.data, self.files, "orders")
            chosen = list(self._visible.filter(pk__in=_ids(ticked)))
        else:
            chosen = list(linked) or _clear_favorite(offered)
        chosen += self._typed_orders()

        reasons = {each.record.pk: each.reason for each in offered}
        every = {each.pk: each for each in [*linked, *(each.record for each in offered), *chosen]}
        return [
            OrderChoice(each, reasons.get(pk, ""), each in chosen) for pk, each in every.items()
        ]

    def _typed_orders(self) -> list[PurchaseOrder]:
        number = self.data.get("other_order", "").strip()
        return list(numbered(self._visible, number)) if number and number.isprintable() else []

    def _offer_credits(self, document: Document | None) -> None:
        invoice, vendor = self.invoice, self.chosen_vendor
        if invoice.kind != InvoiceKind.CREDIT_NOTE or not invoice.is_credit or vendor is None:
            del self.fields["credits"]
            return

        quoted = document.preceding_invoices[0] if document and document.preceding_invoices else ""
        self._offer_invoices("credits", vendor, invoice.credits, quoted)

    def _offer_originals(self) -> None:
        invoice, vendor = self.invoice, self.chosen_vendor
        is_correction = meaning_of(invoice.type_code) == Meaning.REPLACEMENT
        if not is_correction or invoice.is_credit or vendor is None:
            del self.fields["replaces"]
        else:
            self._offer_invoices("replaces", vendor, invoice.replaces, invoice.replaces_number)

    def _offer_invoices(
        self, name: str, vendor: Vendor, chosen: Invoice | None, quoted: str
    ) -> None:
        invoice = self.invoice
        invoices = correctable(invoice.company, vendor, invoice.currency).exclude(pk=invoice.pk)
        named = invoices.filter(number_key=number_key(quoted)).first() if quoted else None
        likely = chosen or named
        offered = dict.fromkeys(filter(None, [likely, *invoices[:_MOST_INVOICES]]))

        field: Any = self.fields[name]
        field.choices = [("", "")] + [
            (str(each.pk), f"{each.title} · {format_money(each.total, each.currency)}")
            for each in offered
        ]
        self.initial[name] = str(likely.pk) if likely else ""

    def _line_choices(self) -> list[LineChoice]:
        taken = set(self._certain.values())
        free = [line for order in self.orders for line in order.line_list if line.pk not in taken]
        allowed = {"", LineKind.CHARGE, *(value for value, _text in self.options)}

        choices = []
        for line in self.page:
            chosen, reason = str(self._certain.get(line.pk, "")), ""
            if line.kind == LineKind.CHARGE:
                chosen = LineKind.CHARGE
            elif not chosen and (likely := suggestions.suggest_line(line, free)):
                chosen, reason = str(likely.record.pk), likely.reason
                free.remove(likely.record)

            posted = self.data.get(f"line-{line.pk}")
            if self.was_seen and posted in allowed and posted != chosen:
                chosen, reason = posted, ""
            choices.append(LineChoice(line, chosen, reason))
        return choices


def _clear_favorite(offered: Sequence[Suggestion[PurchaseOrder]]) -> list[PurchaseOrder]:
    """The first, if it has a reason that the second has not."""
    reasons = [each.reason for each in offered[:2]]
    return [offered[0].record] if any(reasons) and len(set(reasons)) == len(reasons) else []


def _ids(texts: Sequence[str]) -> list[UUID]:
    try:
        return [UUID(text) for text in texts]
    except ValueError:
        return []


def _label(order: PurchaseOrder, line: OrderLine, *, with_order: bool) -> str:
    place = f"{order} / {line.position}" if with_order else str(line.position)
    price = format_amount(line.unit_price, order.currency)
    title = line.description.partition("\n")[0][:60]
    return f"{place}. {title} · {format_number(line.quantity)} × {price}"
