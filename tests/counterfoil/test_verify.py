"""Someone with access to the database or the disk changes things behind Counterfoil's back."""

from datetime import timedelta
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from counterfoil import tasks
from foundation.notes.models import Attachment
from foundation.outbox.models import Job, JobState, Schedule
from foundation.outbox.runner import queue_scheduled_jobs
from foundation.records import inspection
from organization.models import TaxComponent
from organization.services.accounting import save_tax_code
from procurement.inputs import AllocationInput
from procurement.models import PurchaseOrder
from procurement.services.drafts import delete_order
from procurement.services.notes import add_order_note
from procurement.services.placing import cancel_order, reactivate_order
from tests.support.office import SYSTEM, fresh, line, run_jobs


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        assert cursor.rowcount


def assert_in_order():
    output = StringIO()
    call_command("verify", stdout=output)
    assert "all in order" in output.getvalue()


def differences():
    output = StringIO()
    with pytest.raises(CommandError) as failure:
        call_command("verify", stdout=output)

    lines = output.getvalue().splitlines()
    assert f"Found {len(lines)} difference" in str(failure.value)
    return lines


def night_passes():
    queue_scheduled_jobs()
    Schedule.objects.update(due_at=timezone.now() - timedelta(minutes=1))
    queue_scheduled_jobs()
    run_jobs()


@pytest.fixture
def order(office):
    """Three at 10.00, emailed to the supplier, with a quote attached."""
    order = office.submitted(line(3, "10.00"))
    quote = ContentFile(b"Three widgets: 30.00", "quote.txt")
    add_order_note(order.pk, actor=office.buyer, body="As quoted.", files=[quote])
    run_jobs()
    return order


def test_honest_work_is_in_order_even_after_a_tax_rate_changes(office):
    vat = office.tax_code("VAT", VAT=19)
    office.cost_center("LAB")
    office.exchange_rate("EUR", "1.0825")
    third = [AllocationInput(cost_center="LAB", percent=Decimal("33.33"))]
    lines = [line(3, "0.35", tax_code="VAT", allocations=third), line(7, "1.01", tax_code="VAT")]
    office.submitted(*lines, currency="EUR", tax_rounding="document", prices_include_tax=True)
    office.draft(*lines, shipping_cost=Decimal(5), shipping_tax_code="VAT")
    office.draft(*lines, stated_tax=Decimal("1.50"))
    delete_order(office.draft().pk, actor=office.buyer)

    save_tax_code(vat, actor=SYSTEM, components=[TaxComponent(name="VAT", rate=Decimal(21))])
    assert_in_order()
    run_jobs()
    assert_in_order()


def test_an_order_that_never_reached_its_supplier_is_in_order_at_each_turn(office, smtp):
    smtp.refusals["orders@acme.example"] = "550 No such user"
    order = office.submitted()
    run_jobs()
    assert_in_order()

    cancel_order(order.pk, actor=office.buyer, reason="They never answered.")
    assert_in_order()
    reactivate_order(order.pk, actor=office.buyer)
    assert_in_order()


