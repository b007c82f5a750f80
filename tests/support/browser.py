"""Chromium, for tests that use the product as a person does."""

import pytest

from tests.support import needs

DESKTOP = {"width": 1360, "height": 900}
PHONE = {"width": 375, "height": 740}


class Browser:
    """Each person gets a window of their own. Any script error fails the test."""

    def __init__(self, chromium):
        self.chromium = chromium
        self.faults = []

    def window(self, site_url, viewport=DESKTOP, **options):
        context = self.chromium.new_context(base_url=site_url, viewport=viewport, **options)
        context.set_default_timeout(30_000)
        page = context.new_page()

        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note_console_error)
        page.on("request", lambda request: self._note_stranger(request.url, site_url))
        return page

    def sign_in(self, site_url, email, password, **options):
        page = self.window(site_url, **options)
        page.goto("/")
        page.get_by_label("Email").fill(email)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("heading", name="Home").wait_for()
        return page

    def _note_console_error(self, message):
        # Chromium logs a page that answers 4xx, which a refused form does by design.
        if message.type == "error" and "status of 4" not in message.text:
            self.faults.append(message.text)

    def _note_stranger(self, url, site_url):
        if url.startswith("http") and not url.startswith(site_url):
            self.faults.append(f"A request went to {url}.")


@pytest.fixture
def browser(monkeypatch):
    from django.db import connections
    from playwright.sync_api import expect, sync_playwright

    path = needs.program("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=30_000)
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "yes")

    with sync_playwright() as playwright:
        browser = Browser(playwright.chromium.launch(executable_path=path))
        yield browser
        browser.chromium.close()
        connections.close_all()
    assert browser.faults == []


@pytest.fixture
def window(transactional_db, live_server, browser):
    """As in window(office.buyer): a page, signed in, on a server that shares the test's data."""
    from django.conf import settings
    from django.test import Client

    def open_window(actor, **options):
        client = Client()
        client.force_login(actor.user)
        name = settings.SESSION_COOKIE_NAME
        cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}

        page = browser.window(live_server.url, **options)
        page.context.add_cookies([cookie])
        return page

    return open_window
