"""Delivering one message. The receiver is called between transactions, never inside one."""

from datetime import timedelta
from http import HTTPStatus
from http.client import HTTPException

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.outbox.registry import TryLater, outbox_task
from webhooks import transport
from webhooks.announcing import MESSAGE_QUEUED
from webhooks.models import UNDER_WAY, Attempt, Endpoint, Message, MessageState

REST = timedelta(minutes=1)


def _stop_trying(message_id: str, error: str) -> None:
    Message.objects.filter(pk=message_id, state__in=UNDER_WAY).update(state=MessageState.FAILED)


@outbox_task(MESSAGE_QUEUED, on_give_up=_stop_trying, name="webhooks.tasks.deliver")
def deliver(message_id: str) -> None:
    waiting = Message.objects.filter(pk=message_id, state__in=UNDER_WAY)
    message = waiting.select_related("endpoint").first()
    if message is None:
        return
    if (until := message.endpoint.rests_until) and until > timezone.now():
        raise TryLater(_("It did not answer a moment ago."))

    attempt = Attempt(message=message)
    state = _send(message, attempt)
    with transaction.atomic():
        # The endpoint may have been deleted meanwhile, and the message with it.
        if waiting.update(state=state):
            attempt.save()
    if state == MessageState.RETRYING:
        raise TryLater(attempt.problem)


def _send(message: Message, attempt: Attempt) -> MessageState:
    endpoint = message.endpoint
    if not endpoint.is_active:
        attempt.problem = _("The webhook is switched off.")
        return MessageState.FAILED

    try:
        attempt.status = transport.post(endpoint.url, message.body.encode(), _headers(message))
    except transport.PrivateAddress as address:
        attempt.problem = _("%s is not a public address, so nothing was sent.") % address
        return MessageState.FAILED
    except TimeoutError:
        Endpoint.objects.filter(pk=endpoint.pk).update(rests_until=timezone.now() + REST)
        attempt.problem = _("It did not answer within %d seconds.") % transport.TIMEOUT_SECONDS
    except OSError as error:
        attempt.problem = _("It could not be reached: %s") % (
            error.strerror or type(error).__name__
        )
    except (HTTPException, ValueError):
        attempt.problem = _("Its answer was not HTTP.")
    else:
        return _judge(attempt.status, attempt)
    return MessageState.RETRYING


def _judge(status: int, attempt: Attempt) -> MessageState:
    if 200 <= status < 300:
        return MessageState.SENT

    attempt.problem = _("It answered %d.") % status
    if 300 <= status < 400:
        attempt.problem += " " + _("Redirects are not followed: give the final URL.")
    return MessageState.FAILED if status == HTTPStatus.GONE else MessageState.RETRYING


def _headers(message: Message) -> dict[str, str]:
    from standardwebhooks import Webhook  # Only a worker needs it.

    now, message_id = timezone.now(), f"msg_{message.pk.hex}"
    return {
        "Content-Type": "application/json",
        "User-Agent": "Counterfoil",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(message.endpoint.secret).sign(message_id, now, message.body),
    }
