from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from organization.models import Company, CostCenter, ExchangeRate, TaxCode
from procurement.models import ApprovalRule
from tests.support.office import events

RULES = "/settings/approval-rules/"


def company_page(visit, office, tab=""):
    return visit(office.admin).get(f"/settings/companies/{office.company.pk}/{tab}")


def test_the_offered_address_counts_only_once_it_is_filled_in(visit, office):
    company_page(visit, office).form().send(phone="555 0100")
    assert (Company.objects.get().phone, office.company.addresses.count()) == ("555 0100", 0)

    street = {"addresses-0-line1": "1 Main Street", "addresses-0-city": "Springfield"}
    company_page(visit, office).form().send(street)
    (address,) = office.company.addresses.all()
    assert (address.code, address.country, address.city) == ("MAIN", "US", "Springfield")


def test_a_bad_logo_is_named_and_nothing_is_saved(visit, office):
    logo = SimpleUploadedFile("logo.png", b"no image")

    page = company_page(visit, office).form().send(name="Renamed", logo=logo)

    assert (page.status, Company.objects.get().name) == (400, "Example Ltd")
    assert "not a whole PNG" in page.text


def test_each_tab_leaves_the_others_settings_alone(visit, office):
    office.configure(price_tolerance_percent=Decimal(2))

    form = company_page(visit, office, "ordering/").form()
    form.send(order_prefix="EX-", next_number="500", require_description="on")
    company_page(visit, office, "tolerances/").form().send(over_receipt_percent="5")
    company_page(visit, office).form().send(legal_name="Example Limited")

    company = Company.objects.get()
    assert (company.price_tolerance_percent, company.over_receipt_percent) == (2, 5)
    assert company.require_description and company.auto_order and company.is_active
    assert office.draft().number == "EX-00500"


def test_a_stale_form_is_refused(visit, office):
    form = company_page(visit, office, "tolerances/").form()
    office.configure(phone="555 0100")

    assert "changed after you opened it" in form.send(over_receipt_percent="5").text
    assert Company.objects.get().over_receipt_percent is None


def test_a_second_company_is_added(visit, office):
    form = visit(office.admin).get("/settings/companies/new/").form()
    form.send(name="Beispiel GmbH", code="BSP", currency="EUR")

    assert Company.objects.get(code="BSP").currency == "EUR"


def test_a_tax_code_is_added_listed_and_deleted(visit, office):
    admin = visit(office.admin)
    form = admin.get("/settings/tax-codes/new/").form()
    assert "Give 1 to 10 components" in form.send(name="VAT", code="VAT").text

    listed = form.send({"components-0-rate": "19"}, name="VAT", code="VAT")
    assert "Tax 19%" in listed.text
    assert TaxCode.objects.get().is_active

    listed.follow("VAT").follow("Delete").form().send()
    assert not TaxCode.objects.exists()


def test_a_cost_center_in_use_is_archived_rather_than_deleted(visit, office):
    center = office.cost_center("LAB")
    office.draft(cost_center="LAB")
    page = visit(office.admin).get("/settings/cost-centers/").follow("Lab")

    assert "cannot be deleted" in page.follow("Delete").form().send().text
    page.form().send(is_active=None)
    assert not CostCenter.objects.get().is_active
    assert events(center) == ["created", "changed"]


def test_an_exchange_rate_is_added_once_a_day(visit, office):
    rate = {"currency": "EUR", "base_currency": "USD", "rate": "1.0825", "valid_from": "2026-03-02"}
    new = "/settings/exchange-rates/new/"

    assert "1.0825" in visit(office.admin).get(new).form().send(rate).text
    assert "has a rate already" in visit(office.admin).get(new).form().send(rate).text
    assert ExchangeRate.objects.count() == 1


def test_a_rule_reads_as_a_sentence(visit, office):
    second = office.user("second", "approver")
    conditions = {"vendor": office.vendor.code, "cost_center": office.cost_center("LAB").pk}
    approvers = [office.approver.user_id, second.user_id]

    form = visit(office.admin).get(f"{RULES}new/").form()
    page = form.send(conditions, name="Lab", min_amount="2500", approvers=approvers)

    assert (
        "Every order of USD 2,500.00 or more from Acme Supplies that is charged to Lab needs the "
        "approval of approver@example.com or second@example.com."
    ) in page.text
    page.follow("Lab").form().send()
    assert events(ApprovalRule.objects.get()) == ["created"]


def test_a_rule_needs_someone_who_can_approve(visit, office):
    form = visit(office.admin).get(f"{RULES}new/").form()

    assert "Name at least one approver" in form.send(name="Any").text
    assert form.send(name="Any", approvers=office.buyer.user_id).status == 400
    assert not ApprovalRule.objects.exists()


def test_trying_an_amount_gives_the_way_that_a_real_order_takes(visit, office):
    office.rule(100, name="Manager")
    office.rule(1000, name="Finance", step=2)
    office.rule(0, name="Only Acme", vendor=office.vendor)

    def tried(**query):
        page = visit(office.buyer).get(RULES, **query)
        return page.texts("#trial .steps strong"), " ".join(page.texts("#trial .notice"))

    assert tried(amount="99.99")[1].startswith("No rule applies to USD 99.99")
    assert tried(amount="100") == (["Manager"], "")
    assert tried(amount="100", vendor="ACME")[0] == ["Only Acme", "Manager"]
    rules, problem = tried(amount="1000")
    assert rules == ["Manager", "Finance"]
    assert "Nobody may decide two steps" in problem
    assert visit(office.buyer).get(RULES, amount="lots").status == 400


def test_the_checklist_is_an_admins_until_an_order_is_placed(visit, office, settings):
    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    assert "0 of 6 done" in visit(office.admin).get("/").text
    assert "Get started" not in visit(office.buyer).get("/").text
    office.tax_code("VAT", VAT=19)
    assert "2 of 6 done" in visit(office.admin).get("/").text

    office.submitted()
    assert "Get started" not in visit(office.admin).get("/").text
