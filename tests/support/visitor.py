"""Someone at a real server's pages, with cookies and forms but no browser."""

from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import lxml.html

from tests.support.pages import MAIN_FORM, values_of
from tests.support.processes import ADMIN, PASSWORD, PATIENCE_SECONDS, Answer


class Visitor:
    """Follows redirects. An answer of 400 or above raises."""

    def __init__(self, server):
        self._url = server.url
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def open(self, path, body=None):
        with self._opener.open(urljoin(self._url, path), body, PATIENCE_SECONDS) as response:
            return Answer(response.status, response.headers, response.read())

    def submit(self, path, found_on=None, **typed):
        form = lxml.html.fromstring(self.open(found_on or path).text).cssselect(MAIN_FORM)[0]
        return self.open(path, urlencode(values_of(form) | typed, doseq=True).encode())

    def sign_in(self, email=ADMIN):
        page = self.submit("/accounts/login/", login=email, password=PASSWORD)
        assert "Sign out" in page.text
        return self
