import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from imports.models import Import
from imports.options import Kind
from organization.models import ApiKey
from procurement.models import PurchaseOrder
from tests.support.api import Api, ok, problems, refusal
from tests.support.office import run_jobs

ORDERS = b"Beleg,Date,Supplier,Amount,Color\nP-1,01/02/2027,New Ltd,12.50,red\n"
SETTLED = {"map": ["Beleg=number"], "date_order": "dmy", "create_vendors": "true"}


def send(api, kind="orders", headers=None, **fields):
    file = SimpleUploadedFile("list.csv", ORDERS)
    return api.upload(f"imports/{kind}/", {"file": file, **fields}, **(headers or {}))


def outcome(api, **fields):
    response = send(api, **fields)
    assert ok(response, 202)["state"] == "queued"
    run_jobs()
    return api.read(response["Location"])


@pytest.fixture
def api(office):
    return Api(office.key(office.buyer))


def test_a_file_is_imported_in_the_background(api):
    assert outcome(api, **SETTLED, dry_run="true")["state"] == "checked"
    assert not PurchaseOrder.objects.exists()

    done = outcome(api, **SETTLED)
    assert (done["state"], done["report"]["totals"]) == ("done", {"USD": "12.50"})
    assert done["report"]["ignored_columns"] == ["E “Color”"]
    assert api.rows("purchase-orders/")[0]["order_date"] == "2027-02-01"
    assert len(api.rows("imports/orders/")) == 2


def test_a_failure_names_its_options_or_its_rows(api):
    assert [each["option"] for each in outcome(api)["questions"]] == ["map", "date_order"]

    failed = outcome(api, **{**SETTLED, "create_vendors": "false"})
    assert [(each["row"], each["code"]) for each in failed["problems"]] == [(2, "unknown")]
    assert b"New Ltd" in api.get(f"imports/orders/{failed['id']}/problems/").getvalue()


def test_bad_options_are_refused_at_once(api):
    assert problems(send(api, "skus", currency="EUR", map="nonsense", dry_run="maybe")) == {
        "/currency": "unknown_field",
        "/map/0": "invalid",
        "/dry_run": "invalid",
    }
    assert problems(send(api, currency="Taler")) == {"/currency": "unknown_currency"}
    assert refusal(send(api, status="closed")) == (403, "missing_role")
    assert not Import.objects.exists()


def test_a_repeated_request_starts_one_import(api):
    first, second = (send(api, headers={"idempotency_key": "once"}) for _ in range(2))
    assert first.json()["id"] == second.json()["id"] == str(Import.objects.get().pk)


@pytest.mark.parametrize("kind", Kind.values)
def test_each_kind_takes_the_right_to_write(office, kind):
    reader = Api(office.key(office.buyer, "orders:read", "vendors:read", "skus:read"))
    assert refusal(send(reader, kind)) == (403, "missing_scope")
    assert refusal(send(Api(office.key(office.auditor)), kind)) == (403, "missing_role")
    assert refusal(send(Api(None), kind))[0] == 401


def test_others_cannot_read_an_import(office, api):
    location = send(api)["Location"]
    assert refusal(Api(office.key(office.admin)).get(location)) == (404, "not_found")


def test_a_key_that_ends_before_the_work_begins_imports_nothing(api):
    send(api, **SETTLED)
    ApiKey.objects.update(expires_at=Import.objects.get().created_at)
    run_jobs()
    assert Import.objects.get().error_code == "key_revoked"


def test_an_import_that_keeps_killing_its_worker_is_given_up(api):
    location = send(api, **SETTLED)["Location"]
    Import.objects.update(state="running", attempts=3)
    run_jobs()
    assert (api.read(location)["state"], PurchaseOrder.objects.count()) == ("failed", 0)
