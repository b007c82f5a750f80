import pytest

from approvals.tasks import send_reminders
from procurement.services.placing import cancel_order
from procurement.services.submission import approve_order
from tests.support.office import run_jobs


@pytest.fixture
def reminders(mailoutbox, days_later):
    """What goes out when the task runs twice on a day."""

    def on_day(day):
        run_jobs()
        mailoutbox.clear()
        with days_later(day):
            send_reminders(), send_reminders()
        run_jobs(retries_too=True)
        return {mail.to[0].partition("@")[0]: mail for mail in mailoutbox}, len(mailoutbox)

    return on_day


def test_an_approver_is_reminded_once_every_few_days(office, desk, reminders):
    office.rule(0)
    document = desk.ask()

    assert [reminders(day)[1] for day in (2, 3, 5)] == [0, 1, 0]
    assert f"/approvals/{document.pk}/" in reminders(6)[0]["approver"].body

    office.configure(reminder_days=0)
    assert reminders(30)[1] == 0


def test_one_email_lists_all_that_still_waits(office, reminders):
    office.rule(0)
    first, second, decided, cancelled = (office.submitted() for _ in range(4))
    approve_order(decided.pk, actor=office.approver)
    cancel_order(cancelled.pk, actor=office.buyer, reason="Not needed")

    mails, count = reminders(3)

    assert (count, mails["approver"].subject) == (
        1,
        f"Waiting for your approval: {first} and 1 more",
    )
    assert str(second) in mails["approver"].body


def test_the_days_count_from_when_a_steps_turn_came(office, ann, reminders, days_later):
    office.rule(0), office.rule(0, ann, step=2)
    order = office.submitted()
    with days_later(2):
        approve_order(order.pk, actor=office.approver)
    run_jobs(retries_too=True)

    assert [list(reminders(day)[0]) for day in (4, 5)] == [[], ["ann"]]


def test_a_delegate_is_told_what_waits_when_their_days_begin(office, ann, bob, reminders):
    office.configure(reminder_days=0)
    office.rule(0, ann)
    office.submitted()
    office.delegate(ann, bob, days=(2, 9))

    assert ["bob" in reminders(day)[0] for day in (1, 2, 3)] == [False, True, False]
