"""The table of lines and the totals under it, from the figures that the order has stored."""

from datetime import date
from decimal import Decimal

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from foundation.money.formats import currency_symbol, format_amount, format_money, format_number
from foundation.money.pricing import TaxAmount, tax_of
from foundation.money.rounding import ZERO
from procurement.models import OrderLine, PurchaseOrder
from procurement.printing.layout import Fact, Row, Table, Totals, Words


def table_of(order: PurchaseOrder) -> Table:
    symbol = currency_symbol(order.currency)
    heading = Row(
        position="#",
        words=Words(_("Description"), details=(), note="", unit=_("Unit")),
        quantity=_("Qty"),
        price=_("Price (%s)") % symbol,
        discount=_("Discount"),
        tax=_("Tax"),
        amount=_("Amount (%s)") % symbol,
    )
    return Table(heading, [_row(line, order) for line in order.line_list])


def words_of(line: OrderLine) -> Words:
    details = []
    if line.part_number:
        details.append(_("Your part %s") % line.part_number)
    if line.item_code:
        details.append(_("Our item %s") % line.item_code)
    if line.pack_size != 1:
        details.append(_("Pack of %s") % format_number(line.pack_size))
    if line.delivery_date:
        details.append(_("Deliver by %s") % day(line.delivery_date))
    return Words(line.description, details, line.note, line.unit)


def totals_of(order: PurchaseOrder) -> Totals:
    currency = order.currency
    subtotal, shipping = order.subtotal, order.shipping
    if order.prices_include_tax:
        # The sum of the amounts as the table shows them.
        shipping += sum((tax.amount for tax in order.shipping_taxes), ZERO)
        subtotal = order.total - shipping

    parts = [Fact(_("Subtotal"), format_amount(subtotal, currency))]
    if shipping:
        parts.append(Fact(_("Shipping"), format_amount(shipping, currency)))

    taxes = [Fact(_tax_label(t, currency), format_amount(t.amount, currency)) for t in order.taxes]
    total = format_money(order.total, currency)
    if order.prices_include_tax:
        included = [Fact(_("Includes %s") % tax.label, tax.value) for tax in taxes]
        return Totals(parts, Fact(_("Total with tax"), total), included)
    return Totals([*parts, *taxes], Fact(_("Total"), total), ())


def day(value: date | None) -> str:
    """The month is named, since 03/10 is two different days to two readers."""
    return format_date(value, "j M Y") if value else ""


def _row(line: OrderLine, order: PurchaseOrder) -> Row:
    position, currency = str(line.position), order.currency
    if not (line.quantity or line.unit_price or line.net or line.tax):
        return Row(position, words_of(line))

    discounts = []
    if line.discount_percent:
        discounts.append(_percent(line.discount_percent))
    if line.discount_amount:
        discounts.append(format_amount(line.discount_amount, currency))

    return Row(
        position,
        words_of(line),
        quantity=format_number(line.quantity),
        price=format_amount(line.unit_price, currency),
        discount="\n".join(discounts),
        tax=_line_tax(line, currency),
        amount=format_amount(line.total if order.prices_include_tax else line.net, currency),
    )


def _line_tax(line: OrderLine, currency: str) -> str:
    """The rate, or the amount where no rate explains it."""
    if line.stated_tax is None and (tax := tax_of(line.taxes)):
        return _percent(tax.rate)
    return format_amount(line.tax, currency) if line.taxes else ""


def _tax_label(tax: TaxAmount, currency: str) -> str:
    if tax.rate is None:
        return _("Tax")
    return _("%(name)s %(rate)s on %(base)s") % {
        "name": tax.name,
        "rate": _percent(tax.rate),
        "base": format_amount(tax.base, currency),
    }


def _percent(value: Decimal) -> str:
    return f"{format_number(value)}%"
