"""Every action in every status, against a table that is written out here a second time."""

from functools import partial

import pytest
from django.db import transaction

from foundation.errors import Conflict
from procurement.inputs import OrderInput
from procurement.lifecycle import Action, move
from procurement.models import PurchaseOrder, Status
from procurement.services import drafts, placing, submission
from tests.support.office import fresh, refused

SERVICES = {
    "edit": partial(drafts.update_order, data=OrderInput(title="Edited")),
    "delete": drafts.delete_order,
    "submit": submission.submit_order,
    "withdraw": submission.withdraw_order,
    "approve": submission.approve_order,
    "reject": partial(submission.reject_order, reason="Too dear"),
    "place": placing.place_order,
    "send": placing.send_order,
    "cancel": partial(placing.cancel_order, reason="Not needed"),
    "close": partial(placing.close_order, reason="Nothing more"),
    "reactivate": placing.reactivate_order,
}

WAY_TO = {
    "draft": [],
    "pending_approval": ["submit"],
    "rejected": ["submit", "reject"],
    "approved": ["submit", "approve"],
    "ordered": ["submit", "approve", "place"],
    "closed": ["submit", "approve", "place", "close"],
    "cancelled": ["submit", "cancel"],
}

ALLOWED = {
    "draft": {"edit": "draft", "delete": None, "submit": "pending_approval", "cancel": "cancelled"},
    "pending_approval": {
        "withdraw": "draft",
        "approve": "approved",
        "reject": "rejected",
        "cancel": "cancelled",
    },
    "rejected": {"edit": "rejected", "submit": "pending_approval", "cancel": "cancelled"},
    "approved": {"place": "ordered", "send": "ordered", "cancel": "cancelled", "close": "closed"},
    "ordered": {"send": "ordered", "cancel": "cancelled", "close": "closed"},
    "closed": {"reactivate": "ordered"},
    "cancelled": {"reactivate": "pending_approval"},
}


def act(office, order, action, **arguments):
    actor = office.approver if action in ("approve", "reject") else office.buyer
    SERVICES[action](order.pk, actor=actor, **arguments)
    return PurchaseOrder.objects.filter(pk=order.pk).values_list("status", flat=True).first()


def order_in(office, status):
    office.configure(auto_order=False)
    office.rule(0)
    order = office.draft()
    for action in WAY_TO[status]:
        act(office, order, action)
    return fresh(order)


@pytest.mark.parametrize("status", WAY_TO)
def test_each_status_allows_its_own_moves_and_no_others(office, status):
    order = order_in(office, status)

    reached = {}
    for action in SERVICES:
        with transaction.atomic():
            try:
                reached[action] = act(office, order, action)
            except Conflict as refusal:
                assert refusal.code == "wrong_status"
            transaction.set_rollback(True)

    assert reached == ALLOWED[status]


@pytest.mark.parametrize("status", WAY_TO)
def test_no_move_is_made_from_a_stale_page(office, status):
    order = order_in(office, status)
    for action in ALLOWED[status]:
        with refused("stale_version"):
            act(office, order, action, version=order.version + 1)


@pytest.mark.parametrize(
    ("status", "action"),
    [(status, end) for status in ALLOWED for end in ("cancel", "close") if end in ALLOWED[status]],
)
def test_reactivating_returns_to_the_earlier_status(office, status, action):
    order = order_in(office, status)
    act(office, order, action)
    assert act(office, order, "reactivate") == status


@pytest.mark.parametrize(
    ("status", "action"),
    [("pending_approval", "reject"), ("ordered", "cancel"), ("ordered", "close")],
)
def test_bad_news_needs_a_reason(office, status, action):
    order = order_in(office, status)
    with refused(problems={"/reason": "required"}):
        act(office, order, action, reason=" ")


def test_an_illegal_move_raises_even_when_a_service_asks_for_it():
    with refused("wrong_status"):
        move(PurchaseOrder(), Action.SUBMIT, Status.ORDERED)
