"""The model orders, which go through the services. Stand-ins mark what a copy will replace."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from counterfoil.demo.company import Staff
from counterfoil.demo.sequel import Sequel
from inventory.models import Sku, Unit
from inventory.services import save_sku
from organization.models import Company
from organization.services.numbers import set_next_number
from procurement.inputs import AllocationInput, LineInput
from procurement.models import ReceiptKind
from procurement.services.responses import record_confirmation
from vendors.models import Vendor
from vendors.services import save_vendor

VENDOR_CODE, VENDOR_NAME, TITLE, COST_CENTER = "MODEL-VENDOR", "Model Vendor", "Model title", "PROD"
# Each is followed by two digits: the line's position, or the story's number.
ITEM_CODE, ITEM_NAME = "MODEL-ITEM-", "Model item "
OUR_NUMBER, THEIR_NUMBER = "99000", "88000"

# About four lines on average.
LINE_COUNTS = (1, 2, 3, 1, 5, 2, 1, 4, 3, 1, 2, 8, 1, 3, 2, 6, 1, 2, 4, 24)
ALWAYS = 10_000


@dataclass(frozen=True, slots=True)
class Fate:
    """What becomes of an order, and how often among those that are old enough and not too old."""

    tell: Callable[[Sequel], object]
    working_days_ago: int
    max_age_in_days: int
    weight: float
    models: int = 2


def _confirmed(story: Sequel) -> Sequel:
    order = story.placed().order
    record_confirmation(order.pk, actor=story.staff.buyer)
    return story


def _paid(story: Sequel) -> Sequel:
    return _confirmed(story).later(22).received().later(20).invoiced().later(2).paid()


def _paid_after_delay(story: Sequel) -> Sequel:
    _confirmed(story).later(21).received(short={1: 1}).later(14).received()
    return story.later(12).invoiced().later(2).paid()


def _paid_after_return(story: Sequel) -> Sequel:
    _confirmed(story).later(22).received().later(20).invoiced()
    story.later(15).returned(1, 1, "Damaged.").later(12).credited()
    return story.later(10).closed("Not replaced.").later(2).paid()


def _to_pay(story: Sequel) -> Sequel:
    return _confirmed(story).later(4).received().later(2).invoiced()


def _held(story: Sequel) -> Sequel:
    return _confirmed(story).later(4).received().later(2).invoiced_with_freight("40.00")


FATES = (
    Fate(_paid, 30, ALWAYS, 88, models=20),
    Fate(_paid_after_delay, 30, ALWAYS, 7, models=3),
    Fate(_paid_after_return, 30, ALWAYS, 2),
    Fate(lambda story: story.placed().later(27).cancelled("Not needed."), 30, ALWAYS, 3),
    Fate(_to_pay, 10, 50, 40, models=4),
    Fate(_held, 10, 70, 3),
    Fate(lambda story: _confirmed(story).later(2).received(), 8, 25, 15),
    Fate(lambda story: _confirmed(story).later(2).received(short={1: 1}), 8, 60, 3),
    Fate(_confirmed, 1, 16, 30, models=4),
    Fate(Sequel.placed, 1, 30, 5),
    Fate(Sequel.submitted, 1, 6, 12),
    Fate(lambda story: story.submitted().rejected("Get a second quote."), 1, 20, 1, models=1),
    Fate(lambda story: story, 1, 20, 4),
)
STORIES = [fate for fate in FATES for _each in range(fate.models)]


class ModelStory(Sequel):
    number = 0

    def _vendors_number(self, prefix: str) -> str:
        return f"{prefix}-{THEIR_NUMBER}{self.number:02}"


def add_stand_ins(staff: Staff) -> None:
    vendor = Vendor(code=VENDOR_CODE, name=VENDOR_NAME, email="orders@vendor.example")
    vendor.payment_days = 30
    save_vendor(vendor, actor=staff.buyer)

    for position in range(1, max(LINE_COUNTS) + 1):
        sku = Sku(code=f"{ITEM_CODE}{position:02}", name=f"{ITEM_NAME}{position:02}")
        sku.unit = Unit.objects.get()
        save_sku(sku, actor=staff.buyer)


def prepare(story: ModelStory, number: int) -> None:
    """Have the story's receipts carry its number."""
    story.number = number
    for kind in ReceiptKind.values:
        first = int(f"{OUR_NUMBER}{number:02}1")
        set_next_number(Company.objects.get().pk, kind, actor=story.staff.admin, number=first)


def tell(story: ModelStory, chance: Random) -> None:
    fate = STORIES[story.number]
    # Those that stop at the approver must be large enough to reach one.
    is_large = story.number % 3 == 0 or fate in FATES[-3:-1]
    story.raised(
        fate.working_days_ago,
        VENDOR_CODE,
        TITLE,
        list(_lines(story.number, chance, is_large=is_large)),
        number=f"PO-{OUR_NUMBER}{story.number:02}",
        currency="EUR" if story.number % 10 == 4 else "USD",
        cost_center=COST_CENTER,
    )
    fate.tell(story)


def _lines(number: int, chance: Random, *, is_large: bool) -> Iterator[LineInput]:
    shared = [AllocationInput(cost_center="DESIGN", percent=Decimal(30))]
    has_skus = number % 4 != 1

    for position in range(1, LINE_COUNTS[number % len(LINE_COUNTS)] + 1):
        cents = chance.randrange(20_000, 40_000) if is_large else chance.randrange(100, 2_000)
        yield LineInput(
            sku=f"{ITEM_CODE}{position:02}" if has_skus else None,
            description=f"{ITEM_NAME}{position:02}",
            warehouse="PARTS" if has_skus else None,
            quantity=Decimal(chance.randrange(5, 20)),
            unit_price=Decimal(cents) / 100,
            tax_code="SALES",
            allocations=shared if number % 10 == 7 else [],
        )
