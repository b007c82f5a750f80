from datetime import UTC, datetime
from unittest.mock import patch

from approvals.queries.waiting import Show, worklist
from approvals.services.deciding import reject
from foundation.audit.queries import history_of
from procurement.models import Delegation
from procurement.queries.approvals import latest_approval
from procurement.services.delegations import delete_delegation
from procurement.services.submission import approve_order
from tests.support.api import Api, ok, problems, refusal
from tests.support.office import events, refused, run_jobs


def work_of(actor):
    return [approval.record_id for approval in worklist(Show.TO_APPROVE, actor)]


def test_a_delegate_decides_what_was_already_waiting_and_both_are_named(
    office, desk, ann, bob, visit, mailoutbox
):
    office.rule(0, ann)
    document = desk.ask()
    assert work_of(bob) == []

    office.delegate(ann, bob)
    run_jobs()
    assert "bob@example.com decides approvals" in mailoutbox[-1].body
    assert mailoutbox[-1].to == ["bob@example.com"]

    page = visit(bob).get("/").follow(document.number)
    assert "You decide this on behalf of ann@example.com" in page.text
    page.form_to("approve").send()

    step = latest_approval(document).steps.get()
    assert (step.state, step.decided_by, step.on_behalf_of) == ("approved", bob.user, ann.user)
    (entry,) = [each for each in history_of(document) if "on_behalf_of" in each.details]
    assert (entry.author, entry.details["on_behalf_of"]) == ("bob@example.com", ["ann@example.com"])
    text = visit(office.auditor).get(document).text
    assert "on behalf of ann@example.com" in text and "bob@example.com for ann@example.com" in text


def test_a_delegate_is_asked_about_new_work_and_a_rejection_names_both(
    office, desk, ann, bob, mailoutbox
):
    office.rule(0, ann)
    office.delegate(ann, bob)
    document = desk.ask()
    run_jobs()
    asked = {to for mail in mailoutbox if "Approval needed" in mail.subject for to in mail.to}
    assert asked == {"ann@example.com", "bob@example.com"}

    reject(document, actor=bob, version=document.version, reason="Too dear")

    assert any(e.details.get("on_behalf_of") == ["ann@example.com"] for e in history_of(document))


def test_a_delegate_does_not_approve_their_own(office, desk, ann, bob):
    office.rule(0, ann)
    office.delegate(ann, bob)
    document = desk.ask(by=bob)

    assert work_of(bob) == []
    with refused("own_document"):
        desk.approve(document, bob)

    office.configure(allow_self_approval=True)
    assert work_of(bob) == []
    with refused("not_an_approver"):
        desk.approve(document, bob)


def test_an_approver_does_not_have_a_delegate_approve_their_own(office, desk, ann, bob, cyd):
    office.rule(0, ann, cyd)
    office.delegate(ann, bob)
    document = desk.ask(by=ann)

    assert work_of(bob) == []
    with refused("not_an_approver"):
        desk.approve(document, bob)


def test_a_delegates_decision_uses_up_both_people(office, ann, bob, cyd):
    office.rule(0, ann)
    office.rule(0, ann, bob, cyd, step=2)
    office.delegate(ann, bob)
    order = approve_order(office.submitted().pk, actor=bob)

    for person in (ann, bob):
        assert work_of(person) == []
        with refused("already_decided"):
            approve_order(order.pk, actor=person)
    assert approve_order(order.pk, actor=cyd).status == "ordered"


def test_an_approver_who_decided_a_step_has_no_delegate_for_the_next(office, ann, bob, cyd):
    office.rule(0, ann)
    office.rule(0, ann, cyd, step=2)
    office.delegate(ann, bob)
    order = approve_order(office.submitted().pk, actor=ann)

    assert work_of(bob) == []
    with refused("not_an_approver"):
        approve_order(order.pk, actor=bob)


def test_a_delegate_whom_a_later_step_needs_leaves_the_earlier_one(office, ann, bob):
    office.rule(0, ann)
    office.rule(0, bob, step=2)
    office.delegate(ann, bob)

    with refused("needed_for_later_step"):
        approve_order(office.submitted().pk, actor=bob)


def test_the_delegate_of_two_acts_for_the_one_who_is_not_needed_later(office, ann, bob, cyd):
    office.rule(0, ann, cyd)
    office.rule(0, ann, step=2)
    office.delegate(ann, bob)
    office.delegate(cyd, bob)

    order = approve_order(office.submitted().pk, actor=bob)

    assert latest_approval(order).steps.first().on_behalf_of == cyd.user


