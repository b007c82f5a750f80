"""Whoever holds an order's link, as an actor."""

from dataclasses import dataclass, field
from functools import cached_property
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import SupplierLink


@dataclass(frozen=True)
class Supplier(Actor):
    """Sees one order and no other record, and may bill it."""

    granted = frozenset(
        {Permission.VIEW_OWN_ORDERS, Permission.VIEW_ALL_ORDERS, Permission.ENTER_INVOICES}
    )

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

    @property
    def record_ids(self) -> frozenset[UUID]:
        return frozenset([self.link.order_id])
