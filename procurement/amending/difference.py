"""What an amendment changes: whether that needs approval, and how to tell people."""

from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.audit.display import FieldChange, changes_in
from foundation.parties.models import PAYMENT_FIELDS
from foundation.records.snapshots import ROWS, Change, Snapshot
from procurement.models import Amendment, AmendmentState, OrderLine, PurchaseOrder

_DATES = {"order_date", "delivery_date", "needed_by", "expiry_date"}
_MAY_FALL = {"quantity", "unit_price", "stated_tax"}
_MAY_RISE = {"discount_percent", "discount_amount"}

_PRINTED = {
    *("order_date", "delivery_date", "due_date", "expiry_date", "reference", "vendor_reference"),
    *("vendor_address", "vendor_account_number", "supplier_note", "terms_and_conditions"),
    *("bill_to", "ship_to", "delivery_contact", "delivery_phone", "delivery_instructions"),
    *("shipping_method", "shipping_terms", "shipping_cost", "prices_include_tax", "total"),
    *(*PAYMENT_FIELDS, "advance_percent"),
}
_PRINTED_ON_A_LINE = {
    *("position", "item_code", "part_number", "description", "note", "quantity", "unit"),
    *("pack_size", "unit_price", "discount_percent", "discount_amount", "tax_code"),
    "delivery_date",
}


def needs_approval(before: Snapshot, change: Change) -> bool:
    """False if it only moves dates, or lowers the advance or the figures of positive lines."""
    if _advance(change.after) > _advance(change.before):
        return True
    if not _is_harmless(PurchaseOrder, change.before, change.after):
        return True

    for key, new in change.after.get(ROWS, {}).items():
        old = change.before[ROWS][key]
        if old is None or not _is_harmless(OrderLine, old, new):
            return True

        whole = before[ROWS][key]
        prices = Decimal(whole["unit_price"]), Decimal({**whole, **new}["unit_price"])
        if min(prices) < 0 and new.keys() & (_MAY_FALL | _MAY_RISE):
            return True
        if "allocations" in new and _as_entered(old) != _as_entered(new):
            return True

    # With tax-inclusive prices or negative tax, lowering one figure can still raise the total.
    return Decimal({**before, **change.after}["total"]) > Decimal(before["total"])


def amendment_of(order: PurchaseOrder, revision: int | None) -> Amendment | None:
    """The one that made this revision, or waits to."""
    if not revision or revision == 1:
        return None
    live = (AmendmentState.PENDING, AmendmentState.APPLIED)
    return order.amendments.filter(revision=revision, state__in=live).first()


def difference_of(
    change: Change, *, for_supplier: bool = False, currency: str = ""
) -> list[FieldChange]:
    """Line by line. The supplier sees only what an order prints."""
    if for_supplier:
        change = Change(_printed(change.before), _printed(change.after))
    return [each for each in changes_in(PurchaseOrder, change, currency) if each.is_shown]


def sentences_of(amendment: Amendment, *, for_supplier: bool) -> list[str]:
    currency = amendment.order.currency
    changes = difference_of(amendment.change, for_supplier=for_supplier, currency=currency)
    return [_sentence(change) for change in changes]


def _sentence(change: FieldChange) -> str:
    words = {"what": change.label, "before": change.before, "after": change.after}
    if not change.before:
        return _("%(what)s (new): %(after)s") % words
    if not change.after:
        return _("%(what)s: none, was %(before)s") % words
    return _("%(what)s: %(after)s, was %(before)s") % words


def _advance(values: Snapshot) -> Decimal:
    return Decimal(values.get("advance_percent") or 0)


def _is_harmless(model: type[PurchaseOrder | OrderLine], old: Snapshot, new: Snapshot) -> bool:
    for name in new.keys() - {ROWS, "allocations", "advance_percent", *_DATES}:
        if not model._meta.get_field(name).editable:
            continue
        if name not in _MAY_FALL | _MAY_RISE or old[name] is None or new[name] is None:
            return False
        if (Decimal(new[name]) > Decimal(old[name])) != (name in _MAY_RISE):
            return False
    return True


def _as_entered(line: Snapshot) -> list[Snapshot]:
    return [{**allocation, "net": None} for allocation in line["allocations"]]


def _printed(values: Snapshot) -> Snapshot:
    printed = {name: value for name, value in values.items() if name in _PRINTED}
    if ROWS in values:
        printed[ROWS] = {
            key: row and {name: row[name] for name in row if name in _PRINTED_ON_A_LINE}
            for key, row in values[ROWS].items()
        }
    return printed
