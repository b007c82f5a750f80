"""Short messages to colleagues that belong to no order, and so have no delivery record."""

from collections.abc import Iterable
from email.utils import make_msgid
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage

from foundation.mail.headers import header_text
from foundation.mail.sending import Result, send
from foundation.outbox.registry import GiveUp, TryLater, outbox_task
from foundation.outbox.services import publish

MESSAGE_QUEUED = "mail.message_queued"


def queue_message(addresses: Iterable[str], *, subject: str, body: str) -> None:
    """A job for each address, so that a retry repeats nobody else's copy."""
    for to in addresses:
        message_id = make_msgid(domain=urlsplit(settings.BASE_URL).hostname)
        publish(MESSAGE_QUEUED, to=to, subject=subject, body=body, message_id=message_id)


@outbox_task(MESSAGE_QUEUED)
def send_message(to: str, subject: str, body: str, message_id: str) -> None:
    message = EmailMessage(
        header_text(subject), body.strip() + "\n", to=[to], headers={"Message-ID": message_id}
    )

    outcome = send(message, [to])[to]
    if outcome.result == Result.DEFERRED:
        raise TryLater(outcome.reason)
    if outcome.result == Result.REFUSED:
        raise GiveUp(outcome.reason)
