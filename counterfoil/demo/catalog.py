"""What Larkspur buys, at what prices, and where it is kept."""

from decimal import Decimal
from typing import NamedTuple
from zlib import crc32

from counterfoil.demo.company import Staff
from inventory.models import Sku, Unit, VendorPrice, Warehouse
from inventory.services import save_sku, save_unit, save_vendor_price, save_warehouse
from vendors.models import Vendor


class Offer(NamedTuple):
    sku: str
    name: str
    price: str
    # The SKU's own unit, then the pack that the price is for, if any, and how many are in it.
    unit: str = "each"
    pack: str = ""
    pack_size: int = 1


UNITS = {
    "each": "Each",
    "pair": "Pair",
    "set": "Set",
    "box": "Box",
    "bundle": "Bundle",
    "roll": "Roll",
    "ream": "Ream",
    "kg": "Kilogram",
    "hour": "Hour",
}

WAREHOUSES = [
    ("PARTS", "Parts store", "Factory, ground floor"),
    ("DISPATCH", "Dispatch bay", "Factory, dock 2"),
]

# By vendor. A SKU that two vendors sell is listed under both.
OFFERS = {
    "IRONWOOD": [
        Offer("TUBE-TOP", "Top tube, butted chromoly, 28.6 × 600 mm", "18.40"),
        Offer("TUBE-DOWN", "Down tube, butted chromoly, 31.8 × 680 mm", "21.75"),
        Offer("TUBE-SEAT", "Seat tube, butted chromoly, 28.6 × 620 mm", "17.90"),
        Offer("TUBE-HEAD", "Head tube, 44 mm bore", "12.25"),
        Offer("STAY-CHAIN", "Chainstays, oval, 440 mm", "24.60", "pair"),
        Offer("STAY-SEAT", "Seatstays, tapered, 560 mm", "19.80", "pair"),
    ],
    "TALBACH": [
        Offer("HUB-8SP", "Rear hub, 8-speed internal gear", "148.00"),
        Offer("HUB-DYN", "Front hub with dynamo, 3 W", "61.50"),
        Offer("BELT-118", "Drive belt, 118 teeth", "412.00", "each", "box", 10),
        Offer("SHIFT-8SP", "Twist shifter, 8-speed", "14.35"),
    ],
    "TRUELINE": [
        Offer("RIM-700", "Rim, 700C, double wall, 32 holes", "27.50"),
        Offer("SPOKE-290", "Spoke, stainless, 290 mm", "38.00", "each", "box", 100),
        Offer("NIPPLE-12", "Spoke nipple, brass, 12 mm", "42.00", "each", "box", 1000),
        Offer("TIRE-38", "Tire, 700 × 38, puncture belt", "22.90"),
        Offer("INNER-38", "Inner tube, 700 × 35–43", "132.00", "each", "box", 50),
    ],
    "KESTREL": [
        Offer("BRAKE-HYD", "Hydraulic disc brakes, front and rear", "84.00", "set"),
        Offer("ROTOR-160", "Brake rotor, 160 mm", "11.20"),
        Offer("BAR-SWEPT", "Handlebar, swept back, 620 mm", "19.95"),
        Offer("STEM-90", "Stem, 90 mm", "16.40"),
        Offer("SADDLE-CITY", "Saddle, city, brown", "28.75"),
        Offer("PEDAL-FLAT", "Pedals, flat, sealed bearings", "17.30", "pair"),
        Offer("TIRE-38", "Tire, 700 × 38, puncture belt", "24.10"),
    ],
    "BADGER": [
        Offer("BOSS-M5", "Bottle boss, M5, braze-on", "64.00", "each", "box", 200),
        Offer("WASHER-M5", "Washer, M5, stainless", "0.0185"),
        Offer("NUT-M5", "Lock nut, M5, stainless", "21.50", "each", "box", 500),
    ],
    "HALCYON": [
        Offer("POWDER-BLUE", "Powder coat, larkspur blue, gloss", "23.80", "kg"),
        Offer("POWDER-BLACK", "Powder coat, black, satin", "16.45", "kg"),
        Offer("POWDER-CLEAR", "Powder coat, clear", "14.90", "kg"),
    ],
    "FOXRIVER": [
        Offer("CARTON-BIKE", "Bicycle carton, double wall", "171.25", "each", "bundle", 25),
        Offer("FOAM-TUBE", "Foam frame protector", "54.00", "each", "box", 150),
        Offer("TAPE-48", "Packing tape, 48 mm", "61.20", "roll", "box", 36),
    ],
    "ANVIL": [
        Offer("ROD-TIG", "TIG filler rod, 1.6 mm", "18.70", "kg"),
        Offer("GLOVE-TIG", "Welding gloves", "14.50", "pair"),
        Offer("DISC-FLAP", "Flap disc, 115 mm, 80 grit", "31.00", "each", "box", 10),
        Offer("TAPE-48", "Packing tape, 48 mm", "2.15", "roll"),
    ],
    "INKWELL": [
        Offer("PAPER-LTR", "Copy paper, letter", "46.90", "ream", "box", 10),
        Offer("TONER-BLK", "Toner cartridge, black", "88.00"),
        Offer("LABEL-SHIP", "Shipping labels, 4 × 6 in", "12.60", "roll"),
    ],
}

_ACCOUNTS = {"FOXRIVER": "5300", "ANVIL": "5400", "INKWELL": "6100"}
_MATERIALS_ACCOUNT = "5000"


def add_catalog(staff: Staff) -> None:
    buyer = staff.buyer
    units = {
        code: save_unit(Unit(code=code, name=name), actor=buyer) for code, name in UNITS.items()
    }
    for code, name, location in WAREHOUSES:
        save_warehouse(Warehouse(code=code, name=name, location=location), actor=buyer)

    skus: dict[str, Sku] = {}
    for vendor in Vendor.objects.filter(code__in=OFFERS).order_by("created_at"):
        account = _ACCOUNTS.get(vendor.code, _MATERIALS_ACCOUNT)
        for offer in OFFERS[vendor.code]:
            if offer.sku not in skus:
                sku = Sku(
                    code=offer.sku, name=offer.name, unit=units[offer.unit], account_code=account
                )
                skus[offer.sku] = save_sku(sku, actor=buyer)

            price = VendorPrice(
                sku=skus[offer.sku],
                vendor=vendor,
                part_number=f"{vendor.code[:2]}-{crc32(offer.sku.encode()) % 90_000 + 10_000}",
                unit=units.get(offer.pack),
                pack_size=Decimal(offer.pack_size),
                price=Decimal(offer.price),
                currency=vendor.currency or "USD",
            )
            save_vendor_price(price, actor=buyer)
