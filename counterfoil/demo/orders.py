"""Five months of Larkspur's orders, oldest first. Days are working days before today."""

from decimal import Decimal
from itertools import product
from typing import Any

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from counterfoil.demo.sequel import Sequel
from counterfoil.demo.story import described, stocked
from procurement.inputs import AllocationInput, LineInput
from procurement.models.choices import Kind, Matching

_SERVICES: dict[str, Any] = {"kind": Kind.SERVICES, "matching": Matching.TWO_WAY}
_FOR_THE_OFFICE: dict[str, Any] = {
    "cost_center": "OFFICE",
    "ship_to": "OFFICE",
    "delivery_contact": "Front desk",
}

_QUOTES = """\
Lab,Fatigue test,Impact test,Weeks
Meridian Test Labs,1450.00,620.00,4
Second quote,1780.00,590.00,7
"""


def add_orders(staff: Staff, clock: Clock) -> None:
    story = Sequel(staff, clock)
    _finished(story)
    _with_suppliers(story, staff)
    _unordered(story)
    _being_decided(story, staff)
    _being_written(story, staff)


def _finished(story: Sequel) -> None:
    story.raised(104, "IRONWOOD", "Tubing for batch 41", _frame_sets(80))
    story.placed().later(94).received(batch="Heat 7731").later(92).invoiced().later(87).paid()

    story.raised(98, "TALBACH", "Hubs and belts for batch 41", _drivetrains(80), lead_time=25)
    story.placed().later(73).received().later(72).invoiced().later(42).paid()

    story.raised(91, "TRUELINE", "Wheel parts for batch 41", _wheel_sets(80))
    story.placed().later(82).received(short={4: 60}).later(81).invoiced_as_ordered()
    story.later(78).received().later(61).paid()

    paper = [stocked("PAPER-LTR", 4, None), stocked("TONER-BLK", 2, None)]
    story.raised(85, "INKWELL", "Paper and toner", paper, lead_time=3, **_FOR_THE_OFFICE)
    story.placed().later(82).received().later(81).invoiced().later(72).paid()

    story.raised(77, "KESTREL", "Finishing kit for batch 41", _finishing_kits(80))
    story.placed().later(66).received(short={5: 6})
    story.later(62).closed_short(5, "Six saddles are out of stock, and we no longer need them.")
    story.later(61).invoiced().later(41).paid()

    story.raised(68, "FOXRIVER", "Cartons and packing", _packing(8), cost_center="SHIP")
    story.placed().later(58).received().later(57).invoiced_with_freight("38.00")
    story.accepted("We asked for a morning delivery, which costs extra.").later(37).paid()

    banners = [described("Trade show banner, 3 × 2 m, with stand", 4, "385.00")]
    story.raised(60, "BRIGHTSIDE", "Banners for the trade show", banners, cost_center="SALES")
    story.placed().later(56).cancelled("The show has been called off.")

    story.raised(52, "IRONWOOD", "Tubing for batch 42", _frame_sets(120))
    story.placed().later(42).received(batch="Heat 8046").later(41).invoiced()
    story.later(39).returned(2, 4, "Dented in transit.").later(33).credited().later(21).paid()

    # Overdue.
    story.raised(44, "HALCYON", "Powder for batch 42", _powder(60))
    story.placed().later(35).received(batch="Lot 2291").later(34).invoiced()

    welding = [stocked("ROD-TIG", 15), stocked("GLOVE-TIG", 12), stocked("DISC-FLAP", 6)]
    story.raised(38, "ANVIL", "Welding supplies", welding, lead_time=3)
    story.placed().later(35).received(short={2: 2})
    first = story.closed("The last two pairs of gloves are discontinued.").order

    story.raised(34, "ANVIL", "More filler rod", [stocked("ROD-TIG", 10)], lead_time=3)
    story.placed().later(31).received().later(30).invoiced(together_with=[first]).later(10).paid()


