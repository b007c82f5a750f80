"""Whole orders: a row for each line, with its order's number."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.errors import Problem
from foundation.tabular.fields import Layout
from foundation.tabular.findings import Unsettled, question, quoted
from imports.currencies import checked_currency, currency_of
from imports.fingerprints import digest_of, digests_by_record
from imports.importers import Importer, Run
from imports.models import Fingerprint
from organization.roles import Permission
from procurement.imports.custom import attributes_in
from procurement.imports.fields import LINE_FIELDS, ORDER_FIELDS, WHAT
from procurement.imports.grouping import Group, batches_of_orders, refuse_second_value
from procurement.imports.lines import LineReader
from procurement.inputs import OrderInput
from procurement.models import PurchaseOrder, Status
from procurement.services.bulk import BulkOrders
from procurement.services.drafts import Preview
from vendors.imports.directory import Listing
from vendors.imports.finding import VendorFinder

# A line's fields that go on the order where all of its lines agree.
_SHARED = ("delivery_date", "cost_center")
_VENDOR_COLUMNS = "vendor_code vendor"


class OrderImporter(Importer):
    layout = Layout([*ORDER_FIELDS, *LINE_FIELDS], required=[["number"], WHAT])
    permission = Permission.RAISE_ORDERS
    options = ("company", "status", "currency", "vendor", "create_vendors")
    advice = gettext_lazy(
        "A row for each line, with the order's number, the vendor, a description, and a quantity "
        "and price or an amount. Rows with the same number become one order. Nobody is emailed."
    )

    @property
    def destination(self) -> tuple[str, str]:
        return _("Orders"), reverse("orders:list")

    def check(self) -> None:
        given = self.given
        self.currency = checked_currency(given.currency)
        self.bulk = BulkOrders(actor=self.actor, company=given.company, status=given.status)
        if given.create_vendors:
            self.actor.require(Permission.CHANGE_VENDORS)

    def prepare(self, run: Run) -> None:
        self.run = run
        self.vendors = VendorFinder(run, self.actor, self.given)
        if self.bulk.status != Status.DRAFT and not run.table.has("order_date"):
            message = _("Past orders need their dates. Say which column holds “order_date”.")
            raise Unsettled([question("map", "missing_column", message)])

        run.report.count("orders", 0)
        for groups in batches_of_orders(run):
            self._prepare_batch(self._not_yet_imported(groups))

    def _not_yet_imported(self, groups: Sequence[Group]) -> list[Group]:
        stored = self._stored_ids([group.number for group in groups])
        digests = digests_by_record(stored.values())

        new = []
        for group in groups:
            order_id = stored.get(group.number.upper())
            if order_id is None:
                new.append(group)
            elif digests.get(order_id) == _digest(group):
                self.run.report.count("unchanged")
                self.run.remark(group.rows[0], _("Orders imported before were left as they are."))
            elif not any(row.problems for row in group.rows):
                message = _(
                    "%(company)s already has an order %(number)s, which was not imported from "
                    "these rows. Give this one another number, or take its rows out."
                )
                words = {"company": self.bulk.company, "number": quoted(group.number)}
                self.run.refuse(group.rows[0], "number", "duplicate_number", message % words)
        return new

    def _stored_ids(self, numbers: Sequence[str]) -> dict[str, UUID]:
        # SQLite's UPPER changes ASCII letters only, so ask for both spellings.
        spellings = {each for n in numbers for each in (n.upper(), n.encode().upper().decode())}
        orders = PurchaseOrder.objects.alias(upper=Upper("number")).filter(upper__in=spellings)
        # The company is compared here: given it, SQLite would scan all of its orders.
        return {
            number.upper(): pk
            for number, pk, company_id in orders.order_by().values_list("number", "pk", "company")
            if company_id == self.bulk.company.pk
        }

    def _prepare_batch(self, groups: Sequence[Group]) -> None:
        reader = LineReader(self.run, (row for group in groups for row in group.rows))
        vendors = [self._vendor_of(group) for group in groups]
        inputs = [self._input(*each, reader) for each in zip(groups, vendors, strict=True)]

        previews = self.bulk.previews(inputs, new_vendors=self.vendors.unstored(vendors))
        for group, preview in zip(groups, previews, strict=True):
            self._take(group, preview, reader)

    def _vendor_of(self, group: Group) -> Listing | None:
        naming = [row for row in group.rows if self.vendors.is_named_in(row)] or group.rows[:1]
        vendor = self.vendors.find(naming[0])
        for row in naming[1:]:
            other = self.vendors.find(row)
            if vendor and other and other != vendor:
                refuse_second_value(self.run, naming[0], row, _VENDOR_COLUMNS)
        return vendor

    def _input(self, group: Group, vendor: Listing | None, reader: LineReader) -> OrderInput:
        usual = (vendor and vendor.currency) or self.bulk.company.currency
        currency = currency_of(self.run, group.rows, chosen=self.currency, usual=usual)

        values = group.values
        values.pop("vendor_code", None)
        values.update(vendor=vendor and vendor.code, currency=currency)
        if source := group.sources.get("custom_attributes"):
            values["custom_attributes"] = attributes_in(self.run, source, "custom_attributes")
        shared = {name: value for name in _SHARED if (value := group.shared(name))}

        if "order_date" not in values and "order_date" not in group.rows[0].unreadable:
            if self.bulk.status == Status.DRAFT:
                self.run.remark(group.rows[0], _("Orders without a date are dated today."))
            else:
                self.run.refuse(group.rows[0], "order_date", "required", _("Enter the date."))

        lines = [reader.read(row, without=shared) for row in group.rows]
        return OrderInput(**values, **shared, lines=lines)

    def _take(self, group: Group, preview: Preview, reader: LineReader) -> None:
        order, run = preview.order, self.run
        for problem in preview.problems:
            self._refuse(group, problem, reader)
        reader.check_amounts(group.rows, order.line_list, order.currency)
        if run.problem_count:
            return

        self.bulk.stage(order, run.stage, comment=run.comment)
        run.stage.add(Fingerprint(record_id=order.pk, digest=_digest(group)))
        run.report.count("orders")
        run.report.count("lines", len(order.line_list))
        run.report.add_total(order.total, order.currency)

    def _refuse(self, group: Group, problem: Problem, reader: LineReader) -> None:
        match problem.path:
            case ("lines", int(index), _field, *_rest):
                reader.refuse(group.rows[index], problem)
            case (name, *_rest):
                row = group.sources.get(str(name), group.rows[0])
                columns = {"vendor": _VENDOR_COLUMNS, "lines": "number"}.get(str(name), str(name))
                self.run.refuse_for(row, problem, columns)
            case _:
                self.run.refuse(group.rows[0], "", problem.code, problem.message)


def _digest(group: Group) -> str:
    lines = (
        {field.name: row.values[field.name] for field in LINE_FIELDS if field.name in row.values}
        for row in group.rows
    )
    return digest_of([group.values, *lines])
