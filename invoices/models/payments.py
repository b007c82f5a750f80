from decimal import Decimal

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.locales import for_anyone
from foundation.money.fields import AmountField, CurrencyField
from foundation.money.formats import format_money
from foundation.money.rounding import ZERO
from foundation.money.validators import validate_not_negative, validate_positive
from foundation.records.models import Record
from invoices.models.invoices import Invoice
from organization.models import Company, User
from vendors.models import BankAccount


class Payment(Record):
    """Settles part of an invoice, with money or a credit note. On a credit note it is a refund.

    It is made elsewhere and recorded here. A mistaken one is reversed, never changed.
    """

    company = models.ForeignKey(Company, models.PROTECT, verbose_name=_("company"), editable=False)
    invoice = models.ForeignKey(
        Invoice, models.PROTECT, verbose_name=_("invoice"), related_name="payments"
    )
    credit_note = models.ForeignKey(
        Invoice,
        models.PROTECT,
        verbose_name=_("credit note"),
        null=True,
        blank=True,
        related_name="applications",
    )
    currency = CurrencyField(_("currency"), editable=False)
    amount = AmountField(_("amount"), validators=[validate_positive])
    discount = AmountField(
        _("early-payment discount taken"), default=ZERO, validators=[validate_not_negative]
    )
    paid_on = models.DateField(_("paid on"))
    method = models.CharField(_("method"), max_length=64, blank=True)
    reference = models.CharField(_("reference"), max_length=255, blank=True)
    bank_account = models.ForeignKey(
        BankAccount, models.PROTECT, verbose_name=_("paid to"), null=True, blank=True
    )

    # The payment of a replaced invoice that this continues. No money moved a second time.
    carried_from = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("carried over from"),
        null=True,
        editable=False,
        related_name="carried_to",
    )

    created_by = models.ForeignKey(
        User,
        models.PROTECT,
        verbose_name=_("recorded by"),
        null=True,
        editable=False,
        related_name="+",
    )
    reversed_at = models.DateTimeField(_("reversed"), null=True, editable=False)
    reversal_reason = models.TextField(_("reason for reversing"), blank=True, editable=False)

    class Meta:
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        ordering = ["-created_at", "-id"]
        indexes = [
            models.Index(fields=["-created_at", "-id"], name="payment_newest"),
            models.Index(fields=["paid_on"], name="payment_by_day"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(amount__gt=0, discount__gte=0), name="payment_positive"
            ),
        ]

    def __str__(self) -> str:
        # The audit trail keeps this.
        with for_anyone():
            words = {"amount": format_money(self.amount, self.currency), "day": self.paid_on}
        return gettext("%(amount)s on %(day)s") % words

    def get_absolute_url(self) -> str:
        return f"{self.invoice.get_absolute_url()}#payments"

    @property
    def in_money(self) -> Decimal:
        return ZERO if self.credit_note_id else self.amount

    @property
    def is_reversed(self) -> bool:
        return self.reversed_at is not None
