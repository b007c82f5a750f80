import hashlib
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from uuid import UUID

from allauth.mfa.models import Authenticator
from django.db.models import QuerySet
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from foundation.audit.models import AuditEntry
from foundation.errors import Invalid
from foundation.money.pricing import Tax, TaxRate
from foundation.money.rounding import ONE
from foundation.outbox.models import Job
from foundation.sql.prefetching import prefetch
from foundation.sql.prepared import prepared
from organization.access import Actor
from organization.models import (
    AccountCode,
    ApiKey,
    Company,
    CostCenter,
    CustomForm,
    ExchangeRate,
    ExpenseType,
    Installation,
    NumberSequence,
    TaxCode,
    TaxComponent,
    User,
)
from organization.roles import Permission


def companies_visible_to(actor: Actor) -> QuerySet[Company]:
    return actor.narrow(Company.objects.all(), Permission.VIEW_SETTINGS, by="pk")


def cost_centers_visible_to(actor: Actor) -> QuerySet[CostCenter]:
    return actor.narrow(CostCenter.objects.all(), Permission.VIEW_SETTINGS)


def custom_forms_visible_to(actor: Actor) -> QuerySet[CustomForm]:
    return actor.narrow(CustomForm.objects.prefetch_related("fields"), Permission.VIEW_SETTINGS)


def expense_types_visible_to(actor: Actor) -> QuerySet[ExpenseType]:
    return actor.narrow(ExpenseType.objects.all(), Permission.VIEW_SETTINGS)


def account_codes_visible_to(actor: Actor) -> QuerySet[AccountCode]:
    return actor.narrow(AccountCode.objects.all(), Permission.VIEW_SETTINGS)


def tax_codes_visible_to(actor: Actor) -> QuerySet[TaxCode]:
    return actor.narrow(TaxCode.objects.prefetch_related("components"), Permission.VIEW_SETTINGS)


def exchange_rates_visible_to(actor: Actor) -> QuerySet[ExchangeRate]:
    return actor.narrow(ExchangeRate.objects.all(), Permission.VIEW_SETTINGS)


def users_visible_to(actor: Actor) -> QuerySet[User]:
    return actor.narrow(User.objects.all(), Permission.VIEW_USERS)


def api_keys_visible_to(actor: Actor) -> QuerySet[ApiKey]:
    return actor.narrow(ApiKey.objects.select_related("user"), Permission.VIEW_USERS)


def audit_entries_visible_to(actor: Actor) -> QuerySet[AuditEntry]:
    entries = actor.narrow(AuditEntry.objects.all(), Permission.VIEW_AUDIT)
    if actor.company_ids is None:
        return entries
    return entries.filter(company_id__in=actor.company_ids) | entries.filter(company_id=None)


def jobs_visible_to(actor: Actor) -> QuerySet[Job]:
    """A job belongs to no company but may speak of any, so a limited user sees none."""
    jobs = actor.narrow(Job.objects.all(), Permission.VIEW_AUDIT)
    return jobs if actor.company_ids is None else jobs.none()


def next_in_sequence(company: Company, kind: str) -> int:
    sequence = NumberSequence.objects.filter(company_id=company.pk, kind=kind).first()
    return sequence.last + 1 if sequence else 1


def companies_of(actor: Actor) -> QuerySet[Company]:
    """The companies that the actor can raise documents for, whatever a key's scopes."""
    return _active_companies.describe(among=actor.company_ids)


@prepared
def _active_companies(*, among: frozenset[UUID] | None) -> QuerySet[Company]:
    companies = Company.objects.filter(is_active=True)
    return companies if among is None else companies.filter(pk__in=among)


def choose_company(actor: Actor, reference: str | None = None) -> Company:
    """The company with this id or code; without either, the actor's only one."""
    companies = _active_companies(among=actor.company_ids)
    prefetch(companies, "addresses")
    codes = ", ".join(company.code for company in companies)

    if not companies:
        message = _("There is no company to act for. Set one up, or ask an admin for access.")
        raise Invalid.field("company", "required", message)
    if not reference:
        if len(companies) == 1:
            return companies[0]
        raise Invalid.field("company", "required", _("Choose one of these companies: %s.") % codes)

    for company in companies:
        if reference.upper() in (str(company.pk).upper(), company.code.upper()):
            return company
    raise Invalid.field("company", "unknown", _("That is none of your companies: %s.") % codes)


def exchange_rate(currency: str, base_currency: str, on: date) -> Decimal | None:
    """The latest rate that is valid on a day. The opposite pair's rate is never inverted."""
    if currency == base_currency:
        return ONE

    rates = ExchangeRate.objects.filter(
        currency=currency, base_currency=base_currency, valid_from__lte=on
    )
    return rates.order_by("-valid_from").values_list("rate", flat=True).first()


def taxes_by_id(tax_code_ids: Iterable[UUID | None]) -> dict[UUID, Tax]:
    """Tax codes with today's rates. One query, so it cannot see half of a change."""
    if not (wanted := set(filter(None, tax_code_ids))):
        return {}

    rates: dict[tuple[UUID, str], list[TaxRate]] = defaultdict(list)
    for each in _components_of(wanted):
        rates[each.tax_code_id, each.tax_code.code].append(TaxRate(each.name, each.rate))
    return {pk: Tax(code, tuple(parts)) for (pk, code), parts in rates.items()}


@prepared
def _components_of(tax_code_ids: Iterable[UUID]) -> QuerySet[TaxComponent]:
    components = TaxComponent.objects.filter(tax_code__in=tax_code_ids).select_related("tax_code")
    return components.only("name", "rate", "tax_code__code")


def users_by_email(emails: Iterable[str]) -> dict[str, User]:
    """Keyed by the email in lower case."""
    wanted = {email.lower() for email in emails if email.isprintable()}
    return {user.email: user for user in User.objects.filter(email__in=wanted)}


def key_digest(secret: str) -> str:
    """A key is 256 random bits, so a fast hash without salt gives nothing away."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def usable_key(secret: str) -> ApiKey | None:
    return next((key for key in _keys_with(key_digest(secret)) if key.is_usable), None)


@prepared
def _keys_with(digest: str) -> QuerySet[ApiKey]:
    return ApiKey.objects.select_related("user").filter(digest=digest).order_by()


def has_two_factor(user: User) -> bool:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists()


def everyone_needs_two_factor() -> bool:
    return Installation.objects.filter(requires_two_factor=True).exists()


def needs_two_factor(user: User) -> bool:
    return user.requires_two_factor or everyone_needs_two_factor()


def is_set_up() -> bool:
    return Installation.objects.exists()


def setup_token() -> str:
    """The secret in the set-up link. It is worth nothing once `is_set_up`."""
    return salted_hmac("organization.setup", "link", algorithm="sha256").hexdigest()[:40]
