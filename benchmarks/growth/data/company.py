"""The company that places the orders: the demo's, with more people, vendors and SKUs."""

from datetime import date
from decimal import Decimal
from random import Random

from benchmarks.growth.data import words
from budgets.models import Budget, Control
from budgets.services.budgets import save_budget
from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff, add_accounting, add_approval_rules, add_company
from inventory.models import Sku, Unit, VendorPrice, Warehouse
from inventory.services import save_unit, save_warehouse
from organization.models import Company, CostCenter, User
from organization.roles import Role
from organization.services.accounting import save_cost_center
from organization.services.users import save_user
from vendors.models import Vendor

YEARS = 5
VENDORS, SKUS, COST_CENTERS, BUYERS = 3_000, 20_000, 25, 30
PASSWORD = "five years of orders"
# Holds every role but admin, so that the home page shows all the queues of daily work.
CLERK = "clerk@example.com"


def add_organization(clock: Clock) -> Staff:
    staff = add_company(password=PASSWORD)
    add_accounting(staff, clock)
    add_approval_rules(staff)
    save_unit(Unit(code="each", name="Each"), actor=staff.buyer)
    save_warehouse(Warehouse(code="PARTS", name="Parts store"), actor=staff.buyer)

    for number in range(COST_CENTERS):
        center = CostCenter(code=f"CC{number:02}", name=f"Department {number}")
        save_cost_center(center, actor=staff.admin)

    roles = [role.value for role in Role if role != Role.ADMIN]
    save_user(User(email=CLERK, name="Clerk", roles=roles), actor=staff.admin, password=PASSWORD)
    User.objects.bulk_create(
        User(email=f"buyer{number}@example.com", name=f"Buyer {number}", roles=[Role.BUYER.value])
        for number in range(BUYERS)
    )
    return staff


def add_catalog(chance: Random) -> None:
    """Every tenth vendor bills in euros. Each SKU has one vendor's price and part number."""
    vendors = Vendor.objects.bulk_create(
        Vendor(
            code=f"V{number:04}",
            name=words.vendor_name(chance),
            email=f"orders@v{number}.example",
            currency="EUR" if number % 10 == 9 else "USD",
        )
        for number in range(VENDORS)
    )

    unit = Unit.objects.get()
    skus = Sku.objects.bulk_create(
        Sku(code=f"SKU-{number}", name=words.item_name(chance), unit=unit)
        for number in chance.sample(range(100_000, 1_000_000), SKUS)
    )
    VendorPrice.objects.bulk_create(
        VendorPrice(
            sku=sku,
            vendor=vendor,
            part_number=f"{vendor.name[:2].upper()}-{chance.randrange(10_000, 100_000)}",
            price=Decimal(chance.randrange(50, 20_000)) / 100,
            currency=vendor.currency,
        )
        for sku, vendor in zip(skus, words.skewed(chance, vendors, SKUS), strict=True)
    )


def add_budgets(staff: Staff) -> None:
    """One a year for each cost center."""
    company = Company.objects.get()
    this_year = company.today().year
    for center in CostCenter.objects.all():
        for year in range(this_year - YEARS, this_year + 1):
            budget = Budget(
                company=company,
                cost_center=center,
                starts_on=date(year, 1, 1),
                ends_on=date(year, 12, 31),
                amount=Decimal(100_000_000),
                control=Control.WARN,
            )
            save_budget(budget, actor=staff.admin)
