from django.db import models
from django.utils import timezone


class UsedKey(models.Model):
    """A key that has been used, with the answer that its request got."""

    user_id = models.UUIDField()
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    status = models.PositiveSmallIntegerField(default=0)
    headers = models.JSONField(default=dict)
    body = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user_id", "key"], name="used_key_once")]

    def __str__(self) -> str:
        return self.key
