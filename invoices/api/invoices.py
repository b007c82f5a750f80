"""Entering, correcting and releasing invoices and credit notes."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from foundation.api.actions import (
    CommentSerializer,
    OptionalReasonSerializer,
    ReasonSerializer,
    action_route,
)
from foundation.api.paging import OldestFirst
from foundation.api.responses import json_response
from foundation.api.timeline import HistoryRoutes, NoteRoutes
from foundation.api.versions import expected_version
from foundation.errors import Invalid, NotFound
from invoices.api.exports import ExportRoutes
from invoices.api.filters import QUEUES, InvoiceFilters
from invoices.api.inputs import invoice_input, link_input, pointing_at
from invoices.api.intake import DRY_RUN, InvoiceFileSerializer, intake_arguments
from invoices.api.serializers import (
    InvoicePreviewSerializer,
    InvoiceSerializer,
    InvoiceSummarySerializer,
    LinkSerializer,
    ProposeAccountSerializer,
    SettlePayeeSerializer,
    annotate,
)
from invoices.models import Invoice, MatchStatus
from invoices.queries.invoices import get_invoice, in_full, invoices_visible_to
from invoices.reading.limits import MAX_FILE_BYTES, MEGABYTE
from invoices.services import acceptance, entry, intake, late_rates, payee, replacing
from invoices.services.voiding import void_invoice
from organization.roles import Permission
from procurement.api.approvals import ApprovalSerializer
from procurement.queries.approvals import latest_approval


class InvoiceViewSet(ExportRoutes, HistoryRoutes, NoteRoutes):
    """Suppliers' invoices and credit notes. Each is matched with its orders as it is entered."""

    model = Invoice
    serializer_class = InvoiceSerializer
    filterset_class = InvoiceFilters
    read_permission = Permission.VIEW_INVOICES
    unversioned_actions = ("add_note", "propose_account")
    note_service = entry.add_invoice_note

    def visible(self) -> QuerySet[Invoice]:
        return invoices_visible_to(self.actor)

    def answer(self, record: Any, *, created: bool = False) -> HttpResponse:
        annotate([record])
        return super().answer(record, created=created)

    @extend_schema(responses=InvoiceSummarySerializer(many=True))
    def list(self, request: Request) -> HttpResponse:
        """Invoices and credit notes without their lines, newest first."""
        if request.query_params.get("show") in QUEUES:
            self.pagination_class = OldestFirst

        invoices = in_full(self.visible()).prefetch_related("links")
        return self.answer_page(invoices, InvoiceSummarySerializer.render, prepare=annotate)

    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        return self.answer(get_invoice(pk, actor=self.actor))

    def create(self, request: Request) -> HttpResponse:
        """Enter one. It is stored whether it is `matched` or `held`."""
        parsed = InvoiceSerializer.parse(request.data)
        data = invoice_input(parsed)
        with parsed.applied(), pointing_at(parsed):
            invoice = entry.enter_invoice(data, actor=self.actor)
        return self.answer(invoice, created=True)

    def update(self, request: Request, pk: UUID) -> HttpResponse:
        """Replace all that a held one says, and match it again. Nothing left out is kept."""
        parsed = InvoiceSerializer.parse(request.data)
        data, version = invoice_input(parsed), expected_version(request)
        with parsed.applied(), pointing_at(parsed):
            invoice = entry.correct_invoice(pk, data, actor=self.actor, version=version)
        return self.answer(invoice)

    @extend_schema(responses=InvoicePreviewSerializer)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> HttpResponse:
        """Price and match a new one, and store nothing."""
        parsed = InvoiceSerializer.parse(request.data)
        data = invoice_input(parsed)
        with parsed.applied(), pointing_at(parsed):
            preview = entry.preview_invoice(data, actor=self.actor)
            if preview.match is None:
                raise Invalid(preview.problems)

        invoice = preview.invoice
        invoice.discrepancies = preview.match.discrepancies
        invoice.match_status = MatchStatus.HELD if invoice.discrepancies else MatchStatus.MATCHED
        return json_response(InvoicePreviewSerializer.render(invoice))

    @extend_schema(
        request=InvoiceFileSerializer,
        parameters=[DRY_RUN],
        responses={200: InvoiceSerializer, 201: InvoiceSerializer},
    )
    @action(
        ["POST"],
        detail=False,
        url_path="import",
        parser_classes=[MultiPartParser],
        # Before the file is read.
        write_permission=Permission.ENTER_INVOICES,
        max_body_bytes=MAX_FILE_BYTES + MEGABYTE,
    )
    def take_in(self, request: Request) -> HttpResponse:
        """Take in an e-invoice or a PDF. What cannot be linked waits, held, in the inbox."""
        arguments = intake_arguments(request)
        invoice = intake.take_in(actor=self.actor, **arguments)
        return self.answer(invoice, created=not arguments["dry_run"])

    @extend_schema(request=LinkSerializer)
    @action(["POST"], detail=True)
    def link(self, request: Request, pk: UUID) -> HttpResponse:
        """Say whose a held one is and what it bills. Its figures stay as they are."""
        parsed = LinkSerializer.parse(request.data)
        data, version = link_input(parsed), expected_version(request)
        with parsed.applied(), pointing_at(parsed, linking=get_invoice(pk, actor=self.actor)):
            invoice = entry.link_invoice(pk, data, actor=self.actor, version=version)
        return self.answer(invoice)

    @extend_schema(responses=ApprovalSerializer)
    @action(["GET"], detail=True)
    def approval(self, request: Request, pk: UUID) -> HttpResponse:
        """Its latest pass through the approval rules, step by step."""
        invoice = self.find(pk)
        approval = latest_approval(invoice)
        if approval is None:
            raise NotFound("no_approval", _("No approver has been asked about %s.") % invoice.title)
        return json_response(ApprovalSerializer.render(approval))

    @extend_schema(request=ProposeAccountSerializer)
    @action(["POST"], detail=True, url_path="propose-account")
    def propose_account(self, request: Request, pk: UUID) -> HttpResponse:
        """Propose an IBAN that it names as an account of its vendor."""
        parsed = ProposeAccountSerializer.parse(request.data)
        with parsed.applied() as values:
            payee.propose_named_account(pk, actor=self.actor, number=values.get("number", ""))
        return self.answer(get_invoice(pk, actor=self.actor))

    settle_payee = action_route(
        "settle_payee",
        payee.settle_payee,
        "As a second person, say where one is paid whose own account cannot be.",
        SettlePayeeSerializer,
        path="settle-payee",
    )
    apply_rate = action_route(
        "apply_rate",
        late_rates.apply_exchange_rate,
        "Give one that was released without an exchange rate the rate of its date.",
        path="apply-rate",
    )
    replace = action_route(
        "replace",
        replacing.replace_invoice,
        "Void the invoice that this one `replaces`, and carry its payments over to this one.",
        ReasonSerializer,
    )
    accept = action_route(
        "accept",
        acceptance.accept_invoice,
        "Let a held one through. If approval rules apply to what it bills beyond its orders, "
        "it stays held, with `awaits_approval`.",
        ReasonSerializer,
    )
    approve = action_route(
        "approve",
        acceptance.approve_invoice,
        "Approve the open step of an acceptance. The last step releases the invoice.",
        CommentSerializer,
    )
    reject = action_route(
        "reject",
        acceptance.reject_invoice,
        "Refuse an acceptance. The invoice stays held.",
        ReasonSerializer,
    )
    withdraw = action_route(
        "withdraw",
        acceptance.withdraw_acceptance,
        "Take an acceptance back from its approvers. The invoice stays held.",
        OptionalReasonSerializer,
    )
    void = action_route(
        "void",
        void_invoice,
        "Take it out of the books. Its quantities and its number become free again.",
        ReasonSerializer,
    )
