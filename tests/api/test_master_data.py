import pytest

from organization.models import User
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.office import line, run_jobs

ADDRESS = {"code": "HQ", "line1": "1 Quay", "city": "Cork", "postal_code": "T12", "country": "IE"}
NAMED = {"code": "NEW", "name": "New"}

# For each route: enough to create a record, and a change to it.
CUSTOM_FIELD = {
    "level": "line",
    "name": "Custom1",
    "label": "Region",
    "type": "list",
    "is_required": True,
    "max_length": 5,
    "values": "North\nSouth",
    "depends_on": "",
}
RECORDS = {
    "vendors/": ({**NAMED, "peppol_id": "0088:5790000435951"}, {"order_emails": ["a@b.example"]}),
    "skus/": (NAMED, {"unit": "each"}),
    "units/": (NAMED, {"is_active": False}),
    "warehouses/": (NAMED, {"location": "North"}),
    "vendor-prices/": (
        {"sku": "BOLT", "vendor": "ACME", "price": "1.50", "currency": "USD"},
        {"price": "0.0043"},
    ),
    "companies/": ({**NAMED, "currency": "EUR"}, {"peppol_id": "0088:5790000435951"}),
    "cost-centers/": (NAMED, {"name": "Renamed"}),
    "expense-types/": (NAMED, {"name": "Renamed"}),
    "account-codes/": (NAMED, {"is_active": False}),
    "custom-forms/": (
        {**NAMED, "fields": [CUSTOM_FIELD]},
        {"allows_allocations": False, "fields": [{**CUSTOM_FIELD, "level": "allocation"}]},
    ),
    "tax-codes/": (
        {**NAMED, "components": [{"name": "VAT", "rate": "19"}]},
        {"components": [{"name": "CGST", "rate": "9"}, {"name": "SGST", "rate": "9"}]},
    ),
    "exchange-rates/": (
        {"currency": "GBP", "base_currency": "USD", "rate": "1.3", "valid_from": "2027-01-01"},
        {"rate": "1.25"},
    ),
    "approval-rules/": (
        {"name": "Big", "min_amount": "3500.00", "step": 2, "approvers": ["admin@example.com"]},
        {"vendor": "ACME"},
    ),
    "users/": ({"email": "new@example.com"}, {"roles": ["buyer"]}),
}
KEPT_FOR_GOOD = ("companies/", "users/")


@pytest.fixture(autouse=True)
def catalog(office):
    return office.vendor, office.sku("BOLT")


@pytest.mark.parametrize("route", RECORDS)
def test_a_record_is_created_listed_changed_and_deleted(admin, route):
    new, change = RECORDS[route]

    response = admin.post(route, new)
    record, path = ok(response, 201), response["Location"]
    assert record.items() >= new.items()
    assert admin.read(path) == admin.rows(route)[0] == record
    assert ok(admin.put(path, record)) == record

    changed = ok(admin.patch(path, change))
    assert changed.items() >= {**new, **change, "version": 2}.items()
    assert admin.read(path) == changed

    is_kept = route in KEPT_FOR_GOOD
    assert admin.delete(path).status_code == (405 if is_kept else 204)
    assert admin.get(path).status_code == (200 if is_kept else 404)


@pytest.mark.parametrize("route", RECORDS)
def test_an_unknown_field_stops_an_otherwise_good_record(admin, route):
    before = admin.rows(route)

    assert problems(admin.post(route, {**RECORDS[route][0], "x": 1})) == {"/x": "unknown_field"}
    assert admin.rows(route) == before


def test_a_vendors_problems_are_named_at_once(admin):
    addresses = [ADDRESS, {**ADDRESS, "country": "XX", "city": [], "floor": 2}]
    body = {"code": "acme", "email": "no", "payment_days": 1.5, "tax_code": "NONE"}

    assert problems(admin.post("vendors/", {**body, "addresses": addresses})) == {
        "/code": "duplicate_code",
        "/name": "required",
        "/email": "invalid",
        "/payment_days": "invalid",
        "/tax_code": "unknown",
        "/addresses/1/code": "duplicate",
        "/addresses/1/country": "unknown_country",
        "/addresses/1/city": "invalid",
        "/addresses/1/floor": "unknown_field",
    }


def test_a_list_that_is_left_out_stays(admin):
    vendor = admin.create(
        "vendors/", {**NAMED, "addresses": [ADDRESS], "contacts": [{"name": "A"}]}
    )

    changed = ok(admin.patch(f"vendors/{vendor['id']}/", {"contacts": []}))

    assert changed["addresses"][0].items() >= ADDRESS.items()
    assert changed["contacts"] == []


