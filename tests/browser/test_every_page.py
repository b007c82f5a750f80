"""Every page meets WCAG 2.2 AA, fits a phone, logs no error and asks no other host for anything."""

from functools import partial
from pathlib import Path

import pytest
from django.template.loader import render_to_string

from reports.catalog import REPORTS
from tests.support.looking import faults_in
from tests.support.routes import all_routes, read_table
from tests.support.specimens import Specimens

TABLE = read_table(Path(__file__).parents[1] / "access" / "routes.txt")
# The admin draws every model with the same few templates. These three use all of them.
IN_ADMIN = ("organization/company/", "procurement/purchaseorder/", "audit/auditentry/")


def is_checked(shape, *, in_admin):
    if in_admin:
        return shape == "admin/" or shape.startswith(tuple(f"admin/{each}" for each in IN_ADMIN))
    return not shape.startswith(("admin/", "api/", "compat/"))


def is_whole_page(response):
    is_html = response.ok and response.headers["content-type"].startswith("text/html")
    return is_html and "<html" in response.text()


@pytest.mark.parametrize(("in_admin", "at_least"), [(False, 110), (True, 12)], ids=["own", "admin"])
def test_every_page(window, office, books, smtp, browser, live_server, in_admin, at_least):
    specimens = Specimens(books, smtp)
    office.key(office.admin)
    people = {"P": office.approver, "B": office.buyer}
    windows = {"A": window(office.admin), **{who: window(each) for who, each in people.items()}}
    stranger = browser.window(live_server.url)

    faults, seen = [], 0
    for route in all_routes():
        readers = TABLE[route.shape][0]
        if not readers or not is_checked(route.shape, in_admin=in_admin):
            continue

        # The first admin has every role, but is not the order's approver or the import's owner.
        who = next(iter(readers)) if readers in ({"P"}, {"B"}) else "A"
        page = stranger if "-" in readers else windows[who]
        address = "/" + route.address(partial(specimens.value, route.shape))
        if is_whole_page(page.request.get(address, max_redirects=0)):
            page.goto(address)
            faults += faults_in(page, route.shape or "home")
            seen += 1

    for report in () if in_admin else REPORTS:
        windows["A"].goto(f"/reports/{report.slug}/")
        faults += faults_in(windows["A"], f"report {report.slug}")

    assert not faults, "\n".join(faults)
    assert seen >= at_least


def test_the_pages_of_a_refusal_and_a_failure(window, office):
    page = window(office.requester)
    faults = []
    for address, status in [("/users/", 403), ("/nothing/", 404)]:
        assert page.goto(address).status == status
        faults += faults_in(page, str(status))

    page.route("**/failed/", lambda route: route.fulfill(**_failure()))
    page.goto("/failed/")
    assert faults + faults_in(page, "500") == []


def _failure():
    return {"content_type": "text/html", "body": render_to_string("500.html")}


def test_the_check_finds_what_is_wrong(window, office):
    page = window(office.buyer)
    page.goto("/")
    page.evaluate("""() => {
      const box = document.querySelector("main").appendChild(document.createElement("input"));
      box.style.width = "600px";
    }""")

    found = "\n".join(faults_in(page, "spoiled"))

    assert "desktop: label:" in found
    assert "phone: it scrolls sideways" in found
