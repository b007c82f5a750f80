"""What holds on every route: keys, errors, rates, versions and paging."""

from base64 import b64encode
from datetime import timedelta

import pytest
from django.db import InterfaceError, OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from foundation import rates
from organization.models import ApiKey, CostCenter
from procurement.api import orders
from tests.support.api import Api, at_once, ok, problems, refusal, url


@pytest.mark.parametrize("scheme", ["Api-Key", "Bearer", "bearer"])
def test_a_key_is_taken_under_either_scheme(office, scheme):
    assert Api(office.key(office.buyer), scheme).get("vendors/").status_code == 200


def test_a_missing_wrong_or_expired_key_is_asked_for_again(office):
    key = office.key(office.buyer)
    assert refusal(Api(key, "Basic").get("vendors/")) == (401, "key_required")
    assert refusal(Api("cf_guess").get("vendors/")) == (401, "invalid_key")

    ApiKey.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    response = Api(key).get("vendors/")

    assert refusal(response) == (401, "invalid_key")
    assert response["WWW-Authenticate"].startswith("Bearer")


def test_being_signed_in_to_the_pages_is_no_key(office):
    api = Api(None)
    api.client.force_login(office.admin.user)

    assert refusal(api.post("vendors/", {"code": "A", "name": "A"})) == (401, "key_required")


@pytest.mark.parametrize("path", ["", "nothing/", "vendors", "vendors/ACME/", "vendors/%0A/"])
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_an_unknown_route_is_a_problem_document(buyer, method, path):
    buyer.client.handler.enforce_csrf_checks = True

    assert refusal(buyer.send(method, path)) == (404, "unknown_route")


def test_a_wrong_method_says_which_are_right(buyer):
    response = buyer.delete("companies/")

    assert refusal(response) == (405, "method_not_allowed")
    assert response["Allow"].startswith("GET, POST")
    assert refusal(buyer.post("schema/")) == (405, "method_not_allowed")


def test_a_body_that_cannot_be_read_is_a_problem_document(buyer):
    def answer(body, **options):
        return refusal(buyer.post("vendors/", body, **options))

    assert answer(b"code=A", content_type="text/plain") == (415, "unsupported_media_type")
    assert answer(b" " * (10 * 1024 * 1024 + 1)) == (413, "request_too_large")
    assert answer(b"[" * 33 + b"]" * 33) == (400, "json_too_deep")
    assert answer(b'{"code": NaN}') == (400, "malformed_json")
    assert answer(None, transfer_encoding="chunked") == (411, "length_required")
    assert problems(buyer.post("vendors/", [])) == {"": "invalid"}
    assert problems(buyer.post("vendors/", b"null")) == {"": "invalid"}


@pytest.mark.parametrize(
    ("fault", "answer"),
    [
        (KeyError, (500, "server_error")),
        (OperationalError, (503, "database_unavailable")),
        (InterfaceError, (503, "database_unavailable")),
    ],
)
def test_a_fault_is_logged_and_gives_nothing_away(
    office, buyer, monkeypatch, caplog, fault, answer
):
    def fail(*args, **kwargs):
        raise fault("the inner detail")

    monkeypatch.setattr(orders, "get_order", fail)
    buyer.client.raise_request_exception = False
    response = buyer.get(url(office.draft()))

    assert refusal(response) == answer
    assert b"the inner detail" not in response.content
    assert "the inner detail" in caplog.text


def test_each_key_has_its_own_rate_which_comes_back(office, buyer, settings, monkeypatch):
    settings.API_RATE = "3/min"
    now = rates.time.time()
    monkeypatch.setattr(rates.time, "time", lambda: now)
    assert [buyer.get("vendors/").status_code for _ in range(3)] == [200] * 3

    now += 20
    response = buyer.get("skus/")
    assert refusal(response) == (429, "rate_limited")
    assert response["Retry-After"] == "40"
    assert Api(office.key(office.buyer)).get("vendors/").status_code == 200

    now += 41
    assert buyer.get("vendors/").status_code == 200


def test_a_read_writes_nothing_to_the_database(buyer):
    buyer.get("vendors/")
    with CaptureQueriesContext(connection) as queries:
        buyer.get("vendors/")

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


