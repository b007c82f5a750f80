"""The actor: who is asking, through which door, and what they may do."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, TypeVar
from uuid import UUID

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Forbidden
from organization.models import ApiKey, User
from organization.roles import GRANTS, Permission, Role, Scope

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Actor:
    """A user may do what their roles allow, and `Actor.system()` may do everything.

    Anyone else may do nothing. A subclass can grant permissions, which reach only `record_ids`.
    """

    granted: ClassVar[frozenset[Permission]] = frozenset()

    user: User | None
    door: Door
    key: ApiKey | None = None
    is_system: bool = field(default=False, kw_only=True)

    @classmethod
    def system(cls, door: Door = Door.TASK) -> "Actor":
        """The installation itself: a task, or whoever runs a command."""
        return cls(None, door, is_system=True)

    @property
    def user_id(self) -> UUID | None:
        return self.user.pk if self.user else None

    @property
    def name(self) -> str:
        return self.user.signature if self.user else "Counterfoil"

    @property
    def key_name(self) -> str:
        return str(self.key) if self.key else ""

    @property
    def bypasses_approval(self) -> bool:
        return self.key is not None and Scope.BYPASS_APPROVAL in self.key.scopes

    @cached_property
    def company_ids(self) -> frozenset[UUID] | None:
        """The companies that the actor is limited to, or None for all of them."""
        if self.user is None:
            return None if self.is_system else frozenset()
        if self.user.all_companies:
            return None
        return frozenset(company.pk for company in self.user.companies.all())

    @property
    def record_ids(self) -> frozenset[UUID] | None:
        """The only records that the actor may reach, or None if permissions alone decide."""
        return None if self.user or self.is_system else frozenset()

    def works_for(self, company_id: UUID) -> bool:
        return self.company_ids is None or company_id in self.company_ids

    def can(self, permission: Permission) -> bool:
        return self.refusal(permission) is None

    def require(self, permission: Permission) -> None:
        if refusal := self.refusal(permission):
            raise refusal

    def refusal(self, permission: Permission) -> Forbidden | None:
        if self.user is None:
            if self.is_system or permission in self.granted:
                return None
            return Forbidden("missing_role", _("You may not %s.") % permission.label)

        roles, scope = GRANTS[permission]
        words = {"act": permission.label, "scope": scope.value}
        if not self.user.is_active or roles.isdisjoint(self.user.roles):
            words["roles"] = ", ".join(role.value for role in Role if role in roles)
            message = _("You may not %(act)s. That takes one of these roles: %(roles)s.")
            return Forbidden("missing_role", message % words)
        if self.key and not self.key.covers(scope):
            message = _("This key may not %(act)s. That takes the scope %(scope)s.")
            return Forbidden("missing_scope", message % words)
        return None

    def narrow(self, records: QuerySet[M], permission: Permission, by: str = "") -> QuerySet[M]:
        """The records that the actor may see. `by` names the field that holds their company."""
        if not self.can(permission):
            return records.none()
        if self.record_ids is not None:
            records = records.filter(pk__in=self.record_ids)
        if by and self.company_ids is not None:
            return records.filter(**{f"{by}__in": self.company_ids})
        return records
