"""Setting webhooks up, and asking for messages."""

import secrets
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import urlsplit
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, NotFound, Problem
from foundation.outbox.services import hurry, publish
from foundation.records.queries import find, lock
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from webhooks.announcing import MESSAGE_QUEUED, queue
from webhooks.catalog import PING
from webhooks.models import UNDER_WAY, Endpoint, MessageState
from webhooks.queries import endpoints_visible_to
from webhooks.transport import is_allowed


@transaction.atomic
def save_endpoint(endpoint: Endpoint, *, actor: Actor) -> Endpoint:
    actor.require(Permission.MANAGE_WEBHOOKS)
    problems = list(_url_problems(endpoint.url))
    if endpoint.company_id and not actor.works_for(endpoint.company_id):
        problems.append(Problem(("company",), "unknown", _("That is none of your companies.")))

    if endpoint._state.adding:
        endpoint.secret = _new_secret()
    elif find(endpoints_visible_to(actor), endpoint.pk).company_id != endpoint.company_id:
        problems.append(Problem(("company",), "fixed", _("A webhook stays with its company.")))

    save_record(endpoint, author=actor, problems=problems)
    _tell_company(endpoint.company_id)
    return endpoint


@transaction.atomic
def delete_endpoint(endpoint_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    """Its log goes with it."""
    actor.require(Permission.MANAGE_WEBHOOKS)
    endpoint = delete_record(
        endpoints_visible_to(actor), endpoint_id, author=actor, version=version
    )
    _tell_company(endpoint.company_id)


@transaction.atomic
def replace_secret(endpoint_id: UUID, *, actor: Actor, version: int | None = None) -> Endpoint:
    """From now on, retries too are signed with the new one."""
    endpoint = _lock(endpoint_id, actor, version)
    endpoint.secret = _new_secret()
    log(endpoint, "secret_replaced", author=actor)
    return endpoint


@transaction.atomic
def send_ping(endpoint_id: UUID, *, actor: Actor, version: int | None = None) -> Endpoint:
    endpoint = _lock_active(endpoint_id, actor, version)
    queue(
        endpoint, PING, {"company": endpoint.company.code}, subject=_("A test"), at=timezone.now()
    )
    log(endpoint, "pinged", author=actor)
    return endpoint


@transaction.atomic
def replay_message(
    endpoint_id: UUID, message_id: UUID, *, actor: Actor, version: int | None = None
) -> Endpoint:
    """Send it again, with the same id. One that is still under way is only hastened."""
    endpoint = _lock_active(endpoint_id, actor, version)
    message = endpoint.messages.select_for_update().filter(pk=message_id).first()
    if message is None:
        raise NotFound("not_found", _("This webhook has no such message."))

    if message.state in UNDER_WAY and message.job:
        hurry(message.job)
    else:
        (message.job,) = publish(MESSAGE_QUEUED, message_id=message.pk)
        message.state = MessageState.QUEUED
        message.save(update_fields=["job", "state"])
    log(endpoint, "replayed", author=actor, comment=str(message), details={"message": message.pk})
    return endpoint


def _lock(endpoint_id: UUID, actor: Actor, version: int | None) -> Endpoint:
    actor.require(Permission.MANAGE_WEBHOOKS)
    return lock(endpoints_visible_to(actor), endpoint_id, version=version)


def _lock_active(endpoint_id: UUID, actor: Actor, version: int | None) -> Endpoint:
    """Someone who asks for a message wants it tried now, so any rest is over."""
    endpoint = _lock(endpoint_id, actor, version)
    if not endpoint.is_active:
        raise Conflict("switched_off", _("%s is switched off. Switch it on first.") % endpoint)
    endpoint.rests_until = None
    return endpoint


def _new_secret() -> str:
    return "whsec_" + b64encode(secrets.token_bytes(32)).decode()


def _tell_company(company_id: UUID) -> None:
    company = lock(Company.objects.all(), company_id)
    company.has_webhooks = Endpoint.objects.filter(company=company, is_active=True).exists()
    company.save(update_fields=["has_webhooks"])


def _url_problems(url: str) -> Iterator[Problem]:
    """What shows without a look-up. The address behind a name is checked at each delivery."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.username is not None:
            message = _("Leave the user and password out. The signature proves who sent a message.")
            yield Problem(("url",), "invalid", message)
        if not _has_valid_port(url):
            yield Problem(("url",), "invalid", _("A port is a number from 1 to 65535."))
        if not is_allowed("127.0.0.1" if parts.hostname == "localhost" else parts.hostname or ""):
            message = _(
                "This is not a public address. COUNTERFOIL_WEBHOOKS_ALLOW_PRIVATE allows it."
            )
            yield Problem(("url",), "private_address", message)


def _has_valid_port(url: str) -> bool:
    try:
        return urlsplit(url).port != 0
    except ValueError:
        return False
