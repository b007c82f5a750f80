"""Works out the figures that an invoice does not state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.choices import TaxRounding
from foundation.money.currencies import minor_unit
from foundation.money.parts import quantity_worth, worth
from foundation.money.pricing import (
    Item,
    StatedTaxMismatch,
    Tax,
    TaxAmount,
    Terms,
    Totals,
    line_amount,
    price_document,
    tax_of,
)
from foundation.money.rounding import DECIMAL_PLACES, ONE, ZERO, exact, round_money
from foundation.money.validators import minor_unit_problems
from foundation.records.inputs import KEEP
from foundation.records.queries import CodeIndex
from foundation.records.references import printable
from foundation.records.validation import field_problems
from invoices.inputs import InvoiceInput, InvoiceLineInput
from invoices.models import Invoice, InvoiceLine, LineKind
from invoices.queries.invoices import billed_without, left_to_credit
from invoices.queries.replacements import to_be_replaced
from invoices.tallies import Tallies, Tally, billed_part, next_part, quantity_on_order
from invoices.units import Converter
from organization.models import TaxCode
from organization.queries import taxes_by_id
from procurement.models import PurchaseOrder

_FIGURES = ("subtotal", "tax", "total", "prepaid", "rounding", "amount_due")


@dataclass(frozen=True, slots=True)
class StoredFigures:
    """A supplier's own split of the tax does not always follow from its lines."""

    line_count: int
    tax: Decimal
    taxes: tuple[TaxAmount, ...]

    @classmethod
    def of(cls, invoice: Invoice) -> "StoredFigures":
        return cls(len(invoice.line_list), invoice.tax, invoice.taxes)

    def keep_tax_split(self, invoice: Invoice, inputs: Sequence[InvoiceLineInput]) -> None:
        is_untouched = len(inputs) == self.line_count and all(each.keeps_figures for each in inputs)
        if inputs and is_untouched and invoice.tax == self.tax:
            invoice.taxes = self.taxes


def price_invoice(
    invoice: Invoice,
    data: InvoiceInput,
    inputs: Sequence[InvoiceLineInput],
    orders: Sequence[PurchaseOrder],
) -> list[Problem]:
    pricer = _Pricer(invoice, data, inputs, orders)
    if problems := [*_fraction_problems(invoice), *pricer.problems]:
        return problems

    with exact():
        items = [pricer.item(*pair) for pair in zip(invoice.line_list, inputs, strict=True)]
        totals = pricer.totals(items)
        for line, entry, price in zip(invoice.line_list, inputs, totals.lines, strict=True):
            if not entry.keeps_figures:
                line.net = price.net if entry.net is None else entry.net
                line.tax, line.taxes = price.tax, price.taxes
        _set_totals(invoice, data, totals)

    problems = field_problems(invoice)
    for index, line in enumerate(invoice.line_list):
        problems += field_problems(line, ("lines", index))
    if invoice.credits and invoice.total <= 0:
        message = _("A credit note that corrects an invoice has a total above zero.")
        problems.append(Problem(("total",), "not_positive", message))
    return problems


