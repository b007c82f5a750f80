"""What holds for every registered model, including those that are added later."""

from datetime import date

import pytest
from django.contrib.admin import site
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.admin.editing import ServiceAdmin
from foundation.admin.reading import ReadOnlyAdmin
from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.outbox.models import Job
from foundation.records.models import Record
from inventory.models import StockMovement, Warehouse
from inventory.services import save_warehouse
from invoices.models import Invoice, Payment
from organization.models import Company, User
from procurement.models import Amendment, Approval, ApprovalRule, Delivery, PurchaseOrder, Receipt
from procurement.services.submission import approve_order
from tests.support.admin import errors, url
from tests.support.books import Books
from tests.support.budgets import add_budget
from tests.support.forms import account_code, custom_form, expense_type
from tests.support.office import SYSTEM, line
from vendors.models import BankAccount

MODELS = list(site._registry)
OF_AN_ORDER = [Amendment, Receipt, StockMovement, Invoice, Payment]
MARKUP = "<script>alert(1)</script>"


def one_of_everything(office, number=1):
    code = f"X{number}"
    company = office.add_company(code)
    approver = office.user(f"approver{number}", "approver", companies=[company])
    office.key(approver)
    office.delegate(approver, office.user(f"deputy{number}", "approver"), company=company)
    office.exchange_rate("EUR", "1.1", date(2020, 1, number))
    save_warehouse(Warehouse(code=code, name=MARKUP), actor=SYSTEM)

    custom_form(code, {"name": "site", "label": MARKUP, "type": "list", "values": "A\nB"})
    expense_type(code, MARKUP), account_code(code, MARKUP)

    vendor = office.add_vendor(code, name=f"{MARKUP} {number}")
    center, tax = office.cost_center(code), office.tax_code(code, VAT=20)
    office.price(office.sku(code, unit=code, tax_code=tax), "1", unit="box", vendor=vendor)
    office.rule(0, approver, company=company, vendor=vendor, cost_center=center, name=MARKUP)
    add_budget(office, 1000, code, company=company)

    fields = {"company": code, "vendor": code, "cost_center": code, "title": MARKUP}
    office.draft(line(sku=code, description=MARKUP), **fields)
    order = office.submitted(line(5, sku=code, description=MARKUP, warehouse=code), **fields)
    approve_order(order.pk, actor=approver)

    books = Books(office)
    books.change_line(order, quantity=4)
    books.receive(order, 2, comment=MARKUP)
    books.pay(books.invoice(order, comment=MARKUP), 1, reference=MARKUP)
    books.bank_account(f"1000{number}", bank_code="COBADEFF", holder=MARKUP)
    return order


def test_every_model_is_built_on_the_bases():
    assert all(isinstance(site.get_model_admin(model), ReadOnlyAdmin) for model in MODELS)


@pytest.mark.slow
@pytest.mark.parametrize("role", ["admin", "auditor"])
def test_every_page_opens_with_no_inline_script(office, visit, role):
    one_of_everything(office)
    visitor = visit(getattr(office, role))

    addresses = ["/admin/", "/admin/procurement/"]
    for model in MODELS:
        addresses += [url(model), f"{url(model)}?q=x&o=1.2.3.4"]
        for record in model.objects.order_by("-pk")[:3]:
            addresses.append(url(record))
            if isinstance(record, Record):
                addresses.append(url(record, "history"))

    for address in addresses:
        page = visitor.get(address)
        assert (page.status, page.url) == (200, address)
        assert not page.html.xpath("//script[not(@src)] | //@*[starts-with(name(), 'on')]"), address


def test_lists_take_no_more_queries_with_more_rows(admin, office):
    def counts():
        found = {}
        for model in MODELS:
            with CaptureQueriesContext(connection) as queries:
                admin.get(url(model))
            found[model] = len(queries)
        return found

    one_of_everything(office, 1)
    few = counts()
    for number in (2, 3, 4):
        one_of_everything(office, number)

    assert counts() == few
    assert max(few.values()) <= 9


def test_saving_an_untouched_form_changes_nothing(admin, office):
    one_of_everything(office)
    office.user("both", "approver", "buyer")
    office.configure(terms_and_conditions="One\nTwo")
    entries = AuditEntry.objects.count()

    for model in MODELS:
        for record in model.objects.all() if issubclass(model, Record) else ():
            page = admin.get(url(record))
            if page.html.cssselect("input[name=_save]"):
                assert page.form().send().path == url(model), record

    assert AuditEntry.objects.count() == entries


