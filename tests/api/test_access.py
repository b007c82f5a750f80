"""Who may call what. The routes come from the router, so a new one cannot go untested."""

import re
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from counterfoil.api.urls import router
from invoices.services.entry import add_invoice_note
from organization.roles import Role, Scope
from procurement.services.notes import add_order_note
from procurement.services.receipts import add_receipt_note
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.office import run_jobs

CALLS = sorted(
    (str(route.pattern), method.upper())
    for route in router.urls
    for method in route.callback.actions
    if method != "head"
)
UNDER_AN_ORDER = [call for call in CALLS if call[0].startswith("purchase-orders/<")]

UNDER_A_RECEIPT = [call for call in CALLS if call[0].startswith("receipts/<")]
UNDER_A_DOCUMENT = [
    *UNDER_AN_ORDER,
    *UNDER_A_RECEIPT,
    *(call for call in CALLS if call[0].startswith(("invoices/<", "payments/<"))),
]

EVERYONE, BUYERS = set(Role.values), {"admin", "buyer"}
FINANCE = BUYERS | {"payables"}
SUBJECTS = {
    # The scopes' subject, the roles that read and the roles that write.
    "vendors": ("vendors", EVERYONE, BUYERS),
    **dict.fromkeys(["skus", "units", "warehouses", "vendor-prices"], ("skus", EVERYONE, BUYERS)),
    **dict.fromkeys(
        ["companies", "cost-centers", "tax-codes", "exchange-rates", "approval-rules"],
        ("settings", EVERYONE, {"admin"}),
    ),
    **dict.fromkeys(
        ["custom-forms", "expense-types", "account-codes", "budgets"],
        ("settings", EVERYONE, {"admin"}),
    ),
    **dict.fromkeys(["users", "api-keys"], ("users", {"admin", "auditor"}, {"admin"})),
    "delegations": ("settings", EVERYONE, {"admin", "approver"}),
    "approvals": ("orders", EVERYONE, {"admin"}),
    "webhooks": ("webhooks", {"admin"}, {"admin"}),
    "purchase-orders": ("orders", EVERYONE, BUYERS),
    "receipts": ("receipts", EVERYONE, {"receiver"}),
    "stock-movements": ("skus", EVERYONE, set()),
    **dict.fromkeys(
        ["invoices", "payments"], ("invoices", FINANCE | {"approver", "auditor"}, {"payables"})
    ),
    "bank-accounts": ("bank_accounts", FINANCE | {"auditor"}, FINANCE),
}


def needs(route, method):
    """The roles and the scopes, any one of which allows a call about someone else's record."""
    subject, readers, writers = SUBJECTS[route.split("/")[0]]
    if route.endswith("/evidence/"):
        # It takes a scope for each kind of record in it.
        return FINANCE | {"auditor"}, set()
    if method == "GET":
        subjects = ("orders", "receipts", "invoices") if subject == "orders" else (subject,)
        return readers, {scope for scope in Scope.values if scope.split(":")[0] in subjects}
    if route == "approvals/approve/":
        return {"approver"}, {"orders:approve", "invoices:approve"}
    if route.endswith("/reassign/"):
        # It takes settings:write and a scope that reads the document, so no one scope will do.
        return writers, set()
    if route.endswith(("/settle-payee/", "/propose-account/")):
        # Each takes a scope for the invoice and one for the account.
        return FINANCE if "propose" in route else {"admin", "payables"}, set()
    if route.endswith("/apply-rate/"):
        return {"payables"}, {"invoices:write"}
    if route.startswith("payments/"):
        return writers, {"invoices:pay"}
    if route.endswith(("/approve/", "/reject/")):
        return {"approver"}, {f"{subject}:approve"}
    if route.endswith("/notes/"):
        writers = readers - {"auditor"}
    if route.endswith("/confirm/"):
        writers = {"admin", "payables"}
    if route in ("purchase-orders/", "purchase-orders/preview/"):
        writers = BUYERS | {"requester"}
    return writers, {f"{subject}:write"}


