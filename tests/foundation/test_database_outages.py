"""The database goes away at the worst moment, and comes back."""

from contextlib import contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import InterfaceError, OperationalError, connection, transaction

from foundation.mail.tasks import queue_message
from foundation.notes.services import prepared_note
from foundation.outbox import outages
from foundation.outbox.models import Job, JobState
from procurement.models import DeliveryState
from procurement.services import dispatch
from tests.support.office import events, fresh, run_jobs
from tests.support.races import committed


@pytest.fixture(autouse=True)
def no_pause(monkeypatch):
    monkeypatch.setattr(outages, "PAUSE_SECONDS", 0)


@contextmanager
def outage(*, once=lambda: True, statements=3, error=OperationalError):
    """From the moment that `once` is true, that many statements fail."""
    failed = []

    def execute(run, sql, *arguments):
        if once() and len(failed) < statements:
            failed.append(sql)
            raise error("the connection is lost")
        return run(sql, *arguments)

    with connection.execute_wrapper(execute):
        yield
    assert failed


@committed
def test_an_order_sent_as_the_database_restarts_is_not_sent_again(office, smtp):
    order = office.submitted()
    with outage(once=lambda: smtp.received):
        run_jobs()
    run_jobs(retries_too=True)

    assert len(smtp.received) == 1
    assert (events(order).count("emailed"), fresh(order).mail_state) == (1, DeliveryState.SENT)


@committed
def test_a_message_sent_as_the_database_restarts_is_not_sent_again(smtp):
    queue_message(["buyer@example.com"], subject="A reminder", body="Orders are waiting.")
    with outage(once=lambda: smtp.received):
        run_jobs()

    assert (len(smtp.received), Job.objects.get().state) == (1, JobState.DONE)


@committed
def test_a_commit_whose_answer_is_lost_records_the_email_once(office, smtp, monkeypatch):
    record = dispatch._record

    def record_and_lose_the_answer(*arguments):
        if losses:
            record(*arguments)
            raise losses.pop()
        return record(*arguments)

    losses = [OperationalError("the connection is lost")]
    monkeypatch.setattr(dispatch, "_record", record_and_lose_the_answer)
    order = office.submitted()
    run_jobs()

    assert (losses, len(smtp.received), events(order).count("emailed")) == ([], 1, 1)


@committed
def test_a_worker_stops_waiting_when_its_lease_has_lapsed(settings):
    settings.JOB_LEASE_SECONDS = 0
    with outage(statements=1000), pytest.raises(OperationalError):
        outages.despite_outage(Job.objects.count)


def test_tidying_a_notes_files_does_not_hide_that_the_database_is_gone(db):
    def lose_the_connection():
        # As Django does when it cannot roll back to a savepoint.
        transaction.set_rollback(True)
        raise OperationalError("the connection is lost")

    quote = SimpleUploadedFile("quote.txt", b"A quote")
    with pytest.raises(OperationalError), transaction.atomic(), prepared_note("", [quote]):
        lose_the_connection()


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OperationalError, 503, "The database is busy or out of reach"),
        (InterfaceError, 503, "The database is busy or out of reach"),
        (RuntimeError, 500, "Something went wrong"),
    ],
)
def test_a_page_says_when_the_database_is_out_of_reach(office, client, error, status, words):
    client.force_login(office.buyer.user)
    client.raise_request_exception = False
    with outage(statements=1000, error=error):
        answer = client.get("/orders/")

    assert (answer.status_code, words in answer.text) == (status, True)
