from typing import Any, ClassVar, Self
from uuid import uuid4

from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foundation.records.snapshots import Snapshot, reference, values_of

validate_code = RegexValidator(
    r"^\S(?:[^\x00-\x1f]*\S)?\Z", _("Use one line of text, with no space at either end.")
)


class Record(models.Model):
    """Something that people change, with a version and the head of its own audit chain."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    updated_at = models.DateTimeField(_("updated"), default=timezone.now, editable=False)
    audit_head = models.CharField(max_length=64, default="", editable=False)
    audit_length = models.PositiveIntegerField(default=0, editable=False)

    # Relations that are saved and audited with the record: its Parts, or a many-to-many.
    owned_relations: ClassVar[tuple[str, ...]] = ()
    unaudited_fields: ClassVar[tuple[str, ...]] = ()

    class Meta:
        abstract = True

    def snapshot(self) -> Snapshot:
        """Everything that the audit trail follows."""
        snapshot = values_of(self)
        for name in self.owned_relations:
            rows: Any = getattr(self, name).all()
            if self._meta.get_field(name).many_to_many:
                snapshot[name] = [reference(row) for row in rows.order_by("pk")]
            else:
                snapshot[name] = [values_of(row) for row in rows]
        return snapshot


class CodedRecord(Record):
    """Master data that documents refer to by code. It is archived rather than deleted."""

    code = models.CharField(_("code"), max_length=64, validators=[validate_code])
    name = models.CharField(_("name"), max_length=255)
    is_active = models.BooleanField(
        _("active"), default=True, help_text=_("Archived records stay on existing documents.")
    )

    class Meta:
        abstract = True
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                Upper("code"),
                name="%(app_label)s_%(class)s_code",
                violation_error_code="duplicate_code",
                violation_error_message=_("This code is taken. Codes compare in any case."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def current(self) -> Self:
        """The record that this one's code stands for: itself, unless it was merged into another."""
        return self


class Part(models.Model):
    """A row that exists only within its record, such as a vendor's address."""

    position = models.PositiveIntegerField(default=0, editable=False)

    # No two parts of one record may share this field's value.
    distinct_field: ClassVar[str | None] = None

    class Meta:
        abstract = True
        ordering = ["position"]