def billed_before(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Tallies:
    """What an invoice comes on top of, or what a credit note has to take from."""
    if invoice.credits:
        return left_to_credit(invoice.credits, besides=invoice)
    return billed_without(orders, to_be_replaced(invoice))


def corrects_price_only(line: InvoiceLine, net: Decimal, billed: Tally, currency: str) -> bool:
    """A credit for less than the goods cost leaves them billed, so nobody can bill them again."""
    ordered = line.order_line
    if ordered is None or line.invoice.sign * line.quantity >= 0 or ordered.net <= 0:
        return False

    quantity = abs(quantity_on_order(line))
    cost = worth(ordered.net, ordered.quantity, quantity, currency)
    if billed.quantity > 0:
        cost = min(cost, billed_part(billed, quantity, currency)[0])
    return abs(net) < cost - minor_unit(currency)


def _returns_an_overcharge(line: InvoiceLine, net: Decimal, billed: Tally, currency: str) -> bool:
    """A credit of an amount alone, which is no more than was billed above the order's price."""
    ordered = line.order_line
    if ordered is None or line.invoice.sign * net >= 0:
        return False
    return abs(net) <= billed.net - worth(ordered.net, ordered.quantity, billed.quantity, currency)


class _Pricer:
    def __init__(
        self,
        invoice: Invoice,
        data: InvoiceInput,
        inputs: Sequence[InvoiceLineInput],
        orders: Sequence[PurchaseOrder],
    ) -> None:
        self.invoice, self.stated_tax, self.currency = invoice, data.tax, invoice.currency
        self.billed = billed_before(invoice, orders)
        self.converter = Converter(invoice, orders)
        self.shipping_tax = next((tax_of(o.shipping_taxes) for o in orders if o.shipping), None)

        party = orders[0] if orders else invoice.vendor
        usual_rounding = party.tax_rounding if party else TaxRounding.LINE
        includes_tax = data.prices_include_tax
        if includes_tax is None:
            includes_tax = bool(orders) and orders[0].prices_include_tax
        self.terms = Terms(
            currency=self.currency,
            prices_include_tax=includes_tax,
            round_per_document=(data.tax_rounding or usual_rounding) == TaxRounding.DOCUMENT,
        )
        self.follows_orders_tax = data.tax is None and data.tax_rounding in (None, usual_rounding)

        self.problems: list[Problem] = []
        self.taxes = dict(self._named_taxes(inputs))

    def item(self, line: InvoiceLine, data: InvoiceLineInput) -> Item:
        """The line as one amount for the pricing module. Lines must come in their order."""
        if data.keeps_figures:
            return self._as_stored(line)

        tax, stated_tax = self._tax_for(line, data), data.tax
        if data.unit_price is None and data.net is None:
            self.converter.convert(line, None)
            net, own_tax = self._part_of_order_line(line)
            if stated_tax is None and data.tax_code is KEEP and self.follows_orders_tax:
                stated_tax = own_tax
            amount = net + own_tax if self.terms.prices_include_tax else net
        elif data.net is None:
            amount = self._amount_at_price(line)
            gross = 100 + (tax.rate if tax and self.terms.prices_include_tax else ZERO)
            net, own_tax = round_money(amount * 100 / gross, self.currency), ZERO
        else:
            amount = net = data.net
            own_tax = round_money(net * (tax.rate if tax else ZERO) / 100, self.currency)
            if self.terms.prices_include_tax:
                stated_tax = own_tax if stated_tax is None else stated_tax
                amount += stated_tax

        self._complete(line, data, amount, net, own_tax)
        return Item(quantity=ONE, unit_price=amount, tax=tax, stated_tax=stated_tax)

    def totals(self, items: Sequence[Item]) -> Totals:
        try:
            return price_document(items, replace(self.terms, stated_tax=self.stated_tax))
        except StatedTaxMismatch:
            # Both figures are kept as stated, and matching reports that they differ.
            return price_document(items, self.terms)

    def _as_stored(self, line: InvoiceLine) -> Item:
        self.converter.convert(line, line.net)
        if line.order_line_id:
            self.billed[line.order_line_id] += Tally.of(line, self.invoice.sign)

        return Item(
            quantity=ONE,
            unit_price=line.total if self.terms.prices_include_tax else line.net,
            tax=tax_of(line.taxes),
            stated_tax=line.tax if line.taxes else None,
        )

    def _part_of_order_line(self, line: InvoiceLine) -> tuple[Decimal, Decimal]:
        assert line.order_line
        billed, quantity = self.billed[line.order_line.pk], quantity_on_order(line)
        if self.invoice.sign * quantity < 0 and billed.quantity > 0:
            net, tax = billed_part(billed, quantity, self.currency)
        else:
            net, tax = next_part(line.order_line, billed, quantity, self.currency)

        if line.discount_percent or line.discount_amount:
            less = self._amount_at_price(line, as_one=net)
            return less, worth(tax, net, less, self.currency)
        return net, tax

    def _amount_at_price(self, line: InvoiceLine, as_one: Decimal | None = None) -> Decimal:
        item = Item(
            quantity=line.quantity if as_one is None else ONE,
            unit_price=line.unit_price if as_one is None else as_one,
            discount_percent=line.discount_percent,
            discount_amount=line.discount_amount,
        )
        return line_amount(item, self.currency)

    def _complete(
        self, line: InvoiceLine, data: InvoiceLineInput, amount: Decimal, net: Decimal, tax: Decimal
    ) -> None:
        """Fill in what the line left out, and count it for later rows of the same order line."""
        ordered, sign = line.order_line, self.invoice.sign
        billed = self.billed[ordered.pk] if ordered else Tally()

        if data.quantity is not None:
            self.converter.convert(line, net)
        elif ordered:
            line.unit = ordered.unit
            if data.is_price_correction is None:
                line.is_price_correction = _returns_an_overcharge(line, net, billed, self.currency)

        if ordered and ordered.net and data.quantity is None and not line.is_price_correction:
            line.quantity = sign * quantity_worth(
                sign * net,
                amount=ordered.net,
                whole=ordered.quantity,
                so_far=billed.quantity,
                currency=self.currency,
            )
        if data.unit_price is None and line.quantity:
            line.unit_price = _shortest_price(amount, line.quantity, self.currency)
        if data.is_price_correction is None and data.quantity is not None:
            line.is_price_correction = corrects_price_only(line, net, billed, self.currency)

        if ordered:
            line.net, line.tax = net, tax
            self.billed[ordered.pk] += Tally.of(line, sign)

    def _tax_for(self, line: InvoiceLine, data: InvoiceLineInput) -> Tax | None:
        if isinstance(data.tax_code, str):
            return self.taxes.get(data.tax_code)
        if data.tax_code is not KEEP:
            return data.tax_code
        if line.order_line:
            return tax_of(line.order_line.taxes)
        return self.shipping_tax if line.kind == LineKind.CHARGE else None

    def _named_taxes(self, inputs: Sequence[InvoiceLineInput]) -> Iterator[tuple[str, Tax]]:
        codes = {
            n: e.tax_code
            for n, e in enumerate(inputs)
            if e.tax_code and isinstance(e.tax_code, str)
        }
        index = CodeIndex(TaxCode.objects.all(), codes.values())
        rates = taxes_by_id(record.pk for record in index.all())

        for position, code in codes.items():
            if record := index.get(code):
                yield code, rates[record.pk]
            else:
                message = _("There is no tax code “%s”.") % printable(code)[:64]
                self.problems.append(Problem(("lines", position, "tax_code"), "unknown", message))


def _shortest_price(amount: Decimal, quantity: Decimal, currency: str) -> Decimal:
    """The plainest unit price that gives the amount, so that 166.67 does not show as 166.6666…."""
    prices = (round(amount / quantity, places) for places in range(DECIMAL_PLACES + 1))
    fitting = (price for price in prices if round_money(price * quantity, currency) == amount)
    return next(fitting, round(amount / quantity, DECIMAL_PLACES))


def _set_totals(invoice: Invoice, data: InvoiceInput, totals: Totals) -> None:
    def stated(figure: Decimal | None, otherwise: Decimal) -> Decimal:
        return otherwise if figure is None else figure

    invoice.subtotal = stated(data.subtotal, sum((line.net for line in invoice.line_list), ZERO))
    invoice.tax = stated(data.tax, totals.tax)
    invoice.taxes = totals.taxes if data.taxes is None else tuple(data.taxes)
    invoice.total = stated(data.total, invoice.subtotal + invoice.tax)
    invoice.amount_due = stated(data.amount_due, invoice.computed_amount_due)
    invoice.outstanding = invoice.amount_due


def _fraction_problems(invoice: Invoice) -> Iterator[Problem]:
    for name in _FIGURES:
        yield from minor_unit_problems(getattr(invoice, name), invoice.currency, (name,))
    for index, line in enumerate(invoice.line_list):
        for name in ("net", "tax"):
            path = ("lines", index, name)
            yield from minor_unit_problems(getattr(line, name), invoice.currency, path)
