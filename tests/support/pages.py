"""Using the pages without a browser: forms are sent as the page drew them."""

from urllib.parse import urljoin

import lxml.html
import pytest
from django.test import Client

MAIN_FORM = "main form[method=post]"


def values_of(form):
    """What a browser would send, as a list for each name."""
    values = {}
    for name, value in form.form_values():
        if "__prefix__" not in name:
            values.setdefault(name, []).append(value.removeprefix("\n"))
    return values


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response, self.status = visitor, response, response.status_code
        self.path = response.request["PATH_INFO"]
        self.url = response.wsgi_request.get_full_path()

    @property
    def html(self):
        return lxml.html.fromstring(self.response.content.decode())

    @property
    def text(self):
        return " ".join(self.texts("main") or self.texts("body"))

    @property
    def content(self):
        return self.response.getvalue()

    def texts(self, selector):
        return [" ".join(each.text_content().split()) for each in self.html.cssselect(selector)]

    def form(self, selector=MAIN_FORM):
        found = self.html.cssselect(selector)
        assert found, f"{self.url} has no {selector}: {self.text[:500]}"
        return Form(self, found[0])

    def form_to(self, action):
        """The form whose address ends in `action`, as in "submit"."""
        return self.form(f'form[action$="/{action}/"]')

    def has_form_to(self, action):
        return bool(self.html.cssselect(f'form[action$="/{action}/"]'))

    def follow(self, text):
        links = [link for link in self.html.cssselect("a") if text in link.text_content()]
        assert links, f"{self.url} has no link “{text}”."
        return self.visitor.get(urljoin(self.url, links[0].get("href")))


class Form:
    """Can be sent more than once, as by a double click."""

    def __init__(self, page, element):
        self.visitor = page.visitor
        self.action = urljoin(page.url, element.get("action", ""))
        self.values = values_of(element)

    def __getitem__(self, name):
        return self.values[name][0]

    def send(self, values=None, **more):
        """A value of None leaves the field out, as an unticked box does."""
        data = {**self.values, **(values or {}), **more}
        return self.visitor.post(self.action, {k: v for k, v in data.items() if v is not None})


class Visitor:
    def __init__(self, actor=None):
        self.client = Client()
        if actor:
            self.client.force_login(actor.user)

    def get(self, target, **query):
        """`target` is an address or a record."""
        url = target if isinstance(target, str) else target.get_absolute_url()
        return Page(self, self.client.get(url, query or None, follow=True))

    def post(self, url, data=None):
        return Page(self, self.client.post(url, data or {}, follow=True))


@pytest.fixture
def visit(db):
    """As in visit(office.buyer).get("/orders/")."""
    return Visitor
