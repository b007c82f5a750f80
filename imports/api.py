"""A route for each kind of import. It answers at once, and the work goes on in the background."""

from typing import Any, ClassVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from foundation.api.fields import CheckedChoice, Choice, Flag, Id, Moment, Text, Value, Whole
from foundation.api.notes import Upload
from foundation.api.responses import json_response
from foundation.api.serializers import Many, Serializer
from foundation.api.views import ApiViewSet
from foundation.errors import FieldPath, Problem
from foundation.money.formats import plain_amount
from foundation.tabular.limits import MAX_COLUMNS, MAX_FILE_BYTES, MEGABYTE
from imports.downloads import problems_download
from imports.importers import importer_class
from imports.models import Import, State
from imports.options import Kind, Options, OrderStatus, column_and_field
from imports.queries import imports_visible_to
from imports.reports import Report
from imports.services import start_import, upload_file
from organization.roles import Permission

_OWN_OPTIONS = ("company", "create_vendors", "currency", "vendor", "status", "order")


class _Switch(Flag):
    """A form has only text."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> bool:
        return super().read({"true": True, "false": False}.get(str(data).lower()), path, problems)


class _Mapping(Text):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        if pair := column_and_field(super().read(data, path, problems)):
            return pair
        raise ValidationError(_("Write it as COLUMN=FIELD."), "invalid")


class _ReportValue(Value):
    shape = {"type": "object"}

    def show(self, value: Report, currency: str) -> dict[str, Any]:
        return {
            "counts": value.counts,
            "totals": {code: plain_amount(total, code) for code, total in value.totals.items()},
            "columns": value.columns,
            "ignored_columns": value.ignored_columns,
            "remarks": [{"message": each.message, "option": each.option} for each in value.remarks],
        }


class _Objects(Value):
    shape = {"type": "array", "items": {"type": "object"}}


class NewImportSerializer(Serializer):
    file = Upload(required=True, help_text="CSV, TSV, XLSX, XLS or ODS.")
    dry_run = _Switch(help_text="Check it and store nothing.")
    map = Many(_Mapping(), limit=MAX_COLUMNS, help_text="COLUMN=FIELD, once for each column.")
    date_order = CheckedChoice(["dmy", "mdy"])
    decimal_mark = CheckedChoice(["point", "comma"])
    encoding = Text()
    sheet = Text()
    header_row = Whole(help_text="0 if there is none.")

    company = Text(help_text="For orders and lines.")
    status = CheckedChoice(
        OrderStatus.values, help_text="For orders. Any but draft skips approval."
    )
    currency = Text(help_text="For orders and prices: the currency of rows that name none.")
    vendor = Text(help_text="For orders and prices: the vendor of rows that name none.")
    create_vendors = _Switch(help_text="For orders and prices.")
    order = Text(help_text="For lines: the draft's id or number.")


class ImportSerializer(Serializer):
    id = Id()
    kind = Choice(Kind.values)
    name = Text()
    created_at = Moment()
    dry_run = Flag()
    state = Choice(State.values)
    rows_done = Whole()
    rows_total = Whole(help_text="0 until the file has been opened.")
    report = _ReportValue(allow_null=True, help_text="Counts, totals, columns and remarks.")
    error_code = Text()
    error = Text()
    questions = _Objects(help_text="What has to be settled: `option`, `code` and `message`.")
    problem_count = Whole()
    problems = _Objects(
        source="first_problems", help_text="The first 200: `row`, `column`, `code` and `message`."
    )


class ImportViewSet(ApiViewSet):
    model = Import
    serializer_class = ImportSerializer
    parser_classes = [MultiPartParser]
    max_body_bytes = MAX_FILE_BYTES + MEGABYTE
    kind: ClassVar[str]

    def visible(self) -> QuerySet[Import]:
        return imports_visible_to(self.actor).filter(kind=self.kind)

    def list(self, request: Request) -> HttpResponse:
        """Your own imports of the last 30 days."""
        return self.answer_page(self.visible(), ImportSerializer.render)

    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        """Ask until `state` is done, checked or failed."""
        return json_response(ImportSerializer.render(self.find(pk)))

    @extend_schema(request=NewImportSerializer, responses={202: ImportSerializer})
    def create(self, request: Request) -> HttpResponse:
        """Start importing a file: all of it, or nothing."""
        values = self._values(request.data)
        file, dry_run = values.pop("file"), values.pop("dry_run", False)
        options = Options(columns=dict(values.pop("map", ())), **values)

        importer_class(self.kind)(self.actor, options).check()
        upload = upload_file(self.kind, file, actor=self.actor, options=options)
        upload = start_import(upload.pk, actor=self.actor, options=options, dry_run=dry_run)

        response = json_response(ImportSerializer.render(upload), status=202)
        response["Location"] = self.url_of(upload.pk)
        return response

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True)
    def problems(self, request: Request, pk: UUID) -> HttpResponseBase:
        """Every bad row."""
        return problems_download(self.find(pk))

    def _values(self, form: Any) -> dict[str, Any]:
        data = {name: form.getlist(name) if name == "map" else form[name] for name in form}
        parsed = NewImportSerializer.parse(data)

        message = _("This does not apply to an import of %s.") % Kind(self.kind).label
        foreign = set(_OWN_OPTIONS) - set(importer_class(self.kind).options)
        parsed.refuse(
            [Problem((name,), "unknown_field", message) for name in data if name in foreign]
        )
        return parsed.values


class OrderImportViewSet(ImportViewSet):
    kind, read_permission = Kind.ORDERS, Permission.RAISE_ORDERS


class LineImportViewSet(ImportViewSet):
    kind, read_permission = Kind.LINES, Permission.RAISE_ORDERS


class VendorImportViewSet(ImportViewSet):
    kind, read_permission = Kind.VENDORS, Permission.CHANGE_VENDORS


class SkuImportViewSet(ImportViewSet):
    kind, read_permission = Kind.SKUS, Permission.CHANGE_SKUS


class PriceImportViewSet(ImportViewSet):
    kind, read_permission = Kind.PRICES, Permission.CHANGE_SKUS


router = SimpleRouter(use_regex_path=False)
for viewset in ImportViewSet.__subclasses__():
    router.register(f"imports/{viewset.kind}", viewset, basename=f"imports-{viewset.kind}")