def test_a_delegation_is_not_passed_on(office, ann, bob, cyd):
    office.rule(0, ann)
    office.delegate(ann, bob)
    office.delegate(bob, cyd)
    order = office.submitted()

    assert (work_of(bob), work_of(cyd)) == ([order.pk], [])
    with refused("not_an_approver"):
        approve_order(order.pk, actor=cyd)
    with refused(problems={"/delegate": "away"}):
        office.delegate(office.approver, bob)


def test_it_holds_on_its_days_by_the_companys_calendar(office, ann, bob):
    def at(day, hour):
        moment = datetime(2040, 6, day, hour, tzinfo=UTC)
        return patch("django.utils.timezone.now", return_value=moment)

    office.configure(timezone="Pacific/Auckland")
    office.rule(0, ann)
    order = office.submitted()
    with at(10, 0):
        office.delegate(ann, bob, days=(1, 2))

    for day, hour, is_in_force in [
        (10, 11, False),
        (10, 12, True),
        (12, 11, True),
        (12, 12, False),
    ]:
        with at(day, hour):
            assert work_of(bob) == ([order.pk] if is_in_force else [])
    with at(12, 12), refused("not_an_approver"):
        approve_order(order.pk, actor=bob)


def test_it_lapses_with_the_approver_and_stays_in_its_company(office, ann, bob, change_user):
    office.rule(0, ann)
    order = office.submitted()
    office.delegate(ann, bob, company=office.add_company("EU"))
    assert work_of(bob) == []

    office.delegate(ann, bob)
    change_user(ann, is_active=False)
    assert work_of(bob) == []
    with refused("not_an_approver"):
        approve_order(order.pk, actor=bob)


def test_who_may_be_a_delegate_and_when(office, ann, bob, cyd, change_user):
    abroad = office.user("abroad", "approver", companies=[office.add_company("EU")])
    change_user(cyd, is_active=False)
    for person in (office.buyer, abroad, cyd):
        with refused(problems={"/delegate": "not_an_approver"}):
            office.delegate(ann, person)

    with refused("invalid"):
        office.delegate(ann, ann)
    with refused("invalid"):
        office.delegate(ann, bob, days=(3, 2))
    with refused(problems={"/ends_on": "past"}):
        office.delegate(ann, bob, days=(-3, -1))

    office.delegate(ann, bob)
    with refused(problems={"/starts_on": "overlap"}):
        office.delegate(ann, office.approver, days=(7, 9))


def test_only_the_approver_or_an_admin_sets_or_ends_it(office, ann, bob, mailoutbox):
    with refused("not_your_delegation"):
        office.delegate(ann, bob, by=bob)

    delegation = office.delegate(ann, bob, by=office.admin)
    run_jobs()
    assert sorted(mail.to for mail in mailoutbox) == [["ann@example.com"], ["bob@example.com"]]

    with refused("not_your_delegation"):
        delete_delegation(delegation.pk, actor=bob)
    delete_delegation(delegation.pk, actor=ann)
    assert events(delegation) == ["created", "deleted"]


def test_an_approver_delegates_and_ends_it_in_the_pages(office, ann, bob, visit):
    form = visit(ann).get("/approvals/").follow("Delegate").form()
    assert form.send().status == 400
    assert "cannot come before" in form.send(delegate=bob.user.pk, ends_on="2001-01-01").text

    page = form.send(delegate=bob.user.pk, ends_on="2099-01-01")
    assert "bob@example.com for ann@example.com In force" in page.text
    assert not visit(bob).get(page.url).has_form_to("end")
    assert visit(office.buyer).get(page.url).status == 403

    page.form_to("end").send()
    assert not Delegation.objects.exists()


def test_delegating_through_the_api(office, ann, bob, cyd):
    api, today = Api(office.key(ann)), str(office.company.today())
    body = {"delegate": "Bob@example.com", "starts_on": today, "ends_on": today}
    unknown = api.post("delegations/", {**body, "delegate": "nobody@example.com"})
    assert problems(unknown) == {"/delegate": "unknown"}

    made = api.create("delegations/", body)
    assert (made["approver"], made["is_in_force"]) == ("ann@example.com", True)

    path = f"delegations/{made['id']}/"
    assert ok(api.patch(path, {"ends_on": "2099-01-01"}))["ends_on"] == "2099-01-01"
    assert problems(api.patch(path, {"delegate": "cyd@example.com"})) == {"/delegate": "fixed"}
    taken_over = Api(office.key(cyd)).patch(path, {"approver": "cyd@example.com"})
    assert refusal(taken_over) == (403, "not_your_delegation")
    assert api.delete(path).status_code == 204
