"""What admins do about two-factor sign-in. allauth enrolls people and checks their codes."""

from uuid import UUID

from allauth.mfa.models import Authenticator
from django.db import transaction

from foundation.audit.services import log
from foundation.records.queries import lock
from organization.access import Actor
from organization.models import Installation, User
from organization.services.users import require_user_manager


@transaction.atomic
def require_two_factor(*, actor: Actor, of_everyone: bool) -> None:
    require_user_manager(actor)
    installation = Installation.objects.select_for_update().get()
    if installation.requires_two_factor == of_everyone:
        return

    installation.requires_two_factor = of_everyone
    installation.save()
    # The installation has no trail of its own.
    if actor.user_id:
        action = "two_factor_required" if of_everyone else "two_factor_waived"
        log(lock(User.objects.all(), actor.user_id), action, author=actor)


@transaction.atomic
def reset_two_factor(user_id: UUID, *, actor: Actor) -> User:
    """For a lost phone, which may also hold a session."""
    require_user_manager(actor)
    user = lock(User.objects.all(), user_id)

    Authenticator.objects.filter(user=user).delete()
    user.session_epoch += 1
    log(user, "two_factor_reset", author=actor)
    return user


@transaction.atomic
def record_own_change(action: str, *, actor: Actor) -> User:
    """Ends the user's sessions, which were opened with what has just been replaced."""
    assert actor.user_id
    user = lock(User.objects.all(), actor.user_id)
    user.session_epoch += 1
    log(user, action, author=actor)
    return user
