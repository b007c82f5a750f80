"""The status page."""

from datetime import timedelta

import pytest
from django.utils import timezone

from foundation.mail.tasks import queue_message
from foundation.outbox.models import Heartbeat, Job, JobState
from tests.support.office import run_jobs
from tests.support.processes import ADMIN
from webhooks.models import Endpoint, Message
from webhooks.services import save_endpoint, send_ping

SUPPLIER = "orders@acme.example"


@pytest.fixture
def status(office, visit):
    return lambda: visit(office.admin).get("/status/")


def test_it_is_for_admins_of_all_companies(office, visit):
    local_admin = office.user("local", "admin", companies=[office.company])

    for outsider in (office.buyer, office.auditor, local_admin):
        assert visit(outsider).get("/status/").status == 403
        assert visit(outsider).post("/status/test-email/", {"token": "a"}).status == 403
        assert "Status" not in visit(outsider).get("/settings/").texts(".tile strong")
    assert "Status" in visit(office.admin).get("/settings/").texts(".tile strong")


def test_work_piles_up_while_the_worker_is_silent(status):
    Job.objects.all().delete()
    queue_message(["ann@example.com", "bo@example.com"], subject="Hello", body="Hello")
    earlier = timezone.now() - timedelta(minutes=10)
    Job.objects.update(run_at=earlier)
    Heartbeat.objects.create(worker="one:1", kind="celery", seen_at=earlier)

    page = status()
    assert page.texts("#backlog dd") == ["2", "0", "0", "10 minutes"]
    assert "No worker is at work" in page.text
    assert page.texts("#workers .badge") == ["Silent"]

    Heartbeat.objects.update(seen_at=timezone.now())
    page = status()
    assert "No worker is at work" not in page.text
    assert "longer than it should" in page.text


def test_a_refused_order_is_sent_again(office, smtp, status):
    smtp.refusals[SUPPLIER] = "550 Mailbox full"
    order = office.submitted()
    run_jobs()

    page = status()
    assert str(order) in page.texts("#emails")[0]
    assert "Mailbox full" in page.texts("#emails")[0]

    smtp.refusals.clear()
    page.form("#emails form").send()
    run_jobs()
    assert len(smtp.inbox(SUPPLIER)) == 1
    assert status().texts(".failure") == []


def test_a_failed_job_is_retried_once_and_gets_its_three_days_again(smtp, status):
    smtp.refusals["ann@example.com"] = "550 No such user"
    queue_message(["ann@example.com"], subject="Hello", body="A private link")
    run_jobs()
    Job.objects.update(created_at=timezone.now() - timedelta(days=5))
    assert "No such user" in status().text
    assert "A private link" not in status().text

    smtp.refusals["ann@example.com"] = "451 Busy"
    status().form("#jobs form").send()
    run_jobs()
    assert not Job.objects.filter(state=JobState.FAILED).exists()

    smtp.refusals.clear()
    form, in_another_tab = status().form("#jobs form"), status().form("#jobs form")
    form.send()
    run_jobs()
    assert in_another_tab.send().status == 409
    assert len(smtp.inbox("ann@example.com")) == 1


def test_a_failed_webhook_is_queued_again(office, settings, status):
    settings.WEBHOOKS_ALLOW_PRIVATE = True
    endpoint = Endpoint(company=office.company, name="Ledger", url="http://127.0.0.1/hook")
    send_ping(save_endpoint(endpoint, actor=office.admin).pk, actor=office.admin)
    Message.objects.update(state="failed")

    status().form("#webhooks form").send()

    assert Message.objects.get().state == "queued"


def test_a_test_email_says_what_became_of_it(settings, smtp, status):
    def outcome():
        assert status().form_to("test-email").send().texts("#test-email .badge") == ["Queued"]
        run_jobs()
        return status().texts("#test-email")[0]

    assert "The mail server took it" in outcome()
    assert len(smtp.inbox(ADMIN)) == 1

    smtp.stop()
    assert "The mail server could not be used" in outcome()

    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    assert "Set EMAIL_URL" in outcome()
    assert status().texts(".failure") == []
