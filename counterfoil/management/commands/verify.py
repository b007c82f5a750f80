from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from counterfoil.management.base import require_set_up
from counterfoil.verification import advice, findings
from foundation.commands import ServiceCommand


class Command(ServiceCommand):
    help = (
        "Check audit trails, totals, counters and stored files, and name each difference. "
        "It changes nothing, and can run while Counterfoil is in use."
    )

    def handle(self, **options: Any) -> None:
        require_set_up()

        count = 0
        for finding in findings():
            self.stdout.write(finding)
            count += 1

        if count:
            summary = ngettext("Found %d difference.", "Found %d differences.", count) % count
            raise CommandError(f"{summary} {advice()}")
        self.stdout.write(_("Audit trails, totals, counters and stored files are all in order."))
