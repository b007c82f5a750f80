"""Servers and a worker that share PostgreSQL, Redis and a bucket, but no directory."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.processes import Site, wait_until

ORDER = {"vendor": "ACME", "lines": [{"description": "Anvil", "quantity": 3, "unit_price": 41}]}


@pytest.fixture
def machine(tmp_path):
    sites = []

    def add(**environment):
        sites.append(Site(tmp_path / f"machine-{len(sites)}"))
        sites[-1].environment.update(environment)
        return sites[-1]

    yield add
    for site in sites:
        site.close()


def test_any_machine_serves_what_another_stored_and_a_backup_has_it_all(
    postgres_url, redis_url, new_bucket, machine, tmp_path
):
    bucket = new_bucket()
    shared = {**bucket.environment, "DATABASE_URL": postgres_url, "REDIS_URL": redis_url}
    first, second, third = (machine(**shared) for _ in range(3))
    first.set_up()
    starting = [site.serve("--workers", "1", wait=False) for site in (first, second)]
    key = second.api_key()
    third.worker()
    one, other = (server.ready() for server in starting)
    signed = {"Authorization": f"Api-Key {key}"}

    one.api(key, "POST", "vendors/", {"code": "ACME", "name": "Acme", "email": "a@acme.example"})
    order = f"purchase-orders/{other.api(key, 'POST', 'purchase-orders/', ORDER)['id']}/"
    upload = encode_multipart(BOUNDARY, {"files": SimpleUploadedFile("quote.txt", b"A quote")})
    headers = {**signed, "Content-Type": MULTIPART_CONTENT}
    (file,) = one.request("POST", f"/api/v1/{order}notes/", upload, headers).json["attachments"]
    quote = f"/api/v1/{order}attachments/{file['id']}/"
    assert other.get(quote, **signed).body == b"A quote"

    other.api(key, "POST", f"{order}submit/")
    wait_until(lambda: any(name.startswith("mail/") for name in bucket.names), "the saved email")
    (pdf,) = (name for name in bucket.names if name.endswith(".pdf"))
    sent = bucket.objects.Object(pdf).get()["Body"].read()
    assert one.get(f"/api/v1/{order}pdf/", **signed).body == sent

    third.run("backup", tmp_path / "backup.zip")
    assert [list(site.data_dir.iterdir()) for site in (first, second, third)] == [[], [], []]

    empty = new_bucket()
    restored = machine(**empty.environment)
    restored.run("restore", tmp_path / "backup.zip")
    assert empty.names == [name for name in bucket.names if name.startswith("files/")]
    assert "all in order" in restored.run("verify")
    assert not (restored.data_dir / "keys").exists()