def test_a_vendor_with_orders_is_archived_instead_of_deleted(office, admin):
    office.draft()
    path = f"vendors/{office.vendor.pk}/"

    assert refusal(admin.delete(path)) == (409, "in_use")
    ok(admin.patch(path, {"is_active": False}))

    assert admin.rows("vendors/?is_active=true") == []
    assert len(admin.rows("vendors/?is_active=false&code=acme&search=supplies")) == 1


def test_a_new_tax_rate_reprices_drafts(office, admin):
    tax_code = office.tax_code("VAT", VAT=10)
    draft = office.draft(line(1, "100", tax_code="VAT"))

    ok(admin.patch(f"tax-codes/{tax_code.pk}/", {"components": [{"name": "VAT", "rate": 20}]}))
    run_jobs()

    assert admin.read(url(draft))["tax"] == "20.00"


def test_a_rule_names_approvers_who_exist(admin):
    rule = {"name": "All", "company": "NONE", "approvers": ["nobody@example.com"], "step": 0}

    assert problems(admin.post("approval-rules/", rule)) == {
        "/company": "unknown",
        "/approvers/0": "unknown",
        "/step": "min_value",
    }


def test_a_user_given_companies_is_limited_to_them(office, admin):
    office.add_company("EU")
    password = " with spaces at the ends "

    user = admin.create(
        "users/", {"email": "A@example.com", "companies": ["eu"], "password": password}
    )

    assert (user["companies"], user["all_companies"]) == (["EU"], False)
    assert "password" not in user
    assert User.objects.get(email="a@example.com").check_password(password)
    assert problems(admin.patch(f"users/{user['id']}/", {"companies": ["X"], "password": "1"})) == {
        "/companies/0": "unknown",
        "/password": "password_too_short",
    }


def test_a_key_is_shown_once_and_works_until_revoked(office, admin):
    body = {"user": office.buyer.user.email, "name": "ERP", "expires_at": "2199-01-01T00:00:00Z"}
    key = admin.create("api-keys/", body)
    api = Api(key.pop("key"))

    assert admin.read(f"api-keys/{key['id']}/") == key
    assert api.get("vendors/").status_code == 200

    assert ok(admin.post(f"api-keys/{key['id']}/revoke/"))["revoked_at"]
    assert refusal(api.get("vendors/")) == (401, "invalid_key")


def test_a_bad_key_is_not_made(office, admin):
    body = {"user": "nobody@example.com", "scopes": ["all"], "expires_at": "2199-01-01"}
    narrow = Api(office.key(office.admin, "users:write"))

    assert problems(admin.post("api-keys/", body)) == {
        "/user": "unknown",
        "/name": "required",
        "/scopes": "invalid_choice",
        "/expires_at": "invalid",
    }
    wider = {"user": "admin@example.com", "name": "Wider"}
    assert refusal(narrow.post("api-keys/", wider)) == (403, "missing_scope")
    assert len(admin.rows("api-keys/")) == 2


NEVER_READ = {"issuer", "supplier", "version", "created_at", "updated_at", "net", "tax", "total"}
ODD_VALUES = [
    None,
    "",
    "\0",
    "\ud800",
    "x" * 300,
    -1,
    10**30,
    1.5,
    True,
    [],
    [None],
    [{}],
    {"a": 1},
]


@pytest.mark.parametrize("route", [*RECORDS, "api-keys/", "purchase-orders/"])
@pytest.mark.slow
def test_no_value_in_any_field_is_a_server_error(admin, route):
    others = {
        "api-keys/": {"user": "admin@example.com", "name": "ERP"},
        "purchase-orders/": {"vendor": "ACME", "lines": [{"allocations": [{"percent": 5}]}]},
    }
    new = others.get(route) or RECORDS[route][0]
    record = admin.create(route, new)

    def variants(value):
        """The value with each of its parts in turn replaced by each odd value."""
        if isinstance(value, dict):
            for name in sorted(value.keys() - NEVER_READ):
                yield from ({name: odd} for odd in [*ODD_VALUES, *variants(value[name])])
        elif isinstance(value, list) and value:
            yield from ([odd] for odd in variants(value[0]))

    path = "purchase-orders/preview/" if route == "purchase-orders/" else route
    for variant in variants(record):
        assert admin.post(path, {**new, **variant}).status_code in (200, 201, 400), variant
