from collections.abc import Iterable
from typing import Any, ClassVar

from django.db import models

from foundation.records.snapshots import ROWS, Change


class SearchText(models.Model):
    """All the words of one document and its lines in one row, which is what gets indexed.

    A subclass adds `document`, one-to-one, and `vendor`. The vendor's name is not copied here,
    because renaming a vendor would then rewrite all its documents.
    """

    text = models.TextField()

    document_fields: ClassVar[tuple[str, ...]]
    line_fields: ClassVar[tuple[str, ...]]

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.text

    @classmethod
    def of(cls, document: Any, *more: str) -> Any:
        """Unsaved."""
        own = [getattr(document, name) for name in cls.document_fields]
        lines = [getattr(line, name) for line in document.line_list for name in cls.line_fields]
        text = distinct_words([*own, *more, *lines])
        links = {"document_id": document.pk, "vendor_id": document.vendor_id}
        return cls(text=text, **links)

    @classmethod
    def is_outdated_by(cls, change: Change) -> bool:
        if not change.after.keys().isdisjoint(["vendor", *cls.document_fields]):
            return True
        lines = change.after.get(ROWS, {}).values()
        return any(line is None or not line.keys().isdisjoint(cls.line_fields) for line in lines)

    def store(self) -> None:
        rows: models.Manager[Any] = type(self)._default_manager
        rows.bulk_create(
            [self],
            update_conflicts=True,
            unique_fields=["document"],
            update_fields=["vendor", "text"],
        )


def distinct_words(texts: Iterable[str]) -> str:
    """What is sought has no space in it, so neither the words' order nor a repeat matters."""
    return " ".join(dict.fromkeys(" ".join(texts).casefold().split()))
