from functools import partial
from uuid import uuid4

from foundation.idempotency.services import Answer, once
from procurement.models import PurchaseOrder
from tests.support.office import line, refused
from tests.support.races import committed, race


def raise_order(office, *lines, fingerprint="body", user_id=None):
    def act():
        order = office.draft(*lines)
        return Answer(status=201, headers={"ETag": "1"}, body=order.number.encode())

    user_id = user_id or office.buyer.user_id
    return once(act, user_id=user_id, key="key", fingerprint=fingerprint)


def test_a_repeat_gets_the_first_answer_and_changes_nothing(office):
    raise_order(office)
    repeat = raise_order(office)
    assert repeat == Answer(status=201, headers={"ETag": "1"}, body=b"PO-00001", is_replay=True)
    assert PurchaseOrder.objects.count() == 1


def test_a_key_cannot_be_used_for_another_request(office):
    raise_order(office)
    with refused("idempotency_key_reused"):
        raise_order(office, fingerprint="another body")


def test_keys_are_each_users_own(office):
    raise_order(office)
    assert raise_order(office, user_id=uuid4()).body == b"PO-00002"


def test_a_refused_request_leaves_its_key_unused(office):
    office.draft()
    with refused("invalid"):
        raise_order(office, line(quantity=-1))
    assert not raise_order(office, fingerprint="corrected").is_replay


@committed
def test_simultaneous_repeats_act_once(office):
    office.draft()
    outcome = race(*[partial(raise_order, office)] * 5)
    assert [answer.body for answer in outcome.results] == [b"PO-00002"] * 5
    assert PurchaseOrder.objects.count() == 2
