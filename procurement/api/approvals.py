"""An approval in JSON, whichever document it is about."""

from typing import Any

from foundation.api.fields import Money, Reference, Text
from foundation.api.serializers import Derived, Many, Serializer
from procurement.models import Approval, ApprovalStep
from procurement.queries.approvals import Decider, latest_approval, waiting_for


class DeciderSerializer(Serializer):
    email = Text(source="user.email")
    name = Text(source="user.name")
    on_behalf_of = Reference("email", allow_null=True, help_text="Set for a delegate.")


def waiting_for_field() -> Derived:
    """For an order or an invoice. It costs no query unless the document waits."""

    def people(document: Any) -> list[Decider]:
        approval = latest_approval(document) if document.awaits_approval else None
        return waiting_for(approval) if approval else []

    return Derived(Many(DeciderSerializer), people, help_text="Who can approve it now.")


class ApprovalStepSerializer(Serializer):
    approvers = Many(Reference("email"))
    decided_by = Reference("email", allow_null=True)
    on_behalf_of = Reference("email", allow_null=True, help_text="Set if a delegate decided.")

    class Meta:
        model = ApprovalStep
        fields = (
            *("id", "number", "rule_name", "state", "approvers", "reminded_on"),
            *("decided_by", "on_behalf_of", "decided_at", "comment"),
        )


class ApprovalSerializer(Serializer):
    amount = Money(allow_null=True, help_text="What the rules were compared with.")
    currency = Text(source="company.currency")
    steps = Many(ApprovalStepSerializer)

    class Meta:
        model = Approval
        fields = ("state", "amount", "currency", "created_at", "steps")

    def currency_of(self, instance: Approval) -> str:
        return instance.company.currency
