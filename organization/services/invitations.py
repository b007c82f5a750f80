"""Invitations and password resets, which both end in a link to choose a password."""

from collections.abc import Sequence
from email.utils import make_msgid
from urllib.parse import urlsplit
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict
from foundation.mail.sending import has_mail_server
from foundation.outbox.services import publish
from foundation.records.queries import lock
from organization.access import Actor
from organization.models import Company, User
from organization.services.users import require_user_manager, save_user

LINK_REQUESTED = "organization.link_requested"


@transaction.atomic
def invite_user(user: User, *, actor: Actor, companies: Sequence[Company] | None = None) -> User:
    save_user(user, actor=actor, companies=companies)
    return send_password_link(user.pk, actor=actor)


@transaction.atomic
def send_password_link(user_id: UUID, *, actor: Actor) -> User:
    """Earlier links stop working."""
    require_user_manager(actor)
    user = lock(User.objects.all(), user_id)
    if not user.is_active:
        raise Conflict("archived", _("%s is deactivated. Reactivate them first.") % user)

    user.link_sent_at = timezone.now()
    log(user, "invited" if user.is_invited else "link_sent", author=actor)
    _queue_link(user)
    return user


@transaction.atomic
def request_password_reset(email: str) -> None:
    """Anyone may ask, so this changes nothing and does not tell whether the user exists."""
    if user := User.objects.filter(email=email.lower(), is_active=True).first():
        _queue_link(user)


def _queue_link(user: User) -> None:
    # Without a server the message would be saved, and leave a working link on the disk.
    if has_mail_server():
        message_id = make_msgid(domain=urlsplit(settings.BASE_URL).hostname)
        publish(LINK_REQUESTED, user_id=user.pk, message_id=message_id)
