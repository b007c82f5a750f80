import pytest

from tests.support.office import refused, run_jobs
from webhooks.models import Endpoint


def test_an_admin_sets_one_up_in_the_pages_tests_it_and_replays(office, visit, receiver):
    form = visit(office.admin).get("/webhooks/").follow("New webhook").form()
    page = form.send(name="Books", url=receiver.url, events=["order.placed"])
    assert Endpoint.objects.get().secret in page.text

    page.form_to("ping").send()
    run_jobs()
    page = page.visitor.get(page.path)
    assert page.texts("tbody .badge") == ["Delivered"]

    page.form_to("replay").send()
    run_jobs()
    assert [event["type"] for event in receiver.events] == ["ping", "ping"]

    page.follow("Edit").form().send(events=None)
    assert Endpoint.objects.get().events == []
    page.follow("Delete").form().send()
    assert not Endpoint.objects.exists()


def test_an_admin_does_the_same_through_the_api(office, client, receiver):
    def call(method, path, body=None):
        headers = {"Authorization": f"Api-Key {key}"}
        url = f"/api/v1/webhooks/{path}"
        return getattr(client, method)(url, body, content_type="application/json", headers=headers)

    key = office.key(office.admin)
    pk = call("post", "", {"name": "Books", "url": receiver.url}).json()["id"]
    call("post", f"{pk}/ping/", {})
    run_jobs()

    (message,) = call("get", f"{pk}/messages/").json()["results"]
    assert (message["state"], message["attempts"][0]["status"]) == ("sent", 204)
    assert call("post", f"{pk}/messages/{message['id']}/replay/", {}).status_code == 200

    key = office.key(office.admin, "settings:write")
    assert call("post", "", {"name": "Leak", "url": receiver.url}).status_code == 403


def test_nobody_else_sees_a_webhook(office, visit, subscribe):
    endpoint = subscribe()
    other_admin = office.user("other", "admin", companies=[office.add_company("OTHER")])

    assert visit(office.auditor).get(endpoint).status == 403
    assert visit(other_admin).get(endpoint).status == 404


@pytest.mark.parametrize(
    ("url", "code"),
    [
        ("http://localhost/", "private_address"),
        ("http://127.0.0.1/", "private_address"),
        ("http://[::1]/", "private_address"),
        ("ftp://receiver.example/", "invalid"),
        ("https://me:secret@receiver.example/", "invalid"),
        ("https://receiver.example:99999/", "invalid"),
    ],
)
def test_a_url_that_cannot_be_used_is_refused(subscribe, settings, url, code):
    settings.WEBHOOKS_ALLOW_PRIVATE = False
    with refused(problems={"/url": code}):
        subscribe(url=url)
