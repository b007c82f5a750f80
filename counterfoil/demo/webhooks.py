from counterfoil.demo.company import Staff
from organization.queries import choose_company
from webhooks.models import Endpoint
from webhooks.services import save_endpoint


def add_webhook(staff: Staff) -> None:
    """Switched off, so that the demo calls nobody."""
    endpoint = Endpoint(
        company=choose_company(staff.admin),
        name="Accounting system",
        url="https://books.larkspur.example/counterfoil",
        events=["invoice.matched", "invoice.accepted", "invoice.voided", "payment.created"],
        is_active=False,
    )
    save_endpoint(endpoint, actor=staff.admin)
