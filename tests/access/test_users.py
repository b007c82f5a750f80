"""Inviting people, resetting their passwords and shutting them out."""

import re
from datetime import datetime, timedelta

import pytest

from foundation.outbox.models import Job
from organization.links import LinkTokens
from organization.models import User
from organization.queries import usable_key
from tests.support.office import PASSWORD, events, run_jobs
from tests.support.signing_in import SIGN_IN, sign_in

pytestmark = pytest.mark.usefixtures("verified_afterwards")

NEW = "another long password"
DEAD = "no longer works"


def invite(office, visit, **fields):
    form = visit(office.admin).get("/users/").follow("Invite someone").form()
    return form.send({"email": "Pat@example.com", "roles": ["buyer"], **fields})


def mailed_link(smtp):
    run_jobs(retries_too=True)
    return re.search(r"/accounts/password/reset/key/\S+", smtp.received[-1].text)[0]


def ask_for_reset(visit, email):
    return visit().get(SIGN_IN).follow("Forgot").form().send(email=email)


def choose_password(visit, link):
    return visit().get(link).form().send(password1=NEW, password2=NEW)


def test_an_invitation_lets_someone_in_once_and_is_stored_nowhere(office, visit, smtp):
    branch = office.add_company("BRANCH")
    page = invite(office, visit, all_companies=None, companies=[branch.pk])
    link = mailed_link(smtp)

    assert not page.html.cssselect("#shown-once")
    assert link.rstrip("/")[-32:] not in str(list(Job.objects.values()))
    assert "saved" in choose_password(visit, link).text
    assert DEAD in visit().get(link).text
    assert sign_in("pat@example.com", NEW).path == "/"

    pat = User.objects.get(email="pat@example.com")
    assert (pat.roles, pat.all_companies, list(pat.companies.all())) == (["buyer"], False, [branch])
    assert events(pat) == ["created", "invited", "password_set"]


def test_inviting_again_replaces_the_link(office, visit, smtp):
    page = invite(office, visit)
    first = mailed_link(smtp)
    page.form_to("send-link").send()

    assert "Choose a password" in visit().get(mailed_link(smtp)).text
    assert DEAD in visit().get(first).text


def test_without_a_mail_server_the_admin_sees_the_link_once(office, visit, settings):
    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    page = invite(office, visit)
    link = page.html.get_element_by_id("shown-once").value

    assert not page.visitor.get(page.path).html.cssselect("#shown-once")
    assert "saved" in choose_password(visit, link.removeprefix(settings.BASE_URL)).text
    assert "Ask an admin" in ask_for_reset(visit, "pat@example.com").text
    assert not Job.objects.filter(task__contains="password").exists()


def test_an_address_is_invited_only_once(office, visit):
    assert invite(office, visit, email="ADMIN@example.com").status == 400


def test_a_reset_outlasts_a_mail_server_that_is_down(office, visit, smtp):
    session = visit(office.buyer)
    smtp.stop()
    known = ask_for_reset(visit, "Buyer@example.com")
    assert known.text == ask_for_reset(visit, "nobody@example.com").text
    run_jobs()

    smtp.start()
    choose_password(visit, mailed_link(smtp))

    assert [mail.recipients for mail in smtp.received] == [["buyer@example.com"]]
    assert session.get("/").path == SIGN_IN
    assert sign_in("buyer@example.com", NEW).path == "/"


@pytest.mark.parametrize(
    ("hours", "works"), [(1, [True, True]), (3, [True, False]), (169, [False, False])]
)
def test_invitations_last_a_week_and_resets_two_hours(
    office, visit, smtp, monkeypatch, hours, works
):
    invite(office, visit)
    links = [mailed_link(smtp)]
    ask_for_reset(visit, "admin@example.com")
    links.append(mailed_link(smtp))

    later = datetime.now() + timedelta(hours=hours)  # noqa: DTZ005 - as Django's tokens count
    monkeypatch.setattr(LinkTokens, "_now", lambda self: later)
    assert [DEAD not in visit().get(link).text for link in links] == works


def test_an_old_address_opens_nothing(office, visit, smtp):
    ask_for_reset(visit, office.buyer.user.email)
    link = mailed_link(smtp)
    visit(office.admin).get(office.buyer.user).follow("Edit").form().send(email="new@example.com")

    assert DEAD in visit().get(link).text
    assert sign_in("buyer@example.com").path == SIGN_IN
    assert sign_in("new@example.com").path == "/"


def test_deactivation_ends_sessions_links_and_keys_for_good(office, visit, smtp):
    session, key = visit(office.buyer), office.key(office.buyer)
    ask_for_reset(visit, "buyer@example.com")
    link = mailed_link(smtp)

    page = visit(office.admin).get(office.buyer.user).follow("Deactivate").form().send()
    assert sign_in("buyer@example.com").path != "/"
    page.form_to("reactivate").send()

    assert DEAD in visit().get(link).text
    assert session.get("/").path == SIGN_IN
    assert usable_key(key) is None
    assert sign_in("buyer@example.com", PASSWORD).path == "/"


def test_the_last_admin_stays(office, visit):
    page = visit(office.admin).get(office.admin.user).follow("Deactivate").form().send()

    assert (page.status, "last admin" in page.text) == (409, True)


def test_the_list_is_searched_and_exported(office, visit):
    auditor = visit(office.auditor)

    assert auditor.get("/users/", q="ADMIN", sort="has_two_factor").texts("tbody a") == [
        "admin@example.com"
    ]
    assert b"auditor@example.com,,Auditor,Off" in auditor.get("/users/", export="csv").content
