from django.db import models
from django.utils.translation import gettext_lazy as _


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    PENDING_APPROVAL = "pending_approval", _("Pending approval")
    REJECTED = "rejected", _("Rejected")
    APPROVED = "approved", _("Approved")
    ORDERED = "ordered", _("Ordered")
    CLOSED = "closed", _("Closed")
    CANCELLED = "cancelled", _("Cancelled")


EDITABLE = (Status.DRAFT, Status.REJECTED)
ISSUED = (Status.APPROVED, Status.ORDERED)


class Progress(models.TextChoices):
    NONE = "none", _("None")
    PARTIAL = "partial", _("Partial")
    FULL = "full", _("Full")


class Confirmation(models.TextChoices):
    UNCONFIRMED = "unconfirmed", _("Not confirmed")
    CONFIRMED = "confirmed", _("Confirmed")
    DECLINED = "declined", _("Declined")
    DATES_PROPOSED = "dates_proposed", _("New dates proposed")


class Kind(models.TextChoices):
    GOODS = "goods", _("Goods")
    SERVICES = "services", _("Services")


class Matching(models.TextChoices):
    THREE_WAY = "three_way", _("Three-way: order, receipt and invoice")
    TWO_WAY = "two_way", _("Two-way: order and invoice")
