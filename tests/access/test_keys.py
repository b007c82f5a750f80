from datetime import timedelta

from django.test import Client
from django.utils import timezone

from organization.models import ApiKey


def key_form(office, visit):
    return visit(office.admin).get(office.buyer.user).follow("New key").form()


def secret_on(page):
    return page.html.get_element_by_id("shown-once").value


def status(secret, subject):
    return Client().get(f"/api/v1/{subject}/", HTTP_AUTHORIZATION=f"Bearer {secret}").status_code


def test_a_key_is_shown_once_keeps_to_its_scopes_and_is_revoked(office, visit):
    form = key_form(office, visit)
    page = form.send(name="Shop", scopes=["vendors:read"])
    secret, again = secret_on(page), form.send(name="Shop", scopes=["vendors:read"])

    assert "no-store" in page.response["Cache-Control"]
    assert secret.encode() not in again.content
    assert ApiKey.objects.get().user == office.buyer.user
    assert (status(secret, "vendors"), status(secret, "skus")) == (200, 403)

    assert "Revoked" in again.follow("Revoke").form().send().text
    assert status(secret, "vendors") == 401


def test_a_key_expires(office, visit, monkeypatch):
    secret = secret_on(key_form(office, visit).send(name="Shop", days=1))
    assert status(secret, "vendors") == 200

    later = timezone.now() + timedelta(hours=25)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert status(secret, "vendors") == 401
    assert "Expired" in visit(office.admin).get("/keys/").text


def test_every_problem_of_a_new_key_shows_at_once(office, visit):
    page = key_form(office, visit).send(name="", days=0, user="nobody")

    assert (page.status, len(page.texts(".field .error"))) == (400, 3)
    assert not ApiKey.objects.exists()
