"""Puts the pricing module's figures on an order and its lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.money.choices import TaxRounding
from foundation.money.formats import format_money
from foundation.money.pricing import (
    Item,
    StatedTaxMismatch,
    Tax,
    Terms,
    Totals,
    line_amount,
    price_document,
    tax_of,
)
from foundation.money.rounding import LIMIT, ZERO, convert, exact
from foundation.money.splitting import OverAllocated, Share, split
from foundation.money.validators import minor_unit_problems, too_large
from organization.queries import exchange_rate, taxes_by_id
from procurement.models import OrderLine, PurchaseOrder

_ORDER_FIGURES = {"currency", "shipping_cost", "stated_tax"}
_LINE_FIGURES = {"quantity", "unit_price", "discount_percent", "discount_amount", "stated_tax"}


@dataclass(frozen=True, slots=True)
class Rates:
    """The tax rates by tax code, and the exchange rate, that an order is priced with."""

    taxes: Mapping[UUID, Tax | None]
    exchange: Decimal | None


def current_rates(order: PurchaseOrder) -> Rates:
    codes = [order.shipping_tax_code_id, *(line.tax_code_id for line in order.line_list)]
    return Rates(taxes_by_id(codes), rate_on_file(order))


def rate_on_file(order: PurchaseOrder) -> Decimal | None:
    """The exchange rate for the order's date, whatever rate the order has."""
    if not order.order_date or not order.currency.isalpha():
        return None
    return exchange_rate(order.currency, order.company.currency, order.order_date)


def kept_rates(order: PurchaseOrder) -> Rates:
    """The rates that the stored figures were made with."""
    taxed = [(order.shipping_tax_code_id, order.shipping_taxes)]
    taxed += [(line.tax_code_id, line.taxes) for line in order.line_list]
    return Rates({code: tax_of(taxes) for code, taxes in taxed if code}, order.exchange_rate)


def price_order(order: PurchaseOrder, rates: Rates, known: Sequence[Problem] = ()) -> list[Problem]:
    """Price whatever the `known` problems leave priceable, and name any further problems."""
    if any(len(each.path) == 1 and each.path[0] in _ORDER_FIGURES for each in known):
        return []

    unpriceable = _lines_with(known, _LINE_FIGURES)
    unsplittable = unpriceable | _lines_with(known, {"allocations"})
    problems = [
        *minor_unit_problems(order.shipping_cost, order.currency, ("shipping_cost",)),
        *minor_unit_problems(order.stated_tax, order.currency, ("stated_tax",)),
    ]

    items = []
    for index, line in enumerate(order.line_list):
        item = Item(quantity=ZERO, unit_price=ZERO) if index in unpriceable else _item(line, rates)
        problems += _item_problems(item, order.currency, ("lines", index))
        items.append(item)
    if any(each.path[-1] == "stated_tax" for each in problems):
        return problems

    try:
        totals = price_document(items, _terms(order, rates))
    except StatedTaxMismatch as error:
        message = _("The lines' own tax comes to %s. Make the two agree, or leave this out.")
        lines_tax = format_money(error.lines_tax, order.currency)
        return [*problems, Problem(("stated_tax",), "tax_mismatch", message % lines_tax)]

    _assign(order, totals, rates.exchange)
    for index, line in enumerate(order.line_list):
        if index not in unsplittable:
            problems += _split(line, order.currency, ("lines", index, "allocations"))
    return [*problems, *_range_problems(order)]


def amount_for_approval(order: PurchaseOrder) -> Decimal | None:
    """In the company's currency, if there is a rate. Rebates do not count, so they hide nothing."""
    if order.exchange_rate is None:
        return None
    return convert(_without_negatives(order), order.exchange_rate, order.company.currency)


def _without_negatives(order: PurchaseOrder) -> Decimal:
    with exact():
        parts = [order.shipping, sum((tax.amount for tax in order.shipping_taxes), ZERO)]
        parts += [amount for line in order.line_list for amount in (line.net, line.tax)]
        return sum((part for part in parts if part > 0), ZERO)


def _lines_with(problems: Sequence[Problem], fields: set[str]) -> set[str | int]:
    return {p.path[1] for p in problems if len(p.path) > 2 and p.path[2] in fields}


def _item(line: OrderLine, rates: Rates) -> Item:
    return Item(
        quantity=line.quantity,
        unit_price=line.unit_price,
        discount_percent=line.discount_percent,
        discount_amount=line.discount_amount,
        tax=rates.taxes[line.tax_code_id] if line.tax_code_id else None,
        stated_tax=line.stated_tax,
    )


def _terms(order: PurchaseOrder, rates: Rates) -> Terms:
    return Terms(
        currency=order.currency,
        prices_include_tax=order.prices_include_tax,
        round_per_document=order.tax_rounding == TaxRounding.DOCUMENT,
        shipping=order.shipping_cost,
        shipping_tax=rates.taxes[code] if (code := order.shipping_tax_code_id) else None,
        stated_tax=order.stated_tax,
    )


def _item_problems(item: Item, currency: str, path: FieldPath) -> Iterator[Problem]:
    yield from minor_unit_problems(item.stated_tax, currency, (*path, "stated_tax"))
    if item.discount_amount and line_amount(item, currency) < 0:
        message = _("This is more than the line is worth. Enter a rebate as a negative price.")
        yield Problem((*path, "discount_amount"), "discount_too_large", message)


def _assign(order: PurchaseOrder, totals: Totals, rate: Decimal | None) -> None:
    with exact():
        for line, price in zip(order.line_list, totals.lines, strict=True):
            line.net, line.tax, line.taxes, line.total = (
                price.net,
                price.tax,
                price.taxes,
                price.total,
            )

    order.subtotal, order.tax, order.total = totals.subtotal, totals.tax, totals.total
    order.taxes = totals.taxes
    order.shipping, order.shipping_taxes = totals.shipping.net, totals.shipping.taxes
    order.exchange_rate = rate
    order.base_total = None if rate is None else convert(order.total, rate, order.company.currency)


def _split(line: OrderLine, currency: str, path: FieldPath) -> Iterator[Problem]:
    if not line.allocation_list:
        return

    problems = []
    for index, allocation in enumerate(line.allocation_list):
        place = (*path, index, "amount")
        problems += minor_unit_problems(allocation.amount, currency, place)
        if allocation.amount and (allocation.amount < 0) != (line.net < 0):
            problems.append(Problem(place, "wrong_sign", _("Give it the same sign as its line.")))
    if problems:
        yield from problems
        return

    shares = [Share(amount=each.amount, percent=each.percent) for each in line.allocation_list]
    try:
        parts, _rest = split(line.net, shares, currency)
    except OverAllocated:
        message = _("The allocations come to more than the line's net amount, %s.")
        yield Problem(path, "over_allocated", message % format_money(line.net, currency))
    else:
        for allocation, part in zip(line.allocation_list, parts, strict=True):
            allocation.net = part


def _range_problems(order: PurchaseOrder) -> Iterator[Problem]:
    oversized = [
        Problem(
            ("lines", index, "unit_price"), "too_large", _("Its total is too large. ") + too_large()
        )
        for index, line in enumerate(order.line_list)
        if _beyond_limit(line.net, line.tax, line.total)
    ]
    yield from oversized

    sums = (order.subtotal, order.tax, order.shipping, order.total, order.base_total)
    if not oversized and _beyond_limit(*sums, amount_for_approval(order)):
        yield Problem(("lines",), "too_large", _("The order's total is too large. ") + too_large())


def _beyond_limit(*amounts: Decimal | None) -> bool:
    return any(amount.copy_abs() > LIMIT for amount in amounts if amount)