def path_to(route, **ids):
    ids = ids.get(route.split("/")[0], {})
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
def ids(office, books):
    """By route: a placed order of the buyer's and what follows it, each with an attachment."""
    order = books.order()
    run_jobs()
    receipt, invoice = books.receive(order, 5), books.invoice(order, 5)

    def with_attachment(record, add_note):
        files = [SimpleUploadedFile("quote.txt", b"quote")]
        note = add_note(record.pk, actor=office.buyer, body="", files=files)
        return {"pk": record.pk, "attachment_id": note.attachments.get().pk}

    return {
        "purchase-orders": {
            **with_attachment(order, add_order_note),
            "delivery_id": order.deliveries.get().pk,
            "line_id": order.line_list[0].pk,
        },
        "receipts": with_attachment(receipt, add_receipt_note),
        "invoices": with_attachment(invoice, add_invoice_note),
        "payments": {"pk": books.pay(invoice, 1).pk},
        "bank-accounts": {"pk": books.bank_account("DE89370400440532013000").pk},
    }


def test_every_route_needs_a_key(db):
    answers = {refusal(Api(None).send(method, path_to(route))) for route, method in CALLS}

    assert answers == {(401, "key_required")}


@pytest.mark.parametrize("role", Role.values)
def test_a_role_may_make_its_own_calls_and_no_others(office, ids, role):
    api = Api(office.key(office.user(f"only-{role}", role)))
    # A requester does not find other people's orders at all, which is tested below.
    unfound = [*UNDER_AN_ORDER, *UNDER_A_RECEIPT] if role == "requester" else []
    calls = [call for call in CALLS if call not in unfound]

    refused = [c for c in calls if attempt(api, c[1], path_to(c[0], **ids)) == "missing_role"]

    assert refused == [call for call in calls if role not in needs(*call)[0]]


@pytest.mark.parametrize("scope", [scope for scope in Scope.values if ":" in scope])
def test_a_scope_narrows_even_an_admins_key(office, ids, scope):
    api = Api(office.key(office.admin, scope))

    refused = [c for c in CALLS if attempt(api, c[1], path_to(c[0], **ids)) == "missing_scope"]

    assert refused == [call for call in CALLS if scope not in needs(*call)[1]]


@pytest.mark.parametrize("outsider", ["a requester", "everything in another company"])
def test_an_order_that_is_not_yours_is_found_through_no_route(office, ids, admin, outsider):
    actor, calls = office.requester, [*UNDER_AN_ORDER, *UNDER_A_RECEIPT]
    if outsider != "a requester":
        calls = UNDER_A_DOCUMENT
        actor = office.user("abroad", *Role.values, companies=[office.add_company("EU")])
    api = Api(office.key(actor))

    for route, method in calls:
        path = path_to(route, **ids)
        assert attempt(api, method, path) == "not_found", (method, route)
        assert attempt(admin, method, path) != "not_found", (method, route)

    for query in ("", "search=Widget", "vendor=ACME", "status=ordered"):
        assert api.rows(f"purchase-orders/?{query}") == []
    assert api.rows("receipts/") == []


def test_another_companys_documents_are_neither_listed_nor_added_to(office, books):
    order = books.order(sku=office.sku("BOLT").code)
    books.receive(order)
    invoice = books.invoice(order)
    books.pay(invoice, 1)
    api = Api(office.key(office.user("abroad", *Role.values, companies=[office.add_company("EU")])))

    for route in ("invoices/", "invoices/?show=unpaid", "payments/", "stock-movements/"):
        assert api.rows(route) == []
    for route, field, record in [
        ("receipts/", "order", order),
        ("invoices/", "order", order),
        ("invoices/preview/", "order", order),
        ("payments/", "invoice", invoice),
    ]:
        assert problems(api.post(route, {field: str(record.pk)}))[f"/{field}"] == "unknown"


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
