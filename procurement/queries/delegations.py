from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from organization.access import Actor
from organization.roles import Permission
from procurement.models import Delegation


def delegations_visible_to(actor: Actor) -> QuerySet[Delegation]:
    delegations = Delegation.objects.select_related("company", "approver", "delegate")
    return actor.narrow(delegations, Permission.VIEW_SETTINGS, by="company")


def unexpired(delegations: QuerySet[Delegation]) -> QuerySet[Delegation]:
    """With a day to spare, since each company has its own today."""
    return delegations.filter(ends_on__gte=timezone.now().date() - timedelta(days=1))


def may_change(delegation: Delegation, actor: Actor) -> bool:
    is_own = delegation.approver_id == actor.user_id
    return actor.can(Permission.DELEGATE if is_own else Permission.CHANGE_SETTINGS)
