"""Clients that take purchases from draft to invoice, and repeat a request until it is answered."""

import hashlib
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count
from random import Random
from typing import Any

import requests

from benchmarks.faults.evidence import SUPPLIER, Attempt, Evidence, Step, Write
from benchmarks.faults.installations import APPROVER, BUYER
from benchmarks.faults.programs import PATIENCE_SECONDS

VENDOR = "SUPPLIER"
# The share of answered requests that are sent again, as if the answer had been lost.
REPEATED_ANYWAY = 0.05


class _Abandoned(Exception):
    """The purchase goes no further. The judge finds the reason among the attempts."""


class Client(threading.Thread):
    def __init__(
        self, name: str, urls: Sequence[str], keys: Mapping[str, str], evidence: Evidence, seed: int
    ) -> None:
        super().__init__(name=name, daemon=True)
        self.is_to_finish = False
        self.is_to_abandon = False
        self._urls, self._keys, self._evidence = urls, keys, evidence
        # Apart, so that the purchases follow from the seed however often a request is repeated.
        self._purchases, self._chance = Random(f"{seed} {name}"), Random(f"{name} {seed}")

    def run(self) -> None:
        for number in count(1):
            if self.is_to_finish:
                return
            with suppress(_Abandoned):
                self._purchase(f"{self.name}-{number}")

    def _purchase(self, reference: str) -> None:
        ordered = self._purchases.randint(4, 12)
        # Mostly a part, so that a doubled receipt would not be refused as too much.
        received = Decimal(self._purchases.choice([1, 2, ordered // 2, ordered]))
        price = Decimal(self._purchases.randint(1, 99_999)) / 100
        quote = self._purchases.randbytes(20_000)

        line = {"description": "Gloves", "quantity": ordered, "unit_price": str(price)}
        draft = {"vendor": VENDOR, "title": reference, "lines": [line]}
        order = self._write(Step.CREATE, reference, ordered * price, "purchase-orders/", json=draft)
        path = f"purchase-orders/{order['id']}/"

        note = {"data": {"body": reference}, "files": {"files": ("quote.bin", quote)}}
        digest = hashlib.sha256(quote).hexdigest()
        self._write(Step.ATTACH, reference, digest, f"{path}notes/", **note)
        self._write(Step.SUBMIT, reference, "submitted", f"{path}submit/", json={})
        self._write(Step.APPROVE, reference, "placed", f"{path}approve/", json={})

        part = {
            "order": order["id"],
            "lines": [{"order_line": order["lines"][0]["id"], "quantity": str(received)}],
        }
        receipt = {**part, "delivery_note": reference}
        self._write(Step.RECEIVE, reference, received, "receipts/", json=receipt)

        invoice = {**part, "number": reference, "issue_date": f"{datetime.now(UTC):%F}"}
        self._write(Step.INVOICE, reference, received * price, "invoices/", json=invoice)

    def _write(
        self, step: Step, reference: str, content: Decimal | str, path: str, **body: Any
    ) -> Any:
        """`content` is worked out from the request, so the product has no say in what is right."""
        headers = {
            "Authorization": f"Api-Key {self._keys[APPROVER if step == Step.APPROVE else BUYER]}",
            "Idempotency-Key": f"{reference}-{step}",
        }
        for _time in range(2 if self._chance.random() < REPEATED_ANYWAY else 1):
            while (record := self._attempt(step, path, headers=headers, **body)) is None:
                time.sleep(self._chance.uniform(0.2, 1))
            self._evidence.acknowledged.append(Write(step, reference, record["id"], content))
        return record

    def _attempt(self, step: Step, path: str, **request: Any) -> Any:
        """The answer's record, or None if the request is to be repeated."""
        if self.is_to_abandon:
            raise _Abandoned

        began = time.monotonic()
        try:
            answer = _post(self._chance.choice(self._urls) + path, **request)
        except requests.RequestException as error:
            failure = Attempt(step, began, time.monotonic(), None, text=str(error))
            self._evidence.attempts.append(failure)
            return None

        is_problem = answer.headers.get("Content-Type") == "application/problem+json"
        attempt = Attempt(
            step,
            began,
            time.monotonic(),
            answer.status_code,
            code=answer.json()["code"] if is_problem else "",
            text="" if answer.ok else answer.text,
            is_replay="Idempotent-Replayed" in answer.headers,
        )
        self._evidence.attempts.append(attempt)

        if attempt.succeeded:
            return answer.json()
        if answer.status_code < 500:
            raise _Abandoned
        return None


def add_master_data(url: str, keys: Mapping[str, str]) -> None:
    records = {
        "vendors/": {"code": VENDOR, "name": "Supplier", "email": SUPPLIER},
        "approval-rules/": {"name": "All", "min_amount": 0, "step": 1, "approvers": [APPROVER]},
    }
    for path, record in records.items():
        headers = {"Authorization": f"Api-Key {keys[BUYER]}"}
        _post(url + path, headers=headers, json=record).raise_for_status()


@contextmanager
def at_work(clients: Sequence[Client]) -> Iterator[None]:
    """Unless the block fails, each client finishes its purchase, so every write has an answer."""
    for client in clients:
        client.start()
    try:
        yield
        for client in clients:
            client.is_to_finish = True
        for client in clients:
            client.join()
    finally:
        for client in clients:
            client.is_to_finish = client.is_to_abandon = True


def _post(url: str, **request: Any) -> requests.Response:
    with requests.Session() as session:
        session.trust_env = False  # No proxy.
        answer = session.post(url, timeout=PATIENCE_SECONDS, allow_redirects=False, **request)

    # A killed server can end an answer early in a way that looks like its end.
    if not answer.content:
        raise requests.ConnectionError("The answer has no body.")
    if "json" in answer.headers.get("Content-Type", ""):
        answer.json()
    return answer
