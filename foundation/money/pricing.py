"""Prices a document. Pure: orders, previews and checks all get their figures here.

docs/money.md states the rules in words.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from foundation.money.rounding import HUNDRED, ONE, ZERO, exact, round_money, settle, spread


@dataclass(frozen=True, slots=True)
class TaxRate:
    name: str
    rate: Decimal


@dataclass(frozen=True, slots=True)
class Tax:
    """A tax code with its components, such as CGST 9 and SGST 9."""

    code: str
    components: tuple[TaxRate, ...]

    @property
    def rate(self) -> Decimal:
        return sum((component.rate for component in self.components), ZERO)


@dataclass(frozen=True, slots=True)
class TaxAmount:
    """One component's tax on `base`. Tax that was stated without a tax code has no rate."""

    code: str
    name: str
    rate: Decimal | None
    base: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    """A line, as far as its price is concerned."""

    quantity: Decimal
    unit_price: Decimal
    discount_percent: Decimal = ZERO
    discount_amount: Decimal = ZERO
    tax: Tax | None = None
    stated_tax: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """What a document says about all of its lines."""

    currency: str
    prices_include_tax: bool = False
    round_per_document: bool = False
    shipping: Decimal = ZERO
    shipping_tax: Tax | None = None
    stated_tax: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Price:
    net: Decimal
    tax: Decimal
    taxes: tuple[TaxAmount, ...]

    @property
    def total(self) -> Decimal:
        return self.net + self.tax


@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    lines: tuple[Price, ...]
    shipping: Price
    subtotal: Decimal
    tax: Decimal
    total: Decimal
    taxes: tuple[TaxAmount, ...]


class StatedTaxMismatch(ValueError):
    """The document's stated tax differs from its lines', and no line can take the difference."""

    def __init__(self, lines_tax: Decimal) -> None:
        self.lines_tax = lines_tax


def price_document(items: Sequence[Item], terms: Terms) -> Totals:
    # Shipping is taxed, rounded and spread like one more line.
    charged = [*items, Item(quantity=ONE, unit_price=terms.shipping, tax=terms.shipping_tax)]

    with exact():
        amounts = [line_amount(item, terms.currency) for item in charged]
        computed = _component_taxes(charged, amounts, terms)
        stated = _stated_taxes(charged, amounts, computed, terms)
        prices = [
            _price(*row, terms) for row in zip(charged, amounts, computed, stated, strict=True)
        ]

        *lines, shipping = prices
        subtotal = round_money(sum((line.net for line in lines), ZERO), terms.currency)
        tax = sum((price.tax for price in prices), ZERO)
        return Totals(
            lines=tuple(lines),
            shipping=shipping,
            subtotal=subtotal,
            tax=tax,
            total=subtotal + tax + shipping.net,
            taxes=_by_component(prices),
        )


def line_amount(item: Item, currency: str) -> Decimal:
    """Quantity × price less discounts, rounded once."""
    with exact():
        discounted = item.quantity * item.unit_price * (HUNDRED - item.discount_percent) / HUNDRED
        return round_money(discounted - item.discount_amount, currency)


def tax_of(taxes: Sequence[TaxAmount]) -> Tax | None:
    """The tax code that produced a line's `taxes`, with the rates that it had then."""
    components = tuple(TaxRate(tax.name, tax.rate) for tax in taxes if tax.rate is not None)
    return Tax(taxes[0].code, components) if components else None


def _component_taxes(
    items: Sequence[Item], amounts: Sequence[Decimal], terms: Terms
) -> list[list[Decimal]]:
    """For each item, the tax of each component of its code."""
    rounded_together: dict[tuple[Tax, int | None], list[int]] = defaultdict(list)
    for index, item in enumerate(items):
        if item.tax:
            alone = not terms.round_per_document or item.stated_tax is not None
            rounded_together[item.tax, index if alone else None].append(index)

    taxes: list[list[Decimal]] = [[] for _ in items]
    for (tax, _), indexes in rounded_together.items():
        divisor = HUNDRED + tax.rate if terms.prices_include_tax else HUNDRED
        base = sum((amounts[index] for index in indexes), ZERO)

        for component in tax.components:
            parts = [round_money(base * component.rate / divisor, terms.currency)]
            if len(indexes) > 1:
                shares = [amounts[index] * component.rate / divisor for index in indexes]
                parts = settle(parts[0], shares, terms.currency)
            for index, part in zip(indexes, parts, strict=True):
                taxes[index].append(part)

    return taxes


def _stated_taxes(
    items: Sequence[Item],
    amounts: Sequence[Decimal],
    computed: Sequence[Sequence[Decimal]],
    terms: Terms,
) -> list[Decimal | None]:
    """For each item, the tax that another system fixed for it, if any."""
    stated = [item.stated_tax for item in items]
    if terms.stated_tax is None:
        return stated

    lines_tax = sum((tax for tax in stated if tax is not None), ZERO)
    unstated = [index for index, tax in enumerate(stated) if tax is None]

    # Follow the tax codes where there are any. Otherwise follow the lines' amounts, and leave
    # shipping untaxed unless nothing else can take the tax.
    takers = [index for index in unstated if sum(computed[index])]
    weights = [sum(computed[index], ZERO) for index in takers]
    if not takers:
        takers = unstated[:-1] or (unstated if terms.shipping else [])
        weights = [amounts[index] for index in takers]
    if not takers and terms.stated_tax != lines_tax:
        raise StatedTaxMismatch(lines_tax)

    parts = spread(terms.stated_tax - lines_tax, weights, terms.currency)
    shares = dict(zip(takers, parts, strict=True))
    return [shares.get(index, ZERO) if tax is None else tax for index, tax in enumerate(stated)]


def _price(
    item: Item, amount: Decimal, parts: Sequence[Decimal], stated: Decimal | None, terms: Terms
) -> Price:
    tax = round_money(sum(parts, ZERO) if stated is None else stated, terms.currency)
    net = amount - tax if terms.prices_include_tax else amount

    if item.tax is None:
        return Price(net, tax, (TaxAmount("", "", None, net, tax),) if tax else ())

    components = item.tax.components
    if tax != sum(parts):
        parts = spread(tax, [component.rate for component in components], terms.currency)
    taxes = tuple(
        TaxAmount(item.tax.code, component.name, component.rate, net, part)
        for component, part in zip(components, parts, strict=True)
    )
    return Price(net, tax, taxes)


def _by_component(prices: Iterable[Price]) -> tuple[TaxAmount, ...]:
    sums: dict[tuple[str, str, Decimal | None], TaxAmount] = {}
    for price in prices:
        for tax in price.taxes:
            key = (tax.code, tax.name, tax.rate)
            seen = sums.get(key)
            sums[key] = (
                replace(seen, base=seen.base + tax.base, amount=seen.amount + tax.amount)
                if seen
                else tax
            )

    return tuple(tax for tax in sums.values() if tax.base or tax.amount)
