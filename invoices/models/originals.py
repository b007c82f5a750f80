from django.db import models

from foundation.notes.models import Attachment
from invoices.models.invoices import Invoice


class Original(models.Model):
    """Which of an invoice's attachments it arrived as. Its audit trail vouches for the files."""

    invoice = models.OneToOneField(Invoice, models.PROTECT, primary_key=True)
    file = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    # The file itself, or what was inside it. A PDF is named here only if it opened as one.
    xml = models.ForeignKey(Attachment, models.PROTECT, null=True, related_name="+")
    pdf = models.ForeignKey(Attachment, models.PROTECT, null=True, related_name="+")
    # The SHA-256 of the XML if there is any, so that it is known again inside or outside a PDF.
    fingerprint = models.CharField(max_length=64, db_index=True)

    def __str__(self) -> str:
        return str(self.file)
