from django.db import models

from procurement.models import PurchaseOrder


class Extras(models.Model):
    """Fields of a wire format that mean nothing to us, kept so that they can be given back."""

    order = models.ForeignKey(PurchaseOrder, models.CASCADE, related_name="+")
    # The order itself, or one of its lines, receipts, invoices or notes.
    record_id = models.UUIDField()
    format = models.CharField(max_length=20)
    # JSON as text, so that numbers come back exactly as they were sent.
    content = models.TextField()

    class Meta:
        verbose_name_plural = "extras"
        constraints = [
            models.UniqueConstraint(fields=["record_id", "format"], name="one_set_of_extras"),
        ]

    def __str__(self) -> str:
        return f"{self.format}: {self.record_id}"
