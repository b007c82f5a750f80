"""What became of each of several files, in the words of the upload page and the command."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.files import File
from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.errors import Forbidden, Refusal
from invoices.models import Invoice
from invoices.queries.invoices import needs_linking
from invoices.services.intake import AlreadyTakenIn, take_in
from invoices.services.storage import TotalsDiffer
from organization.access import Actor


class Result(models.TextChoices):
    MATCHED = "matched", _("Matched")
    HELD = "held", _("Held")
    INBOX = "inbox", _("In the inbox")
    REPEATED = "repeated", _("Already taken in")
    REFUSED = "refused", _("Not taken in")


@dataclass(frozen=True, slots=True)
class Outcome:
    name: str
    result: Result
    invoice: Invoice | None = None
    reasons: Sequence[str] = ()


def outcome_of(
    file: "File[Any]", *, actor: Actor, company: str | None, dry_run: bool = False
) -> Outcome:
    """Each file stands alone, so a bad one is reported and does not stop the rest."""
    name = file.name or ""
    try:
        invoice = take_in(file, actor=actor, company=company, dry_run=dry_run)
    except Forbidden:
        raise
    except AlreadyTakenIn as repeat:
        is_visible = actor.works_for(repeat.invoice.company_id)
        return Outcome(name, Result.REPEATED, repeat.invoice if is_visible else None)
    except Refusal as refusal:
        if isinstance(refusal, TotalsDiffer):
            return Outcome(name, Result.REFUSED, reasons=[refusal.message])
        if refusal.code == "duplicate_invoice":
            return Outcome(name, Result.REPEATED, reasons=[refusal.message])
        heading = [] if refusal.code == "invalid" else [refusal.message]
        reasons = [*heading, *(problem.message for problem in refusal.problems)]
        return Outcome(name, Result.REFUSED, reasons=reasons)

    if not invoice.is_held:
        return Outcome(name, Result.MATCHED, invoice)
    result = Result.INBOX if needs_linking(invoice) else Result.HELD
    return Outcome(name, result, invoice, [each.message for each in invoice.discrepancies[:5]])
