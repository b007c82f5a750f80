from functools import partial

from foundation.audit.verification import audit_findings
from foundation.outbox.models import Job
from foundation.outbox.runner import run_job
from procurement.inputs import OrderInput
from procurement.models import PurchaseOrder, Status
from procurement.services.drafts import update_order
from procurement.services.notes import add_order_note
from procurement.services.submission import approve_order, submit_order, withdraw_order
from tests.support.office import events, fresh, line, run_jobs
from tests.support.races import committed, race

pytestmark = committed


def test_ten_users_creating_at_once_get_ten_numbers_with_no_gap(office):
    vendor = office.vendor.code
    buyers = [office.user(f"buyer{n}", "buyer") for n in range(10)]
    outcome = race(*(partial(office.draft, by=buyer, vendor=vendor) for buyer in buyers))

    numbers = sorted(order.number for order in outcome.results)
    assert numbers == [f"PO-{n:05d}" for n in range(1, 11)]


def test_a_number_goes_to_one_of_those_who_ask_for_it(office):
    office.draft()
    outcome = race(*[partial(office.draft, number="A-1")] * 4)
    assert [each.problems[0].code for each in outcome.refusals] == ["duplicate_number"] * 3


def test_approve_clicked_twice_is_one_decision_and_one_email(office, smtp):
    office.rule(0)
    order = office.submitted()
    outcome = race(*[partial(approve_order, order.pk, actor=office.approver)] * 2)
    race(*(partial(run_job, job.pk) for job in Job.objects.all() for _worker in range(2)))
    run_jobs(retries_too=True)

    assert outcome.refusal_codes == ["wrong_status"]
    assert events(order).count("approved") == 1
    assert len(smtp.inbox("orders@acme.example")) == 1


def test_two_approvers_of_one_step_finish_it_together(office):
    approvers = [office.approver, office.user("manager", "approver")]
    for approver in approvers:
        office.rule(0, approver)
    order = office.submitted()

    outcome = race(*(partial(approve_order, order.pk, actor=each) for each in approvers))
    assert (outcome.refusals, fresh(order).status) == ([], Status.ORDERED)


def test_an_order_is_approved_or_withdrawn_but_not_both(office):
    office.rule(0)
    order = office.submitted()
    outcome = race(
        partial(approve_order, order.pk, actor=office.approver),
        partial(withdraw_order, order.pk, actor=office.buyer),
    )
    (winner,) = outcome.results
    assert fresh(order).status == winner.status


def test_of_edits_to_one_version_one_is_saved(office):
    order = office.draft()
    edit = partial(update_order, order.pk, actor=office.buyer, version=order.version)
    outcome = race(*(partial(edit, OrderInput(lines=[line(n)])) for n in range(2, 6)))

    assert outcome.refusal_codes == ["stale_version"] * 3
    assert fresh(order).total == fresh(order).line_list[0].total == outcome.results[0].total


def test_an_edit_cannot_slip_in_behind_a_submission(office):
    office.rule(1000)
    order = office.draft(line(1, 10))
    race(
        partial(submit_order, order.pk, actor=office.buyer),
        partial(update_order, order.pk, OrderInput(lines=[line(1, 5000)]), actor=office.buyer),
    )
    order = fresh(order)
    assert (order.status, order.total) in [(Status.ORDERED, 10), (Status.PENDING_APPROVAL, 5000)]


def test_sixteen_writers_lose_nothing(office):
    shared = office.draft()

    def work():
        office.submitted()
        add_order_note(shared.pk, actor=office.buyer, body="Done")

    assert race(*[work] * 16).refusals == []
    assert PurchaseOrder.objects.filter(status=Status.ORDERED).count() == 16
    assert events(shared).count("noted") == 16
    assert list(audit_findings()) == []
