"""Invoices as files: for the accounting system, and for an auditor."""

from uuid import UUID

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.filters import filtered
from foundation.api.views import ApiViewSet
from foundation.errors import Invalid, Problem
from foundation.exports.writers import FORMATS, XLSX
from foundation.files.downloads import zip_response
from invoices.evidence.archive import archive_behind
from invoices.exports import export_allocations


class ExportRoutes(ApiViewSet):
    @extend_schema(
        parameters=[OpenApiParameter("export", enum=FORMATS, default=FORMATS[0])],
        responses={(200, kind): OpenApiTypes.BINARY for kind in ("text/csv", XLSX)},
        filters=True,
    )
    @action(["GET"], detail=False, pagination_class=None)
    def allocations(self, request: Request) -> HttpResponseBase:
        """Released invoices and credit notes, with a row for each cost allocation."""
        file_format = request.query_params.get("export", FORMATS[0])
        invoices, problems = filtered(
            self.visible(), self.filterset_class, request, besides=["export"]
        )
        if file_format not in FORMATS:
            problems.append(Problem(("export",), "invalid_choice", _("Choose csv or xlsx.")))
        if problems:
            raise Invalid(problems)
        return export_allocations(invoices, file_format)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def evidence(self, request: Request, pk: UUID) -> HttpResponseBase:
        """Its payments, receipts, orders, approvals and their files, as one archive."""
        return zip_response(*archive_behind(pk, actor=self.actor))
