"""Users and their API keys."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from foundation.api.fields import Choice, Moment, Reference, Text
from foundation.api.filters import AnyCaseFilter, FlagFilter, RecordFilters, searching
from foundation.api.records import EditViewSet, ReadViewSet
from foundation.api.replays import OneTimeResponse
from foundation.api.responses import JSON, encode
from foundation.api.serializers import RECORD_FIELDS, Many, Serializer
from foundation.errors import FieldPath, Problem
from foundation.records.queries import CodeIndex
from organization import queries
from organization.models import ApiKey, Company, User
from organization.roles import Permission, Role, Scope
from organization.services.users import create_api_key, revoke_api_key, save_user


class UserSerializer(Serializer):
    roles = Many(Choice(Role.values))
    companies = Many(Reference(), help_text="Naming some turns `all_companies` off by default.")
    password = Text(
        write_only=True, trim=False, help_text="Without one, the user resets it to sign in."
    )
    last_login = Moment(read_only=True, allow_null=True)

    class Meta:
        model = User
        fields = (
            *RECORD_FIELDS,
            *("email", "name", "is_active", "roles", "all_companies", "companies"),
            *("password", "last_login"),
        )


class UserFilters(RecordFilters):
    email = AnyCaseFilter()
    is_active = FlagFilter()
    search = searching("email", "name")


class UserViewSet(EditViewSet):
    """People are deactivated, never deleted."""

    model = User
    serializer_class = UserSerializer
    filterset_class = UserFilters
    read_permission = Permission.VIEW_USERS
    write_permission = Permission.CHANGE_USERS
    save_service = save_user

    def visible(self) -> QuerySet[User]:
        return queries.users_visible_to(self.actor).prefetch_related("companies")

    def assign(
        self, record: User, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        arguments = {"password": values.pop("password", None)}
        if "companies" in values:
            codes = values.pop("companies")
            arguments["companies"] = _companies_named(codes, problems)
            if codes:
                values.setdefault("all_companies", False)
        return {**arguments, **super().assign(record, values, problems)}


class ApiKeySerializer(Serializer):
    user = Reference("email", required=True, help_text="The email of the user that it acts as.")
    scopes = Many(Choice(Scope.values), help_text="With none, it may do whatever its user may.")

    class Meta:
        model = ApiKey
        fields = (
            *RECORD_FIELDS,
            *("user", "name", "prefix", "scopes", "expires_at", "revoked_at", "last_used_at"),
        )


class NewApiKeySerializer(ApiKeySerializer):
    key = Text(read_only=True, allow_null=True, help_text="Given once: null in a replay.")

    class Meta:
        model = ApiKey
        fields = (*ApiKeySerializer.Meta.fields, "key")


class ApiKeyFilters(RecordFilters):
    user = AnyCaseFilter("user__email")
    search = searching("name", "prefix")


class ApiKeyViewSet(ReadViewSet):
    """A key acts as its user, narrowed by its scopes. It is never changed, only revoked."""

    model = ApiKey
    serializer_class = ApiKeySerializer
    filterset_class = ApiKeyFilters
    read_permission = Permission.VIEW_USERS
    write_permission = Permission.CHANGE_USERS
    unversioned_actions = ("revoke",)

    def visible(self) -> QuerySet[ApiKey]:
        return queries.api_keys_visible_to(self.actor)

    @extend_schema(responses={201: NewApiKeySerializer})
    def create(self, request: Request) -> HttpResponse:
        parsed = ApiKeySerializer.parse(request.data)
        email = parsed.values.pop("user", "")
        user = queries.users_by_email([email]).get(email.lower())
        if user is None:
            parsed.problems.append(_no_such_user(("user",), email))

        with parsed.applied() as values:
            # Without a user nothing is stored, but the other fields can still be checked.
            owner = user or self.actor.user
            key, secret = create_api_key(owner, actor=self.actor, **{"name": "", **values})

        shown = ApiKeySerializer.render(key)
        response = OneTimeResponse(encode({**shown, "key": secret}), content_type=JSON)
        response.later_content = encode({**shown, "key": None})
        response["Cache-Control"] = "no-store"
        return self.describe(response, key, created=True)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def revoke(self, request: Request, pk: UUID) -> HttpResponse:
        """The key stops working at once, and for good."""
        with Serializer.parse(request.data).applied():
            key = revoke_api_key(pk, actor=self.actor)
        return self.answer(key)


def users_named(emails: Sequence[str], field: str, problems: list[Problem]) -> list[User]:
    users = queries.users_by_email(emails)
    problems += [
        _no_such_user((field, index), email)
        for index, email in enumerate(emails)
        if email.lower() not in users
    ]
    return list(users.values())


def _no_such_user(path: FieldPath, email: str) -> Problem:
    return Problem(path, "unknown", _("There is no user with the email “%s”.") % email[:254])


def _companies_named(codes: Sequence[str], problems: list[Problem]) -> list[Company]:
    companies = CodeIndex(Company.objects.all(), codes)
    message = _("There is no company with the code “%s”.")
    problems += [
        Problem(("companies", index), "unknown", message % code[:64])
        for index, code in enumerate(codes)
        if companies.get(code) is None
    ]
    return companies.all()
