"""An S3 server of the test's own, on loopback, with made-up credentials."""

import os
import sys
from importlib.util import find_spec
from uuid import uuid4

import pytest

from benchmarks.faults.loopback import SEALED
from tests.support import needs
from tests.support.processes import Process
from tests.support.smtp import free_port


class Bucket:
    def __init__(self, endpoint):
        import boto3

        self.endpoint, self.name = endpoint, f"test-{uuid4().hex}"
        session = boto3.Session("dummy", "dummy", region_name="us-east-1")
        self.objects = session.resource("s3", endpoint_url=endpoint).create_bucket(Bucket=self.name)

    @property
    def names(self):
        return sorted(each.key for each in self.objects.objects.all())

    @property
    def environment(self):
        return {
            **SEALED,
            "COUNTERFOIL_S3_BUCKET": self.name,
            "COUNTERFOIL_S3_ENDPOINT": self.endpoint,
            "COUNTERFOIL_S3_ACCESS_KEY": "dummy",
            "COUNTERFOIL_S3_SECRET_KEY": "dummy",
            "COUNTERFOIL_SECRET_KEY": "a secret key that all the machines of this test share",
            "COUNTERFOIL_AUDIT_KEY": "an audit key that all the machines of this test share",
        }

    def storage(self, **changes):
        """An entry for STORAGES."""
        options = {
            "bucket_name": self.name,
            "endpoint_url": self.endpoint,
            "region_name": "us-east-1",
            "access_key": "dummy",
            "secret_key": "dummy",
        }
        return {"BACKEND": "foundation.files.buckets.BucketStorage", "OPTIONS": options | changes}


@pytest.fixture(scope="module")
def s3_endpoint():
    if not (find_spec("moto") and find_spec("storages")):
        needs.absent("moto and django-storages are not installed.")

    port = free_port()
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    server = Process(command, env={**os.environ, **SEALED})
    try:
        server.wait_for("Running on")
        yield f"http://127.0.0.1:{port}"
    finally:
        server.discard()


@pytest.fixture
def new_bucket(s3_endpoint, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in SEALED.items():
        monkeypatch.setenv(name, value)
    return lambda: Bucket(s3_endpoint)
