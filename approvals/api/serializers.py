"""What waits for approval, in JSON."""

from approvals.queries.briefing import Briefing, Item
from approvals.queries.waiting import Kind, Waiting
from approvals.services.deciding import MAX_AT_ONCE, Outcome
from budgets.api import BudgetEffectSerializer
from foundation.api.actions import CommentSerializer, OptionalReasonSerializer
from foundation.api.fields import Choice, Day, Id, Moment, Money, Number, Reference, Text, Whole
from foundation.api.serializers import Derived, Many, Nested, Serializer
from procurement.api.approvals import ApprovalStepSerializer, DeciderSerializer


class WaitingSerializer(Serializer):
    id = Id(source="document.pk", help_text="Of the order or the invoice.")
    version = Whole(source="document.version")
    kind = Choice(Kind.values)
    number = Text(source="document.number")
    company = Reference(source="approval.company")
    vendor = Reference(source="document.vendor", allow_null=True)
    currency = Text(source="document.currency")
    total = Money(help_text="For an amendment, the total that it would make.")
    since = Moment(help_text="When the open step's turn came.")
    waiting_for = Many(DeciderSerializer, source="people")
    steps = Many(ApprovalStepSerializer, source="approval.steps")
    stuck_steps = Derived(
        Many(Whole()),
        lambda waiting: [step.pk for step in waiting.stuck_steps],
        help_text="The ids of those that nobody can decide.",
    )

    def currency_of(self, instance: Waiting) -> str:
        return instance.document.currency


class LastPaidSerializer(Serializer):
    price = Money(source="last_price", help_text="For one of this line's units.")
    currency = Text(source="last.currency")
    date = Day(source="last.day")
    vendor = Reference(source="last.vendor", allow_null=True)
    invoice = Id(source="last.document.pk")
    rise_percent = Number(source="rise", allow_null=True, help_text="Null in another currency.")

    def currency_of(self, instance: Item) -> str:
        return instance.last.currency if instance.last else ""


class BriefingLineSerializer(Serializer):
    description = Text(source="line.description")
    quantity = Number(source="line.quantity")
    unit = Text(source="line.unit")
    price = Money(allow_null=True, help_text="After discounts and without tax.")
    net = Money(source="line.net")
    last_paid = Derived(
        Nested(LastPaidSerializer), lambda item: item if item.last else None, allow_null=True
    )


class BriefingChangeSerializer(Serializer):
    what = Text(source="label")
    before = Text()
    after = Text()


class SetbackSerializer(Serializer):
    action = Text()
    author = Text()
    at = Moment()
    comment = Text()


class BriefingSerializer(Serializer):
    document = Nested(WaitingSerializer, source="waiting")
    asked_by = Reference("email", allow_null=True)
    reason = Text()
    cautions = Many(Text(), help_text="Addresses that are not the vendor's, and weaker matching.")
    lines = Many(BriefingLineSerializer, source="items")
    budgets = Many(BudgetEffectSerializer, help_text="For an order or an amendment.")
    budget_warnings = Many(Text(), help_text="For an invoice.")
    setback = Nested(SetbackSerializer, allow_null=True, help_text="How the last request ended.")
    changes = Many(BriefingChangeSerializer, help_text="Since the last revision or request.")

    def currency_of(self, instance: Briefing) -> str:
        return instance.waiting.document.currency


class SeenSerializer(Serializer):
    id = Id(required=True)
    version = Whole(required=True, help_text="The version that you looked at.")


class SeveralSerializer(CommentSerializer):
    documents = Many(SeenSerializer, limit=MAX_AT_ONCE, required=True)


def _result(outcome: Outcome) -> str:
    if outcome.refusal:
        return "refused"
    return "step_approved" if outcome.still_waits else "approved"


class ApprovalRefusalSerializer(Serializer):
    status = Whole()
    code = Text()
    detail = Derived(Text(), str)


class ApprovalResultSerializer(Serializer):
    id = Id()
    result = Derived(Choice(["approved", "step_approved", "refused"]), _result)
    refusal = Nested(ApprovalRefusalSerializer, allow_null=True)


class ApprovalResultsSerializer(Serializer):
    results = Derived(Many(ApprovalResultSerializer), list)


class ReassignSerializer(OptionalReasonSerializer):
    step = Whole(required=True, help_text="The step's `id`.")
    approvers = Many(Reference("email"), required=True, help_text="Any one of them decides.")
