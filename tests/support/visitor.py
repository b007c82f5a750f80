"""Someone at a real server's pages, with cookies and forms but no browser."""

from html.parser import HTMLParser
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from tests.support.processes import ADMIN, PASSWORD, PATIENCE_SECONDS, Answer


class Visitor:
    """Follows redirects. An answer of 400 or above raises."""

    def __init__(self, server):
        self._url = server.url
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def open(self, path, body=None):
        with self._opener.open(urljoin(self._url, path), body, PATIENCE_SECONDS) as response:
            return Answer(response.status, response.headers, response.read())

    def submit(self, path, **typed):
        hidden = _HiddenFields()
        hidden.feed(self.open(path).text)
        return self.open(path, urlencode(hidden.values | typed).encode())

    def sign_in(self, email=ADMIN):
        page = self.submit("/accounts/login/", login=email, password=PASSWORD)
        assert "Sign out" in page.text
        return self


class _HiddenFields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}

    def handle_starttag(self, tag, attributes):
        field = dict(attributes)
        if tag == "input" and field.get("type") == "hidden" and "name" in field:
            self.values[field["name"]] = field.get("value") or ""
