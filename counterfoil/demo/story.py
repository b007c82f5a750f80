"""The words in which an order's story is told. Each is a service call, some minutes on."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, Self

from django.core.files.base import ContentFile
from django.core.management import CommandError

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from foundation.outbox.models import Job, JobState
from foundation.outbox.runner import due_jobs, run_job
from organization.access import Actor
from organization.models import Company
from organization.services.companies import save_company
from procurement.inputs import LineInput, OrderInput
from procurement.models import PurchaseOrder, Status
from procurement.services import placing, submission
from procurement.services.dispatch import abandon
from procurement.services.drafts import create_order
from procurement.services.notes import add_order_note


def stocked(sku: str, quantity: int, warehouse: str | None = "PARTS", **fields: Any) -> LineInput:
    """A line that the SKU and the vendor's price fill in."""
    return LineInput(sku=sku, quantity=Decimal(quantity), warehouse=warehouse, **fields)


def described(text: str, quantity: int, price: str, unit: str = "each", **fields: Any) -> LineInput:
    return LineInput(
        description=text, quantity=Decimal(quantity), unit_price=Decimal(price), unit=unit, **fields
    )


class Story:
    """One order at a time, from `raised` to wherever it has got to."""

    order: PurchaseOrder
    author: Actor

    def __init__(self, staff: Staff, clock: Clock) -> None:
        self.staff = staff
        self.clock = clock

    def raised(
        self,
        working_days_ago: int,
        vendor: str | None,
        title: str,
        lines: Sequence[LineInput],
        *,
        by: Actor | None = None,
        lead_time: int = 10,
        **fields: Any,
    ) -> Self:
        """`lead_time` is the working days until delivery. `fields` are those of `OrderInput`."""
        self.clock.go_to(working_days_ago=working_days_ago)
        self.author = by or self.staff.buyer

        usual: dict[str, Any] = {
            "cost_center": "PROD",
            "delivery_date": self.clock.working_days_ahead(lead_time),
            "delivery_contact": str(self.staff.receiver.user),
            "delivery_phone": "+1 608 555 0102",
        }
        data = OrderInput(vendor=vendor, title=title, lines=lines, **(usual | fields))
        self.order = create_order(data, actor=self.author)
        return self

    def later(self, working_days_ago: int) -> Self:
        self.clock.go_to(working_days_ago=working_days_ago)
        return self

    def submitted(self) -> Self:
        return self._do(submission.submit_order, self.author, minutes=14)

    def approved(self, by: Actor, comment: str = "") -> Self:
        return self._do(submission.approve_order, by, minutes=83, comment=comment)

    def placed(self) -> Self:
        """Submitted, and approved by everyone whom that takes."""
        self.submitted()
        for approver in (self.staff.manager, self.staff.finance):
            if self.order.status == Status.PENDING_APPROVAL:
                self.approved(approver)
        if self.order.awaits_buyer:
            self._do(placing.place_order, self.staff.buyer, minutes=20)
        return self

    def approved_but_not_placed(self) -> Self:
        self._place_on_approval(False)
        self.placed()
        self._place_on_approval(True)
        return self

    def placed_but_bounced(self, reply: str) -> Self:
        """For an order that needs no approval. `reply` is the supplier's mail server's."""
        self.order = submission.submit_order(self.order.pk, actor=self.author)
        abandon(self.order.deliveries.get().pk, reply)
        work_off_outbox()
        return self

    def rejected(self, reason: str) -> Self:
        return self._do(submission.reject_order, self.staff.manager, minutes=96, reason=reason)

    def withdrawn(self, reason: str) -> Self:
        return self._do(submission.withdraw_order, self.author, minutes=41, reason=reason)

    def cancelled(self, reason: str) -> Self:
        return self._do(placing.cancel_order, self.staff.buyer, minutes=22, reason=reason)

    def reactivated(self, reason: str) -> Self:
        return self._do(placing.reactivate_order, self.staff.buyer, minutes=35, reason=reason)

    def closed(self, reason: str) -> Self:
        return self._do(placing.close_order, self.staff.buyer, minutes=52, reason=reason)

    def noted(self, by: Actor, body: str, files: dict[str, str] | None = None) -> Self:
        self.clock.wait(minutes=9)
        uploads = [ContentFile(text.encode(), name) for name, text in (files or {}).items()]
        add_order_note(self.order.pk, actor=by, body=body, files=uploads)
        return self

    def _do(
        self, service: Callable[..., PurchaseOrder], actor: Actor, *, minutes: int, **words: str
    ) -> Self:
        self.clock.wait(minutes=minutes)
        self.order = service(self.order.pk, actor=actor, **words)
        work_off_outbox()
        return self

    def _place_on_approval(self, is_on: bool) -> None:
        company = Company.objects.get()
        company.auto_order = is_on
        save_company(company, actor=self.staff.admin)


def work_off_outbox() -> None:
    while job := due_jobs().first():
        run_job(job.pk)

    if failed := Job.objects.exclude(state=JobState.DONE).first():
        raise CommandError(f"No demo data was added. {failed.task} failed: {failed.last_error}")