def _with_suppliers(story: Sequel, staff: Staff) -> None:
    story.raised(
        27,
        "TALBACH",
        "Hubs and belts for batch 42",
        _drivetrains(120),
        lead_time=35,
        vendor_reference="Angebot 20417",
        shipping_cost=Decimal("640.00"),
        shipping_method="Sea freight",
        shipping_terms="DAP Madison",
    )
    story.submitted().approved(staff.manager)
    story.later(26).approved(staff.finance, "Within the batch's budget at today's rate.")
    story.later(15).amended(
        "The ship sails a week later.", delivery_date=story.clock.working_days_ahead(28)
    )
    story.later(9).amended("Ten spare shifters for the service desk.", {3: 130})
    story.approved(staff.manager).approved(staff.finance)

    # Late.
    story.raised(21, "TRUELINE", "Wheel parts for batch 42", _wheel_sets(120), lead_time=15)
    story.placed().later(5).noted(staff.receiver, "Nothing from Trueline on today's truck.")
    story.later(4).noted(
        staff.buyer, "<p>Called Owen. The rims are held up at anodizing: <b>one more week</b>.</p>"
    )
    story.later(3).received(short={1: 240}).later(2).invoiced_as_ordered()

    story.raised(
        18,
        "MERIDIAN",
        "Frame tests for the cargo model",
        _frame_tests(),
        by=staff.requester,
        lead_time=30,
        cost_center="DESIGN",
        description="The cargo frame cannot go on sale without these reports.",
        **_SERVICES,
    )
    story.noted(staff.requester, "Two labs quoted. Meridian is faster.", {"quotes.csv": _QUOTES})
    story.placed().later(7).received_by_amount(1, "2900.00", "Two of the three frames are tested.")
    story.later(6).invoiced_as_received().later(3).paid("1450.00")

    # A credit note is due.
    story.raised(16, "HALCYON", "Powder for the cargo model", _powder(40), lead_time=7)
    story.placed().later(9).received(batch="Lot 2417").later(8).invoiced()
    story.later(4).returned(1, 10, "The blue does not match the sample.")

    story.raised(
        14,
        "KESTREL",
        "Finishing kit for batch 42",
        _finishing_kits(120, discount_percent=Decimal(5)),
        lead_time=20,
        supplier_note="The 5% volume discount is as agreed with Nina Kowalski.",
    )
    story.placed().later(12).cancelled("Batch 42 is on hold.")
    story.later(10).reactivated("Batch 42 goes ahead after all.")
    story.later(3).received(short={1: 40, 2: 80}).later(2).invoiced_as_received(prices={3: "21.50"})

    story.raised(
        11,
        "BADGER",
        "Fasteners for the year",
        _fasteners(),
        lead_time=15,
        shipping_cost=Decimal("45.00"),
        delivery_instructions="Dock 2 is open from 7:00 to 15:00. Label each box with its size.",
    )
    story.placed().later(1).amended("The cargo frame takes four more bosses.", {1: 9, 3: 10})

    # The vendor has no email address.
    repair = [
        described("Realign the frame jig", 6, "95.00", "hour"),
        described("Replace the tube notcher's spindle bearings", 1, "240.00"),
    ]
    story.raised(8, "OLSEN", "Jig and notcher repair", repair, lead_time=12, **_SERVICES)
    story.placed().noted(staff.buyer, "Ingrid takes no email. Ordered by phone.")
    story.later(1).invoiced(bank_accounts=["123456780 5550001234"])

    story.raised(7, "FOXRIVER", "Cartons for batch 42", _packing(10), cost_center="SHIP")
    story.placed().later(2).received().later(1).invoiced_with_freight("65.00")

    cards = [described("Owner's manual, 24 pages, stapled", 500, "1.38")]
    story.raised(
        6, "BRIGHTSIDE", "Owner's manuals", cards, supplier_emails=["studio@brightside.example"]
    )
    story.placed_but_bounced("550 5.1.1 There is no such mailbox.")

    labels = [stocked("LABEL-SHIP", 20, "DISPATCH"), stocked("PAPER-LTR", 3, None)]
    story.raised(5, "INKWELL", "Labels and paper", labels, by=staff.requester, **_FOR_THE_OFFICE)
    story.placed().later(2).received().invoiced().invoiced_as_ordered()


def _unordered(story: Sequel) -> None:
    story.later(3).invoiced_with_no_order(
        "BRIGHTSIDE", "Window graphics for the showroom", "1480.00", cost_center="SALES"
    )
    story.accepted("Sales ordered this by phone. The work is done.")


def _being_decided(story: Sequel, staff: Staff) -> None:
    story.raised(5, "HALCYON", "Powder for batch 43", _powder(80), lead_time=20)
    story.approved_but_not_placed().noted(staff.buyer, "Place this once the blue sample passes.")

    printer = [described("3D printer, 300 mm bed, with enclosure", 1, "3890.00")]
    story.raised(
        4, "ANVIL", "3D printer for prototypes", printer, by=staff.requester, cost_center="DESIGN"
    )
    story.submitted().rejected("Please attach a second quote, and say what we now spend outside.")

    story.raised(
        3,
        "IRONWOOD",
        "Tubing for batch 43",
        _frame_sets(150),
        description="Thirty more frames than batch 42, to cover dealers' advance orders.",
    )
    story.submitted().approved(staff.manager, "The quantities match the production plan.")

    story.raised(3, "TALBACH", "Hubs and belts for batch 43", _drivetrains(150), lead_time=35)
    story.submitted()

    chairs = [
        described("Office chair, adjustable arms", 6, "249.00"),
        described("Trade-in of old chairs", 6, "-15.00"),
    ]
    story.raised(2, "INKWELL", "Chairs for design", chairs, by=staff.requester, **_FOR_THE_OFFICE)
    story.submitted()

    story.raised(2, "TRUELINE", "Spare rims", [stocked("RIM-700", 40), stocked("TIRE-38", 40)])
    story.submitted()


