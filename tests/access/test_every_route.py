"""Every URL pattern, asked by every kind of person, against routes.txt."""

from functools import partial
from pathlib import Path
from uuid import uuid4

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client

from organization.roles import Role
from tests.support.routes import all_routes, read_table
from tests.support.specimens import MARK, Specimens

TABLE = read_table(Path(__file__).with_name("routes.txt"))
PEOPLE = "-ABQPRYUX"
DOORS = ("admin/", "api/", "compat/")
SIGN_IN_PAGES = ("/accounts/login/", "/admin/login/")


class Person:
    """Comes with a session to the pages and with a key to the APIs."""

    def __init__(self, office, actor):
        self.client = Client(raise_request_exception=False)
        self.session = self.key = None
        if actor:
            self.client.force_login(actor.user)
            self.session = self.client.cookies[settings.SESSION_COOKIE_NAME].value
            self.key = office.key(actor)

    def ask(self, route, method, address, version):
        """Whatever the request changes is undone."""
        self.client.cookies.clear()
        if self.session:
            self.client.cookies[settings.SESSION_COOKIE_NAME] = self.session

        send = partial(getattr(self.client, method), f"/{address}")
        if route.takes_keys and self.key:
            send = partial(send, headers={"Authorization": f"Bearer {self.key}"})
        if method != "get" and route.takes_keys and not address.endswith("/import/"):
            send = partial(send, data={}, content_type="application/json")
        elif method != "get":
            text = dict.fromkeys(["reason", "comment", "body"], "Because")
            send = partial(send, data={"token": uuid4().hex, "version": version, **text})

        with transaction.atomic():
            response = send()
            response.body = response.getvalue()
            transaction.set_rollback(True)
        return response


@pytest.fixture
def people(office, settings, tmp_path):
    # Fresh counts for the rate limits.
    settings.DATA_DIR = tmp_path
    actors = [
        None,
        office.user("only.admin", "admin"),
        *(office.buyer, office.requester, office.approver, office.receiver),
        *(office.clerk, office.auditor),
    ]
    return dict(zip(PEOPLE, (Person(office, actor) for actor in actors), strict=False))


def is_turned_away(response):
    location = response.get("Location", "")
    is_sent_to_sign_in = location.startswith(SIGN_IN_PAGES) and "next=" in location
    return response.status_code in (401, 403, 404) or is_sent_to_sign_in


def faults_of(route, specimens, people):
    readers, writers = TABLE[route.shape]
    address = route.address(partial(specimens.value, route.shape))
    version = getattr(specimens.subject(route.shape), "version", 1)
    guessed = [name for name, who in (("get", readers), ("post", writers)) if who is not None]

    for method in (route.takes_keys and route.declared_methods) or guessed:
        allowed = readers if method == "get" else writers
        answers = {who: each.ask(route, method, address, version) for who, each in people.items()}
        statuses = {who: answer.status_code for who, answer in answers.items()}
        admitted = {who for who, answer in answers.items() if not is_turned_away(answer)}
        where = f"{method.upper()} {route.shape}"

        if any(statuses[who] == 405 for who in admitted):
            # The route does not take this method, which is no excuse for serving it to some.
            admitted, allowed = {who for who in admitted if statuses[who] != 405}, set()
        if admitted != allowed or max(statuses.values()) >= 500:
            wrong = " ".join(
                f"{who}:{statuses[who]}"
                for who in PEOPLE
                if who in admitted ^ (allowed or set()) or statuses[who] >= 500
            )
            yield f"{where} answered {wrong}"
        if not route.shape.startswith("supplier/"):
            # A refusal may repeat the address that was asked for.
            leaked = [who for who in "-QX" if MARK.encode() in answers[who].body]
            if leaked and MARK not in address:
                yield f"{where} showed a document to {leaked}"


def test_the_table_has_every_route_and_no_other():
    assert {route.shape for route in all_routes()} == set(TABLE)


@pytest.mark.slow
@pytest.mark.parametrize("door", ["", *DOORS], ids=["pages", "admin", "api", "compat"])
def test_each_route_admits_exactly_whom_the_table_names(office, books, smtp, people, door):
    specimens = Specimens(books, smtp)
    elsewhere = [office.add_company("OTHER")]
    people["X"] = Person(office, office.user("outsider", *Role.values, companies=elsewhere))

    routes = [
        route for route in all_routes() if door == next(filter(route.shape.startswith, DOORS), "")
    ]
    faults = [fault for route in routes for fault in faults_of(route, specimens, people)]
    assert not faults, "\n".join(faults)
