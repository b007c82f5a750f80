"""An order's mail, as a real SMTP server receives it."""

import hashlib
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.utils import timezone

from foundation.outbox.models import Job
from foundation.outbox.runner import run_job
from procurement.models import DeliveryKind, DeliveryState, Status
from procurement.queries.documents import order_pdf, pdf_name
from procurement.queries.orders import orders_visible_to, unsent
from procurement.services.deliveries import retry_delivery
from procurement.services.placing import (
    cancel_order,
    close_order,
    place_order,
    reactivate_order,
    send_order,
)
from procurement.services.submission import (
    approve_order,
    reject_order,
    submit_order,
    withdraw_order,
)
from tests.support.office import events, fresh, refused, run_jobs
from vendors.services import save_vendor

SUPPLIER = "orders@acme.example"
COPIES = ["sales@acme.example", "stores@example.com"]


def news(smtp, address=SUPPLIER):
    """The first word of each subject that an address received."""
    return [mail.message["Subject"].split()[0].rstrip(":") for mail in smtp.inbox(address)]


def copies_received(smtp):
    return [len(smtp.inbox(address)) for address in [SUPPLIER, *COPIES]]


def cancel(office, order):
    cancel_order(order.pk, actor=office.buyer, reason="Ordered twice")


def test_one_to_and_two_cc_get_one_copy_each_in_one_send(office, smtp):
    order = office.submitted(cc_emails=[*COPIES, SUPPLIER.upper()])
    run_jobs()
    run_jobs(retries_too=True)

    (mail,) = smtp.received
    assert mail.recipients == [SUPPLIER, *COPIES]
    assert (mail.message["To"], mail.message["Cc"]) == (SUPPLIER, ", ".join(COPIES))
    assert mail.message["Reply-To"] == "buyer@example.com"
    assert (events(order).count("emailed"), fresh(order).mail_state) == (1, DeliveryState.SENT)


def test_one_refused_recipient_is_named_and_the_others_get_it_once(office, smtp):
    smtp.refusals[COPIES[0]] = "550 No such user"
    order = office.submitted(cc_emails=COPIES)
    run_jobs()
    run_jobs(retries_too=True)

    delivery = order.deliveries.get()
    assert copies_received(smtp) == [1, 0, 1]
    assert delivery.state == DeliveryState.PARTLY_SENT
    assert [each.reason for each in delivery.recipients] == ["", "550 No such user", ""]
    assert list(unsent(orders_visible_to(office.buyer))) == [order]

    smtp.refusals.clear()
    retry_delivery(order.pk, delivery.pk, actor=office.buyer)
    run_jobs()
    assert copies_received(smtp) == [1, 1, 1]
    with refused("nothing_to_retry"):
        retry_delivery(order.pk, delivery.pk, actor=office.buyer)


def test_a_retry_goes_only_to_whoever_was_deferred_with_the_same_message_id(office, smtp):
    smtp.refusals[SUPPLIER] = "451 Try again later"
    order = office.submitted(cc_emails=COPIES)
    run_jobs()
    assert fresh(order).mail_state == DeliveryState.RETRYING

    smtp.refusals.clear()
    run_jobs(retries_too=True)
    first, second = smtp.received
    assert copies_received(smtp) == [1, 1, 1]
    assert first.message["Message-ID"] == second.message["Message-ID"]
    assert fresh(order).mail_state == DeliveryState.SENT


def test_a_permanent_refusal_is_not_retried(office, smtp):
    smtp.refusals[SUPPLIER] = "550 No such user"
    order = office.submitted()
    run_jobs()
    smtp.refusals.clear()
    run_jobs(retries_too=True)
    assert (fresh(order).mail_state, smtp.received) == (DeliveryState.FAILED, [])


def test_mail_waits_for_a_server_that_is_down(office, smtp):
    smtp.stop()
    order = office.submitted()
    run_jobs()
    assert "could not be used" in order.deliveries.get().problem

    smtp.start()
    run_jobs(retries_too=True)
    assert news(smtp) == ["Purchase"]


