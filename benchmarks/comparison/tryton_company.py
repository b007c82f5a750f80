"""Run by Tryton's own Python: fills its database, and prints the ids that orders refer to.

python tryton_company.py DATABASE PASSWORD VENDOR SKUS TAX_PERCENT
"""

import json
import sys
from decimal import Decimal
from typing import Any

from proteus import Model, config


def fill(password: str, vendor_name: str, skus: int, tax_percent: Decimal) -> dict[str, Any]:
    # These need the database to be chosen first.
    from trytond.modules.account.tests.tools import create_chart, create_tax, get_accounts
    from trytond.modules.company.tests.tools import create_company, get_company

    create_company()
    company = get_company()
    create_chart(company)
    tax = create_tax(tax_percent / 100)
    tax.save()

    category = Model.get("product.category")(name="Parts", accounting=True)
    category.account_expense = get_accounts(company)["expense"]
    category.save()
    (unit,) = Model.get("product.uom").find([("name", "=", "Unit")])
    products = []
    for number in range(skus):
        template = Model.get("product.template")(name=f"Part {number}", code=f"SKU-{number}")
        template.default_uom, template.account_category = unit, category
        template.type, template.purchasable = "goods", True
        template.save()
        products.append(template.products[0].id)

    vendor = Model.get("party.party")(name=vendor_name)
    vendor.save()

    buyer = Model.get("res.user")(name="Buyer", login="buyer", password=password)
    buyer.groups.extend(Model.get("res.group").find([("name", "=", "Purchase")]))
    buyer.companies.append(get_company())
    buyer.company = company
    buyer.save()

    return {
        "company": company.id,
        "currency": company.currency.id,
        "party": vendor.id,
        "address": vendor.addresses[0].id,
        "tax": tax.id,
        "unit": unit.id,
        "products": products,
    }


if __name__ == "__main__":
    database, password, vendor, skus, tax_percent = sys.argv[1:]
    config.set_trytond(database)
    json.dump(fill(password, vendor, int(skus), Decimal(tax_percent)), sys.stdout)