@pytest.mark.slow
def test_the_rate_is_shared_by_the_servers_processes(site):
    site.environment["COUNTERFOIL_API_RATE"] = "10/hour"
    site.set_up()
    authorization = f"Api-Key {site.api_key()}"
    server = site.serve("--workers", "2")

    def call():
        return server.get("/api/v1/vendors/", Authorization=authorization).status

    assert sorted(at_once(*[call] * 24)) == [200] * 10 + [429] * 14


@pytest.mark.slow
def test_a_client_that_is_still_sending_gets_its_413(site):
    site.set_up()
    headers = {"Authorization": f"Api-Key {site.api_key()}", "Content-Type": "application/json"}

    answer = site.serve().request("POST", "/api/v1/vendors/", b" " * 30_000_000, headers)

    assert (answer.status, answer.json["code"]) == (413, "request_too_large")


@pytest.mark.parametrize("kind", ["vendor", "order"])
def test_an_edit_of_a_version_that_has_been_replaced_is_refused(office, buyer, kind):
    path, field = f"vendors/{office.vendor.pk}/", "name"
    if kind == "order":
        path, field = url(office.draft()), "title"
    seen = buyer.get(path)["ETag"]

    first = buyer.patch(path, {field: "First"}, if_match=seen)
    assert first["ETag"] == buyer.get(path)["ETag"] != seen

    for stale in (seen, "nonsense"):
        assert refusal(buyer.patch(path, {field: "Late"}, if_match=stale)) == (412, "stale_version")
        assert refusal(buyer.delete(path, if_match=stale)) == (412, "stale_version")
    assert buyer.read(path)[field] == "First"

    for current in ("*", f"W/{first['ETag']}", f"{seen}, {first['ETag']}"):
        assert buyer.patch(path, {field: "First"}, if_match=current).status_code == 200


@pytest.mark.django_db(transaction=True)
def test_edits_of_different_fields_at_the_same_moment_all_stay(office):
    key, path = office.key(office.buyer), f"vendors/{office.vendor.pk}/"
    changes = {"phone": "555", "legal_name": "Acme Inc", "account_number": "7", "name": "Acme"}

    answers = at_once(*(lambda c=c: Api(key).patch(path, dict([c])) for c in changes.items()))

    assert [answer.status_code for answer in answers] == [200] * 4
    assert Api(key).read(path).items() >= changes.items()


def test_paging_gives_each_row_once_while_rows_are_added(office, buyer):
    moment = timezone.now()
    CostCenter.objects.bulk_create(
        CostCenter(code=f"C{n}", name="C", created_at=moment - timedelta(seconds=n // 3))
        for n in range(205)
    )
    assert len(buyer.rows("cost-centers/")) == 50
    assert len(buyer.rows("cost-centers/?page_size=1000")) == 200

    seen, path = [], "cost-centers/?page_size=40"
    while path:
        page = buyer.read(path)
        seen += [row["code"] for row in page["results"]]
        office.cost_center(f"NEW{len(seen)}")
        path = page["next"]

    assert sorted(seen) == sorted(f"C{n}" for n in range(205))


def test_links_keep_https_behind_a_proxy(admin, settings):
    settings.BASE_URL = "https://testserver"

    response = admin.post("cost-centers/", {"code": "IT", "name": "IT"})

    assert (
        response["Location"] == f"https://testserver/api/v1/cost-centers/{ok(response, 201)['id']}/"
    )


def test_every_bad_parameter_of_a_list_is_named(buyer):
    query = "status=sent&page_size=0&cursor=x&statsu=draft&vendor=%00&order_date_to=99999-01-01"

    assert problems(buyer.get(f"purchase-orders/?{query}&updated_since=0001-01-01T00:00Z")) == {
        "/status": "invalid_choice",
        "/page_size": "invalid",
        "/cursor": "invalid",
        "/statsu": "unknown_parameter",
        "/vendor": "null_characters_not_allowed",
        "/order_date_to": "invalid",
        "/updated_since": "date_out_of_range",
    }
    assert problems(buyer.get("vendors/?is_active=maybe")) == {"/is_active": "invalid_choice"}


@pytest.mark.parametrize("position", ["soon", "%00", "0001-01-01 00:00:00%2B23:00", "9" * 30])
def test_a_made_up_cursor_is_refused(office, buyer, position):
    cursor = b64encode(f"p={position}".encode()).decode()

    for path in ("purchase-orders/", url(office.draft(), "history/")):
        assert problems(buyer.get(f"{path}?cursor={cursor}")) == {"/cursor": "invalid"}