@pytest.mark.slow
@pytest.mark.parametrize("text", ["", "NaN", "-1", "9" * 300, "0001-01-01"])
def test_nonsense_in_every_field_is_a_form_error(admin, office, text):
    one_of_everything(office)
    entries = AuditEntry.objects.count()

    for model in MODELS:
        if isinstance(site.get_model_admin(model), ServiceAdmin):
            page = admin.get(url(model, "add"))
            names = page.html.xpath("//main//*[@name and not(@type='hidden')]/@name")
            values = {name: text for name in names if name != "is_active"}
            refused = page.form().send(values, code="", currency="?", user="?", email="?")
            assert errors(refused), model
        assert admin.get(url(model), q=text, is_active__exact=text, task=text).status < 500
        assert admin.get(f"{url(model)}{text or 0}/change/").status == 404

    assert AuditEntry.objects.count() == entries


def test_an_auditor_changes_nothing(office, visit):
    one_of_everything(office)
    auditor = visit(office.auditor)

    for model in MODELS:
        record = model.objects.first()
        assert not auditor.get(url(record)).html.cssselect("main form")
        for address in (url(model, "add"), url(record), url(record, "delete")):
            assert auditor.post(address, {"token": "1", "version": "1"}).status == 403


@pytest.mark.parametrize("model", [AuditEntry, Delivery, Approval, Job, BankAccount, *OF_AN_ORDER])
def test_not_even_an_admin_alters_what_happened(admin, office, model):
    one_of_everything(office)
    record = model.objects.first()

    for address in (url(model, "add"), url(record), url(record, "delete")):
        assert admin.post(address, {"token": "1", "post": "yes"}).status == 403


def test_nothing_is_deleted_in_bulk(admin, office):
    one_of_everything(office)

    for model in MODELS:
        ids = list(model.objects.values_list("pk", flat=True))
        admin.post(url(model), {"action": "delete_selected", "_selected_action": ids, "post": "y"})
        assert model.objects.count() == len(ids)


def test_an_admin_of_one_company_finds_anothers_order_through_no_route(admin, office, visit):
    order = one_of_everything(office)
    local = visit(office.user("local", "admin", companies=[office.company]))
    field = {"app_label": "procurement", "model_name": "delivery", "field_name": "order"}
    assert order.number in admin.get("/admin/autocomplete/", **field).content.decode()

    assert local.get("/admin/autocomplete/", **field).response.json()["results"] == []
    for model in (PurchaseOrder, Approval, Delivery, AuditEntry, ApprovalRule, Job, *OF_AN_ORDER):
        assert order.number not in local.get(url(model)).text
        assert str(order.company_id) not in local.get(url(model)).content.decode()

    hidden = [order, order.company, history_of(order).first()]
    hidden += [model.objects.first() for model in (Approval, Delivery, Job, ApprovalRule)]
    hidden += [model.objects.first() for model in OF_AN_ORDER]
    for record in hidden:
        assert admin.get(url(record)).status == 200
        assert local.get(url(record)).status == local.get(url(record, "history")).status == 404
    assert local.get(url(order, "delete")).status == 404

    page = local.get(url(PurchaseOrder, "add")).form().send(company=order.company_id)
    assert errors(page).keys() == {"company"}
    assert "X1" not in page.text
    assert local.get(url(Company, "add")).status == local.get(url(User, "add")).status == 403


def test_signing_in_and_out_is_allauths(admin, office, visit):
    stranger = visit()

    assert stranger.get("/admin/").path == "/accounts/login/"
    page = stranger.post("/admin/login/", {"username": "admin@example.com", "password": "x"})
    assert page.path == "/accounts/login/"
    assert admin.get("/admin/password_change/").path == "/accounts/password/change/"

    admin.get("/admin/").form("#logout-form").send()
    assert admin.get("/admin/").path == "/accounts/login/"


def test_a_buyer_is_told_that_the_admin_is_not_for_them(office, visit):
    page = visit(office.buyer).get(url(office.draft()))

    assert page.status == 403
    assert "for admins and auditors" in page.text
