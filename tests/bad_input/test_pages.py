"""Every page is asked with bad values, in its address and in each form that it draws.

A form's boxes take the values in turn. With PAGES_EXHAUSTIVE=1, each box takes every value.
"""

import json
import os
import re
from functools import partial
from html import unescape
from urllib.parse import quote, urlencode, urljoin, urlsplit
from uuid import uuid4

import lxml.html
import pytest
from django import forms
from django.conf import settings as django_settings
from django.test import Client
from django.urls import resolve

from foundation.audit.models import AuditEntry
from foundation.money.fields import NumberFormField
from invoices.forms import lines as invoice_lines
from portal import limits
from procurement.forms import lines as order_lines
from procurement.forms import receipts
from tests.support.bad_values import BROKEN, CHARACTERS, DATES, FIGURES, LONG_ZERO, raw, undone
from tests.support.pages import values_of
from tests.support.routes import all_routes
from tests.support.specimens import Specimens

EXHAUSTIVE = bool(os.environ.get("PAGES_EXHAUSTIVE"))
ERRORS = ".error, .errors, .errorlist, [role=alert]"
TYPED = {"date": "2026-03-02", "email": "someone@example.com", "url": "https://books.example/"}


class Sender:
    """Whatever a request changes is undone."""

    def __init__(self, actor=None):
        self.client, self.session = Client(raise_request_exception=False), ""
        if actor:
            self.client.force_login(actor.user)
            self.session = self.client.cookies[django_settings.SESSION_COOKIE_NAME].value

    def send(self, method, address, values=None, *, body=None, kind=None):
        self.client.cookies.clear()
        self.client.cookies[django_settings.SESSION_COOKIE_NAME] = self.session
        encoded = urlencode(values or {}, doseq=True, errors="surrogatepass")
        if method == "GET" and values:
            address, encoded = f"{urlsplit(address).path}?{encoded}", ""

        with undone():
            before = AuditEntry.objects.count()
            response = self.client.generic(
                method, address, body or encoded, kind or "application/x-www-form-urlencoded"
            )
            response.words = unescape(response.getvalue().decode(errors="replace"))
            response.has_stored = AuditEntry.objects.count() != before
        return response


@pytest.fixture
def specimens(books, smtp, settings, monkeypatch):
    settings.ACCOUNT_RATE_LIMITS = False
    monkeypatch.setattr(limits, "RATES", dict.fromkeys(limits.RATES, "100000/min"))
    monkeypatch.setattr(limits, "BAD_TOKEN_RATE", "100000/min")
    books.office.key(books.office.buyer)
    return Specimens(books, smtp)


def pages(specimens, *, in_admin):
    for route in all_routes():
        if not route.takes_keys and route.shape.startswith("admin/") == in_admin:
            yield route, "/" + route.address(partial(specimens.value, route.shape))


def drawn_forms(specimens, *, in_admin):
    """Each form once, with someone who is shown it."""
    office = specimens.office
    senders = [Sender(each) for each in (office.admin, office.approver, office.buyer, None)]
    seen = set()
    for _route, address in pages(specimens, in_admin=in_admin):
        answers = ((each, each.send("GET", address)) for each in senders)
        sender, page = next((each for each in answers if each[1].status_code == 200), (None, None))
        if not page or not page["Content-Type"].startswith("text/html"):
            continue

        for form in lxml.html.fromstring(page.content.decode()).forms:
            action = urljoin(address, form.get("action", ""))
            if (key := (form.method, resolve(urlsplit(action).path).route)) not in seen:
                seen.add(key)
                yield sender, action, form


def bad_values_for(box, turn):
    if box.get("type") == "date":
        return DATES
    if box.get("inputmode") == "decimal" or box.get("type") == "number":
        return FIGURES if EXHAUSTIVE else [FIGURES[turn % len(FIGURES)]]
    return ["1e999999999"] if box.tag == "select" else []


