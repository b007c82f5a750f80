"""How much one link may ask for."""

from math import ceil
from zlib import crc32

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from foundation.errors import Refusal
from foundation.rates import seconds_to_wait
from procurement.suppliers import Supplier

RATES = {"requests": "120/min", "responses": "30/hour", "uploads": "30/day"}
BAD_TOKEN_RATE = "20/min"

MAX_UPLOAD_MEGABYTES = 10
MAX_UPLOAD_BYTES = MAX_UPLOAD_MEGABYTES * 1024 * 1024
MAX_INVOICES = 100

# Clients share this many counts, so that strangers cannot fill the disk with them.
_CLIENT_COUNTS = 4096


class SlowDown(Refusal):
    status = 429

    def __init__(self, seconds: int) -> None:
        minutes = ceil(seconds / 60)
        wait = ngettext("%d minute", "%d minutes", minutes) % minutes
        if minutes > 120:
            wait = _("%d hours") % ceil(minutes / 60)
        message = _("There have been too many requests. Try again in %s.") % wait
        super().__init__("rate_limited", message)
        self.retry_after = seconds


def count_use(supplier: Supplier, kind: str) -> None:
    _count(f"link-{supplier.link.pk.hex}-{kind}", RATES[kind])


def count_bad_token(client: str) -> None:
    """Good links are not held to this: behind a proxy, every supplier has the same address."""
    _count(f"client-{crc32(client.encode()) % _CLIENT_COUNTS}", BAD_TOKEN_RATE)


def _count(name: str, rate: str) -> None:
    if seconds := seconds_to_wait(name, rate):
        raise SlowDown(seconds)
