import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.office import PASSWORD, fresh, line, run_jobs


def test_an_approver_goes_from_the_email_through_the_queue_on_a_phone(
    transactional_db, office, live_server, browser, mailoutbox
):
    office.rule(0)
    orders = [office.submitted(*[line()] * 20) for _ in range(4)]
    run_jobs()
    (link,) = re.findall(r"http\S+", mailoutbox[0].body)

    page = browser.window(live_server.url, viewport=PHONE)
    page.goto(urlsplit(link).path)
    page.get_by_label("Email").fill("approver@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()

    approve = page.get_by_role("button", name="Approve")
    expect(approve).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    approve.click()

    expect(page.get_by_role("heading", level=1)).to_have_text(orders[1].number)
    page.get_by_role("button", name="Reject").click()
    page.get_by_label("Reason").fill("We have enough")
    page.get_by_role("dialog").get_by_role("button", name="Reject").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(orders[2].number)

    page.goto("/approvals/")
    page.get_by_label("All", exact=True).check()
    page.get_by_role("button", name="Approve selected").click()
    expect(page.get_by_text("Nothing waits for your decision.")).to_be_visible()
    assert [fresh(each).status for each in orders] == ["ordered", "rejected", "ordered", "ordered"]
