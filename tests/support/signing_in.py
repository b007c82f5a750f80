"""Signing in as a person does, with or without an authenticator app."""

import hmac
import time
from base64 import b32decode

from tests.support.office import PASSWORD
from tests.support.pages import Visitor

SIGN_IN = "/accounts/login/"
ENROLL = "/accounts/two-factor/activate/"
ENTER_CODE = "/accounts/two-factor/authenticate/"


def sign_in(email, password=PASSWORD, to="/", **headers):
    visitor = Visitor()
    visitor.client.defaults.update(headers)
    return visitor.get(to).form().send(login=email, password=password)


def app_code(secret):
    """RFC 6238, as an authenticator app has it."""
    digest = hmac.digest(b32decode(secret), (int(time.time()) // 30).to_bytes(8), "sha1")
    number = int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF
    return f"{number % 10**6:06}"


def enroll(email):
    """The app's secret, and the page that shows the recovery codes."""
    page = sign_in(email, to=ENROLL)
    [secret] = page.texts("#secret")
    return secret, page.form().send(code=app_code(secret))
