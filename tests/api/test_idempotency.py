import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from foundation.idempotency.models import UsedKey
from foundation.notes.models import Note
from procurement.models import Delivery, PurchaseOrder
from tests.support.api import Api, at_once, ok, refusal, url

ORDERS = "purchase-orders/"


def test_a_repeat_gets_the_first_answer_and_no_second_order(buyer, new_order):
    first = buyer.post(ORDERS, new_order, idempotency_key="k")
    reordered = json.dumps(new_order, sort_keys=True, indent=2).encode()
    again = buyer.post(ORDERS, reordered, idempotency_key="k")

    assert (again.status_code, again.content) == (201, first.content)
    assert (again["ETag"], again["Location"]) == (first["ETag"], first["Location"])
    assert "Idempotent-Replayed" in again and "Idempotent-Replayed" not in first
    assert PurchaseOrder.objects.count() == 1


def test_a_key_does_not_serve_another_body_or_route(buyer, new_order):
    buyer.create(ORDERS, new_order, idempotency_key="k")

    for path, body in [(ORDERS, {**new_order, "title": "Other"}), (f"{ORDERS}preview/", new_order)]:
        assert refusal(buyer.post(path, body, idempotency_key="k")) == (
            422,
            "idempotency_key_reused",
        )


def test_each_user_has_their_own_keys(buyer, admin, new_order):
    numbers = {
        api.create(ORDERS, new_order, idempotency_key="k")["number"] for api in (buyer, admin)
    }

    assert len(numbers) == 2


def test_a_refused_request_leaves_its_key_unused(buyer, new_order):
    assert buyer.post(ORDERS, {"vendor": "NOBODY"}, idempotency_key="k").status_code == 400

    assert buyer.post(ORDERS, new_order, idempotency_key="k").status_code == 201


def test_the_change_is_undone_if_its_key_cannot_be_stored(buyer, new_order, monkeypatch):
    save = UsedKey.save

    def fail_at_the_answer(self, **options):
        if self.status:
            raise OSError("The disk is full.")
        save(self, **options)

    monkeypatch.setattr(UsedKey, "save", fail_at_the_answer)
    buyer.client.raise_request_exception = False

    assert buyer.post(ORDERS, new_order, idempotency_key="k").status_code == 500
    assert not PurchaseOrder.objects.exists() and not UsedKey.objects.exists()


@pytest.mark.parametrize("key", ["", "k" * 256, "clé"])
def test_an_unusable_key_is_refused(buyer, key):
    assert refusal(buyer.post(ORDERS, {}, idempotency_key=key)) == (400, "invalid_idempotency_key")


def test_a_repeated_submit_or_delete_is_no_conflict(office, buyer):
    submitted, deleted = office.draft(), office.draft()

    for _attempt in range(2):
        assert ok(buyer.post(url(submitted, "submit/"), idempotency_key="s"))["status"] == "ordered"
        assert buyer.delete(url(deleted), idempotency_key="d").status_code == 204
    assert Delivery.objects.count() == 1


def test_an_upload_is_known_by_its_contents(office, buyer):
    path = url(office.draft(), "notes/")

    def attach(content):
        return buyer.upload(path, {"files": SimpleUploadedFile("a", content)}, idempotency_key="k")

    note = ok(attach(b"quote"), 201)
    assert ok(attach(b"quote"), 201) == note
    assert attach(b"other").status_code == 422
    assert Note.objects.count() == 1
    assert buyer.get(note["attachments"][0]["url"]).getvalue() == b"quote"


def test_a_new_api_key_is_not_kept_for_replay(admin):
    body = {"user": "admin@example.com", "name": "ERP"}
    first = admin.create("api-keys/", body, idempotency_key="k")

    assert admin.create("api-keys/", body, idempotency_key="k") == {**first, "key": None}
    assert first["key"].encode() not in bytes(UsedKey.objects.get().body)


@pytest.mark.django_db(transaction=True)
def test_eight_repeats_at_the_same_moment_raise_one_order(office, new_order):
    key = office.key(office.buyer)

    answers = at_once(*[lambda: Api(key).post(ORDERS, new_order, idempotency_key="k")] * 8)

    assert {ok(answer, 201)["id"] for answer in answers} == {str(PurchaseOrder.objects.get().pk)}