def _being_written(story: Sequel, staff: Staff) -> None:
    story.raised(2, "KESTREL", "Finishing kit for batch 43", _finishing_kits(120), lead_time=20)
    story.submitted().withdrawn("The batch has grown to 150. I will correct the quantities.")

    story.raised(1, "ANVIL", "Abrasives", [stocked("DISC-FLAP", 8)], lead_time=5)
    story.later(1).cancelled("There are enough in the parts store.")

    catalogs = [described("Dealer catalog, 48 pages, full color", 800, "3.15")]
    story.raised(1, "BRIGHTSIDE", "Dealer catalogs", catalogs, cost_center="SALES", lead_time=15)

    stand = [described("Repair stand with electric lift", 1, "0")]
    story.raised(
        1, None, "Repair stand for the test bay", stand, by=staff.requester, cost_center="DESIGN"
    )


def _frame_sets(bicycles: int) -> list[LineInput]:
    tubes = ("TUBE-TOP", "TUBE-DOWN", "TUBE-SEAT", "TUBE-HEAD", "STAY-CHAIN", "STAY-SEAT")
    return [stocked(sku, bicycles) for sku in tubes]


def _drivetrains(bicycles: int) -> list[LineInput]:
    parts = [stocked(sku, bicycles) for sku in ("HUB-8SP", "HUB-DYN", "SHIFT-8SP")]
    return [*parts, _in_whole_packs("BELT-118", bicycles)]


def _wheel_sets(bicycles: int) -> list[LineInput]:
    wheels = 2 * bicycles
    return [
        stocked("RIM-700", wheels),
        _in_whole_packs("SPOKE-290", 32 * wheels),
        _in_whole_packs("NIPPLE-12", 32 * wheels),
        stocked("TIRE-38", wheels),
        _in_whole_packs("INNER-38", wheels),
    ]


def _finishing_kits(bicycles: int, **fields: Decimal) -> list[LineInput]:
    kit = {"BRAKE-HYD": 1, "ROTOR-160": 2, "BAR-SWEPT": 1, "STEM-90": 1, "SADDLE-CITY": 1}
    return [stocked(sku, count * bicycles, "PARTS", **fields) for sku, count in kit.items()]


def _powder(kilograms: int) -> list[LineInput]:
    return [
        stocked("POWDER-BLUE", kilograms),
        stocked("POWDER-BLACK", kilograms // 4),
        stocked("POWDER-CLEAR", kilograms // 2),
    ]


def _packing(bundles: int) -> list[LineInput]:
    amounts = {"CARTON-BIKE": bundles, "FOAM-TUBE": bundles // 2, "TAPE-48": 2}
    return [stocked(sku, quantity, "DISPATCH") for sku, quantity in amounts.items()]


def _frame_tests() -> list[LineInput]:
    shared = [
        AllocationInput(cost_center="PROD", percent=Decimal(25)),
        AllocationInput(cost_center="SALES", percent=Decimal(15)),
    ]
    return [
        described("Frame fatigue test, 100,000 cycles", 3, "1450.00", allocations=shared),
        described("Fork impact test", 3, "620.00"),
        described("Engineer's report", 8, "165.00", "hour"),
    ]


def _fasteners() -> list[LineInput]:
    """Enough lines for several pages."""
    lines = [stocked("BOSS-M5", 6), stocked("WASHER-M5", 25_000), stocked("NUT-M5", 8)]
    heads = ("Socket cap", "Button head", "Countersunk")
    for head, thread, length in product(heads, (4, 5, 6, 8), (10, 12, 16, 20, 25, 30)):
        text = f"{head} screw, M{thread} × {length} mm, stainless, box of 100"
        price = Decimal(thread * (length + 14) + 3 * len(head)) * Decimal("0.05")
        lines.append(described(text, 10 - thread, str(price), "box", warehouse="PARTS"))
    return lines


def _in_whole_packs(sku: str, needed: int) -> LineInput:
    return LineInput(sku=sku, needed_quantity=Decimal(needed), warehouse="PARTS")
