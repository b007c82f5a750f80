"""Rate limits, and the policy that every page carries."""

import pytest

from organization.services.users import set_active
from tests.support.office import SYSTEM
from tests.support.signing_in import SIGN_IN, sign_in

LOCKED = "Too many failed"


def guess_at_strangers(**headers):
    for number in range(10):
        made_up = {name: value.format(number) for name, value in headers.items()}
        assert LOCKED not in sign_in(f"guess{number}@example.com", "wrong", **made_up).text


def test_five_wrong_passwords_lock_that_account_from_anywhere(office):
    email = office.buyer.user.email
    for number in range(5):
        sign_in(email.upper(), "wrong", REMOTE_ADDR=f"192.0.2.{number}")

    assert LOCKED in sign_in(email).text
    assert LOCKED in sign_in(email, HTTP_HOST="localhost").text
    assert sign_in("admin@example.com").path == "/"


def test_the_admin_site_has_no_sign_in_of_its_own(office, visit):
    for _attempt in range(5):
        sign_in("admin@example.com", "wrong", to="/admin/")
    values = {"username": "admin@example.com", "password": "a long test password"}

    assert LOCKED in sign_in("admin@example.com", to="/admin/").text
    assert visit().post("/admin/login/", values).path == SIGN_IN


def test_without_a_proxy_a_forwarded_address_is_not_believed(office):
    guess_at_strangers(HTTP_X_FORWARDED_FOR="192.0.2.{}")

    assert LOCKED in sign_in("admin@example.com", HTTP_X_FORWARDED_FOR="192.0.2.99").text


def test_behind_a_proxy_a_guesser_locks_out_only_themselves(office, settings):
    settings.PROXY_COUNT = 1
    guess_at_strangers(HTTP_X_FORWARDED_FOR="192.0.2.{0}, 198.51.100.7:500{0}")

    assert LOCKED in sign_in("admin@example.com", HTTP_X_FORWARDED_FOR="198.51.100.7").text
    assert sign_in("admin@example.com", HTTP_X_FORWARDED_FOR="198.51.100.8").path == "/"


@pytest.mark.parametrize("header", ["", "192.0.2.1", "unknown, unknown"])
def test_a_request_that_missed_the_proxies_still_signs_in(office, settings, header):
    settings.PROXY_COUNT = 2

    assert sign_in("admin@example.com", HTTP_X_FORWARDED_FOR=header).path == "/"


def test_a_deactivated_user_is_told_whom_to_ask(office):
    set_active(office.buyer.user_id, actor=SYSTEM, is_active=False)
    page = sign_in(office.buyer.user.email)

    assert "An admin can reactivate it" in page.text
    assert page.follow("Back to signing in").path == SIGN_IN


def test_nobody_can_be_flooded_with_resets(office, visit):
    form = visit().get("/accounts/password/reset/").form()

    assert [form.send(email="admin@example.com").status for _ in range(6)] == [200] * 5 + [429]


@pytest.mark.parametrize("address", ["/", "/admin/", "/api/v1/docs/", "/supplier/x/", "/nothing/"])
def test_pages_allow_only_our_own_files(office, visit, address):
    policy = visit(office.admin).get(address).response["Content-Security-Policy"]

    assert {"default-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))
    assert "unsafe" not in policy
