"""The standards' own examples, against a reading that shares no code with the product's."""

import re
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from tests.support.books import codes, current
from tests.support.needs import sample


def stated(path):
    if path.suffix == ".pdf":
        ((content,),) = PdfReader(path).attachments.values()
    else:
        content = path.read_bytes()
    root = ElementTree.fromstring(content)

    def every(*paths):
        return [e for p in paths for e in root.findall(re.sub(r"(\w+)", r"{*}\1", p))]

    def text(*paths):
        return every(*paths)[0].text.strip()

    header = ("ExchangedDocument", "HeaderExchangedDocument")
    currency = text("DocumentCurrencyCode", ".//InvoiceCurrencyCode")
    taxes = every("TaxTotal/TaxAmount", ".//TaxTotalAmount")
    code = text("InvoiceTypeCode", "CreditNoteTypeCode", *(f"{h}/TypeCode" for h in header))
    return {
        "number": text("ID", *(f"{h}/ID" for h in header)),
        "issue_date": date.fromisoformat(
            text("IssueDate", *(f"{h}/IssueDateTime/DateTimeString" for h in header))
        ),
        "currency": currency,
        "kind": "credit_note" if code == "381" else "invoice",
        "subtotal": Decimal(text(".//TaxExclusiveAmount", ".//TaxBasisTotalAmount")),
        "tax": next((Decimal(e.text) for e in taxes if e.get("currencyID") == currency), 0),
        "total": Decimal(text(".//TaxInclusiveAmount", ".//GrandTotalAmount")),
        "amount_due": Decimal(text(".//PayableAmount", ".//DuePayableAmount")),
    }, [
        Decimal(each.text)
        for each in every(
            "InvoiceLine/LineExtensionAmount",
            "CreditNoteLine/LineExtensionAmount",
            ".//IncludedSupplyChainTradeLineItem//LineTotalAmount",
        )
    ]


@pytest.mark.parametrize(
    ("folder", "pattern", "count"), [("en16931", "*/*", 61), ("facturx-pdf", "*.pdf", 7)]
)
@pytest.mark.slow
def test_every_sample_is_taken_in_as_it_is_stated(
    office, arrives, visit, verified_afterwards, folder, pattern, count
):
    paths = sorted(sample(folder).glob(pattern))
    assert len(paths) == count
    clerk, not_adding_up = visit(office.clerk), []

    for path in paths:
        invoice = current(arrives(path.read_bytes(), path.name))

        figures, nets = stated(path)
        assert {name: getattr(invoice, name) for name in figures} == figures, path.name
        assert [line.net for line in invoice.line_list if line.kind == "item"] == nets, path.name
        assert invoice.number in clerk.get(f"/invoices/{invoice.pk}/link/").text
        if "totals" in codes(invoice):
            not_adding_up.append(path.name)

    # Matching holds a credit that a prepayment makes smaller, though its sums are right.
    assert not_adding_up == [path.name for path in paths if "Kreditering_med" in path.name]


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "pattern"), [("en16931", "*/*"), ("facturx-pdf", "*.pdf")])
def test_opening_and_saving_a_sample_changes_nothing(office, arrives, visit, folder, pattern):
    clerk = visit(office.clerk)
    for path in sorted(sample(folder).glob(pattern)):
        invoice = current(arrives(path.read_bytes(), path.name))
        if invoice.line_list:
            page = clerk.get(f"/invoices/{invoice.pk}/edit/").form().send()

            assert page.status == 200, (path.name, page.texts("[role=alert] li"))
            assert current(invoice).snapshot() == invoice.snapshot(), path.name
