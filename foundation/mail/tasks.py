"""Short messages to colleagues that belong to no order, and so have no delivery record."""

from collections.abc import Iterable
from email.utils import make_msgid
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.translation import gettext as _

from foundation.mail.composing import email
from foundation.mail.sending import Result, send
from foundation.outbox.registry import GiveUp, TryLater, outbox_task
from foundation.outbox.services import publish

MESSAGE_QUEUED = "mail.message_queued"
TEST_QUEUED = "mail.test_queued"


def queue_message(addresses: Iterable[str], *, subject: str, body: str) -> None:
    """A job for each address, so that a retry repeats nobody else's copy."""
    for to in addresses:
        message_id = make_msgid(domain=urlsplit(settings.BASE_URL).hostname)
        publish(MESSAGE_QUEUED, to=to, subject=subject, body=body, message_id=message_id)


@outbox_task(MESSAGE_QUEUED, name="foundation.mail.tasks.send_message")
def send_message(to: str, subject: str, body: str, message_id: str) -> None:
    message = email(subject, body, to=[to], headers={"Message-ID": message_id})

    outcome = send(message, [to])[to]
    if outcome.result == Result.DEFERRED:
        raise TryLater(outcome.reason)
    if outcome.result == Result.REFUSED:
        raise GiveUp(outcome.reason)


@outbox_task(TEST_QUEUED, name="foundation.mail.tasks.send_test")
def send_test(to: str) -> None:
    """Tried once, because someone is waiting to read what became of it."""
    body = _("Mail from Counterfoil at %s reaches you.") % settings.BASE_URL
    outcome = send(email(_("A test from Counterfoil"), body, to=[to]), [to])[to]
    if outcome.result == Result.SAVED:
        raise GiveUp(_("No mail server is in use, so it was saved as a file. Set EMAIL_URL."))
    if outcome.result != Result.ACCEPTED:
        raise GiveUp(outcome.reason)
