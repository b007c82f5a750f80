"""More lines for one draft."""

from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.errors import Invalid, NotFound
from foundation.money.rounding import ZERO
from foundation.records.references import printable
from foundation.tabular.fields import Layout
from foundation.tabular.findings import quoted
from foundation.tabular.tables import Row
from imports.currencies import currency_of
from imports.fingerprints import digest_of, digests_by_record
from imports.importers import Importer, Run
from imports.models import Fingerprint
from imports.options import Options
from organization.access import Actor
from organization.queries import choose_company
from organization.roles import Permission
from procurement import lifecycle
from procurement.drafting import check_line_count
from procurement.imports.fields import LINE_FIELDS, WHAT
from procurement.imports.lines import LineReader
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.queries.orders import get_order, numbered, orders_visible_to
from procurement.services.drafts import preview_order, update_order
from vendors.imports.fields import CURRENCY


class LineImporter(Importer):
    layout = Layout([*LINE_FIELDS, CURRENCY], required=[WHAT])
    permission = Permission.RAISE_ORDERS
    options = ("order", "company")
    advice = gettext_lazy(
        "A row for each line, with a description or an SKU, a quantity and a price. The lines "
        "are added after those that the draft has, in its currency."
    )

    def __init__(self, actor: Actor, given: Options) -> None:
        super().__init__(actor, given)
        self.order = get_order(self._order_id(), actor=actor)

    @property
    def destination(self) -> tuple[str, str]:
        return str(self.order), self.order.get_absolute_url()

    def check(self) -> None:
        lifecycle.require(self.order, Action.EDIT, self.actor)

    def prepare(self, run: Run) -> None:
        order = self.order
        check_line_count(len(run.table))
        rows = list(run.table)
        for row in rows:
            run.add_problems(row.problems)
            currency_of(run, [_with_sign(row)], chosen=order.currency, usual=order.currency)

        new = self._not_yet_imported(rows)
        run.report.count("lines", len(new))
        if len(new) < len(rows):
            run.report.count("unchanged", len(rows) - len(new))

        data = self._checked_input(run, list(new.values()))
        run.on_rows_done(len(rows))
        if new:
            run.stage.add_step(lambda: self._store(data, list(new)))

    def _order_id(self) -> UUID:
        try:
            return UUID(self.given.order)
        except ValueError:
            orders = numbered(orders_visible_to(self.actor), printable(self.given.order))

        order = orders.filter(company=choose_company(self.actor, self.given.company)).first()
        if order is None:
            message = _("There is no order %s, or it is not yours to see.")
            raise NotFound("not_found", message % quoted(self.given.order))
        return order.pk

    def _not_yet_imported(self, rows: list[Row]) -> dict[str, Row]:
        """By digest. A line is known by its place in the same file, so like rows all count."""
        whole = digest_of(row.values for row in rows)
        digests = {digest_of([{whole: index}]): row for index, row in enumerate(rows)}
        present = set(digests_by_record(line.pk for line in self.order.line_list).values())
        return {digest: row for digest, row in digests.items() if digest not in present}

    def _checked_input(self, run: Run, rows: list[Row]) -> OrderInput:
        order, reader = self.order, LineReader(run, rows)
        kept = [LineInput(id=line.pk) for line in order.line_list]
        data = OrderInput(lines=[*kept, *(reader.read(row) for row in rows)])
        preview = preview_order(data, actor=self.actor, order_id=order.pk)

        for problem in preview.problems:
            match problem.path:
                case ("lines", int(index), _field, *_rest) if index >= len(kept):
                    reader.refuse(rows[index - len(kept)], problem)
                case _:
                    raise Invalid([problem])

        added = preview.order.line_list[len(kept) :]
        reader.check_amounts(rows, added, order.currency)
        run.report.add_total(sum((line.total for line in added), ZERO), order.currency)
        return data

    def _store(self, data: OrderInput, digests: list[str]) -> None:
        order = update_order(self.order.pk, data, actor=self.actor, version=self.order.version)
        added = zip(order.line_list[-len(digests) :], digests, strict=True)
        Fingerprint.objects.bulk_create(
            Fingerprint(record_id=line.pk, digest=digest) for line, digest in added
        )


def _with_sign(row: Row) -> Row:
    """The draft's currency is settled, so a currency column can only agree with it or not."""
    signs = dict(row.signs)
    if "currency" in row.values:
        signs["currency"] = row.values["currency"]
    return Row(row.number, signs=signs)
