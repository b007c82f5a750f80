"""Larkspur Cycles, a small maker of bicycles: its people, books and rules."""

from dataclasses import dataclass
from decimal import Decimal

from counterfoil.demo.clock import ZONE, Clock
from counterfoil.demo.logo import draw_logo
from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import (
    Company,
    CompanyAddress,
    CostCenter,
    ExchangeRate,
    TaxCategory,
    TaxCode,
    TaxComponent,
    User,
)
from organization.roles import Role
from organization.services.accounting import save_cost_center, save_exchange_rate, save_tax_code
from organization.services.companies import save_company, set_logo
from organization.services.setup import set_up
from organization.services.users import save_user
from procurement.models import ApprovalRule
from procurement.services.rules import save_approval_rule

TERMS = """\
1. Quote the order number on every delivery note and invoice.
2. Prices are fixed. Any change needs our written agreement before you ship.
3. Tell us within two working days if you cannot meet the delivery date.
4. We inspect goods within ten days, and return faulty ones at your cost."""

COST_CENTERS = {
    "PROD": "Production",
    "DESIGN": "Design and testing",
    "SHIP": "Warehouse and shipping",
    "SALES": "Sales and marketing",
    "OFFICE": "Office and facilities",
}

# Code, name, and the rate of each component.
TAX_CODES = [
    ("SALES", "Sales tax 5.5%", {"State tax": "5", "County tax": "0.5"}),
    ("EXEMPT", "Exempt: for resale or manufacture", {"Exempt": "0"}),
]

# Working days from the start of the history, and dollars for one euro.
EURO_RATES = [(0, "1.0825"), (35, "1.0940"), (70, "1.1015"), (100, "1.0968")]


@dataclass(frozen=True, slots=True, kw_only=True)
class Staff:
    admin: Actor
    buyer: Actor
    requester: Actor
    manager: Actor
    finance: Actor
    receiver: Actor
    payables: Actor
    second_payables: Actor
    auditor: Actor

    @property
    def users(self) -> list[User]:
        return users_of(*(getattr(self, name) for name in self.__slots__))


def users_of(*actors: Actor) -> list[User]:
    return [actor.user for actor in actors if actor.user]


def add_company(*, password: str) -> Staff:
    company, first_user = set_up(
        door=Door.COMMAND,
        company="Larkspur Cycles",
        currency="USD",
        country="US",
        tax_id="39-0000001",
        timezone=ZONE.key,
        admin_email="admin@example.com",
        admin_name="Alex Rivera",
        password=password,
        is_demo=True,
    )
    admin = Actor(first_user, Door.ADMIN)
    _describe(company, admin)

    def hire(mailbox: str, name: str, role: Role) -> Actor:
        user = User(email=f"{mailbox}@example.com", name=name, roles=[role.value])
        return Actor(save_user(user, actor=admin, password=password), Door.PAGES)

    return Staff(
        admin=admin,
        buyer=hire("buyer", "Priya Nair", Role.BUYER),
        requester=hire("requester", "Tom Becker", Role.REQUESTER),
        manager=hire("approver", "Maria Santos", Role.APPROVER),
        finance=hire("finance", "Daniel Okafor", Role.APPROVER),
        receiver=hire("receiver", "Sam Lindqvist", Role.RECEIVER),
        payables=hire("payables", "Grace Chen", Role.PAYABLES),
        second_payables=hire("payments", "Omar Haddad", Role.PAYABLES),
        auditor=hire("auditor", "Ruth Adler", Role.AUDITOR),
    )


def add_accounting(staff: Staff, clock: Clock) -> None:
    for code, name in COST_CENTERS.items():
        save_cost_center(CostCenter(code=code, name=name), actor=staff.admin)

    for code, name, rates in TAX_CODES:
        components = [TaxComponent(name=part, rate=Decimal(rate)) for part, rate in rates.items()]
        category = "" if any(each.rate for each in components) else TaxCategory.EXEMPT
        tax_code = TaxCode(code=code, name=name, category=category)
        save_tax_code(tax_code, actor=staff.admin, components=components)

    for days, dollars in EURO_RATES:
        rate = ExchangeRate(
            currency="EUR",
            base_currency="USD",
            rate=Decimal(dollars),
            valid_from=clock.working_days_ahead(days),
        )
        save_exchange_rate(rate, actor=staff.admin)


def add_approval_rules(staff: Staff) -> None:
    """The admin can stand in at either step, so there is something to approve on signing in."""
    company = Company.objects.get()
    steps = [(1, "Operations manager", 1_000, staff.manager), (2, "Finance", 10_000, staff.finance)]

    for step, name, amount, approver in steps:
        rule = ApprovalRule(company=company, name=name, step=step, min_amount=Decimal(amount))
        save_approval_rule(rule, actor=staff.admin, approvers=users_of(approver, staff.admin))


def _describe(company: Company, admin: Actor) -> None:
    company.legal_name = "Larkspur Cycles, Inc. (demo)"
    company.email = "purchasing@example.com"
    company.phone = "+1 608 555 0100"
    company.peppol_id = "9959:390000001"
    company.terms_and_conditions = TERMS

    in_madison = {"city": "Madison", "region": "WI", "country": "US"}
    office = CompanyAddress(
        code="OFFICE",
        line1="210 Larkspur Lane",
        line2="Suite 300",
        postal_code="53703",
        is_bill_to=True,
        **in_madison,
    )
    factory = CompanyAddress(
        code="FACTORY",
        name="Larkspur Cycles factory",
        line1="48 Framebuilder Road",
        line2="Dock 2",
        postal_code="53714",
        is_ship_to=True,
        **in_madison,
    )
    save_company(company, actor=admin, addresses=[office, factory])
    set_logo(company.pk, actor=admin, image=draw_logo())
