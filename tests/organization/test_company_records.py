from datetime import date
from functools import partial
from io import BytesIO

import pytest
from PIL import Image

from foundation.audit.authors import Door
from organization.models import Company, CostCenter, ExchangeRate, User
from organization.queries import exchange_rate, is_set_up
from organization.services.accounting import delete_tax_code, save_cost_center, save_exchange_rate
from organization.services.companies import set_logo
from organization.services.setup import set_up
from tests.support.office import PASSWORD, fresh, line, refused
from tests.support.races import committed, race

first_run = partial(
    set_up,
    door=Door.PAGES,
    company="Example Ltd",
    currency="usd",
    country="us",
    admin_email="admin@example.com",
    password=PASSWORD,
)


def test_a_failed_set_up_names_every_problem_and_can_be_tried_again(db):
    problems = {
        "/company": "required",
        "/currency": "unknown_currency",
        "/timezone": "unknown_timezone",
        "/admin_email": "invalid",
    }
    with refused(problems=problems):
        first_run(company=" ", currency="XYZ", timezone="Mars", admin_email="admin")
    assert not is_set_up()

    company, _admin = first_run()
    assert (company.code, company.currency, company.country) == ("EXAMPLE", "USD", "US")


@committed
def test_only_one_of_two_set_ups_succeeds():
    outcome = race(first_run, partial(first_run, company="Other", admin_email="b@example.com"))
    assert outcome.refusal_codes == ["already_set_up"]
    assert (Company.objects.count(), User.objects.count()) == (1, 1)


def test_the_base_currency_is_fixed_by_the_first_order(office):
    office.configure(currency="EUR")
    office.draft()
    with refused(problems={"/currency": "fixed"}):
        office.configure(currency="GBP")


@pytest.mark.parametrize("prefix", [" PO-", "PO\n"])
def test_a_prefix_must_make_valid_order_numbers(office, prefix):
    with refused(problems={"/order_prefix": "invalid"}):
        office.configure(order_prefix=prefix)

    office.configure(order_prefix="PO ")
    assert office.draft().number == "PO 00001"


def test_only_an_admin_changes_settings(office):
    with refused("missing_role"):
        save_cost_center(CostCenter(code="LAB", name="Lab"), actor=office.buyer)


def test_a_tax_code_needs_sound_components(office):
    with refused(problems={"/components": "required"}):
        office.tax_code("EMPTY")
    with refused(
        problems={"/components/0/rate": "not_a_percentage", "/components/1/name": "duplicate"}
    ):
        office.tax_code("ODD", VAT=101, vat=5)


def test_a_tax_code_in_use_is_not_deleted(office):
    code = office.tax_code("VAT", VAT=5)
    office.draft(line(tax_code="VAT"))
    with refused("in_use"):
        delete_tax_code(code.pk, actor=office.admin)


def test_a_rate_holds_from_its_day_and_in_one_direction(office):
    office.exchange_rate("EUR", 2, date(2026, 6, 1))
    assert exchange_rate("EUR", "USD", date(2026, 6, 1)) == 2
    assert exchange_rate("EUR", "USD", date(2026, 5, 31)) is None
    assert exchange_rate("USD", "EUR", date(2026, 6, 1)) is None


def test_unsound_rates_are_refused(office):
    office.exchange_rate("EUR", 2)
    with refused(problems={"/valid_from": "duplicate_valid_from"}):
        office.exchange_rate("EUR", 3)
    with refused(problems={"/rate": "not_positive", "/base_currency": "same_currency"}):
        office.exchange_rate("USD", 0)

    fields = ["currency", "base_currency", "rate", "valid_from"]
    with refused(problems={f"/{name}": "required" for name in fields}):
        save_exchange_rate(ExchangeRate(), actor=office.admin)


def test_an_issued_order_keeps_the_logo_that_it_had(office):
    photo = BytesIO()
    Image.new("RGB", (2400, 600)).save(photo, "JPEG")
    logo = set_logo(office.company.pk, actor=office.admin, image=photo).logo
    order = office.submitted()
    set_logo(office.company.pk, actor=office.admin, image=None)

    assert fresh(order).issuer.logo == logo.name
    with logo.open() as file, Image.open(file) as stored:
        assert (stored.format, stored.size) == ("PNG", (1200, 300))


def test_a_logo_must_be_an_image(office):
    with refused(problems={"/logo": "invalid_image"}):
        set_logo(office.company.pk, actor=office.admin, image=BytesIO(b"<svg/>"))
