from django.contrib.sessions.models import Session
from django.core.serializers import serialize

from foundation.audit.models import AuditEntry
from foundation.idempotency.models import UsedKey
from organization.models import ApiKey, User
from organization.queries import usable_key
from tests.support.admin import errors, url

NEW_PASSWORD = "another long password"


def test_a_user_is_added_with_roles_a_company_and_a_password(admin, office):
    admin.get(url(User, "add")).form().send(
        email="New@Example.com",
        password=NEW_PASSWORD,
        roles=["buyer", "approver"],
        all_companies=None,
        companies=office.company.pk,
    )

    user = User.objects.get(email="new@example.com")
    assert (user.roles, user.all_companies) == (["buyer", "approver"], False)
    assert list(user.companies.all()) == [office.company]
    assert user.check_password(NEW_PASSWORD)


def test_a_taken_email_and_a_weak_password_are_named_together(admin):
    page = admin.get(url(User, "add")).form().send(email="ADMIN@example.com", password="123")

    assert errors(page).keys() == {"email", "password"}


def test_the_last_admin_cannot_step_down(admin, office):
    page = admin.get(url(office.admin.user)).form().send(roles="buyer")

    assert "last admin" in errors(page)[None]
    assert "admin" in User.objects.get().roles


def test_an_admin_who_sets_their_own_password_stays_signed_in(admin, office):
    page = admin.get(url(office.admin.user)).form().send(password=NEW_PASSWORD)

    assert page.path == url(User)
    assert User.objects.get().check_password(NEW_PASSWORD)


def test_no_page_shows_or_filters_by_a_password_hash(admin, office, visit):
    user = office.admin.user
    for visitor in (admin, visit(office.auditor)):
        for address in (url(user), url(user, "history")):
            assert user.password not in visitor.get(address).content.decode()

    assert admin.get(url(User), password__startswith="md5").status == 400


def test_a_key_is_shown_once_and_stored_nowhere(admin, office):
    form = admin.get(url(ApiKey, "add")).form()
    values = {"user": office.buyer.user_id, "name": "Sync", "scopes": ["orders:read"]}

    page = form.send(values)
    [secret] = page.texts(".secret")
    repeat = form.send(values)

    key = ApiKey.objects.get()
    assert (usable_key(secret), key.scopes) == (key, ["orders:read"])
    assert "no-store" in page.response["Cache-Control"]
    assert "shown only once" in repeat.text
    for later in (repeat, admin.get(url(key)), admin.get(url(key, "history"))):
        assert secret not in later.text
    assert secret not in serialize("json", [*UsedKey.objects.all(), *AuditEntry.objects.all()])
    assert all(secret not in str(each.get_decoded()) for each in Session.objects.all())


def test_a_key_is_revoked_but_never_changed(admin, office, visit):
    secret = office.key(office.buyer, "orders:read")
    key = ApiKey.objects.get()
    revoke = admin.get(url(key)).form_to("revoke")

    assert admin.post(url(key), {**revoke.values, "scopes": "bypass_approval"}).status == 403
    assert visit(office.auditor).post(revoke.action, revoke.values).status == 403
    assert usable_key(secret).scopes == ["orders:read"]

    assert not revoke.send().has_form_to("revoke")
    assert usable_key(secret) is None
