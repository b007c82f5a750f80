import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command
from django.test import Client

from tests.support.office import PASSWORD, events
from tests.support.signing_in import ENROLL, ENTER_CODE, SIGN_IN, app_code, enroll, sign_in

pytestmark = pytest.mark.usefixtures("verified_afterwards")

ADMIN = "admin@example.com"


def test_the_admin_site_asks_for_the_code_too(office):
    secret, _page = enroll(ADMIN)
    page = sign_in(ADMIN, to="/admin/")
    code = app_code(secret)

    assert page.path == ENTER_CODE
    assert page.form().send(code="12345").path == ENTER_CODE
    assert page.form().send(code=code).path == "/admin/"
    assert sign_in(ADMIN).form().send(code=code).path == ENTER_CODE
    assert sign_in(ADMIN).visitor.get("/admin/").path == ENTER_CODE


# allauth announces a change only once it is committed.
@pytest.mark.django_db(transaction=True)
def test_enrolling_is_recorded_ends_other_sessions_and_stores_no_plain_secret(office, visit):
    elsewhere = visit(office.buyer)
    secret, page = enroll("buyer@example.com")

    assert page.follow("Continue").path == "/"
    assert elsewhere.get("/").path == SIGN_IN
    assert events(office.buyer.user)[-1] == "two_factor_on"
    assert secret not in str(list(Authenticator.objects.values()))


def test_a_recovery_code_is_shown_once_and_works_once(office):
    _secret, page = enroll(ADMIN)
    code = page.texts("li code")[0]

    assert code not in page.visitor.get(page.path).text
    assert sign_in(ADMIN).form().send(code=code).path == "/"
    assert sign_in(ADMIN).form().send(code=code).path == ENTER_CODE


@pytest.mark.django_db(transaction=True)
def test_codes_are_replaced_and_the_app_is_switched_off(office):
    _secret, page = enroll(ADMIN)
    new = page.visitor.get("/accounts/two-factor/").follow("Replace").form().send()
    assert set(new.texts("li code")).isdisjoint(page.texts("li code"))

    page.visitor.get("/accounts/two-factor/").follow("Switch off").form().send()
    assert events(office.admin.user)[-2:] == ["recovery_codes_replaced", "two_factor_off"]
    assert sign_in(ADMIN).path == "/"


def test_codes_cannot_be_guessed_at_length(office):
    secret, _page = enroll(ADMIN)
    for _attempt in range(5):
        sign_in(ADMIN).form().send(code="12345")

    assert "Too many failed" in sign_in(ADMIN).form().send(code=app_code(secret)).text


def test_once_it_is_required_of_everyone_open_sessions_must_enroll(office, visit):
    buyer, key = visit(office.buyer), office.key(office.buyer)
    admin = sign_in(ADMIN).visitor
    admin.get("/users/").follow("Two-factor sign-in").form().send(required="on")

    assert admin.get("/admin/").path == ENROLL
    assert buyer.get("/orders/").form().send(password=PASSWORD).path == ENROLL
    assert Client().get("/api/v1/vendors/", HTTP_AUTHORIZATION=f"Bearer {key}").status_code == 200

    _secret, page = enroll(ADMIN)
    assert page.visitor.get("/admin/").path == "/admin/"
    assert "is required" in page.visitor.post("/accounts/two-factor/deactivate/").text
    assert not page.visitor.get("/accounts/two-factor/").follow("Switch off").texts("main button")


def test_an_admin_requires_it_of_one_person_and_resets_a_lost_phone(office, visit):
    admin, buyer = visit(office.admin), office.buyer.user
    admin.get(buyer).follow("Edit").form().send(requires_two_factor="on")
    _secret, phone = enroll(buyer.email)

    admin.get(buyer).follow("Reset two-factor").form().send()

    assert phone.visitor.get("/").path == SIGN_IN
    assert sign_in(buyer.email).path == ENROLL


def test_the_operator_resets_the_only_admin(office):
    enroll(ADMIN)
    call_command("reset_two_factor", ADMIN)

    assert sign_in(ADMIN).path == "/"
