import pytest

from compat.concur.results import Error
from compat.models import Extras
from foundation.audit.models import AuditEntry
from organization.models import AccountCode, CustomField, CustomForm, ExpenseType
from organization.services.forms import save_account_code, save_custom_form, save_expense_type
from procurement.models import PurchaseOrder
from tests.support.concur import NUMBER, ORDERS, address, failed, item, message, succeeded
from tests.support.office import SYSTEM


@pytest.fixture(autouse=True)
def policies(office):
    def form(code, *fields, **options):
        save_custom_form(CustomForm(code=code, name=code, **options), actor=SYSTEM, fields=fields)

    form("TRAVEL", is_for_orders=False)
    form("PLAIN", allows_allocations=False)
    form(
        "SITES",
        CustomField(name="Custom1", type="list", values="East\nWest"),
        CustomField(name="Custom2", type="list", values="East > Boston", depends_on="Custom1"),
        CustomField(name="Custom1", level="line", max_length=4),
        CustomField(name="Custom2", level="line", type="date"),
        CustomField(name="Custom1", level="allocation", is_required=True),
    )
    save_expense_type(ExpenseType(code="Packaging", name="Packaging"), actor=SYSTEM)
    save_account_code(AccountCode(code="6100", name="Fitting"), actor=SYSTEM)


def sites(*items, **fields):
    return message(*items, PolicyExternalID="SITES", **fields)


def split(*amounts, **fields):
    return item(Allocation=[{"Amount": amount, **fields} for amount in amounts])


FAILURES = [
    (1000, "Header|PurchaseOrderNumber", message(PurchaseOrderNumber=None)),
    (1000, "Header|PurchaseOrderNumber", message(PurchaseOrderNumber=" ")),
    (1000, "Header|PurchaseOrderNumber", message(PurchaseOrderNumber="9" * 65)),
    (2000, "Header|VendorCode", message(VendorCode="NOBODY")),
    (2000, "Header|VendorAddressCode", message(VendorAddressCode="ELSEWHERE")),
    (3000, "Header|CurrencyCode", message(CurrencyCode=None)),
    (3000, "Header|CurrencyCode", message(CurrencyCode="ZZZ")),
    (4000, "Header|PolicyExternalID", message(PolicyExternalID="NONE")),
    (4001, "Header|PolicyExternalID", message(PolicyExternalID="TRAVEL")),
    (5000, "Header|LineItem", message(LineItem=[])),
    (5000, "Header|LineItem", message(LineItem=None)),
    (5001, "LineItem|ExpenseType", message(item(AccountCode="6100"))),
    (5001, "LineItem|ExpenseType", message(item(ExpenseType=None))),
    (5002, "LineItem|ExpenseType", message(item(ExpenseType="Yachts"))),
    (5003, "LineItem|AccountCode", message(item(ExpenseType=None, AccountCode="1"))),
    (5004, "LineItem|Tax", message(item(Tax="-1"))),
    (5004, "LineItem|Tax", message(item(Tax="1", UnitPrice="-12"))),
    (5500, "LineItem|Allocation", message(split("1"), PolicyExternalID="PLAIN")),
    (5501, "LineItem|Allocation", message(split("100", "20.01"))),
    (5502, "Allocation|Amount", message(split("-1"))),
    (5503, "Allocation|Amount", message(split("0.00"))),
    (5600, "LineItem|ExternalID", message(item(), item(LineNumber="2"))),
    (6000, "Header|ShipToAddress", message(ShipToAddress=None)),
    (6000, "ShipTo|City", message(ShipToAddress=address(City=""))),
    (6001, "Header|BillToAddress", message(BillToAddress="Head office")),
    (6001, "BillTo|StateProvince", message(BillToAddress=address(StateProvince=None))),
    (8000, "Header|OrderDate", message(OrderDate=None)),
    (8000, "LineItem|UnitPrice", message(item(UnitPrice=""))),
    (8000, "Allocation|Amount", message(item(Allocation=[{"Percentage": "100"}]))),
    (8000, "Allocation|Custom1", sites(split("1"))),
    (8001, "Header|ShippingMethodKey", message(ShippingMethodKey="x" * 11)),
    (8001, "Header|Name", message(Name="x" * 256)),
    (8001, "Header|ID", message(ID="x" * 256)),
    (8001, "ShipTo|City", message(ShipToAddress=address(City="x" * 256))),
    (8001, "LineItem|Custom1", sites(item(Custom1="12345"))),
    (8002, "LineItem|Quantity", message(item(Quantity="ten"))),
    (8002, "LineItem|Quantity", message(item(Quantity="-1"))),
    (8002, "LineItem|UnitPrice", message(item(UnitPrice="1e999999999"))),
    (8002, "LineItem|IsReceiptRequired", message(item(IsReceiptRequired="perhaps"))),
    (8002, "LineItem|Custom2", sites(item(Custom2="soon"))),
    (8002, "Header|OrderDate", message(OrderDate="99999-01-01")),
    (8002, "Header|OrderDate", message(OrderDate="9999-01-01")),
    (8002, "Header|PaymentTerms", message(PaymentTerms="100000")),
    (8002, "Header|Name", message(Name="a\x00b")),
    (8002, "Header|Custom1", message(Custom1="\ud800")),
    (8003, "Header|Custom1", sites(Custom1="North")),
    (8003, "Header|Status", message(Status="Lost")),
    (8003, "LineItem|PurchaseOrderReceiptType", message(item(PurchaseOrderReceiptType="ALL"))),
    (8004, "Header|Custom2", sites(Custom1="West", Custom2="Boston")),
    (8005, "ShipTo|CountryCode", message(ShipToAddress=address(CountryCode="XX"))),
    (8005, "BillTo|CountryCode", message(BillToAddress=address(CountryCode=None))),
    (8006, "Header|Custom3", sites(Custom3="x")),
    (8006, "LineItem|Custom21", message(item(Custom21="x"))),
    (9999, "LineItem|AmountWithoutVat", message(item(AmountWithoutVat="119.99"))),
    (9999, "Header|AmountWithoutVat", message(AmountWithoutVat="12")),
    (9999, "Allocation|Percentage", message(split("60", Percentage="50.1"))),
    (9999, "Allocation|GrossAmount", message(split("60", GrossAmount="60.01"))),
    (9999, "Header|Tax", message(item(Tax="5"), Tax="6")),
    (9999, "Header|Tax", message(item(Tax="5"), Tax="4", Shipping="10")),
]


