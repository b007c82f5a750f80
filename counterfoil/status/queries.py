from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from django.db.models import Count, Exists, Min, Model, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.errors import Forbidden
from foundation.mail.tasks import TEST_QUEUED
from foundation.outbox.models import Heartbeat, Job, JobState
from foundation.outbox.registry import SUBSCRIBERS, TASKS
from foundation.outbox.runner import due_jobs
from organization.access import Actor
from organization.roles import Permission
from procurement.models import Delivery, DeliveryState
from procurement.models.deliveries import TO_SUPPLIER
from procurement.queries.deliveries import can_retry
from webhooks.models import Message, MessageState

M = TypeVar("M", bound=Model)

MAX_LISTED = 20
FAILURES_SHOWN_FOR = timedelta(days=30)
LATE_AFTER = timedelta(minutes=5)


@dataclass(frozen=True, slots=True)
class Backlog:
    due: int
    due_since: datetime | None
    running: int
    retrying: int

    @property
    def is_late(self) -> bool:
        return self.due_since is not None and self.due_since < timezone.now() - LATE_AFTER


@dataclass(frozen=True, slots=True)
class Newest(Generic[M]):
    rows: list[M]
    total: int

    @property
    def unlisted(self) -> int:
        return self.total - len(self.rows)


@dataclass(frozen=True, slots=True)
class Status:
    backlog: Backlog
    workers: list[Heartbeat]
    emails: Newest[Delivery]
    emails_to_retry: list[Delivery]
    webhooks: Newest[Message]
    jobs: Newest[Job]
    test_email: Job | None

    @property
    def has_worker(self) -> bool:
        return any(worker.is_recent for worker in self.workers)


def require_operator(actor: Actor) -> None:
    """The outbox holds every company's work."""
    actor.require(Permission.OPERATE)
    if actor.company_ids is not None:
        message = _("Only an admin of all companies can see to background work.")
        raise Forbidden("limited_to_companies", message)


def current_status(actor: Actor) -> Status:
    require_operator(actor)

    emails = _newest(_troubled_emails())
    return Status(
        backlog=_backlog(),
        workers=list(Heartbeat.objects.order_by("-seen_at")),
        emails=emails,
        emails_to_retry=[
            email
            for email in emails.rows
            if can_retry(email.order, email, list(email.order.deliveries.all()))
        ],
        webhooks=_newest(_troubled_webhooks()),
        jobs=_newest(troubled_jobs()),
        test_email=Job.objects.filter(task__in=SUBSCRIBERS[TEST_QUEUED]).order_by("pk").last(),
    )


def troubled_jobs() -> QuerySet[Job]:
    """A task with `on_give_up` has a record of its own, through which it is tried again."""
    with_records = [task.name for task in TASKS.values() if task.on_give_up]
    troubled = Job.objects.exclude(state=JobState.DONE).exclude(last_error="")
    return troubled.exclude(task__in=[*with_records, *SUBSCRIBERS[TEST_QUEUED]])


def _backlog() -> Backlog:
    now = timezone.now()
    is_running = Q(leased_until__gte=now)
    due = due_jobs().aggregate(due=Count("pk"), due_since=Min("run_at"))
    others = Job.objects.filter(state=JobState.PENDING).aggregate(
        running=Count("pk", filter=is_running), retrying=Count("pk", filter=Q(run_at__gt=now))
    )
    return Backlog(**due, **others)


def _troubled_emails() -> QuerySet[Delivery]:
    """Not those that a later email to the same side has replaced, as a retry does."""
    later = Delivery.objects.filter(order=OuterRef("order"), position__gt=OuterRef("position"))
    to_supplier = Q(kind__in=TO_SUPPLIER)
    is_latest = (to_supplier & ~Exists(later.filter(to_supplier))) | (
        ~to_supplier & ~Exists(later.exclude(to_supplier))
    )
    states = [DeliveryState.RETRYING, DeliveryState.PARTLY_SENT, DeliveryState.FAILED]
    troubled = Delivery.objects.filter(is_latest, state__in=states)
    return troubled.select_related("order").prefetch_related("order__deliveries")


def _troubled_webhooks() -> QuerySet[Message]:
    troubled = Message.objects.filter(state__in=[MessageState.RETRYING, MessageState.FAILED])
    return troubled.select_related("endpoint").prefetch_related("attempts")


def _newest(rows: QuerySet[M]) -> Newest[M]:
    recent = rows.filter(created_at__gte=timezone.now() - FAILURES_SHOWN_FOR)
    return Newest(list(recent.order_by("-created_at")[:MAX_LISTED]), recent.count())
