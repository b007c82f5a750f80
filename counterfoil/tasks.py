"""The nightly check, and the email that reports what it found."""

from datetime import time
from email.utils import make_msgid
from itertools import islice
from urllib.parse import urlsplit

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from counterfoil.verification import advice, findings
from foundation.mail.tasks import send_message
from foundation.outbox.registry import GiveUp, outbox_task
from foundation.outbox.services import publish
from organization.models import User
from organization.roles import Role

DIFFERENCES_FOUND = "verification.differences_found"
MAX_LISTED = 100


@outbox_task(daily_at=time(2, 0), name="counterfoil.tasks.verify_nightly")
def verify_nightly() -> None:
    found = findings()
    listed = list(islice(found, MAX_LISTED))
    if not listed:
        return

    count = len(listed) + sum(1 for _finding in found)
    # A job each, so that a mail server that is down repeats neither the check nor anyone's mail.
    with transaction.atomic():
        for admin in _admins():
            message_id = make_msgid(domain=urlsplit(settings.BASE_URL).hostname)
            publish(
                DIFFERENCES_FOUND, to=admin.email, message_id=message_id, listed=listed, count=count
            )

    # A failed job is logged and kept, which leaves a trace even where no mail goes out.
    raise GiveUp(f"{_headline(count)}. {_('Run `counterfoil verify`.')}")


@outbox_task(DIFFERENCES_FOUND, name="counterfoil.tasks.report_differences")
def report_differences(to: str, message_id: str, listed: list[str], count: int) -> None:
    paragraphs = [
        _("At %s, stored data is not what Counterfoil wrote:") % settings.BASE_URL,
        "\n".join(f"- {finding}" for finding in listed),
        _("`counterfoil verify` lists every difference."),
        advice(),
    ]
    send_message(to, _headline(count), "\n\n".join(paragraphs), message_id)


def _headline(count: int) -> str:
    headline = ngettext(
        "Counterfoil's nightly check found %d difference",
        "Counterfoil's nightly check found %d differences",
        count,
    )
    return headline % count


def _admins() -> list[User]:
    """Not those of some companies only: the report names records of all."""
    users = User.objects.filter(is_active=True, all_companies=True)
    return [user for user in users if Role.ADMIN in user.roles]