def test_after_three_days_the_order_shows_that_it_failed(office, smtp):
    smtp.stop()
    order = office.submitted()
    Job.objects.update(created_at=timezone.now() - timedelta(days=3))
    run_jobs()
    assert (fresh(order).mail_state, events(order)[-1]) == (DeliveryState.FAILED, "email_not_sent")


def test_without_a_mail_server_the_message_is_saved_and_not_called_sent(office, settings, tmp_path):
    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    settings.SAVED_MAIL_DIR = tmp_path
    order = office.submitted()
    run_jobs()

    (saved,) = tmp_path.glob("*.eml")
    assert message_from_bytes(saved.read_bytes(), policy=policy.default)["To"] == SUPPLIER
    assert fresh(order).mail_state == DeliveryState.NOT_DELIVERED


def test_an_order_with_no_address_is_placed_and_can_be_sent_later(office, smtp):
    vendor = office.add_vendor("QUIET")
    order = office.submitted(vendor="QUIET")
    assert (order.status, fresh(order).mail_state) == (Status.ORDERED, DeliveryState.NO_ADDRESS)
    with refused("no_address"):
        send_order(order.pk, actor=office.buyer)

    vendor.email = SUPPLIER
    save_vendor(vendor, actor=office.buyer)
    send_order(order.pk, actor=office.buyer)
    run_jobs()
    assert news(smtp) == ["Purchase"]


def test_nothing_is_sent_before_placing_or_when_email_is_off(office, smtp):
    office.submitted(send_email=False)
    office.configure(auto_order=False)
    order = office.submitted()
    run_jobs()
    assert smtp.received == []

    place_order(order.pk, actor=office.buyer)
    run_jobs()
    assert news(smtp) == ["Purchase"]


def test_sending_again_carries_the_very_pdf_that_was_kept(office, smtp):
    order = office.submitted()
    run_jobs()
    office.configure(name="Renamed Ltd")
    send_order(order.pk, actor=office.buyer, to=[COPIES[0]])
    send_order(order.pk, actor=office.buyer, to=[COPIES[0]])
    run_jobs()

    first, second = smtp.received
    with order_pdf(fresh(order)) as file:
        kept = file.read()
    assert kept.startswith(b"%PDF")
    assert first.attachments == second.attachments == {"PO-00001.pdf": kept}
    assert order.documents.get().sha256 == hashlib.sha256(kept).hexdigest()
    assert first.message["Message-ID"] != second.message["Message-ID"]


@pytest.mark.parametrize(("number", "name"), [("2027/03 #1", "2027-03-1.pdf"), ("#", "order.pdf")])
def test_any_number_makes_a_file_name(office, number, name):
    assert pdf_name(office.draft(number=number)) == name


@pytest.mark.parametrize(
    "name",
    [
        "Example\r\nBcc: other@example.com",
        "=?utf-8?q?x=0D=0ABcc:_other@example.com?=",
        'O\'Brien & Sons, "Ltd" <other@example.com>',
        "Müller, Söhne & Töchter <other@example.com> " * 5,
    ],
)
def test_a_name_stays_text_in_the_headers(office, smtp, name):
    office.configure(name=name)
    office.submitted()
    run_jobs()

    (mail,) = smtp.received
    assert (mail.recipients, mail.message["Bcc"]) == ([SUPPLIER], None)
    assert [each.addr_spec for each in mail.message["From"].addresses] == ["counterfoil@localhost"]
    assert "\n" not in mail.message["Subject"]
    assert name.splitlines()[0].strip() in mail.text


def test_an_address_cannot_carry_a_header(office):
    order = office.submitted()
    with refused(problems={"/to": "invalid", "/cc": "invalid"}):
        send_order(order.pk, actor=office.buyer, to=[f"{SUPPLIER}\nBcc: x"], cc=["A <a@b.example>"])