def test_a_lowered_total_is_named_with_what_it_should_be_and_left_as_it_is(order):
    sql("UPDATE procurement_purchaseorder SET subtotal = 30000, total = 30000")

    assert differences() == [
        "purchase order PO-00001: subtotal is '3', but the audit trail says '30'",
        "purchase order PO-00001: total is '3', but the audit trail says '30'",
        "purchase order PO-00001: subtotal is 3, but the pricing gives 30",
        "purchase order PO-00001: total is 3, but the pricing gives 30",
    ]
    assert fresh(order).total == 3


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (
            "UPDATE procurement_orderline SET unit_price = '12'",
            "PO-00001: line 1 net is 30, but the pricing gives 36",
        ),
        (
            "UPDATE procurement_orderline SET received_quantity = '2'",
            "PO-00001: line 1 received_quantity is 2, but should be 0",
        ),
        (
            "UPDATE procurement_purchaseorder SET mail_state = ''",
            "PO-00001: mail_state is '', but the latest email's is 'sent'",
        ),
        (
            "UPDATE vendors_vendor SET email = 'me@elsewhere.example'",
            "Acme Supplies: email is 'me@elsewhere.example', but the audit trail says",
        ),
        (
            "UPDATE audit_auditentry SET author = 'Nobody' WHERE action = 'submitted'",
            "PO-00001: audit entry 2 was altered",
        ),
        (
            "DELETE FROM audit_auditentry WHERE action = 'emailed'",
            "PO-00001: its audit trail does not end where the record says it does",
        ),
        ("DELETE FROM procurement_orderline", "PO-00001: lines were added or removed"),
        ("UPDATE notes_note SET body = 'Agreed.'", "was added or altered outside the audit trail"),
        ("DELETE FROM notes_attachment", "was added or altered outside the audit trail"),
        ("UPDATE procurement_orderdocument SET sha256 = '0'", "was replaced or removed"),
    ],
)
def test_a_row_altered_by_sql_is_caught(order, statement, expected):
    assert_in_order()
    sql(statement)
    assert expected in "\n".join(differences())


def test_a_swapped_pdf_and_a_lost_attachment_are_caught(order):
    pdf, quote = order.documents.get().file, Attachment.objects.get().file
    Path(pdf.path).write_bytes(b"%PDF-1.7 something else")
    Path(quote.path).unlink()

    assert differences() == [
        f"purchase order PO-00001: the PDF of revision 1: the file {pdf} was altered",
        f"purchase order PO-00001: attachment quote.txt: the file {quote} is missing",
    ]


def test_an_unreadable_row_hides_no_other_in_any_batch(office, monkeypatch):
    monkeypatch.setattr(inspection, "BATCH_SIZE", 2)
    broken, *others = [office.draft() for _each in range(5)]
    sql("UPDATE procurement_purchaseorder SET title = 'Changed'")
    sql("UPDATE procurement_purchaseorder SET taxes = '[1]' WHERE number = 'PO-00001'")

    found = "\n".join(differences())
    assert f"purchase order {broken.pk}: it cannot be read" in found
    assert all(found.count(f"{order}: title is 'Changed'") == 1 for order in others)


def test_a_change_that_ends_while_it_is_looked_at_is_no_finding(office):
    order = office.draft()

    def faults_of(seen):
        if seen.status == "draft":
            cancel_order(order.pk, actor=office.buyer, reason="Not needed.")
        if seen.audit_length != fresh(order).audit_length:
            yield "its trail is longer than it says"

    assert list(inspection.findings_in(PurchaseOrder.objects.all(), faults_of)) == []


def test_a_quiet_night_sends_nothing(order, smtp):
    night_passes()

    assert Job.objects.get(task="counterfoil.tasks.verify_nightly").state == JobState.DONE
    assert smtp.received == []


def test_each_admin_of_all_companies_hears_of_a_difference_once(office, order, smtp):
    office.user("deputy", "admin")
    office.user("branch", "admin", companies=[office.company])
    sql("UPDATE procurement_orderline SET description = 'Television'")
    smtp.refusals["deputy@example.com"] = "451 Try again later"

    night_passes()
    smtp.refusals.clear()
    run_jobs(retries_too=True)

    assert [mail.recipients for mail in smtp.received] == [
        ["admin@example.com"],
        ["deputy@example.com"],
    ]
    report = smtp.received[0]
    assert report.message["Subject"] == "Counterfoil's nightly check found 1 difference"
    assert "PO-00001: line 1 description is 'Television'" in report.text
    assert "1 difference" in Job.objects.get(state=JobState.FAILED).last_error


def test_a_long_report_is_cut_short_but_counts_everything(office, smtp, monkeypatch):
    monkeypatch.setattr(tasks, "MAX_LISTED", 2)
    for _each in range(3):
        office.draft()
    sql("UPDATE procurement_purchaseorder SET title = 'Changed'")

    night_passes()

    (report,) = smtp.received
    assert "found 3 differences" in report.message["Subject"]
    assert report.text.count("title is 'Changed'") == 2
