from contextlib import suppress
from uuid import UUID

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from foundation.outbox.registry import outbox_task
from organization.events import EXCHANGE_RATES_CHANGED, TAX_RATES_CHANGED
from procurement.events import DELIVERY_QUEUED
from procurement.models import OrderLine, PurchaseOrder
from procurement.models.choices import EDITABLE
from procurement.services.dispatch import abandon, dispatch
from procurement.services.drafts import reprice_draft


def _stop_trying(delivery_id: str, error: str) -> None:
    abandon(UUID(delivery_id), _("Given up after three days. The last error was: %s") % error)


@outbox_task(DELIVERY_QUEUED, on_give_up=_stop_trying, name="procurement.tasks.send_delivery")
def send_delivery(delivery_id: str) -> None:
    dispatch(UUID(delivery_id))


@outbox_task(TAX_RATES_CHANGED, name="procurement.tasks.reprice_for_tax_code")
def reprice_for_tax_code(tax_code_id: str) -> None:
    taxed_lines = OrderLine.objects.filter(order=OuterRef("pk"), tax_code=UUID(tax_code_id))
    _reprice_drafts(Q(Exists(taxed_lines)) | Q(shipping_tax_code=tax_code_id))


@outbox_task(EXCHANGE_RATES_CHANGED, name="procurement.tasks.reprice_for_exchange_rate")
def reprice_for_exchange_rate(currency: str, base_currency: str) -> None:
    _reprice_drafts(Q(currency=currency, company__currency=base_currency))


def _reprice_drafts(affected: Q) -> None:
    drafts = PurchaseOrder.objects.filter(affected, status__in=EDITABLE)
    for order_id in list(drafts.values_list("pk", flat=True)):
        # One transaction each keeps locks short. A draft may be deleted meanwhile.
        with suppress(NotFound):
            reprice_draft(order_id)
