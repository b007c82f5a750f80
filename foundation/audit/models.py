import hmac
import json
from functools import cached_property
from typing import Any, NoReturn

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.audit.authors import Door
from foundation.records.plain import plain
from foundation.records.snapshots import Change


def door_choices() -> Any:
    return Door.choices


class AuditEntry(models.Model):
    """One event in a record's life. It has no foreign key, so it outlives what it names."""

    record_type = models.CharField(_("kind of record"), max_length=100)
    record_id = models.UUIDField()
    record_label = models.CharField(_("record"), max_length=255)
    # The company whose record this is; None for what all companies share.
    company_id = models.UUIDField(null=True)
    sequence = models.PositiveIntegerField()

    at = models.DateTimeField(_("time"))
    user_id = models.UUIDField(null=True)
    author = models.CharField(_("author"), max_length=255)
    door = models.CharField(_("door"), max_length=20, choices=door_choices)
    key_name = models.CharField(_("API key"), max_length=255, blank=True)

    action = models.CharField(_("action"), max_length=50)
    comment = models.TextField(_("comment"), blank=True)
    # JSON as text: the digest covers these very bytes, which a jsonb column would rewrite.
    content = models.TextField()
    digest = models.CharField(max_length=64)

    # `save` only refuses changes, so `foundation.sql` may insert an entry without calling it.
    is_append_only = True

    class Meta:
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit entries")
        constraints = [
            models.UniqueConstraint(fields=["record_id", "sequence"], name="audit_entry_place"),
        ]

    def __str__(self) -> str:
        return f"{self.record_label}: {self.action}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An audit entry is never changed.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("An audit entry is never deleted.")

    @cached_property
    def _parsed(self) -> dict[str, Any]:
        return json.loads(self.content)

    @property
    def change(self) -> Change:
        return Change(self._parsed["before"], self._parsed["after"])

    @property
    def details(self) -> dict[str, Any]:
        """Facts about the event that are not values of the record, such as who was emailed."""
        return self._parsed["details"]

    def compute_digest(self, previous: str) -> str:
        """Stored chains depend on this list and its order: never change either."""
        heading = [
            previous,
            self.record_type,
            self.record_id,
            self.record_label,
            self.company_id,
            self.sequence,
            self.at,
            self.user_id,
            self.author,
            self.door,
            self.key_name,
            self.action,
            self.comment,
        ]
        message = f"{json.dumps(plain(heading))}\n{self.content}"
        return hmac.digest(settings.AUDIT_KEY.encode(), message.encode(), "sha256").hex()
