"""Files in an S3-compatible bucket. It needs the `s3` extra."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.utils.translation import gettext as _
from s3transfer.exceptions import RetriesExceededError
from storages.backends.s3 import S3Storage

from foundation.files.storage import StoreUnavailable

logger = logging.getLogger(__name__)


class BucketStorage(S3Storage):
    """Fails soon, and always with a refusal. The bucket stays private: no URL is given out."""

    def __init__(self, **options: Any) -> None:
        client = Config(
            # The defaults would hold a request for five minutes.
            connect_timeout=3,
            read_timeout=10,
            retries={"mode": "standard", "total_max_attempts": 2},
            # Other makers' servers seldom have a host name for each bucket, or the newer checksums.
            s3={"addressing_style": "path" if options.get("endpoint_url") else "auto"},
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        transfer = TransferConfig(use_threads=False, num_download_attempts=2)
        super().__init__(client_config=client, transfer_config=transfer, **options)

    def _open(self, name: str, mode: str = "rb") -> Any:
        with _failures_as_refusals():
            # Fetched now, because halfway through an answer it is too late to refuse.
            return super()._open(name, mode).open()

    def _save(self, name: str, content: IO[Any]) -> str:
        with _failures_as_refusals():
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with _failures_as_refusals():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _failures_as_refusals():
            return super().exists(name)

    def listdir(self, name: str) -> tuple[list[str], list[str]]:
        with _failures_as_refusals():
            return super().listdir(name)


@contextmanager
def _failures_as_refusals() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError, RetriesExceededError) as error:
        logger.error("The bucket cannot be used: %s", error)
        code = isinstance(error, ClientError) and error.response.get("Error", {}).get("Code")
        raise StoreUnavailable(code or _("no answer")) from error
