import secrets
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from uuid import UUID

from allauth.account.models import EmailAddress
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.errors import Conflict, Forbidden, Invalid, Problem
from foundation.locales import OFFERED
from foundation.records.queries import lock
from foundation.records.services import save_record
from foundation.records.validation import problems_of, validate_storable
from organization.access import Actor
from organization.models import ApiKey, Company, Installation, User
from organization.models.users import Theme
from organization.queries import key_digest
from organization.roles import Permission, Role, Scope

KEY_USE_PRECISION = timedelta(minutes=10)


@transaction.atomic
def save_user(
    user: User,
    *,
    actor: Actor,
    companies: Sequence[Company] | None = None,
    password: str | None = None,
) -> User:
    """A new user without a password cannot sign in until they reset it."""
    require_user_manager(actor)
    # One at a time, or two admins could each remove the other.
    list(Installation.objects.select_for_update())
    had_admin = _has_admin()

    user.email = (user.email or "").strip().lower()
    if isinstance(user.roles, list):
        user.roles = list(dict.fromkeys(user.roles))
    if user._state.adding:
        user.set_unusable_password()

    problems = [] if password is None else password_problems(password, user)
    change = save_record(user, author=actor, owned={"companies": companies}, problems=problems)
    if had_admin and not _has_admin():
        message = _("This is the last admin of all companies. Make someone else one first.")
        raise Conflict("last_admin", message)

    if "email" in change.before:
        # allauth may hold a copy of the old address, and would still sign in by it.
        EmailAddress.objects.filter(user=user).delete()
    if change.before.get("is_active"):
        _shut_out(user, actor)
    if password is not None:
        _store_password(user, password, actor)
    return user


@transaction.atomic
def set_active(user_id: UUID, *, actor: Actor, is_active: bool) -> User:
    require_user_manager(actor)
    # Before the user, as in `save_user`.
    list(Installation.objects.select_for_update())

    user = lock(User.objects.all(), user_id)
    user.is_active = is_active
    return save_user(user, actor=actor)


@transaction.atomic
def set_password(user_id: UUID, *, actor: Actor, password: str) -> User:
    # A password opens everything that its user may do, which a key's scopes may not.
    if actor.user_id != user_id or actor.key:
        require_user_manager(actor)

    user = lock(User.objects.all(), user_id)
    if problems := list(password_problems(password, user)):
        raise Invalid(problems)
    _store_password(user, password, actor)
    return user


def generate_password() -> str:
    return secrets.token_urlsafe(12)


def password_problems(password: str, user: User) -> Iterator[Problem]:
    try:
        validate_storable(password)
        validate_password(password, user)
    except ValidationError as error:
        yield from problems_of(error, ("password",))


@transaction.atomic
def create_api_key(
    user: User,
    *,
    actor: Actor,
    name: str,
    scopes: Sequence[str] = (),
    expires_at: datetime | None = None,
) -> tuple[ApiKey, str]:
    """The record and the key itself, which cannot be shown again."""
    require_user_manager(actor)

    secret = f"cf_{secrets.token_urlsafe(32)}"
    key = ApiKey(
        user=user,
        name=name,
        prefix=secret[:9],
        digest=key_digest(secret),
        scopes=list(dict.fromkeys(scopes)),
        expires_at=expires_at,
    )
    if actor.key and not _is_within(key, actor.key):
        raise Forbidden("missing_scope", _("A key cannot make a key that may do more than itself."))

    problems = []
    # Locked, or the key could slip past a deactivation that is revoking the others.
    if not lock(User.objects.all(), user.pk).is_active:
        problems.append(Problem(("user",), "archived", _("%s is deactivated.") % user))
    if expires_at and expires_at <= timezone.now():
        problems.append(Problem(("expires_at",), "in_the_past", _("Give a time in the future.")))

    save_record(key, author=actor, problems=problems)
    return key, secret


@transaction.atomic
def revoke_api_key(key_id: UUID, *, actor: Actor) -> ApiKey:
    require_user_manager(actor)
    key = lock(ApiKey.objects.select_related("user"), key_id)
    if key.revoked_at is None:
        with logged(key, "revoked", author=actor):
            key.revoked_at = timezone.now()
    return key


def record_key_use(key: ApiKey) -> None:
    """Roughly: a write on every request would make readers queue for the database."""
    now = timezone.now()
    if key.last_used_at is None or now - key.last_used_at > KEY_USE_PRECISION:
        ApiKey.objects.filter(pk=key.pk).update(last_used_at=now)


def require_user_manager(actor: Actor) -> None:
    actor.require(Permission.CHANGE_USERS)
    # Otherwise an admin of one company could give themselves the others.
    if actor.company_ids is not None:
        message = _("Only an admin of all companies can change users or keys.")
        raise Forbidden("limited_to_companies", message)


def _shut_out(user: User, actor: Actor) -> None:
    """For good: making the user active again brings back no session, link or key."""
    user.session_epoch += 1
    user.save(update_fields=["session_epoch"])

    for key in user.api_keys.filter(revoked_at=None).select_for_update().order_by("pk"):
        with logged(key, "revoked", author=actor):
            key.revoked_at = timezone.now()


def _has_admin() -> bool:
    role_lists = User.objects.filter(is_active=True, all_companies=True).values_list("roles")
    return any(Role.ADMIN in roles for (roles,) in role_lists)


def _store_password(user: User, password: str, actor: Actor) -> None:
    user.set_password(password)
    log(user, "password_set", author=actor)


def _is_within(new: ApiKey, maker: ApiKey) -> bool:
    if Scope.BYPASS_APPROVAL in new.scopes and Scope.BYPASS_APPROVAL not in maker.scopes:
        return False
    return all(maker.covers(scope) for scope in Scope if ":" in scope and new.covers(scope))


def set_preferences(*, actor: Actor, locale: str, theme: str) -> None:
    """The actor's own. They change only how pages look, so the audit trail leaves them out."""
    assert actor.user
    if locale and locale not in OFFERED:
        raise Invalid.field("locale", "invalid_choice", _("Choose one from the list."))
    if theme not in Theme.values:
        raise Invalid.field("theme", "invalid_choice", _("Choose one from the list."))
    User.objects.filter(pk=actor.user.pk).update(locale=locale, theme=theme)
