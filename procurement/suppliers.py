"""Whoever holds an order's link, as an actor."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar
from uuid import UUID

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Forbidden
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import SupplierLink

M = TypeVar("M", bound=Model)

# These apply to the link's order alone (`orders_visible_to`), and to no invoice that is stored.
_GRANTED = (Permission.VIEW_OWN_ORDERS, Permission.VIEW_ALL_ORDERS, Permission.ENTER_INVOICES)


@dataclass(frozen=True)
class Supplier(Actor):
    """Sees one order and no other record, and may bill it."""

    user: User | None = None
    door: Door = Door.SUPPLIER
    link: SupplierLink = field(kw_only=True)

    @property
    def name(self) -> str:
        party = self.link.order.supplier
        words = {"vendor": party.name[:200] if party else "", "number": self.link.position}
        return _("%(vendor)s (link %(number)d)") % words

    @cached_property
    def company_ids(self) -> frozenset[UUID]:
        return frozenset([self.link.order.company_id])

    def refusal(self, permission: Permission) -> Forbidden | None:
        if permission in _GRANTED:
            return None
        return Forbidden("missing_role", _("A supplier may not %s.") % permission.label)

    def narrow(self, records: QuerySet[M], permission: Permission, by: str = "") -> QuerySet[M]:
        return records.none()
