from django.db import models
from django.utils.translation import gettext_lazy as _


class TaxRounding(models.TextChoices):
    LINE = "line", _("Per line")
    DOCUMENT = "document", _("Per document")
