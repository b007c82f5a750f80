"""The ways in. Each saves its input in files, and returns the command that sends it.

So the memory that it takes to make an input is not counted as the product's.
"""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

import lxml.html
from django.conf import settings
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.office import Office
from tests.support.pages import MAIN_FORM, values_of

Command = list[str]

_CSRF_SECRET = "x" * 32


class Doors:
    """Everything is sent by the admin, who has every role."""

    def __init__(self, office: Office, folder: Path) -> None:
        self.office, self.folder = office, folder

    def api(
        self, path: str, data: Any = None, *, kind: str = "application/json", **headers: str
    ) -> Command:
        """A GET if there is no data. Bytes are sent as they are."""
        body = data if data is None or isinstance(data, bytes) else json.dumps(data).encode()
        key = self.office.key(self.office.admin)
        address = path if path.startswith("/") else f"/api/v1/{path}"
        return self._request(address, body, kind, HTTP_AUTHORIZATION=f"Bearer {key}", **headers)

    def api_upload(self, path: str, fields: Mapping[str, Any]) -> Command:
        return self.api(path, encode_multipart(BOUNDARY, dict(fields)), kind=MULTIPART_CONTENT)

    def form(self, path: str, fields: Mapping[str, Any], *, size: int = 0) -> Command:
        """`size` fills the body up to that many bytes."""
        body = urlencode({**fields, "token": uuid4().hex, "filler": ""}, doseq=True).encode()
        kind = "application/x-www-form-urlencoded"
        return self._request(path, body.ljust(size, b"x"), kind, **self._session())

    def upload(self, path: str, fields: Mapping[str, Any]) -> Command:
        body = encode_multipart(BOUNDARY, {**fields, "token": uuid4().hex})
        return self._request(path, body, MULTIPART_CONTENT, **self._session())

    def command(self, name: str, content: bytes, *options: str) -> Command:
        """Files are told apart by what they hold, so this one needs no extension."""
        file = self.folder / "file"
        file.write_bytes(content)
        return [sys.executable, "manage.py", name, str(file), *options]

    def drawn_form(self, path: str) -> dict[str, list[str]]:
        """What a browser would send if nothing were typed."""
        page = lxml.html.fromstring(self._signed_in().get(path).content.decode())
        return {**values_of(page.cssselect(MAIN_FORM)[0]), "csrfmiddlewaretoken": [_CSRF_SECRET]}

    def _signed_in(self) -> Client:
        client = Client(headers={"Host": "localhost"})
        assert self.office.admin.user
        client.force_login(self.office.admin.user)
        return client

    def _session(self) -> dict[str, str]:
        cookies = {
            settings.SESSION_COOKIE_NAME: self._signed_in().session.session_key,
            settings.CSRF_COOKIE_NAME: _CSRF_SECRET,
        }
        return {
            "HTTP_COOKIE": "; ".join(f"{name}={value}" for name, value in cookies.items()),
            "HTTP_X_CSRFTOKEN": _CSRF_SECRET,
        }

    def _request(self, address: str, body: bytes | None, kind: str, **headers: str) -> Command:
        path, _mark, query = address.partition("?")
        environ = {
            "REQUEST_METHOD": "GET" if body is None else "POST",
            "SCRIPT_NAME": "",
            "PATH_INFO": path,
            "QUERY_STRING": query,
            "CONTENT_TYPE": kind,
            "CONTENT_LENGTH": str(len(body or b"")),
            "REMOTE_ADDR": "127.0.0.1",
            **headers,
        }
        (self.folder / "environ").write_text(json.dumps(environ))
        (self.folder / "body").write_bytes(body or b"")
        return [sys.executable, "-m", "benchmarks.limits.answering", str(self.folder)]
