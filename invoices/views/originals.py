"""An invoice as the supplier sent it, and a new vendor from what it says."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from foundation.files.downloads import framed_pdf
from foundation.records.queries import find
from foundation.ui.doubts import ask_first
from foundation.ui.editing import edit_page, posted
from foundation.ui.forms import row_forms
from invoices.models import Invoice
from invoices.queries.invoices import invoices_visible_to
from invoices.queries.originals import document_of, original_of
from invoices.reading.documents import Party
from invoices.services.new_vendor import add_vendor_of, has_vendor_already
from organization.roles import Permission
from organization.views.session import actor_of
from vendors.forms import AddressForm, ContactForm, VendorForm
from vendors.imports.directory import Directory
from vendors.models import Vendor, VendorAddress
from vendors.twins import vendor_doubts

LINES_SHOWN = 500


def original_context(invoice: Invoice) -> dict[str, Any]:
    """What templates/invoices/inbox/original.html needs."""
    original = original_of(invoice)
    document = document_of(original)
    lines = document.lines[:LINES_SHOWN] if document else []
    return {"invoice": invoice, "original": original, "document": document, "stated_lines": lines}


def original_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    context = original_context(_invoice(request, pk))
    if context["original"] is None:
        raise _no_original()
    return render(request, "invoices/inbox/as_sent.html", context)


def original_pdf(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    original = original_of(_invoice(request, pk))
    if original is None or original.pdf is None:
        raise _no_original()
    return framed_pdf(original.pdf.file.open("rb"), original.pdf.name)


def vendor_from_invoice(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Bank accounts are left out: they have their own way in, past a second person."""
    actor = actor_of(request, Permission.CHANGE_VENDORS)
    invoice = _invoice(request, pk)
    document = document_of(original_of(invoice))
    if document is None:
        raise _no_original()
    if invoice.vendor:
        messages.info(request, has_vendor_already(invoice))
        return redirect(invoice)

    def save(vendor: Vendor, **rows: Any) -> str:
        ask_first(form, vendor_doubts(vendor))
        add_vendor_of(pk, vendor, actor=actor, **rows)
        if actor.can(Permission.ENTER_INVOICES):
            return reverse("invoices:link", args=[pk])
        return invoice.get_absolute_url()

    data = posted(request)
    formsets = {
        "addresses": row_forms(AddressForm, data, _addresses(document.seller), "addresses"),
        "contacts": row_forms(ContactForm, data, [], "contacts"),
    }
    form = VendorForm(data, instance=_vendor(document.seller, document.currency))
    return edit_page(request, "invoices/inbox/vendor.html", form, save, formsets, invoice=invoice)


def _invoice(request: HttpRequest, pk: UUID) -> Invoice:
    return find(invoices_visible_to(actor_of(request)), pk)


def _no_original() -> NotFound:
    return NotFound("not_found", _("This invoice did not arrive as such a file."))


def _vendor(seller: Party, currency: str) -> Vendor:
    name = seller.trading_name or seller.name
    return Vendor(
        code=Directory().free_code(name),
        name=name,
        legal_name=seller.name if seller.name != name else "",
        country=seller.country,
        currency=currency,
        tax_id=next(iter(seller.tax_ids), ""),
        other_tax_ids=list(seller.tax_ids[1:]),
        peppol_id=seller.peppol_id,
        email=seller.email,
        phone=seller.phone,
    )


def _addresses(seller: Party) -> list[VendorAddress]:
    if not (seller.street and seller.city):
        return []
    street = dict(zip(("line1", "line2", "line3"), seller.street, strict=False))
    place = {"city": seller.city, "region": seller.region, "postal_code": seller.postal_code}
    return [VendorAddress(code="MAIN", country=seller.country, **street, **place)]
