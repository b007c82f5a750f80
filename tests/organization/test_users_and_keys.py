from datetime import timedelta
from functools import partial

import pytest
from django.utils import timezone

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import ApiKey, User
from organization.queries import usable_key
from organization.roles import Permission
from organization.services.users import create_api_key, revoke_api_key, save_user, set_password
from tests.support.office import SYSTEM, refused
from tests.support.races import committed, race

READING = {"view_own_orders", "view_vendors", "view_skus", "view_settings", "view_receipts"}
NOTING = {"add_notes", "add_receipt_notes"}
STAFF = READING | NOTING | {"view_all_orders"}
INVOICES = {"view_invoices", "add_invoice_notes"}
FINANCE = STAFF | INVOICES | {"view_bank_accounts", "propose_bank_accounts"}
BUYING = FINANCE | {"raise_orders", "manage_orders", "change_vendors", "change_skus"}
OVERSIGHT = {"view_users", "view_audit"}
NEW_PASSWORD = "another long password"


def granted(actor):
    return {permission.value for permission in Permission if actor.can(permission)}


def with_key(office, actor, *scopes):
    key = usable_key(office.key(actor, *scopes))
    return Actor(key.user, Door.API, key)


def deactivate(user):
    user.is_active = False
    save_user(user, actor=SYSTEM)


@pytest.mark.parametrize(
    ("role", "permissions"),
    [
        (
            "admin",
            BUYING
            | OVERSIGHT
            | {
                "change_settings",
                "change_users",
                "confirm_bank_accounts",
                "import_history",
                "manage_webhooks",
                "delegate",
                "operate",
            },
        ),
        ("buyer", BUYING),
        ("requester", READING | NOTING | {"raise_orders"}),
        ("approver", STAFF | INVOICES | {"approve", "approve_invoices", "delegate"}),
        ("receiver", STAFF | {"receive"}),
        ("payables", FINANCE | {"enter_invoices", "pay", "apply_rates", "confirm_bank_accounts"}),
        (
            "auditor",
            READING | OVERSIGHT | {"view_all_orders", "view_invoices", "view_bank_accounts"},
        ),
    ],
)
def test_what_each_role_may_do(role, permissions):
    assert granted(Actor(User(roles=[role]), Door.PAGES)) == permissions
    assert granted(Actor(User(roles=[role], is_active=False), Door.PAGES)) == set()


@pytest.mark.parametrize(
    ("scopes", "permissions"),
    [
        ([], BUYING),
        (["bypass_approval"], BUYING),
        (["orders:read"], {"view_own_orders", "view_all_orders"}),
        (["vendors:write"], {"view_vendors", "change_vendors"}),
        (["invoices:read"], {"view_invoices", "view_own_orders", "view_all_orders"}),
        (["users:write"], set()),
    ],
)
def test_scopes_narrow_a_key_and_never_widen_it(scopes, permissions):
    assert granted(Actor(User(roles=["buyer"]), Door.API, ApiKey(scopes=scopes))) == permissions


def test_only_a_hash_of_a_key_is_stored(office):
    secret = office.key(office.buyer)
    assert secret not in str(ApiKey.objects.values().get())
    assert usable_key(secret).user == office.buyer.user
    assert usable_key(secret[:-1]) is None


def test_a_key_ends_when_revoked_expired_or_its_user_leaves(office):
    revoked, expired, orphaned = (office.key(office.buyer) for _ in range(3))
    revoke_api_key(usable_key(revoked).pk, actor=office.admin)
    ApiKey.objects.filter(pk=usable_key(expired).pk).update(
        expires_at=timezone.now() - timedelta(seconds=1)
    )
    assert (usable_key(revoked), usable_key(expired)) == (None, None)

    assert usable_key(orphaned)
    deactivate(office.buyer.user)
    assert usable_key(orphaned) is None


def test_only_an_admin_makes_keys(office):
    with refused("missing_role"):
        create_api_key(office.buyer.user, actor=office.buyer, name="x", scopes=["bypass_approval"])


@pytest.mark.parametrize("scopes", [[], ["orders:read"], ["users:read", "bypass_approval"]])
def test_a_key_cannot_make_a_stronger_key(office, scopes):
    maker = with_key(office, office.admin, "users:write")
    create_api_key(maker.user, actor=maker, name="weaker", scopes=["users:read"])
    with refused("missing_scope"):
        create_api_key(maker.user, actor=maker, name="stronger", scopes=scopes)


def test_people_set_their_own_password_and_nobody_elses(office):
    user = set_password(office.buyer.user_id, actor=office.buyer, password=NEW_PASSWORD)
    assert user.check_password(NEW_PASSWORD)
    with refused("missing_role"):
        set_password(office.admin.user_id, actor=office.buyer, password=NEW_PASSWORD)


def test_a_narrow_key_cannot_set_its_users_password(office):
    reader = with_key(office, office.admin, "orders:read")
    with refused("missing_scope"):
        set_password(reader.user_id, actor=reader, password=NEW_PASSWORD)


def test_editing_a_user_does_not_bring_back_an_old_password(office):
    opened_earlier = User.objects.get(pk=office.buyer.user_id)
    set_password(opened_earlier.pk, actor=office.buyer, password=NEW_PASSWORD)
    opened_earlier.name = "Renamed"
    save_user(opened_earlier, actor=office.admin)
    assert User.objects.get(name="Renamed").check_password(NEW_PASSWORD)


def test_a_new_users_problems_are_named_together(office):
    problems = {"/email": "unique", "/roles": "invalid_choice", "/password": "password_too_short"}
    with refused(problems=problems):
        save_user(User(email="ADMIN@example.com", roles=["king"]), actor=SYSTEM, password="x7")


def test_an_admin_of_one_company_cannot_give_themselves_the_others(office):
    limited = office.user("limited", "admin", companies=[office.company])
    edited = User.objects.get(pk=limited.user_id)
    edited.all_companies = True
    with refused("limited_to_companies"):
        save_user(edited, actor=limited)


@committed
def test_the_last_admin_stays_even_when_two_leave_at_once(office):
    admins = [office.admin.user, office.user("second", "admin").user]
    outcome = race(*(partial(deactivate, admin) for admin in admins))
    assert outcome.refusal_codes == ["last_admin"]
    assert User.objects.filter(is_active=True).count() == 1
