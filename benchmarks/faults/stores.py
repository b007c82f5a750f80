"""File stores that can be made unwritable, even for root."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import boto3

from benchmarks.faults.loopback import HOST, SEALED, reserved_port
from benchmarks.faults.programs import Program


class Disk:
    """`files` in the data directory is a link, which is turned to something that is no folder."""

    def __init__(self, data_dir: Path) -> None:
        self._link = data_dir / "files"
        self._disk = data_dir.with_name("disk")
        self._disk.mkdir()
        data_dir.mkdir()
        self._point_at(self._disk)

    @contextmanager
    def unwritable(self) -> Iterator[None]:
        self._point_at(Path(os.devnull))
        yield
        self._point_at(self._disk)

    def _point_at(self, target: Path) -> None:
        # In one step, or a writer would find no link and make a folder in its place.
        new = self._link.with_name("files.new")
        new.symlink_to(target)
        new.replace(self._link)


class Bucket:
    """On a moto server."""

    NAME = "counterfoil"

    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            del os.environ[name]
        os.environ.update(SEALED)

        port = reserved_port(cleanup)
        command = [sys.executable, "-m", "moto.server", "-H", HOST, "-p", port]
        server = Program("s3", command, folder=folder, ready="Running on")
        cleanup.callback(server.discard)
        server.start()

        endpoint = f"http://{HOST}:{port}"
        self._client = boto3.client("s3", endpoint_url=endpoint, region_name="us-east-1")
        self._client.create_bucket(Bucket=self.NAME)
        self.environment = {
            "COUNTERFOIL_S3_BUCKET": self.NAME,
            "COUNTERFOIL_S3_ENDPOINT": endpoint,
            "COUNTERFOIL_S3_ACCESS_KEY": "dummy",
            "COUNTERFOIL_S3_SECRET_KEY": "dummy",
        }

    @contextmanager
    def unwritable(self) -> Iterator[None]:
        denial = {
            "Effect": "Deny",
            "Principal": "*",
            "Action": "s3:PutObject",
            "Resource": f"arn:aws:s3:::{self.NAME}/*",
        }
        policy = json.dumps({"Version": "2012-10-17", "Statement": [denial]})
        self._client.put_bucket_policy(Bucket=self.NAME, Policy=policy)
        yield
        self._client.delete_bucket_policy(Bucket=self.NAME)
