from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _


class SavedFilter(models.Model):
    """A list's search, filters and sorting, under a name that only its user sees."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    user_id = models.UUIDField()
    path = models.CharField(max_length=200)
    name = models.CharField(_("name"), max_length=60)
    query = models.CharField(max_length=2000)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["user_id", "path", "name"], name="saved_filter_name"),
        ]

    def __str__(self) -> str:
        return self.name
