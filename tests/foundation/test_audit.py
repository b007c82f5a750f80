from decimal import Decimal

import pytest

from foundation.audit.authors import Door
from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.audit.verification import audit_findings
from organization.access import Actor
from organization.queries import usable_key
from organization.services.accounting import save_cost_center
from procurement.inputs import AllocationInput, LineInput, OrderInput
from procurement.models import OrderLine, PurchaseOrder
from procurement.services.drafts import delete_order, update_order
from procurement.services.placing import cancel_order
from procurement.services.submission import approve_order, submit_order
from tests.support.office import events, line


def test_an_entry_says_who_changed_what_through_which_door(office):
    order = office.draft(line(2, "10.00"), line(1, "5.00"))
    first, second = order.line_list
    key = usable_key(office.key(office.buyer))

    edit = OrderInput(lines=[LineInput(id=first.pk, quantity=Decimal(3)), LineInput(id=second.pk)])
    update_order(order.pk, edit, actor=Actor(key.user, Door.API, key))

    entry = history_of(order).last()
    assert (entry.author, entry.door, entry.key_name) == ("buyer@example.com", "api", str(key))
    assert (entry.change.before["total"], entry.change.after["total"]) == ("25", "35")
    assert entry.change.after["lines"] == {
        str(first.pk): {"position": 1, "quantity": "3", "net": "30", "total": "30"}
    }


def test_an_honest_history_has_no_findings(office):
    office.rule(0)
    office.tax_code("GST", CGST=9, SGST=9)
    center = office.cost_center("LAB")
    half = [AllocationInput(cost_center="LAB", percent=Decimal(50))]
    order = office.draft(line(), line(3, "0.0043", tax_code="GST", allocations=half))

    lines = [LineInput(id=order.line_list[1].pk, quantity=Decimal(900)), line(description="Болт")]
    update_order(order.pk, OrderInput(lines=lines), actor=office.buyer)
    submit_order(order.pk, actor=office.buyer)
    approve_order(order.pk, actor=office.approver, comment="Fine")
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")
    delete_order(office.draft().pk, actor=office.buyer)
    center.name = "Renamed"
    save_cost_center(center, actor=office.admin)

    assert events(order) == ["created", "changed", "submitted", "approved", "placed", "cancelled"]
    assert list(audit_findings()) == []


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        (lambda trail: trail.filter(sequence=2).update(author="x"), "entry 2 was altered"),
        (lambda trail: trail.filter(sequence=2).delete(), "one before it was removed"),
        (lambda trail: trail.filter(sequence=4).delete(), "does not end where"),
        (lambda trail: trail.delete(), "does not end where"),
        (lambda trail: PurchaseOrder.objects.update(payment_days=1), "payment_days is 1"),
        (lambda trail: OrderLine.objects.update(unit_price=9), "line 1 unit_price is '9'"),
        (lambda trail: OrderLine.objects.all().delete(), "lines were added or removed"),
        (lambda trail: PurchaseOrder.objects.all().delete(), "removed outside the audit trail"),
    ],
)
def test_a_change_behind_the_services_back_is_found(office, damage, finding):
    order = office.submitted(send_email=False)
    damage(AuditEntry.objects.filter(record_id=order.pk))

    (found,) = audit_findings()
    assert "PO-00001" in found
    assert finding in found


def test_a_chain_is_worthless_under_another_key(office, settings):
    settings.AUDIT_KEY = "another key"
    assert ["altered" in finding for finding in audit_findings()] == [True, True]


def test_an_entry_cannot_be_saved_again_or_deleted(office):
    entry = history_of(office.company).get()
    with pytest.raises(TypeError):
        entry.save()
    with pytest.raises(TypeError):
        entry.delete()


def test_no_secret_reaches_the_trail(office):
    secret = office.key(office.buyer)
    trail = "".join(entry.content for entry in AuditEntry.objects.all())
    for value in (secret, usable_key(secret).digest, office.buyer.user.password):
        assert value not in trail
