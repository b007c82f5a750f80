from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from foundation.notes.models import Note
from tests.support.api import Api, ok, problems, refusal, url
from tests.support.office import run_jobs

ORDERS = "purchase-orders/"


def test_an_order_is_raised_approved_and_emailed(office, buyer, approver, new_order, smtp):
    office.rule(10)
    order = buyer.create(ORDERS, new_order)

    assert buyer.act(order, "submit")["status"] == "pending_approval"
    assert approver.act(order, "approve", comment="Fine")["status"] == "ordered"
    run_jobs()

    (step,) = buyer.read(url(order, "approval/"))["steps"]
    assert (step["decided_by"], step["comment"]) == ("approver@example.com", "Fine")

    (mail,) = [each for each in buyer.rows(url(order, "deliveries/")) if each["is_to_supplier"]]
    assert (mail["state"], buyer.read(url(order))["mail_state"]) == ("sent", "sent")
    assert [(each["address"], each["result"]) for each in mail["recipients"]] == [
        ("orders@acme.example", "accepted")
    ]

    pdf = buyer.get(url(order, "pdf/"), accept="application/pdf").getvalue()
    assert order["number"] in PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert buyer.get(url(order, f"deliveries/{mail['id']}/pdf/")).getvalue() == pdf


def test_each_action_answers_the_order_and_enters_its_history(office, buyer, approver):
    office.configure(auto_order=False)
    office.rule(0)
    order = office.draft()
    story = [
        (buyer, "submit", {}, "pending_approval"),
        (buyer, "withdraw", {}, "draft"),
        (buyer, "submit", {}, "pending_approval"),
        (approver, "reject", {"reason": "Too dear"}, "rejected"),
        (buyer, "submit", {}, "pending_approval"),
        (approver, "approve", {}, "approved"),
        (buyer, "place", {}, "ordered"),
        (buyer, "send", {"to": ["other@acme.example"]}, "ordered"),
        (buyer, "cancel", {"reason": "Not needed"}, "cancelled"),
        (buyer, "reactivate", {}, "ordered"),
        (buyer, "close", {"reason": "Enough"}, "closed"),
    ]

    for api, action, body, status in story:
        assert api.act(order, action, **body)["status"] == status

    first = buyer.read(url(order, "history/?page_size=6"))
    history = first["results"] + buyer.rows(first["next"])
    assert [entry["sequence"] for entry in history] == list(range(1, 13))
    rejection = history[4]
    assert (rejection["action"], rejection["comment"]) == ("rejected", "Too dear")
    assert (rejection["door"], rejection["after"]["status"]) == ("api", "rejected")


def test_a_refused_action_says_why_and_does_nothing(office, buyer):
    empty, placed = buyer.create(ORDERS, {}), office.submitted()

    not_ready = buyer.post(url(empty, "submit/"))
    assert refusal(not_ready) == (409, "order_not_ready")
    assert {error["pointer"] for error in not_ready.json()["errors"]} == {"/vendor", "/lines"}

    assert refusal(buyer.post(url(placed, "submit/"))) == (409, "wrong_status")
    assert refusal(buyer.get(url(placed, "approval/"))) == (404, "no_approval")
    assert problems(buyer.post(url(placed, "cancel/"))) == {"/reason": "required"}
    assert problems(buyer.post(url(placed, "send/"), {"to": ["nobody"]})) == {"/to": "invalid"}
    assert problems(buyer.post(url(placed, "cancel/"), {"reason": "x", "silent": True})) == {
        "/silent": "unknown_field"
    }
    assert buyer.read(url(placed))["status"] == "ordered"


def test_a_decision_applies_to_the_version_that_the_approver_saw(office, buyer, approver):
    office.rule(0)
    order = office.submitted()
    seen = approver.get(url(order))["ETag"]
    buyer.act(order, "withdraw")
    buyer.patch(url(order), {"shipping_cost": 9000})
    buyer.act(order, "submit")

    assert refusal(approver.post(url(order, "approve/"), if_match=seen)) == (412, "stale_version")


def test_only_a_key_with_the_scope_skips_approval(office):
    office.rule(0)
    order = office.draft()
    trusted = Api(office.key(office.buyer, "bypass_approval"))

    assert trusted.act(order, "submit")["status"] == "ordered"
    assert "approval_bypassed" in [each["action"] for each in trusted.rows(url(order, "history/"))]


def test_an_email_that_was_not_delivered_is_tried_again(office, buyer, settings):
    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    order = office.submitted()
    run_jobs()
    (mail,) = buyer.rows(url(order, "deliveries/"))

    buyer.act(order, f"deliveries/{mail['id']}/retry")

    states = [each["state"] for each in buyer.rows(url(order, "deliveries/"))]
    assert states == ["not_delivered", "queued"]


def test_a_note_is_sanitized_and_its_files_are_downloads(office, buyer):
    order, other = office.draft(), office.draft()
    files = [SimpleUploadedFile("quote.html", b"<script>"), SimpleUploadedFile("図面.txt", b"b")]
    body = "<b>Quote</b><script>alert(1)</script>"

    note = ok(buyer.upload(url(order, "notes/"), {"body": body, "files": files}), 201)
    plain = buyer.create(url(order, "notes/"), {"body": "Rang them"})

    assert buyer.rows(url(order, "notes/")) == [note, plain]
    assert "<b>Quote</b>" in note["body"] and "script" not in note["body"]
    assert [each["name"] for each in note["attachments"]] == ["quote.html", "図面.txt"]

    link = note["attachments"][0]["url"]
    download = buyer.get(link)
    assert download.getvalue() == b"<script>"
    assert download["Content-Disposition"].startswith("attachment")
    assert buyer.get(link.replace(str(order.pk), str(other.pk))).status_code == 404


def test_a_bad_note_is_refused_whole(office, buyer, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    path = url(office.draft(), "notes/")
    huge = SimpleUploadedFile("scan.tif", bytes(25 * 1024 * 1024 + 1))
    misnamed = SimpleUploadedFile("a.txt", b"a")

    assert problems(buyer.upload(path, {"body": "\0", "files": huge})) == {
        "/body": "bad_character",
        "/files/0": "too_large",
    }
    assert problems(buyer.upload(path, {"body": "x", "file": misnamed})) == {
        "/file": "unknown_field"
    }
    assert problems(buyer.post(path, {"body": "x", "files": ["a.txt"]})) == {"/files/0": "invalid"}
    assert problems(buyer.post(path)) == {"/body": "required"}
    assert refusal(buyer.post(path, b"x", content_type="multipart/form-data"))[0] == 400

    good = {"files": SimpleUploadedFile("a.txt", b"a"), "title": "Quote"}
    assert problems(buyer.upload(path, good)) == {"/title": "unknown_field"}
    assert not Note.objects.exists() and not list(tmp_path.iterdir())
