"""A small company to tell stories in. Everything goes through the real services."""

from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

import pytest
from django.utils import timezone

from foundation.audit.authors import Door
from foundation.audit.queries import history_of
from foundation.errors import Refusal
from foundation.outbox.models import Job, JobState
from foundation.outbox.runner import due_jobs, run_job
from inventory.models import Sku, Unit, VendorPrice
from inventory.services import save_sku, save_unit, save_vendor_price
from organization.access import Actor
from organization.models import Company, CostCenter, ExchangeRate, TaxCode, TaxComponent, User
from organization.services.accounting import save_cost_center, save_exchange_rate, save_tax_code
from organization.services.companies import save_company
from organization.services.setup import set_up
from organization.services.users import create_api_key, save_user
from procurement.inputs import LineInput, OrderInput
from procurement.models import ApprovalRule, Delegation
from procurement.queries.orders import get_order
from procurement.services.delegations import save_delegation
from procurement.services.drafts import create_order
from procurement.services.rules import save_approval_rule
from procurement.services.submission import submit_order
from vendors.models import Vendor
from vendors.services import save_vendor

PASSWORD = "a long test password"
SYSTEM = Actor.system(Door.COMMAND)


def line(quantity=1, unit_price="10.00", description="Widget", **fields):
    return LineInput(
        quantity=Decimal(quantity),
        unit_price=Decimal(unit_price),
        description=description,
        **fields,
    )


def fresh(order):
    """The order as it is stored now."""
    return get_order(order.pk, actor=SYSTEM)


def events(record):
    return [entry.action for entry in history_of(record)]


@contextmanager
def refused(code=None, problems=None):
    """Expect a refusal with this code, or with exactly these problem codes by JSON pointer."""
    with pytest.raises(Refusal) as caught:
        yield caught
    if code is not None:
        assert caught.value.code == code
    if problems is not None:
        assert {each.pointer: each.code for each in caught.value.problems} == problems


def run_jobs(*, retries_too=False):
    """Do what a worker would, until nothing is due."""
    if retries_too:
        Job.objects.filter(state=JobState.PENDING).update(run_at=timezone.now())
    while job := due_jobs().first():
        run_job(job.pk)


class Office:
    """Example Ltd keeps its books in USD. People and the vendor appear when first mentioned."""

    def __init__(self):
        self.company, admin = set_up(
            door=Door.COMMAND,
            company="Example Ltd",
            currency="USD",
            country="US",
            admin_email="admin@example.com",
            password=PASSWORD,
        )
        self.admin = Actor(admin, Door.PAGES)

    @cached_property
    def buyer(self):
        return self.user("buyer", "buyer")

    @cached_property
    def requester(self):
        return self.user("requester", "requester")

    @cached_property
    def approver(self):
        return self.user("approver", "approver")

    @cached_property
    def receiver(self):
        return self.user("receiver", "receiver")

    @cached_property
    def clerk(self):
        return self.user("clerk", "payables")

    @cached_property
    def second_clerk(self):
        return self.user("second.clerk", "payables")

    @cached_property
    def auditor(self):
        return self.user("auditor", "auditor")

    @cached_property
    def vendor(self):
        return self.add_vendor("ACME", name="Acme Supplies", email="orders@acme.example")

    def user(self, mailbox, *roles, companies=None):
        user = User(email=f"{mailbox}@example.com", roles=list(roles), all_companies=not companies)
        save_user(user, actor=SYSTEM, companies=companies, password=PASSWORD)
        return Actor(user, Door.PAGES)

    def key(self, actor, *scopes):
        """The secret of a new API key."""
        return create_api_key(actor.user, actor=SYSTEM, name="test", scopes=scopes)[1]

    def configure(self, addresses=None, **settings):
        self.company.refresh_from_db()
        for name, value in settings.items():
            setattr(self.company, name, value)
        save_company(self.company, actor=SYSTEM, addresses=addresses)

    def add_company(self, code, currency="USD", **fields):
        return save_company(
            Company(code=code, name=code, currency=currency, **fields), actor=SYSTEM
        )

    def add_vendor(self, code, addresses=None, **fields):
        vendor = Vendor(code=code, **{"name": code, **fields})
        return save_vendor(vendor, actor=SYSTEM, addresses=addresses)

    def tax_code(self, code, **rates):
        """As in tax_code("GST18", CGST=9, SGST=9)."""
        components = [TaxComponent(name=name, rate=Decimal(rate)) for name, rate in rates.items()]
        return save_tax_code(TaxCode(code=code, name=code), actor=SYSTEM, components=components)

    def cost_center(self, code):
        return save_cost_center(CostCenter(code=code, name=code.title()), actor=SYSTEM)

    def exchange_rate(self, currency, rate, valid_from=date(2000, 1, 1)):
        record = ExchangeRate(
            currency=currency, base_currency="USD", rate=Decimal(rate), valid_from=valid_from
        )
        return save_exchange_rate(record, actor=SYSTEM)

    def unit(self, code):
        existing = Unit.objects.filter(code=code).first()
        return existing or save_unit(Unit(code=code, name=code), actor=SYSTEM)

    def sku(self, code, unit="each", **fields):
        return save_sku(
            Sku(code=code, unit=self.unit(unit), **{"name": code, **fields}), actor=SYSTEM
        )

    def price(self, sku, price, unit=None, pack_size=1, **fields):
        record = VendorPrice(
            sku=sku,
            price=Decimal(price),
            unit=unit and self.unit(unit),
            pack_size=Decimal(pack_size),
            **{"vendor": self.vendor, "currency": "USD", **fields},
        )
        return save_vendor_price(record, actor=SYSTEM)

    def rule(self, min_amount, *approvers, step=1, **fields):
        defaults = {"company": self.company, "name": f"Step {step} from {min_amount}"}
        rule = ApprovalRule(min_amount=Decimal(min_amount), step=step, **{**defaults, **fields})
        users = [actor.user for actor in approvers or [self.approver]]
        return save_approval_rule(rule, actor=SYSTEM, approvers=users)

    def delegate(self, approver, delegate, days=(0, 7), by=None, company=None):
        """`days` are the first and the last, counted from the company's today."""
        company = company or self.company
        first, last = (company.today() + timedelta(each) for each in days)
        people = {"approver": approver.user, "delegate": delegate.user}
        delegation = Delegation(company=company, starts_on=first, ends_on=last, **people)
        return save_delegation(delegation, actor=by or approver)

    def draft(self, *lines, by=None, **fields):
        defaults = {
            "company": self.company.code,
            "vendor": self.vendor.code,
            "lines": lines or [line()],
        }
        return create_order(OrderInput(**{**defaults, **fields}), actor=by or self.buyer)

    def submitted(self, *lines, by=None, **fields):
        """With no rule in the way, this is an order that has been placed."""
        order = self.draft(*lines, by=by, **fields)
        return submit_order(order.pk, actor=by or self.buyer)