def filled_in(form):
    values = values_of(form)
    for box in form.inputs:
        if box.name and "required" in box.attrib and not any(values.get(box.name, ())):
            options = [each for each in getattr(box, "value_options", ()) if each]
            values[box.name] = options[:1] or [TYPED.get(box.get("type"), "1")]
    return values


def errors_in(response):
    page = lxml.html.fromstring(response.content.decode() or "<p>")
    return {each.text_content() for each in page.cssselect(ERRORS)}


def shown_by(name, boxes):
    """An address's own boxes count only once "Another address" is chosen."""
    choice = name.rpartition("-")[0]
    return {choice: "*"} if choice in boxes and "data-address" in boxes[choice].attrib else {}


def faults_of_form(sender, action, form):
    values = filled_in(form)
    boxes = {box.name: box for box in form.inputs if box.name and "__prefix__" not in box.name}
    send = partial(sender.send, form.method, action)
    usual_errors = errors_in(send(values))

    for name, text in zip(reversed(boxes), CHARACTERS, strict=False):
        answer = send({**values, name: text})
        if answer.status_code != 400 or f"“{name}” has a {BROKEN}" not in answer.words:
            yield name, text, answer.status_code

    # The rows of a table are alike.
    distinct = {re.sub(r"-\d+-", "", name): (name, box) for name, box in boxes.items()}
    for turn, (name, box) in enumerate(distinct.values()):
        for text in bad_values_for(box, turn) if "disabled" not in box.attrib else ():
            answer = send({**values, **shown_by(name, boxes), name: text})
            if answer.status_code != 400 or answer.has_stored or errors_in(answer) <= usual_errors:
                yield name, text, answer.status_code

    # In a box for text these are text, and a hidden box may be ignored.
    hidden = {name for name, box in boxes.items() if box.get("type") == "hidden"}
    groups = [
        boxes.keys() - hidden,
        *([name] for name in hidden - {"csrfmiddlewaretoken", "token"}),
    ]
    for names, text in [*((each, "1e999999999") for each in groups), (groups[0], LONG_ZERO)]:
        if (status := send({**values, **dict.fromkeys(names, text)}).status_code) >= 500:
            yield sorted(names), text, status


@pytest.mark.slow
@pytest.mark.parametrize("in_admin", [False, True], ids=["pages", "admin"])
def test_every_form_refuses_bad_values_and_says_why(specimens, in_admin):
    found = list(drawn_forms(specimens, in_admin=in_admin))
    faults = [
        f"{form.method} {action}: {fault!a}"
        for sender, action, form in found
        for fault in faults_of_form(sender, action, form)
    ]

    assert len(found) > 40
    assert not faults, "\n".join(faults)


def faults_of_address(sender, route, address, specimens):
    for text in CHARACTERS:
        answer = sender.send("GET", address, {"q": text})
        if answer.status_code != 400 or BROKEN not in answer.words:
            yield "q", text, answer.status_code

    if "*" in route.shape:
        for text in [*CHARACTERS, "1e999999999", "9" * 30]:
            asked = route.address(lambda name, text=text: quote(raw(text)))
            status = sender.send("GET", f"/{asked}").status_code
            # A route that takes only a UUID is not reached at all.
            if status >= 500 or (text in CHARACTERS and status not in (400, 404)):
                yield "path", text, status


@pytest.mark.slow
@pytest.mark.parametrize("in_admin", [False, True], ids=["pages", "admin"])
def test_every_address_refuses_bad_characters(specimens, in_admin):
    sender = Sender(specimens.office.admin)
    faults = [
        f"{route.shape}: {fault!a}"
        for route, address in pages(specimens, in_admin=in_admin)
        for fault in faults_of_address(sender, route, address, specimens)
    ]
    assert not faults, "\n".join(faults)


