from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.records.fields import ListField, validate_mailbox
from foundation.records.models import Record
from organization.models.companies import Company
from organization.roles import READ_WITH, Role, Scope


def validate_role(role: str) -> None:
    _validate_member(role, Role.values)


def validate_scope(scope: str) -> None:
    _validate_member(scope, Scope.values)


def _validate_member(value: str, allowed: list[str]) -> None:
    if value not in allowed:
        raise ValidationError(
            gettext("“%(value)s” is not one of: %(allowed)s."),
            code="invalid_choice",
            params={"value": value[:40], "allowed": ", ".join(allowed)},
        )


class Theme(models.TextChoices):
    SYSTEM = "", _("As my device")
    LIGHT = "light", _("Light")
    DARK = "dark", _("Dark")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())


class User(AbstractBaseUser, Record):
    """Someone who signs in. Users are deactivated, never deleted, once they have acted."""

    password = models.CharField(_("password"), max_length=128, editable=False)
    email = models.EmailField(_("email"), unique=True, validators=[validate_mailbox])
    name = models.CharField(_("name"), max_length=150, blank=True)
    is_active = models.BooleanField(_("active"), default=True)
    roles = ListField(_("roles"), default=list, blank=True, validators=[validate_role])
    # A flag of its own, so that losing one's last company can never mean gaining them all.
    all_companies = models.BooleanField(_("all companies"), default=True)
    companies = models.ManyToManyField(
        Company,
        verbose_name=_("companies"),
        blank=True,
        related_name="+",
        help_text=_("Counts only when “all companies” is off."),
    )
    requires_two_factor = models.BooleanField(_("must use two-factor sign-in"), default=False)
    # Part of every session's hash and every password link, so raising it ends them all.
    session_epoch = models.PositiveIntegerField(default=0, editable=False)
    link_sent_at = models.DateTimeField(null=True, editable=False)
    # Each user's own choices. Left empty, their browser decides.
    locale = models.CharField(max_length=20, blank=True, editable=False)
    theme = models.CharField(max_length=5, choices=Theme, blank=True, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"
    owned_relations = ("companies",)
    unaudited_fields = (
        "password",
        "last_login",
        "session_epoch",
        "link_sent_at",
        "locale",
        "theme",
    )

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["email"]

    def __str__(self) -> str:
        return self.name or self.email

    def get_absolute_url(self) -> str:
        return reverse("users:detail", args=[self.pk])

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        value = f"{self.password}:{self.session_epoch}"
        return salted_hmac("organization.session", value, secret, algorithm="sha256").hexdigest()

    @property
    def is_invited(self) -> bool:
        return self.last_login is None and not self.has_usable_password()

    @property
    def role_labels(self) -> list[str]:
        return [str(role.label) for role in Role if role in self.roles]

    @property
    def signature(self) -> str:
        """The name for the audit trail, which must tell namesakes apart."""
        return f"{self.name} ({self.email})"[-255:] if self.name else self.email

    @property
    def is_staff(self) -> bool:
        """Who may open the Django admin. Each page there then asks for its own permission."""
        return Role.ADMIN in self.roles or Role.AUDITOR in self.roles

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        """Django's model permissions grant nothing here: see `organization.roles`."""
        return False

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class ApiKey(Record):
    """Acts as its user, narrowed by its scopes. Only a hash of the key itself is stored."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("user"), related_name="api_keys")
    name = models.CharField(_("name"), max_length=100)
    prefix = models.CharField(_("starts with"), max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    scopes = ListField(
        _("scopes"),
        default=list,
        blank=True,
        validators=[validate_scope],
        help_text=_("With none, the key may do whatever its user may."),
    )
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)

    unaudited_fields = ("digest", "last_used_at")

    class Meta:
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @property
    def is_usable(self) -> bool:
        return self.user.is_active and self.revoked_at is None and not self.has_expired

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def limits(self) -> set[str]:
        """The scopes that narrow the key. `bypass_approval` only adds to what it may do."""
        return set(self.scopes) - {Scope.BYPASS_APPROVAL}

    def covers(self, scope: Scope) -> bool:
        subject, _colon, access = scope.partition(":")
        readers = {subject, *READ_WITH.get(subject, ())}
        reads_subject = any(limit.partition(":")[0] in readers for limit in self.limits)
        return not self.limits or scope in self.limits or (access == "read" and reads_subject)
