from contextlib import contextmanager
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.utils import timezone

from approvals.queries.waiting import find_document
from approvals.services.deciding import approve
from organization.services.users import save_user
from tests.support.office import SYSTEM, line, run_jobs


class Desk:
    """Puts one kind of document before the approvers."""

    def __init__(self, kind, office, books):
        self.kind, self.office, self.books = kind, office, books
        # Placed before any rule exists.
        self.order = books.delivered() if kind != "order" else None
        run_jobs()

    def ask(self, by=None):
        if self.kind == "order":
            return self.office.submitted(line(10, 15), by=by)
        if self.kind == "amendment":
            return self.books.change_line(self.order, unit_price=15, by=by)
        return self.books.accept(self.books.invoice(self.order, 10, 15), by=by)

    def now(self, document):
        return find_document(document.pk, SYSTEM)

    def approve(self, document, by):
        return approve(document, actor=by, version=self.now(document).version)


@pytest.fixture(params=["order", "amendment", "invoice"])
def desk(request, office, books, verified_afterwards):
    return Desk(request.param, office, books)


def _approver(name):
    @pytest.fixture(name=name)
    def approver(office):
        """Can also raise orders and accept invoices."""
        return office.user(name, "approver", "buyer", "payables")

    return approver


ann, bob, cyd = map(_approver, ["ann", "bob", "cyd"])


@pytest.fixture
def change_user():
    def change(actor, **values):
        actor.user.refresh_from_db()
        for name, value in values.items():
            setattr(actor.user, name, value)
        save_user(actor.user, actor=SYSTEM)

    return change


@pytest.fixture
def days_later():
    @contextmanager
    def later(days):
        with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days)):
            yield

    return later
