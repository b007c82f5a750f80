"""The disk and the bucket, on good days and bad."""

import errno
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from counterfoil.environment import environment_problems
from counterfoil.verification import findings
from foundation.files.storage import DurableStorage
from foundation.files.verification import file_fault
from foundation.notes.models import Note
from imports.models import State
from imports.options import Options
from imports.services import start_import, upload_file
from procurement.services.notes import add_order_note
from tests.support.office import refused, run_jobs
from tests.support.smtp import free_port


@pytest.fixture
def store_in(settings):
    def use(storage):
        settings.STORAGES = {**settings.STORAGES, "default": storage}

    return use


NO_BUCKET = pytest.param("no such bucket", marks=pytest.mark.slow)
NO_SERVER = pytest.param("no server", marks=pytest.mark.slow)


@pytest.fixture(params=["disk", NO_BUCKET, NO_SERVER])
def break_the_store(request, store_in, tmp_path):
    """Gives the step that breaks it. Until then, and after `mend`, it works."""
    if request.param == "disk":
        (tmp_path / "blocked").touch()
        good, bad = (
            {"BACKEND": "foundation.files.storage.DurableStorage", "OPTIONS": {"location": path}}
            for path in (tmp_path / "files", tmp_path / "blocked" / "files")
        )
    else:
        bucket = request.getfixturevalue("new_bucket")()
        good = bucket.storage()
        bad = bucket.storage(bucket_name="absent")
        if request.param == "no server":
            bad = bucket.storage(endpoint_url=f"http://127.0.0.1:{free_port()}")

    def break_it():
        store_in(bad)
        return lambda: store_in(good)

    store_in(good)
    return break_it


def test_a_note_is_refused_whole_and_an_order_waits(break_the_store, office, smtp, client):
    mend = break_the_store()
    order = office.submitted()
    run_jobs()

    def attach():
        return client.post(
            f"/api/v1/purchase-orders/{order.pk}/notes/",
            {"body": "Their quote", "files": SimpleUploadedFile("quote.txt", b"A quote")},
            headers={"Authorization": f"Api-Key {key}", "Idempotency-Key": "the-quote"},
        )

    key = office.key(office.buyer)
    answer = attach()
    assert (answer.status_code, answer.json()["code"]) == (503, "file_store_unavailable")
    assert not Note.objects.exists()
    assert smtp.received == []

    mend()
    assert attach().status_code == 201
    run_jobs(retries_too=True)
    assert len(smtp.received) == 1
    assert list(findings()) == []


@pytest.mark.parametrize("break_the_store", ["disk", NO_SERVER], indirect=True)
def test_a_download_is_refused_clearly(break_the_store, office, client):
    order, quote = office.draft(), SimpleUploadedFile("quote.txt", b"A quote")
    file = add_order_note(order.pk, actor=office.buyer, body="", files=[quote]).attachments.get()
    break_the_store()

    answer = client.get(
        f"/api/v1/purchase-orders/{order.pk}/attachments/{file.pk}/",
        headers={"Authorization": f"Api-Key {office.key(office.buyer)}"},
    )
    assert (answer.status_code, answer.json()["code"]) == (503, "file_store_unavailable")


@pytest.mark.parametrize("break_the_store", ["disk"], indirect=True)
def test_verify_names_a_file_that_the_disk_cannot_read(break_the_store):
    break_the_store()
    assert file_fault("quote", "") == "the file quote cannot be read: Not a directory"


def test_a_disk_that_fills_up_keeps_no_half_file(tmp_path):
    class Overflowing(BytesIO):
        def read(self, size=-1):
            if self.tell():
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().read(size)

    with refused("file_store_unavailable") as refusal:
        DurableStorage(tmp_path).save("quote", Overflowing(b"A quote"))

    assert "No space left" in refusal.value.message
    assert list(tmp_path.iterdir()) == []


def test_an_import_waits_for_the_bucket(office, new_bucket, store_in):
    bucket = new_bucket()
    store_in(bucket.storage())
    file = SimpleUploadedFile("vendors.csv", b"name\nAcme\nBolt\n")
    upload = upload_file("vendors", file, actor=office.buyer, options=Options())
    start_import(upload.pk, actor=office.buyer, options=Options(), dry_run=False)

    store_in(bucket.storage(endpoint_url=f"http://127.0.0.1:{free_port()}"))
    for _attempt in range(4):
        run_jobs(retries_too=True)
    store_in(bucket.storage())
    run_jobs(retries_too=True)

    upload.refresh_from_db()
    assert upload.state == State.DONE


def test_a_bucket_needs_its_credentials_and_keys_that_all_machines_share():
    problems = "\n".join(environment_problems({"COUNTERFOIL_S3_BUCKET": "files"}))

    for name in ("S3_ACCESS_KEY", "S3_SECRET_KEY", "SECRET_KEY", "AUDIT_KEY"):
        assert f"COUNTERFOIL_{name}" in problems
