"""Taking in the file that a supplier sent, whether or not anything in it is recognized."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from typing import Any
from uuid import UUID

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Problem
from foundation.notes.models import Attachment
from foundation.notes.services import MAX_FILES, NoteDraft, prepared_note
from foundation.records.queries import find
from invoices.models import Invoice, Original, Source
from invoices.queries.originals import attached_to, taken_in_as
from invoices.reading.documents import Enclosure, Reading, Unreadable
from invoices.reading.limits import MAX_FILE_BYTES
from invoices.recognizing import Links, recognize
from invoices.recognizing.translation import invoice_input
from invoices.services.entry import enter_invoice
from invoices.services.storage import lock_payables
from organization.access import Actor
from organization.roles import Permission
from procurement.queries.orders import orders_visible_to

_MOST_PROBLEMS = 20


class AlreadyTakenIn(Conflict):
    """The message tells nothing about `invoice`, which may not be the sender's to see."""

    def __init__(self, invoice: Invoice) -> None:
        message = _("This file has been taken in already, so nothing was added.")
        super().__init__("duplicate_invoice", message, [Problem(("file",), "duplicate", message)])
        self.invoice = invoice


@dataclass(frozen=True, slots=True)
class _Parcel:
    """The files to keep, the original first. `xml` and `pdf` are among them."""

    files: Sequence[Enclosure]
    xml: Enclosure | None
    pdf: Enclosure | None
    remarks: Sequence[str]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256((self.xml or self.files[0]).content).hexdigest()


def take_in(
    file: "File[Any]",
    *,
    actor: Actor,
    company: str | None = None,
    order_id: UUID | None = None,
    source: Source = Source.FILE,
    dry_run: bool = False,
) -> Invoice:
    """Store an e-invoice or a PDF as an invoice: matched, held, or waiting in the inbox.

    `company` is for a file that does not say whose it is. With `order_id` it is for that order,
    whatever it says; a supplier's upload passes that with its own actor and `Source.SUPPLIER`.
    """
    from invoices.reading.files import check_size, read_file

    actor.require(Permission.ENTER_INVOICES)
    order = find(orders_visible_to(actor), order_id) if order_id else None

    check_size(file.size)
    # A door may have read it already, to take its digest.
    if file.seekable():
        file.seek(0)
    original = Enclosure(file.name or "invoice", file.read(MAX_FILE_BYTES + 1))
    reading = read_file(original.content)
    parcel = _parcel(original, reading)
    _require_new(parcel)

    links = recognize(reading.document, actor=actor, company=company, order=order)
    if dry_run:
        with transaction.atomic():
            invoice = _enter(reading, links, parcel, actor, source, note=None)
            invoice.line_list, invoice.link_list  # noqa: B018 - loaded while they exist
            transaction.set_rollback(True)
        return invoice

    body = "".join(f"<p>{escape(each)}</p>" for each in [*parcel.remarks, *links.remarks])
    uploads = [ContentFile(each.content, name=each.name) for each in parcel.files]
    with prepared_note(body, uploads, max_bytes=MAX_FILE_BYTES) as note, transaction.atomic():
        invoice = _enter(reading, links, parcel, actor, source, note)
        _record_original(invoice, parcel)
    return invoice


def _parcel(original: Enclosure, reading: Reading) -> _Parcel:
    xml = reading.xml if reading.is_pdf else original
    files = [original, *([reading.xml] if reading.xml else []), *reading.enclosures]

    remarks = list(reading.remarks)
    if len(files) > MAX_FILES:
        message = _("%d more attachments are only inside the original file.")
        remarks.append(message % (len(files) - MAX_FILES))

    files = files[:MAX_FILES]
    return _Parcel(files, xml, original if reading.is_pdf else _enclosed_pdf(files), remarks)


def _enclosed_pdf(files: Sequence[Enclosure]) -> Enclosure | None:
    """Suppliers often enclose the invoice as it prints. It is shown only if it opens as a PDF."""
    from invoices.reading.pdfs import files_in, is_pdf

    if pdf := next((each for each in files if is_pdf(each.content)), None):
        with suppress(Unreadable):
            files_in(pdf.content)
            return pdf
    return None


def _require_new(parcel: _Parcel) -> None:
    digest = hashlib.sha256(parcel.files[0].content).hexdigest()
    if earlier := taken_in_as(parcel.fingerprint) or attached_to(digest):
        raise AlreadyTakenIn(earlier)


def _enter(
    reading: Reading,
    links: Links,
    parcel: _Parcel,
    actor: Actor,
    source: Source,
    note: NoteDraft | None,
) -> Invoice:
    # Again under the lock, for the same file that is being taken in at this very moment.
    lock_payables(links.company)
    _require_new(parcel)

    data = invoice_input(reading.document, links)
    try:
        return enter_invoice(data, actor=actor, source=source, note=note)
    except Invalid as refusal:
        message = _("The invoice cannot be stored as it is. Ask the supplier for a corrected one.")
        faults = map(str, refusal.problems[:_MOST_PROBLEMS])
        raise Unreadable("invalid_invoice", message, faults) from None


def _record_original(invoice: Invoice, parcel: _Parcel) -> None:
    attachments = list(Attachment.objects.filter(note__record_id=invoice.pk))

    def stored(file: Enclosure | None) -> Attachment | None:
        return attachments[parcel.files.index(file)] if file else None

    Original.objects.create(
        invoice=invoice,
        file=attachments[0],
        xml=stored(parcel.xml),
        pdf=stored(parcel.pdf),
        fingerprint=parcel.fingerprint,
    )
