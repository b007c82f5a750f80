import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tests.support.books import assert_verified
from tests.support.office import line, refused, run_jobs
from webhooks import transport
from webhooks.models import Message
from webhooks.services import replace_secret, replay_message


def test_a_purchase_is_told_from_order_to_payment(books, subscribe, receiver):
    endpoint = subscribe()
    order = books.order(2, "10.00")
    invoice = books.invoice(order, 2)
    books.receive(order, 2)
    run_jobs()
    books.pay(invoice, 20)
    run_jobs()

    events = [Webhook(endpoint.secret).verify(body, headers) for headers, body in receiver.requests]
    assert [event["type"] for event in events] == [
        *("order.created", "order.submitted", "order.approved", "order.placed"),
        *("invoice.created", "invoice.held", "receipt.created", "invoice.matched"),
        *("order.closed", "payment.created", "invoice.settled"),
    ]
    assert (events[3]["data"]["status"], events[3]["data"]["total"]) == ("ordered", "20.00")
    assert events[-1]["data"]["orders"] == [str(order.pk)]
    assert_verified()


def test_a_webhook_gets_only_its_own_events_of_its_own_company(office, subscribe, receiver):
    subscribe("order.placed")
    subscribe(company=office.add_company("OTHER"))
    subscribe(is_active=False)
    office.submitted()
    run_jobs()

    assert [event["type"] for event in receiver.events] == ["order.placed"]


def test_a_refused_change_tells_nobody(office, subscribe):
    subscribe()
    with refused("invalid"):
        office.draft(line(-1))
    assert not Message.objects.exists()


def test_retries_and_replays_carry_the_same_id_and_body(office, subscribe, receiver):
    endpoint = subscribe("order.created")
    office.draft()
    receiver.status = 503
    run_jobs()
    message = Message.objects.get()
    assert message.state == "retrying"

    receiver.status = 200
    run_jobs(retries_too=True)
    replay_message(endpoint.pk, message.pk, actor=office.admin)
    run_jobs()

    assert [attempt.status for attempt in message.attempts.all()] == [503, 200, 200]
    assert len({(headers["webhook-id"], body) for headers, body in receiver.requests}) == 1


@pytest.mark.parametrize(("status", "state"), [(307, "retrying"), (410, "failed")])
def test_a_redirect_is_not_followed_and_gone_is_final(office, subscribe, receiver, status, state):
    subscribe("order.created")
    receiver.status = status
    office.draft()
    run_jobs()

    assert (Message.objects.get().state, len(receiver.requests)) == (state, 1)


def test_a_receiver_that_drips_its_answer_is_cut_off_and_rested(
    office, subscribe, receiver, monkeypatch
):
    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 1)
    subscribe("order.created")
    receiver.drips = True
    office.draft(), office.draft()
    run_jobs()

    assert len(receiver.requests) == 1
    assert "did not answer" in Message.objects.get(state="retrying").attempts.get().problem


def test_a_replaced_secret_no_longer_verifies(office, subscribe, receiver):
    endpoint = subscribe("order.created")
    new = replace_secret(endpoint.pk, actor=office.admin)
    office.draft()
    run_jobs()

    ((headers, body),) = receiver.requests
    assert Webhook(new.secret).verify(body, headers)
    with pytest.raises(WebhookVerificationError):
        Webhook(endpoint.secret).verify(body, headers)


def test_a_name_that_resolves_to_loopback_is_not_called(office, subscribe, receiver, settings):
    settings.WEBHOOKS_ALLOW_PRIVATE = False
    subscribe("order.created")
    office.draft()
    run_jobs()

    message = Message.objects.get()
    assert (message.state, receiver.requests) == ("failed", [])
    assert message.attempts.get().problem.startswith("127.0.0.1 is not a public address")


def test_a_name_is_looked_up_once_so_it_cannot_change_after_the_check(office, subscribe, receiver):
    subscribe("order.created")
    office.draft()
    run_jobs()

    assert (receiver.lookups, len(receiver.requests)) == (["receiver.example"], 1)


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.0.0.1", "192.168.0.1", "169.254.0.1", "100.64.0.1", "0.0.0.0"),
        *("224.0.0.1", "::1", "fe80::1", "fd00::1", "::ffff:127.0.0.1", "64:ff9b::7f00:1"),
        "2002:7f00:1::",
    ],
)
def test_which_addresses_are_not_public(settings, address):
    """Only judged, never connected to."""
    settings.WEBHOOKS_ALLOW_PRIVATE = False
    assert not transport.is_allowed(address)


@pytest.mark.parametrize("address", ["1.2.3.4", "2600::1"])
def test_which_addresses_are_public(settings, address):
    settings.WEBHOOKS_ALLOW_PRIVATE = False
    assert transport.is_allowed(address)
