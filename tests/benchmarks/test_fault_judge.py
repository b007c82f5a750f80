"""Each of the judge's checks passes a sound run, and fails one that breaks its promise."""

from dataclasses import replace
from decimal import Decimal

import pytest

from benchmarks.faults import judge
from benchmarks.faults.evidence import SUPPLIER, Attempt, Evidence, Fault, Mail, Part, Step, Write

ORDER = Write(Step.CREATE, "C1", "first-id", Decimal("12.50"))
APPROVAL = Attempt(Step.APPROVE, began=11, ended=12, status=200)
MAIL = Mail(99, "worker-1", (SUPPLIER,), "Purchase order PO-1 from Example", "<1@x>", "ab", True)
KILL = Fault("kill", began=100, ended=105, down=(Part.WORKER,), interrupted=("worker-1",))
UNAVAILABLE = Attempt(Step.CREATE, began=49, ended=51, status=503, code="database_unavailable")
OUTAGES = [Fault("stop Redis", 10, 20, (Part.REDIS,)), Fault("crash", 50, 55, (Part.DATABASE,))]
AGAIN = replace(MAIL, at=220, sender="worker-2")


def failed_checks(**changes):
    sound = Evidence(
        attempts=[APPROVAL, UNAVAILABLE],
        acknowledged=[ORDER, ORDER],
        faults=[*OUTAGES, KILL],
        mail=[MAIL, AGAIN],
        stored=[replace(ORDER, content=Decimal("12.5000"))],
        placed_numbers=["PO-1"],
        logs={"web.log": "The broker did not take it."},
        verify_status=0,
    )
    breaches = judge.breaches_in(replace(sound, **changes))
    return [judge.CHECKS[name] for name, lines in breaches.items() if lines]


def test_a_sound_run_passes():
    assert failed_checks() == []


def test_a_lost_confirmation_explains_a_repeat():
    assert failed_checks(mail=[replace(MAIL, was_confirmed=False), AGAIN], faults=OUTAGES) == []


def with_staff_mail_repeated(times):
    notices = [replace(MAIL, recipients=(f"{n}@example.com",)) for n in range(times)]
    return [MAIL, AGAIN, *notices, *(replace(notice, at=220) for notice in notices)]


def test_a_kill_explains_as_many_repeats_as_a_worker_has_jobs():
    assert failed_checks(mail=with_staff_mail_repeated(1)) == []
    assert failed_checks(mail=with_staff_mail_repeated(2)) == [judge.forbidden_repeats]


BREACHES = {
    judge.lost_writes: {
        "gone": {"stored": []},
        "altered": {"stored": [replace(ORDER, content=Decimal("12.51"))]},
        "replayed as another": {"acknowledged": [ORDER, replace(ORDER, record_id="second-id")]},
    },
    judge.doubled_writes: {
        "twice": {"stored": [ORDER, replace(ORDER, record_id="second-id")]},
        "never acknowledged": {"stored": [ORDER, replace(ORDER, step=Step.RECEIVE)]},
    },
    judge.undelivered_orders: {
        "no mail": {"mail": []},
        "no PDF": {"mail": [replace(MAIL, has_pdf=False)]},
        "to someone else": {"mail": [replace(MAIL, recipients=("buyer@example.com",))]},
        "not placed": {"placed_numbers": []},
    },
    judge.forbidden_repeats: {
        "no fault": {"faults": OUTAGES},
        "another worker was killed": {"mail": [replace(MAIL, sender="worker-2"), AGAIN]},
        "long before the kill": {"mail": [replace(MAIL, at=60), AGAIN]},
        "after the kill": {"mail": [replace(MAIL, at=106), AGAIN]},
        "both before the kill": {"mail": [MAIL, replace(AGAIN, at=99.5)]},
        "another Message-ID": {"mail": [MAIL, replace(AGAIN, message_id="<2@x>")]},
        "other content": {"mail": [MAIL, replace(AGAIN, digest="cd")]},
    },
    judge.blocked_approvals: {
        "only once Redis was back": {"attempts": [replace(APPROVAL, ended=21)]},
        "only a replay": {"attempts": [replace(APPROVAL, is_replay=True)]},
        "none without mail": {"faults": [*OUTAGES, KILL, Fault("hang", 30, 40, (Part.MAIL,))]},
    },
    judge.unexplained_failures: {
        "500": {"attempts": [APPROVAL, replace(UNAVAILABLE, status=500, code="server_error")]},
        "409": {"attempts": [APPROVAL, replace(UNAVAILABLE, status=409, code="wrong_status")]},
        "no answer": {"attempts": [APPROVAL, replace(UNAVAILABLE, status=None, code="")]},
        "after the outage": {"attempts": [APPROVAL, replace(UNAVAILABLE, began=56, ended=57)]},
    },
    judge.lock_errors: {
        "in a log": {"logs": {"web.log": "OperationalError: database is locked"}},
        "in an answer": {"attempts": [APPROVAL, replace(UNAVAILABLE, text="database is locked")]},
    },
    judge.unfinished_jobs: {"failed": {"unfinished_jobs": ["send_delivery is failed"]}},
    judge.verify_findings: {
        "a difference": {"verify_status": 1, "verify_output": "PO-1: total is 1"},
        "never run": {"verify_status": None},
    },
}


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        pytest.param(check, changes, id=f"{check.__name__}: {name}")
        for check in judge.CHECKS.values()
        for name, changes in BREACHES[check].items()
    ],
)
def test_a_breach_fails_its_check_and_no_other(check, changes):
    assert failed_checks(**changes) == [check]
