"""Who may call what. The routes come from the router, so a new one cannot go untested."""

import re
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from counterfoil.api.urls import router
from organization.roles import Role, Scope
from procurement.services.notes import add_order_note
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.office import run_jobs

CALLS = sorted(
    (str(route.pattern), method.upper())
    for route in router.urls
    for method in route.callback.actions
    if method != "head"
)
UNDER_AN_ORDER = [call for call in CALLS if call[0].startswith("purchase-orders/<")]

EVERYONE, BUYERS = set(Role.values), {"admin", "buyer"}
SUBJECTS = {
    # The scopes' subject, the roles that read and the roles that write.
    "vendors": ("vendors", EVERYONE, BUYERS),
    **dict.fromkeys(["skus", "units", "warehouses", "vendor-prices"], ("skus", EVERYONE, BUYERS)),
    **dict.fromkeys(
        ["companies", "cost-centers", "tax-codes", "exchange-rates", "approval-rules"],
        ("settings", EVERYONE, {"admin"}),
    ),
    **dict.fromkeys(["users", "api-keys"], ("users", {"admin", "auditor"}, {"admin"})),
    "purchase-orders": ("orders", EVERYONE, BUYERS),
}


def needs(route, method):
    """The roles and the scopes, any one of which allows a call about someone else's record."""
    subject, readers, writers = SUBJECTS[route.split("/")[0]]
    if method == "GET":
        return readers, {scope for scope in Scope.values if scope.startswith(f"{subject}:")}
    if route.endswith(("/approve/", "/reject/")):
        return {"approver"}, {"orders:approve"}
    if route.endswith("/notes/"):
        writers = EVERYONE - {"auditor"}
    if route in ("purchase-orders/", "purchase-orders/preview/"):
        writers = BUYERS | {"requester"}
    return writers, {f"{subject}:write"}


def path_to(route, **ids):
    return re.sub(r"<uuid:(\w+)>", lambda match: str(ids.get(match[1], uuid4())), route)


def attempt(api, method, path):
    """The code of the refusal, if there is one. Whatever the call does is undone."""
    # With no scopes, a new key would be refused for being wider than the one that makes it.
    body = {"scopes": ["users:write"]} if (method, path) == ("POST", "api-keys/") else None
    with transaction.atomic():
        response = api.send(method, path, body)
        response.getvalue()
        transaction.set_rollback(True)
    return refusal(response)[1] if response.status_code >= 400 else None


@pytest.fixture
def ids(office):
    """A placed order of the buyer's, with an email and an attachment."""
    order = office.submitted()
    run_jobs()
    files = [SimpleUploadedFile("quote.txt", b"quote")]
    note = add_order_note(order.pk, actor=office.buyer, body="", files=files)
    return {
        "pk": order.pk,
        "delivery_id": order.deliveries.get().pk,
        "attachment_id": note.attachments.get().pk,
    }


def test_every_route_needs_a_key(db):
    answers = {refusal(Api(None).send(method, path_to(route))) for route, method in CALLS}

    assert answers == {(401, "key_required")}


@pytest.mark.parametrize("role", Role.values)
def test_a_role_may_make_its_own_calls_and_no_others(office, ids, role):
    api = Api(office.key(office.user(f"only-{role}", role)))
    # A requester does not find other people's orders at all, which is tested below.
    calls = [call for call in CALLS if role != "requester" or call not in UNDER_AN_ORDER]

    refused = [c for c in calls if attempt(api, c[1], path_to(c[0], **ids)) == "missing_role"]

    assert refused == [call for call in calls if role not in needs(*call)[0]]


@pytest.mark.parametrize("scope", [scope for scope in Scope.values if ":" in scope])
def test_a_scope_narrows_even_an_admins_key(office, ids, scope):
    api = Api(office.key(office.admin, scope))

    refused = [c for c in CALLS if attempt(api, c[1], path_to(c[0], **ids)) == "missing_scope"]

    assert refused == [call for call in CALLS if scope not in needs(*call)[1]]


@pytest.mark.parametrize("outsider", ["a requester", "everything in another company"])
def test_an_order_that_is_not_yours_is_found_through_no_route(office, ids, admin, outsider):
    actor = office.requester
    if outsider != "a requester":
        actor = office.user("abroad", *Role.values, companies=[office.add_company("EU")])
    api = Api(office.key(actor))

    for route, method in UNDER_AN_ORDER:
        path = path_to(route, **ids)
        assert attempt(api, method, path) == "not_found", (method, route)
        assert attempt(admin, method, path) != "not_found", (method, route)

    for query in ("", "search=Widget", "vendor=ACME", "status=ordered"):
        assert api.rows(f"purchase-orders/?{query}") == []


def test_a_requester_raises_their_own_order_and_leaves_the_supplier_to_buyers(office, new_order):
    api = Api(office.key(office.requester))
    office.draft()

    order = api.create("purchase-orders/", new_order)
    ok(api.patch(url(order), {"title": "Mine"}))
    api.act(order, "submit")

    assert [each["title"] for each in api.rows("purchase-orders/")] == ["Mine"]
    for action in ("send/", "cancel/", "close/"):
        assert refusal(api.post(url(order, action))) == (403, "missing_role")


def test_nobody_approves_their_own_order(office, admin):
    office.rule(0, office.admin, office.approver)
    order = office.submitted(by=office.admin)

    assert refusal(admin.post(url(order, "approve/"))) == (403, "own_document")


def test_an_admin_of_one_company_reaches_nothing_of_another(office, new_order):
    rule, home = office.rule(0), office.company
    api = Api(office.key(office.user("abroad", "admin", companies=[office.add_company("EU")])))

    assert [company["code"] for company in api.rows("companies/")] == ["EU"]
    assert api.rows("approval-rules/") == []
    for method in ("GET", "PUT", "PATCH"):
        assert attempt(api, method, f"companies/{home.pk}/") == "not_found"
    for method in ("GET", "PUT", "PATCH", "DELETE"):
        assert attempt(api, method, f"approval-rules/{rule.pk}/") == "not_found"

    new_rule = {"name": "Mine", "approvers": ["abroad@example.com"]}
    for path, body in [
        ("purchase-orders/", new_order),
        ("purchase-orders/preview/", new_order),
        ("approval-rules/", new_rule),
    ]:
        assert problems(api.post(path, {**body, "company": home.code})) == {"/company": "unknown"}

    for method, path in [
        ("POST", "companies/"),
        ("POST", "users/"),
        ("PATCH", f"users/{office.admin.user_id}/"),
        ("POST", "api-keys/"),
        ("POST", f"api-keys/{uuid4()}/revoke/"),
    ]:
        assert attempt(api, method, path) == "limited_to_companies"
