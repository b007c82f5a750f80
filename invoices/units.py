"""What an invoice line's quantity comes to in its order line's unit."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from uuid import UUID

from django.utils.translation import gettext, ngettext_lazy

from foundation.money.formats import format_number
from foundation.money.rounding import DECIMAL_PLACES, LIMIT, exact
from inventory.models import Sku
from invoices.models import Invoice, InvoiceLine
from invoices.reading.codes import UNITS
from procurement.models import OrderLine, PurchaseOrder
from procurement.ubl.units import unit_codes

_PIECE = "H87"
# Many suppliers send one of these for whatever they sell.
_GENERIC = frozenset({"C62", "EA", "NAR"})

# UN/ECE codes of one kind, each with its size.
_MEASURES = (
    {_PIECE: "1", "XPP": "1", "PR": "2", "DZN": "12", "CEN": "100", "GRO": "144", "MIL": "1000"},
    {"MGM": "0.001", "GRM": "1", "KGM": "1e3", "DTN": "1e5", "TNE": "1e6"}
    | {"ONZ": "28.349523125", "LBR": "453.59237"},
    {"MMT": "1", "CMT": "10", "DMT": "100", "MTR": "1e3", "KMT": "1e6"}
    | {"INH": "25.4", "FOT": "304.8", "YRD": "914.4", "SMI": "1609344"},
    {"CMK": "1", "MTK": "1e4", "FTK": "929.0304"},
    {"MLT": "1", "CLT": "10", "DLT": "100", "LTR": "1e3", "HLT": "1e5", "MTQ": "1e6"}
    | {"GLL": "3785.411784", "GLI": "4546.09"},
    {"SEC": "1", "MIN": "60", "HUR": "3600"},
    {"DAY": "1", "WEE": "7"},
    {"MON": "1", "QAN": "3", "ANN": "12"},
    {"KWH": "1", "MWH": "1000"},
)
# A day of hire has 24 hours and a day of work has not, so here the price has to agree.
_CLOCK = {"MIN": "1", "HUR": "60", "DAY": "1440", "WEE": "10080"}

_NAMED = {name: code for code, name in reversed(UNITS.items()) if name} | {"t": "TNE"}
_KNOWN = {*UNITS, *(code for sizes in _MEASURES for code in sizes)} - {"ZZ"}

# How far a price may be from the order's, and still show which unit is meant.
_NEAR = Fraction(5, 4)
_SHOWN_PLACES = 4
_PLURALS = {
    "H87": ngettext_lazy("piece", "pieces"),
    "PR": ngettext_lazy("pair", "pairs"),
    "TNE": ngettext_lazy("tonne", "tonnes"),
    "MIN": ngettext_lazy("minute", "minutes"),
    "HUR": ngettext_lazy("hour", "hours"),
    "DAY": ngettext_lazy("day", "days"),
    "WEE": ngettext_lazy("week", "weeks"),
    "MON": ngettext_lazy("month", "months"),
    "ANN": ngettext_lazy("year", "years"),
    "XBX": ngettext_lazy("box", "boxes"),
    "XCT": ngettext_lazy("carton", "cartons"),
    "XPK": ngettext_lazy("pack", "packs"),
    "XPX": ngettext_lazy("pallet", "pallets"),
}


class Converter:
    """For the lines of one invoice. It asks the database only if some unit differs."""

    def __init__(self, invoice: Invoice, orders: Sequence[PurchaseOrder]) -> None:
        self.compares_money = all(order.currency == invoice.currency for order in orders)
        pairs = [
            (line.unit, line.order_line)
            for line in invoice.line_list
            if line.order_line and _differs(line.unit, line.order_line)
        ]

        packed = {each.sku_id for _unit, each in pairs if each.sku_id and each.pack_size != 1}
        skus = Sku.objects.filter(pk__in=packed).values_list("pk", "unit__code")
        self.contents: dict[UUID | None, str] = {pk: unit or "" for pk, unit in skus}

        names = {name for unit, ordered in pairs for name in (unit, ordered.unit)}
        names |= {"", *self.contents.values()}
        found = unit_codes(names) if pairs else {}
        self.codes = {name: code or _code_of(name) for name, code in found.items()}

    def convert(self, line: InvoiceLine, net: Decimal | None) -> None:
        """`net` is None for a line that takes its price from the order."""
        line.order_quantity, line.is_unit_unclear = None, False
        ordered = line.order_line
        if ordered is None or not line.quantity or not _differs(line.unit, ordered):
            return

        price = Fraction(ordered.net) / Fraction(ordered.quantity) if ordered.quantity else None
        # What one billed unit is worth, in the order's units.
        by_value = None
        if price and net is not None and self.compares_money:
            by_value = Fraction(net) / Fraction(line.quantity) / price

        ratio = self._certain_ratio(line.unit, ordered)
        if ratio is None:
            is_credit = line.invoice.sign * line.quantity < 0
            ratio = _by_price(self._possible_ratios(line.unit, ordered), by_value, is_credit)
        if ratio is None or abs(Fraction(line.quantity) * ratio) > LIMIT:
            line.is_unit_unclear, ratio = True, max(by_value or Fraction(1), Fraction(0))

        quantity = Fraction(line.quantity) * ratio
        if ratio != 1 and abs(quantity) <= LIMIT:
            with exact():
                whole = Decimal(quantity.numerator) / quantity.denominator
                line.order_quantity = round(whole, DECIMAL_PLACES)

    def _certain_ratio(self, unit: str, ordered: OrderLine) -> Fraction | None:
        billed, wanted = self.codes[unit], self.codes[ordered.unit]
        single = {_PIECE, *_GENERIC}
        if ordered.pack_size == 1 and wanted in single:
            # An order with no unit has none to differ from.
            is_unnamed = not ordered.unit and _ratio(billed, _PIECE) is None
            if billed in single or is_unnamed:
                return Fraction(1)

        if billed is None or billed in _GENERIC:
            return None
        direct = None if wanted in _GENERIC else _ratio(billed, wanted)
        return direct or self._out_of_packs(billed, ordered)

    def _possible_ratios(self, unit: str, ordered: OrderLine) -> list[Fraction]:
        billed, wanted = self.codes[unit], self.codes[ordered.unit]
        is_vague = bool({billed, wanted} & {None, *_GENERIC})
        # One supplier's carton is another's box.
        are_packages = all((code or "").startswith("X") for code in (billed, wanted))

        ratios = [
            Fraction(1) if is_vague or are_packages else None,
            1 / Fraction(ordered.pack_size) if billed is None or billed in _GENERIC else None,
            _ratio(billed, wanted),
            _within(_CLOCK, billed, wanted),
        ]
        return sorted({each for each in ratios if each})

    def _out_of_packs(self, billed: str, ordered: OrderLine) -> Fraction | None:
        if ordered.pack_size == 1:
            return None
        ratio = _ratio(billed, self.codes[self.contents.get(ordered.sku_id, "")])
        return ratio and ratio / Fraction(ordered.pack_size)


def convert_lines(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> None:
    """For an invoice that is priced already."""
    converter = Converter(invoice, orders)
    for line in invoice.line_list:
        converter.convert(line, line.net)


def in_words(quantity: Decimal, unit: str) -> str:
    """Such as "2 tonnes" or "1,500 kg"."""
    code = _code_of(unit)
    name = UNITS.get(code or "") or unit
    if code in _PLURALS:
        name = _PLURALS[code] % (1 if quantity == 1 else 2)

    shown = round(quantity, _SHOWN_PLACES) or quantity
    words = {"quantity": format_number(shown), "unit": name}
    return (gettext("%(quantity)s %(unit)s") % words).strip()


def _differs(unit: str, ordered: OrderLine) -> bool:
    return bool(unit) and unit.casefold() != ordered.unit.casefold()


def _code_of(name: str) -> str | None:
    return _NAMED.get(name.lower()) or (name.upper() if name.upper() in _KNOWN else None)


def _ratio(billed: str | None, wanted: str | None) -> Fraction | None:
    """How many of `wanted` are in one `billed`."""
    billed, wanted = (_PIECE if code in _GENERIC else code for code in (billed, wanted))
    if billed and billed == wanted:
        return Fraction(1)
    return next(filter(None, (_within(sizes, billed, wanted) for sizes in _MEASURES)), None)


def _within(sizes: dict[str, str], billed: str | None, wanted: str | None) -> Fraction | None:
    if billed in sizes and wanted in sizes:
        return Fraction(sizes[billed]) / Fraction(sizes[wanted])
    return None


def _by_price(
    ratios: Sequence[Fraction], by_value: Fraction | None, is_credit: bool
) -> Fraction | None:
    near = [each for each in ratios if by_value and 1 / _NEAR <= by_value / each <= _NEAR]
    if by_value and near:
        return min(near, key=lambda each: abs(by_value / each - 1))

    # Too dear in any unit, it is held for its price. A small credit corrects the price only.
    is_harmless = by_value is None or is_credit or by_value > max(ratios, default=0)
    return Fraction(1) if is_harmless and 1 in ratios else None
