import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.utils.translation import gettext as _

from foundation.errors import Refusal

logger = logging.getLogger(__name__)


class StoreUnavailable(Refusal):
    """No fault of the request, which may well succeed later."""

    status = 503

    def __init__(self, reason: str) -> None:
        message = _(
            "The file store cannot be used (%s). Try again later, or ask an admin to check it."
        )
        super().__init__("file_store_unavailable", message % reason)


class DurableStorage(FileSystemStorage):
    """Puts a file on the disk itself, whole or not at all, before a row can point to it."""

    def save(self, name: str | None, content: IO[Any], max_length: int | None = None) -> str:
        try:
            name = self.get_available_name(name or content.name, max_length)
            with self._removed_on_failure(name):
                name = super().save(name, content, max_length)
                _flush(Path(self.path(name)))
        except OSError as error:
            logger.error("A file was not stored: %s", error)
            raise StoreUnavailable(error.strerror or type(error).__name__) from error
        return name

    def open(self, name: str, mode: str = "rb") -> "File[Any]":
        try:
            return super().open(name, mode)
        except FileNotFoundError:
            raise
        except OSError as error:
            logger.error("A file was not read: %s", error)
            raise StoreUnavailable(error.strerror or type(error).__name__) from error

    @contextmanager
    def _removed_on_failure(self, name: str) -> Iterator[None]:
        try:
            yield
        except OSError:
            with suppress(OSError):
                self.delete(name)
            raise


def _flush(path: Path) -> None:
    for written in (path, path.parent):
        descriptor = os.open(written, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
