"""The vendor's own client, and the manual's commands, against a live server on loopback."""

import re
import subprocess

import pytest
from exsited.common.ab_exception import ABException
from exsited.exsited.auth.dto.token_dto import RequestTokenDTO
from exsited.exsited.common.common_enum import SortDirection
from exsited.exsited.common.dto.common_dto import CustomAttributesDTO, TaxDTO
from exsited.exsited.exsited_sdk import ExsitedSDK
from exsited.exsited.item_receipt.dto import item_receipt_dto as receipts
from exsited.exsited.purchase_invoice.dto import purchase_invoice_dto as invoices
from exsited.exsited.purchase_order.dto import purchase_order_dto as orders
from exsited.http.file_token_manager import FileTokenManager

from foundation.notes.models import Attachment
from invoices.models import Invoice
from procurement.models import PurchaseOrder
from tests.support import needs
from tests.support.exsited import BASE
from tests.support.processes import CHECKOUT, plain_environment

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def credentials(live_server, office, integration, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    return RequestTokenDTO(
        grantType="client_credentials",
        clientId=integration.user.email,
        clientSecret=office.key(integration),
        redirectUri=live_server.url,
        exsitedUrl=f"{live_server.url}{BASE}",
    )


def price(amount):
    rule = orders.PurchaseOrderPricingRuleDTO(price=amount)
    return orders.PurchaseOrderItemPriceSnapshotDTO(pricingRule=rule)


def create(sdk):
    line = orders.PurchaseOrderLineDTO(
        itemId="BOLT",
        itemQuantity="10",
        itemPriceSnapshot=price("2.50"),
        itemPriceTax=TaxDTO(code="GST"),
    )
    data = orders.PurchaseOrderDataDTO(
        accountId="ACME",
        currency="USD",
        issueDate="2026-01-05",
        priceTaxInclusive="False",
        customAttributes=[CustomAttributesDTO(name="Site", value="Mill")],
        lines=[line],
    )
    return sdk.purchase_order.create(
        orders.PurchaseOrderCreateDTO(purchaseOrder=data)
    ).purchaseOrder


def receive(sdk, order, quantity):
    row = receipts.ItemReceiptCreateLineDTO(lineUuid=order.lines[0].uuid, receiptQuantity=quantity)
    data = receipts.ItemReceiptCreateDataDTO(date="2026-01-09", receipts=[row])
    request = receipts.ItemReceiptCreateRequestDTO(itemReceipt=data)
    answer = sdk.item_receipt.create_from_purchase_order(order.id, request)
    return answer.purchaseOrder.itemReceipts[0]


def test_the_vendors_client_takes_an_order_through_its_life(credentials, tmp_path):
    sdk = ExsitedSDK().init_sdk(credentials)

    order = create(sdk)
    assert (order.status, order.total, order.currency.name) == ("ACTIVE", "27.50", "USD")
    assert order.customAttributes[0].value == "Mill"

    listed = sdk.purchase_order.list(limit=5, direction=SortDirection.DESC, order_by="id")
    assert ([each.id for each in listed.purchaseOrders], listed.pagination.records) == (
        [order.id],
        1,
    )
    line = order.lines[0]
    assert sdk.purchase_order.details(order.id).purchaseOrder == order
    assert sdk.purchase_order.information(order.id).purchaseOrder.total == "27.50"
    assert sdk.purchase_order.po_line(order.id).purchaseOrder.lines == [line]
    assert sdk.purchase_order.line_uuid(order.id, line.uuid).purchaseOrder.line == line

    row = orders.PurchaseOrderLineDTO(
        op="CHANGE", uuid=line.uuid, itemOrderQuantity="20", itemPriceSnapshot=price("2.00")
    )
    change = orders.PurchaseOrderChangeDTO(purchaseOrder=orders.PurchaseOrderDTO(lines=[row]))
    changed = sdk.purchase_order.purchase_order_change(order.id, change).purchaseOrder
    assert (changed.total, changed.lines[0].op) == ("44.00", "CHANGE")

    sdk.notes.purchase_order_add_notes(purchase_order_id=order.id, datas="Price agreed")
    paths = [tmp_path / "quote.txt", tmp_path / "drawing.txt"]
    for path in paths:
        path.write_text(f"The {path.stem}")
    added = sdk.notes.purchase_order_add_notes(list(map(str, paths)), order.id, "<p>Papers</p>")
    note_id = added.purchaseOrder.notes.uuid
    assert len(sdk.notes.purchase_order_note_details(order.id).purchaseOrder.notes) == 2
    note = sdk.notes.purchase_order_note_uuid_files_details(order.id, note_id).purchaseOrder.note
    assert [file.name for file in note.files] == ["quote.txt", "drawing.txt"]
    assert [each.size for each in Attachment.objects.all()] == [9, 11]

    receipt = receive(sdk, order, "15")
    assert receipt.receipts[0].receiptLeft == "5"
    assert sdk.item_receipt.list().itemReceipts == [receipt]
    assert sdk.item_receipt.details(receipt.id).purchaseOrder.itemReceipts == [receipt]

    bill = invoices.PurchaseInvoiceDetailDTO(purchaseInvoice=invoices.PurchaseInvoiceDTO(id="A-1"))
    invoice = sdk.purchase_invoice.create_from_purchase_order(order.id, bill).purchaseInvoice
    assert (invoice.status, invoice.total, invoice.kpis.outstanding) == ("ACTIVE", "44.00", 44)
    assert sdk.purchase_invoice.details("A-1").purchaseInvoice == invoice
    assert sdk.purchase_invoice.list_by_purchase_order(order.id).purchaseInvoices == [invoice]
    assert PurchaseOrder.objects.get().closed_itself

    assert sdk.purchase_order.cancel(order.id) == {"success": True, "status_code": 204}
    assert sdk.purchase_order.details(order.id).purchaseOrder.status == "CANCELLED"
    with pytest.raises(ABException) as refusal:
        receive(sdk, order, "5")
    assert "Reactivate it first." in refusal.value.get_errors()[0]

    assert sdk.purchase_order.reactivate(order.id) == {"success": True, "status_code": 204}
    assert receive(sdk, order, "5").receipts[0].receiptLeft == "0"
    order = sdk.purchase_order.details(order.id).purchaseOrder
    assert (order.status, order.kpis.totalExpense) == ("ACTIVE", 44)
    assert order.kpis.lastCalcelledOn


@pytest.mark.filterwarnings("ignore:datetime.datetime.utcnow")
def test_with_a_token_file_the_clients_first_note_has_its_files(credentials, tmp_path):
    sdk = ExsitedSDK().init_sdk(credentials, FileTokenManager(str(tmp_path / "token.json")))
    quote = tmp_path / "quote.txt"
    quote.write_text("The quote")

    sdk.notes.purchase_order_add_notes([str(quote)], create(sdk).id, "Papers")

    assert Attachment.objects.get().size == 9


def test_without_one_the_emptied_files_are_refused_and_a_second_try_works(credentials, tmp_path):
    sdk = ExsitedSDK().init_sdk(credentials)
    order, quote = create(sdk), tmp_path / "quote.txt"
    quote.write_text("The quote")

    with pytest.raises(ABException) as refusal:
        sdk.notes.purchase_order_add_notes([str(quote)], order.id, "Papers")
    assert "arrived empty" in refusal.value.get_errors()[0]

    sdk.notes.purchase_order_add_notes([str(quote)], order.id, "Papers")
    assert Attachment.objects.get().size == 9


def test_the_manuals_commands_raise_an_order_with_its_invoice(credentials):
    needs.program("curl")
    manual = (CHECKOUT / "docs" / "formats" / "exsited.md").read_text()
    variables = {
        "BASE": credentials.exsitedUrl,
        "EMAIL": credentials.clientId,
        "KEY": credentials.clientSecret,
        "no_proxy": "*",
    }

    result = subprocess.run(
        ["sh", "-ec", "\n".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL))],
        env={**plain_environment(), **variables},
        capture_output=True,
        text=True,
    )

    assert result.returncode == 0, result.stdout + result.stderr
    invoice = Invoice.objects.get()
    assert (invoice.match_status, invoice.total) == ("matched", 275)
