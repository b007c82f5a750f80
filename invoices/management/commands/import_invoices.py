import sys
from collections import Counter
from io import TextIOWrapper
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.commands import ServiceCommand
from foundation.money.formats import format_money
from foundation.records.references import printable
from invoices.outcomes import Outcome, Result, outcome_of
from organization.access import Actor
from organization.queries import choose_company, users_by_email


class Command(ServiceCommand):
    help = "Take in e-invoices (UBL, CII, Factur-X, ZUGFeRD) and PDFs, each on its own."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
        parser.add_argument("--company", metavar="CODE", help="For files that do not say.")
        parser.add_argument("--user", metavar="EMAIL", help="Import as this user.")
        parser.add_argument("--dry-run", action="store_true", help="Report, and store nothing.")

    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        actor, company, dry_run = _actor(options["user"]), options["company"], options["dry_run"]
        if company:
            choose_company(actor, company)

        if isinstance(sys.stdout, TextIOWrapper):
            # A terminal that lacks a letter of a supplier's name must not stop the other files.
            sys.stdout.reconfigure(errors="replace")

        counts: Counter[Result] = Counter()
        for path in files:
            outcome = _take_in(path, actor, company, dry_run)
            counts[outcome.result] += 1
            self._report(path, outcome)

        self.stdout.write(
            ", ".join(f"{each.label}: {counts[each]}" for each in Result if counts[each])
        )
        if dry_run:
            self.stdout.write(_("This was a dry run, so nothing was stored."))
        if refused := counts[Result.REFUSED]:
            words = {"refused": refused, "all": len(files)}
            raise CommandError(_("Not taken in: %(refused)d of %(all)d files.") % words)

    def _report(self, path: Path, outcome: Outcome) -> None:
        parts = [f"{path}: {outcome.result.label}"]
        if (invoice := outcome.invoice) and invoice.number:
            total = format_money(invoice.total, invoice.currency)
            parts += [invoice.title, str(invoice.vendor or invoice.seller_name), total]

        stream = self.stderr if outcome.result == Result.REFUSED else self.stdout
        # A supplier wrote some of this, and a terminal would obey its control characters.
        stream.write(printable(", ".join(filter(None, parts))))
        for reason in outcome.reasons:
            stream.write(f"  {printable(reason)}")


def _actor(email: str | None) -> Actor:
    if not email:
        return Actor.system(Door.IMPORT)
    if user := users_by_email([email]).get(email.lower()):
        return Actor(user, Door.IMPORT)
    raise CommandError(_("There is no user %s. Add one with `counterfoil add_user`.") % email)


def _take_in(path: Path, actor: Actor, company: str | None, dry_run: bool) -> Outcome:
    try:
        opened = path.open("rb")
    except OSError as error:
        return Outcome(path.name, Result.REFUSED, reasons=[error.strerror or str(error)])

    with opened:
        return outcome_of(File(opened, path.name), actor=actor, company=company, dry_run=dry_run)