@pytest.mark.parametrize(
    ("code", "field", "sent"), FAILURES, ids=[f"{code} {field}" for code, field, _ in FAILURES]
)
def test_a_failure_has_its_code_and_stores_nothing(erp, code, field, sent):
    entries = AuditEntry.objects.count()
    line = "A" if field.startswith(("LineItem|", "Allocation|")) else None

    assert erp.fail(sent) == (code, field, line)
    assert not PurchaseOrder.objects.exists() and not Extras.objects.exists()
    assert AuditEntry.objects.count() == entries


@pytest.mark.parametrize(("first", "then"), [("PO", "SITES"), ("SITES", "PLAIN"), ("SITES", "PO")])
def test_an_issued_order_keeps_its_policy(erp, first, then):
    erp.save(message(PolicyExternalID=first))

    assert erp.fail(message(PolicyExternalID=then)) == (4002, "Header|PolicyExternalID", None)


def test_all_26_codes_have_a_case():
    assert len(Error) == 26
    assert {code for code, _field, _sent in FAILURES} | {4002} == set(Error)


def test_an_order_that_follows_its_policy_passes(erp):
    erp.save(sites(split("120", Custom1="Yard"), Custom1="East", Custom2="Boston"))

    assert erp.order()["PolicyExternalID"] == "SITES"


def test_the_companys_own_form_stands_in_for_po(office, erp):
    office.configure(custom_form=CustomForm.objects.get(code="SITES"))

    assert erp.fail(message(Custom3="x"))[0] == 8006
    erp.save(message())
    assert "is as it was" in erp.save(message())["Message"]


def test_put_creates_nothing(erp):
    assert failed(erp.put(ORDERS, message())) == (1000, "Header|PurchaseOrderNumber", None)


def test_an_issued_order_keeps_its_currency(erp):
    erp.save(message())

    assert erp.fail(message(CurrencyCode="EUR")) == (9999, "Header|CurrencyCode", None)


def test_a_failed_update_names_its_line_and_changes_nothing(erp, stored):
    erp.save(message(item(), item(ExternalID="B")))
    succeeded(erp.receive(LineItemExternalID="B", ReceivedQuantity="8"))
    version = stored().version

    fewer = item(ExternalID="B", Quantity="7")
    assert erp.fail(message(fewer)) == (9999, "LineItem|Quantity", "B")
    stale = item(ExternalID="B", Quantity="9", AmountWithoutVat="120.00")
    assert erp.fail(message(stale)) == (9999, "LineItem|AmountWithoutVat", "B")
    assert stored().version == version


def test_the_message_has_the_other_problems_and_both_figures(erp):
    shares = [{"Amount": "30", "Percentage": "50"}]
    result = erp.post(ORDERS, message(item(AmountWithoutVat="100", Allocation=shares))).json()

    assert result["PurchaseOrderNumber"] == NUMBER
    assert result["ErrorMessage"] == (
        "LineItem “A”, AmountWithoutVat: This is USD 100.00, but quantity and price come to "
        "USD 120.00. Make them agree. "
        "LineItem “A”, Allocation 1, Percentage: This is 50, but Amount is 25% of the line."
    )