def test_domains_need_not_be_ascii(office, smtp):
    office.configure(email="einkauf@müller.example")
    office.submitted(supplier_emails=["verkauf@bücher.example"])
    run_jobs()

    (mail,) = smtp.inbox("verkauf@xn--bcher-kva.example")
    assert mail.message["From"] == "Example Ltd <einkauf@xn--mller-kva.example>"


def test_the_configured_sender_may_be_written_with_a_name(office, smtp, settings):
    settings.DEFAULT_FROM_EMAIL, settings.FROM_EMAIL_IS_SET = "Buying <buying@example.com>", True
    office.submitted()
    run_jobs()
    assert [mail.message["From"] for mail in smtp.received] == ["Example Ltd <buying@example.com>"]


def test_a_supplier_who_has_the_order_hears_of_each_turn_in_order(office, smtp):
    order = office.submitted()
    run_jobs()
    cancel(office, order)
    reactivate_order(order.pk, actor=office.buyer)
    close_order(order.pk, actor=office.buyer, reason="Enough")

    for delivery in order.deliveries.reverse():
        run_job(delivery.job_id)
    for _ in range(2):
        run_jobs(retries_too=True)

    assert news(smtp) == ["Purchase", "Cancelled", "Reactivated", "Closed"]
    assert "Ordered twice" in smtp.received[1].text


def test_an_order_cancelled_before_it_left_is_sent_only_when_reactivated(office, smtp):
    order = office.submitted()
    cancel(office, order)
    run_jobs()
    assert smtp.received == []

    reactivate_order(order.pk, actor=office.buyer)
    run_jobs()
    assert news(smtp) == ["Purchase"]


def test_a_late_cancellation_notice_does_not_follow_the_reactivated_order(office, smtp):
    order = office.submitted()
    cancel(office, order)
    run_job(order.deliveries.first().job_id)
    reactivate_order(order.pk, actor=office.buyer)

    run_job(order.deliveries.last().job_id)
    run_jobs()
    assert news(smtp) == ["Purchase"]


def test_reactivating_sends_the_order_to_whoever_the_cancel_kept_it_from(office, smtp):
    smtp.refusals[SUPPLIER] = "451 Try again later"
    order = office.submitted(cc_emails=COPIES)
    run_jobs()
    cancel(office, order)
    run_jobs()

    smtp.refusals.clear()
    reactivate_order(order.pk, actor=office.buyer)
    run_jobs(retries_too=True)
    assert news(smtp) == ["Purchase"]
    assert news(smtp, COPIES[0]) == ["Purchase", "Cancelled", "Reactivated"]


def test_approvers_are_asked_in_turn_and_the_buyer_hears_the_result(office, smtp):
    manager = office.user("manager", "approver")
    office.rule(0, office.approver, step=1)
    office.rule(0, manager, step=2)
    order = office.submitted()
    run_jobs()
    assert [mail.recipients for mail in smtp.received] == [["approver@example.com"]]
    assert f"/approvals/{order.pk}/" in smtp.received[0].text

    approve_order(order.pk, actor=office.approver)
    run_jobs()
    reject_order(order.pk, actor=manager, reason="Get a second quote")
    run_jobs()
    assert news(smtp, "manager@example.com") == ["Approval"]
    assert "Get a second quote" in smtp.inbox("buyer@example.com")[0].text
    assert news(smtp) == []


def test_a_request_for_approval_that_was_overtaken_is_not_sent(office, smtp):
    office.rule(0)
    order = office.submitted()
    withdraw_order(order.pk, actor=office.buyer)
    submit_order(order.pk, actor=office.buyer)
    run_jobs()

    requests = order.deliveries.filter(kind=DeliveryKind.APPROVAL_REQUEST)
    assert [each.state for each in requests] == [DeliveryState.SKIPPED, DeliveryState.SENT]
    assert len(smtp.received) == 1
