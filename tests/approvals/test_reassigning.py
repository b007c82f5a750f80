import pytest

from approvals.queries.waiting import Show, worklist
from approvals.services.reassigning import reassign_step
from foundation.audit.queries import history_of
from procurement.queries.approvals import latest_approval
from procurement.services.placing import cancel_order
from procurement.services.submission import approve_order
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.office import refused, run_jobs


@pytest.fixture
def reassign(office):
    def give(document, *people, number=1, by=None):
        step = latest_approval(document).steps.get(number=number)
        users = [each.user for each in people]
        return reassign_step(
            document.pk, actor=by or office.admin, step_id=step.pk, approvers=users
        )

    return give


@pytest.mark.parametrize("loss", [{"is_active": False}, {"roles": ["buyer"]}])
def test_an_admin_finds_a_stuck_step_at_home_and_reassigns_it(
    office, desk, ann, bob, change_user, visit, mailoutbox, loss
):
    office.rule(0, ann)
    document, admin = desk.ask(), visit(office.admin)
    assert "Stuck approvals 1" not in admin.get("/").texts("h2")

    change_user(ann, **loss)
    page = admin.get("/").follow("was with ann@example.com")
    assert visit(bob).get(page.path).status == 403
    assert page.form().send().status == 400

    form = page.form()
    for _click in range(2):
        done = form.send(approvers=bob.user.pk, reason="Ann has left")
        assert "Every waiting step has someone" in done.text

    entry = history_of(document).get(action="reassigned")
    assert (entry.details["taken_from"], entry.comment) == (["ann@example.com"], "Ann has left")
    assert "reassigned a step to bob@example.com" in admin.get(document).text
    run_jobs()
    (mail,) = [each for each in mailoutbox if each.to == ["bob@example.com"]]
    assert f"/approvals/{document.pk}/" in mail.body
    assert not desk.approve(document, bob).awaits_approval


def test_the_rules_about_who_may_decide_still_hold(office, ann, bob, cyd, change_user, reassign):
    office.rule(0), office.rule(0, ann, step=2), office.rule(0, cyd, step=3)
    order = approve_order(office.submitted(by=bob).pk, actor=office.approver)
    with refused("step_not_stuck"):
        reassign(order, office.admin, number=2)
    change_user(ann, is_active=False)

    with refused("missing_role"):
        reassign(order, office.admin, number=2, by=bob)
    with refused(problems={"/approvers": "needed_for_another_step"}):
        reassign(order, cyd, number=2)
    codes = ["own_document", "already_decided", "not_an_approver", "not_an_approver"]
    with refused(problems={f"/approvers/{index}": code for index, code in enumerate(codes)}):
        reassign(order, bob, office.approver, ann, office.buyer, number=2)


def test_a_step_shows_as_stuck_before_its_turn_and_only_while_it_matters(
    office, ann, bob, change_user
):
    office.rule(0), office.rule(0, ann, bob, step=2)
    own, cancelled, _sound = office.submitted(by=bob), office.submitted(by=bob), office.submitted()
    cancel_order(cancelled.pk, actor=bob, reason="Not needed")

    change_user(ann, is_active=False)

    assert [each.record_id for each in worklist(Show.STUCK, office.admin)] == [own.pk]


def test_reassigning_through_the_api(office, ann, bob, change_user):
    office.rule(0, ann)
    order, api = office.submitted(), Api(office.key(office.admin))
    change_user(ann, is_active=False)
    (stuck,) = api.rows("approvals/?show=stuck")
    path = url(order, "reassign/", route="approvals")
    body = {"step": stuck["stuck_steps"][0], "approvers": ["bob@example.com"]}

    assert problems(api.post(path, {**body, "approvers": ["x"]})) == {"/approvers/0": "unknown"}
    assert refusal(api.post(path, body, if_match='"99"')) == (412, "stale_version")
    assert ok(api.post(path, body))["waiting_for"][0]["email"] == "bob@example.com"
    assert refusal(api.post(path, body)) == (409, "step_not_stuck")
