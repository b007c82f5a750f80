"""Who Larkspur buys from."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from counterfoil.demo.company import Staff
from foundation.money.choices import TaxRounding
from organization.models import TaxCode
from vendors.models import Contact, Vendor, VendorAddress
from vendors.services import save_vendor


@dataclass(frozen=True, slots=True)
class Supplier:
    code: str
    name: str
    # Street, city, state and postal code.
    address: tuple[str, str, str, str]
    contact: str
    tax_code: str
    # Fields of the vendor that differ from the usual.
    unusual: dict[str, Any] = field(default_factory=dict)


SUPPLIERS = [
    Supplier(
        "IRONWOOD",
        "Ironwood Tube Works",
        ("1400 Drawbench Avenue", "Toledo", "OH", "43605"),
        "Helen Marsh",
        "EXEMPT",
        {"early_discount_percent": Decimal(2), "early_discount_days": 10},
    ),
    Supplier(
        "TALBACH",
        "Talbach Antriebstechnik",
        ("Zahnradstraße 12", "Schweinfurt", "", "97421"),
        "Jürgen Weiß",
        "EXEMPT",
        {
            "legal_name": "Talbach Antriebstechnik GmbH",
            "country": "DE",
            "currency": "EUR",
            "tax_id": "DE123456788",
            "peppol_id": "9930:DE123456788",
            "attach_ubl": True,
            "phone": "+49 69 90009 100",
            "payment_days": 45,
        },
    ),
    Supplier(
        "TRUELINE",
        "Trueline Wheel Supply",
        ("77 Spokeshave Street", "Grand Rapids", "MI", "49503"),
        "Owen Pratt",
        "EXEMPT",
        {"cc_emails": ["dispatch@trueline.example"]},
    ),
    Supplier(
        "KESTREL",
        "Kestrel Ridge Components",
        ("905 Switchback Drive", "Boulder", "CO", "80301"),
        "Nina Kowalski",
        "EXEMPT",
    ),
    Supplier(
        "BADGER",
        "Badger Bolt & Rivet",
        ("3120 Threadneedle Road", "Milwaukee", "WI", "53215"),
        "Carl Jensen",
        "EXEMPT",
        {"tax_rounding": TaxRounding.DOCUMENT},
    ),
    Supplier(
        "HALCYON",
        "Halcyon Powder Coatings",
        ("62 Kiln Court", "Rockford", "IL", "61104"),
        "Dana Whitfield",
        "EXEMPT",
    ),
    Supplier(
        "FOXRIVER",
        "Fox River Cartons",
        ("18 Papermill Way", "Appleton", "WI", "54911"),
        "Luis Ortega",
        "SALES",
    ),
    Supplier(
        "ANVIL",
        "Anvil & Arc Shop Supply",
        ("540 Foundry Row", "Madison", "WI", "53716"),
        "Becky Tran",
        "SALES",
    ),
    Supplier(
        "INKWELL",
        "Inkwell Office Goods",
        ("9 Stationer Square", "Middleton", "WI", "53562"),
        "Martin Hale",
        "SALES",
        {"payment_days": 15},
    ),
    Supplier(
        "MERIDIAN",
        "Meridian Test Labs",
        ("2200 Proving Ground Road", "Ann Arbor", "MI", "48108"),
        "Aisha Rahman",
        "EXEMPT",
        {"payment_terms": "Half on order, half with the report", "payment_days": None},
    ),
    Supplier(
        "BRIGHTSIDE",
        "Brightside Print Studio",
        ("131 Letterpress Lane", "Madison", "WI", "53704"),
        "Chloe Dubois",
        "SALES",
    ),
    Supplier(
        "OLSEN",
        "Olsen & Daughter Machine Repair",
        ("7 Lathe Hill", "Stoughton", "WI", "53589"),
        "Ingrid Olsen",
        "SALES",
        {"email": "", "payment_days": 0},
    ),
]


def add_vendors(staff: Staff) -> None:
    tax_codes = {each.code: each for each in TaxCode.objects.all()}
    for number, supplier in enumerate(SUPPLIERS, start=11):
        _add(supplier, number, tax_codes[supplier.tax_code], staff)


def _add(supplier: Supplier, number: int, tax_code: TaxCode, staff: Staff) -> None:
    domain = f"{supplier.code.lower()}.example"
    usual = {
        "legal_name": f"{supplier.name} LLC",
        "country": "US",
        "tax_id": f"39-00000{number}",
        "peppol_id": f"9959:3900000{number}",
        "email": f"orders@{domain}",
        "phone": f"+1 608 555 01{number}",
        "account_number": f"LC-{number * 173}",
        "payment_days": 30,
    }
    vendor = Vendor(
        code=supplier.code, name=supplier.name, tax_code=tax_code, **(usual | supplier.unusual)
    )

    street, city, region, postal_code = supplier.address
    address = VendorAddress(
        code="MAIN",
        line1=street,
        city=city,
        region=region,
        postal_code=postal_code,
        country=vendor.country,
    )
    contact = Contact(
        name=supplier.contact,
        role="Sales",
        email=f"sales@{domain}" if vendor.email else "",
        phone=vendor.phone,
    )
    save_vendor(vendor, actor=staff.buyer, addresses=[address], contacts=[contact])
