"""What is stored, read with SQL so that none of the product's code vouches for itself."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from decimal import Decimal
from typing import Any
from uuid import UUID

import psycopg

from benchmarks.faults.evidence import Step, Write

_PLACED = "status IN ('ordered', 'closed')"
_AUDITED = """
    FROM audit_auditentry entry JOIN procurement_purchaseorder po ON po.id = entry.record_id
    WHERE entry.action =
"""


def _amount(ten_thousandths: int) -> Decimal:
    return Decimal(ten_thousandths).scaleb(-4)


# Each gives a reference, an id and the content, with the way to read that.
_WRITES: dict[Step, tuple[str, Callable[[Any], Decimal | str]]] = {
    Step.CREATE: ("SELECT title, id, total FROM procurement_purchaseorder", _amount),
    Step.ATTACH: (
        """SELECT body, note.id, sha256
        FROM notes_note note LEFT JOIN notes_attachment ON note_id = note.id""",
        str,
    ),
    Step.SUBMIT: (
        f"""SELECT title, po.id, CASE status WHEN 'draft' THEN status ELSE 'submitted' END
        {_AUDITED} 'submitted'""",
        str,
    ),
    Step.APPROVE: (
        f"""SELECT title, po.id, CASE WHEN {_PLACED} THEN 'placed' ELSE status END
        {_AUDITED} 'approved'""",
        str,
    ),
    Step.RECEIVE: (
        """SELECT delivery_note, receipt.id, COALESCE(quantity, '0')
        FROM procurement_receipt receipt
        LEFT JOIN procurement_receiptline ON receipt_id = receipt.id""",
        Decimal,
    ),
    Step.INVOICE: ("SELECT number, id, total FROM invoices_invoice", _amount),
}


class Database:
    def __init__(self, url: str) -> None:
        self._url = url

    def writes(self) -> list[Write]:
        return [
            Write(step, reference, str(UUID(str(record_id))), read(content))
            for step, (query, read) in _WRITES.items()
            for reference, record_id, content in self._rows(query)
        ]

    def placed_numbers(self) -> list[str]:
        rows = self._rows(f"SELECT number FROM procurement_purchaseorder WHERE {_PLACED}")
        return [number for (number,) in rows]

    def pending_jobs(self) -> int:
        return self._rows("SELECT COUNT(*) FROM outbox_job WHERE state = 'pending'")[0][0]

    def unfinished_jobs(self) -> list[str]:
        rows = self._rows("SELECT task, state, last_error FROM outbox_job WHERE state <> 'done'")
        return [f"{task} is {state}: {error}" for task, state, error in rows]

    def _rows(self, query: str) -> list[Any]:
        if self._url.startswith("file:"):
            with closing(sqlite3.connect(self._url, uri=True, timeout=30)) as sqlite:
                return sqlite.execute(query).fetchall()
        with psycopg.connect(self._url) as postgres:
            return postgres.execute(query).fetchall()
