"""Finishing what a release left open. Each step raises `Broken` if it does not come out right."""

import hmac
import time
from base64 import b32decode
from collections.abc import Callable

from foundation.outbox.models import Job, JobState
from guards.data.client import (
    API,
    EXSITED,
    Broken,
    Program,
    accepted,
    ask_exsited_for_tokens,
    browser,
    run_due_jobs,
)
from guards.data.fixture import LeftOpen


def _send_queued_email(work: LeftOpen) -> None:
    program = Program(work.api_key)
    _expect(program, work.unsent_order, mail_state="queued")
    run_due_jobs()
    _expect(program, work.unsent_order, mail_state="sent")


def _run_import(work: LeftOpen) -> None:
    run_due_jobs()
    _expect(Program(work.api_key), work.waiting_import, state="done")


def _approve_order(work: LeftOpen) -> None:
    program = Program(work.api_key)
    _expect(program, work.waiting_order, status="pending_approval")
    program.post(f"{work.waiting_order}approve/")
    _expect(program, work.waiting_order, status="ordered")


def _approve_amendment(work: LeftOpen) -> None:
    program = Program(work.api_key)
    _expect(program, work.amended_order, revision=1, pending_revision=2)
    program.post(f"{work.amended_order}approve/")
    _expect(program, work.amended_order, revision=2, total=work.amended_total)


def _release_invoice(work: LeftOpen) -> None:
    program = Program(work.api_key)
    _expect(program, work.held_invoice, match_status="held")
    program.post(f"{API}receipts/", {"order": program.get(work.held_invoice)["order"]})
    run_due_jobs()
    _expect(program, work.held_invoice, match_status="matched")


def _confirm_as_supplier(work: LeftOpen) -> None:
    supplier = browser()
    accepted(supplier.get(work.supplier_link))
    accepted(supplier.get(f"{work.supplier_link}pdf/"))
    accepted(supplier.post(f"{work.supplier_link}confirm/", {"revision": 1, "name": "Order desk"}))
    _expect(Program(work.api_key), work.linked_order, confirmation="confirmed")


def _use_key(work: LeftOpen) -> None:
    order = Program(work.buyer_key).post(f"{API}purchase-orders/", {"title": "After the upgrade"})
    if order["created_by"] != work.buyer_email:
        raise Broken(f"It acts as {order['created_by']}, and was {work.buyer_email}'s.")


def _repeat_request(work: LeftOpen) -> None:
    body, headers = work.repeatable_request["data"], work.repeatable_request["headers"]
    order = Program(work.buyer_key).post(f"{API}purchase-orders/", body, headers=headers)
    if order["id"] != work.repeatable_order:
        raise Broken("Repeating the request made a second order.")


def _refresh_token(work: LeftOpen) -> None:
    grant = {"grant_type": "refresh_token", "refresh_token": work.exsited_refresh_token}
    tokens = ask_exsited_for_tokens(work.buyer_email, work.buyer_key, **grant)
    Program(tokens["access_token"]).get(f"{EXSITED}v3/purchase-orders")


def _sign_in(work: LeftOpen) -> None:
    person = browser()
    answer = person.post("/accounts/login/", {"login": work.email, "password": work.password})
    if accepted(answer).status_code != 302:
        raise Broken("The password is refused.")

    accepted(person.post(answer["Location"], {"code": _app_code(work.authenticator_secret)}))
    if accepted(person.get("/")).status_code != 200:
        raise Broken("The authenticator app's code is refused.")


def _open_invitation(work: LeftOpen) -> None:
    page = accepted(browser().get(work.invitation_link, follow=True))
    if b'name="password1"' not in page.content:
        raise Broken("Its page does not ask for a password.")


def _finish_jobs(work: LeftOpen) -> None:
    run_due_jobs()
    if stuck := Job.objects.exclude(state=JobState.DONE):
        raise Broken(" ".join(f"{job.task} is not done ({job.last_error})." for job in stuck))


STEPS: dict[str, Callable[[LeftOpen], None]] = {
    "The queued email": _send_queued_email,
    "The waiting import": _run_import,
    "The waiting approval": _approve_order,
    "The waiting amendment": _approve_amendment,
    "The held invoice": _release_invoice,
    "The supplier's link": _confirm_as_supplier,
    "The API key": _use_key,
    "The idempotency key": _repeat_request,
    "The Exsited refresh token": _refresh_token,
    "Signing in": _sign_in,
    "The invitation": _open_invitation,
    "The outbox": _finish_jobs,
}


def _expect(program: Program, address: str, **expected: object) -> None:
    record = program.get(address)
    for name, value in expected.items():
        if record[name] != value:
            raise Broken(f"Its {name} is {record[name]!r}, and should be {value!r}.")


def _app_code(secret: str) -> str:
    """RFC 6238, as an authenticator app has it."""
    digest = hmac.digest(b32decode(secret), (int(time.time()) // 30).to_bytes(8), "sha1")
    number = int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF
    return f"{number % 10**6:06}"