def bad_rows(fields):
    for name, field in fields.items():
        if isinstance(field, NumberFormField):
            texts = FIGURES
        else:
            texts = DATES if isinstance(field, forms.DateField) else CHARACTERS
        yield from ({name: f"x: {text}" if "attributes" in name else text} for text in texts)


@pytest.mark.slow
def test_the_line_editors_refuse_bad_values_in_their_json(specimens):
    office, order = specimens.office, specimens.order
    sender, order_line = Sender(office.admin), str(order.line_list[0].pk)
    shares = [
        {"allocations": [{"percent": "100", **each}]}
        for each in bad_rows(order_lines._allocation_fields())
    ]
    of_orders = [*bad_rows(order_lines._line_fields()), *shares]
    of_invoices = [*bad_rows(invoice_lines._fields()), *({"tax_code": f"={t}"} for t in CHARACTERS)]
    typed = {"description": "Bolts", "quantity": "1", "unit_price": "2"}
    editors = [
        ("/orders/new/", typed, of_orders),
        (f"/invoices/new/?order={order.pk}", {**typed, "order_line": order_line}, of_invoices),
        (
            f"/orders/{order.pk}/receive/",
            {"order_line": order_line, "quantity": "1"},
            bad_rows(receipts._row_fields()),
        ),
    ]

    faults = []
    for address, row, changes in editors:
        page = lxml.html.fromstring(sender.send("GET", address).content.decode())
        values = {**values_of(page.cssselect("main form")[0]), "vendor": "ACME", "number": "N-1"}

        def send(change, to=address, values=values, row=row):
            return sender.send("POST", to, {**values, "lines": json.dumps([{**row, **change}])})

        assert send({}).has_stored, address
        for change in changes:
            if (answer := send(change)).status_code != 400 or answer.has_stored:
                faults.append((address, change, answer.status_code))
            if "/new/" in address and (
                send(change, address.replace("/new/", "/new/preview/")).status_code >= 500
            ):
                faults.append((address, change, "preview"))

        for name in ("quantity", "unit_price", "discount_percent", "discount_amount", "net"):
            assert send({name: LONG_ZERO}).status_code in (302, 400)
        assert send({"quantity": float("nan")}).status_code == 400
    assert not faults, "\n".join(map(ascii, faults))


def multipart(name, text):
    parts = [
        f'name="token"\r\n\r\n{uuid4().hex}',
        f'name="body"\r\n\r\n{text}',
        f'name="files"; filename="{name}"\r\n\r\n\x00\ud800',
    ]
    body = "".join(f"--cut\r\nContent-Disposition: form-data; {each}\r\n" for each in parts)
    return {"body": raw(f"{body}--cut--\r\n"), "kind": "multipart/form-data; boundary=cut"}


@pytest.mark.parametrize("text", CHARACTERS, ids=ascii)
def test_an_upload_is_refused_for_its_file_name_or_its_text(specimens, text):
    sender, notes = Sender(specimens.office.admin), f"/orders/{specimens.order.pk}/notes/"
    assert sender.send("POST", notes, **multipart("Größe.txt", "Größe \ufffd")).has_stored

    supplier = f"/supplier/{specimens.parts['token']}/invoice/"
    for address in (notes, supplier, "/invoices/upload/", "/imports/new/orders/"):
        # The long text puts the file's name across two of the pieces that are read.
        for name, note in ((text, "Fine"), (text, "x" * 65_330), ("a.txt", text)):
            answer = sender.send("POST", address, **multipart(name, note))
            assert (answer.status_code, answer.has_stored) == (400, False), address
            assert BROKEN in answer.words


def test_a_form_with_too_many_files_says_so(office):
    part = b'--cut\r\nContent-Disposition: form-data; name="uploads"; filename="a"\r\n\r\nx\r\n'
    answer = Sender(office.clerk).send(
        "POST", "/invoices/upload/", body=part * 101, kind="multipart/form-data; boundary=cut"
    )
    assert answer.status_code == 400 and "at most 100 files" in answer.words
