"""What suppliers have answered to the orders that are still to arrive."""

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from counterfoil.demo.story import Story, stocked, work_off_outbox
from procurement.models import PurchaseOrder, Status
from procurement.services import responses
from procurement.suppliers import Supplier

_LEFT_UNANSWERED = "Spare brakes and saddles"


def add_supplier_responses(staff: Staff, clock: Clock) -> None:
    story = Story(staff, clock)

    story.raised(4, "FOXRIVER", "Packing tape", [stocked("TAPE-48", 2, "DISPATCH")]).placed()
    clock.wait(minutes=55)
    responses.confirm_order(actor=_supplier_of(story.order), revision=1, name="Order desk")

    story.raised(3, "ANVIL", "Flap discs", [stocked("DISC-FLAP", 3)]).placed()
    clock.wait(minutes=130)
    reason = "This disc is discontinued. We can quote for its successor."
    responses.decline_order(actor=_supplier_of(story.order), revision=1, comment=reason)

    story.raised(
        2, "TRUELINE", "Spare rims and tires", [stocked("RIM-700", 4), stocked("TIRE-38", 4)]
    )
    story.placed()
    clock.wait(minutes=95)
    responses.propose_dates(
        actor=_supplier_of(story.order),
        revision=1,
        line_dates={story.order.line_list[0].pk: clock.working_days_ahead(18)},
        name="Order desk",
        comment="The rims are on back order. The tires will be on time.",
    )

    spares = [stocked("BRAKE-HYD", 2), stocked("ROTOR-160", 4), stocked("SADDLE-CITY", 2)]
    story.raised(1, "KESTREL", _LEFT_UNANSWERED, spares).placed()

    revised = PurchaseOrder.objects.filter(status=Status.ORDERED).latest("revision")
    responses.record_confirmation(revised.pk, actor=staff.buyer, comment="Confirmed by phone.")
    work_off_outbox()


def link_to_try() -> str:
    """The demo's emails reach nobody, so one supplier's link is printed."""
    return PurchaseOrder.objects.get(title=_LEFT_UNANSWERED).supplier_links.get().url


def _supplier_of(order: PurchaseOrder) -> Supplier:
    return Supplier(link=order.supplier_links.get())
