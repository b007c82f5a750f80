from uuid import UUID

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import User
from organization.roles import Permission, Role


def buyers_of(company_id: UUID) -> list[User]:
    """The company's active buyers. If it has none, its admins."""

    def may_buy(user: User) -> bool:
        actor = Actor(user, Door.TASK)
        return actor.can(Permission.MANAGE_ORDERS) and actor.works_for(company_id)

    able = list(filter(may_buy, User.objects.filter(is_active=True).prefetch_related("companies")))
    return [user for user in able if Role.BUYER in user.roles] or able
