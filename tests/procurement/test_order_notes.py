import hashlib

import pytest
from django.core.files.base import ContentFile

from foundation.notes.queries import attachment_on, notes_on
from procurement.services.drafts import delete_order
from procurement.services.notes import add_order_note
from tests.support.office import events, fresh, refused

LIMIT = 25 * 1024 * 1024


@pytest.fixture(autouse=True)
def stored_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


def note(office, order, body="", **files):
    uploads = [ContentFile(content, name=f"{name}.pdf") for name, content in files.items()]
    return add_order_note(order.pk, actor=office.buyer, body=body, files=uploads)


def test_a_note_keeps_its_files_and_makes_nobodys_form_stale(office):
    order = office.draft()
    note(office, order, "<p>Quotes<script>x</script></p>", first=b"one", second=b"two")

    (stored,) = notes_on(order)
    first, second = stored.attachments.all()
    with second.file.open() as file:
        assert (second.name, file.read()) == ("second.pdf", b"two")
    assert (stored.body, first.sha256) == ("<p>Quotes</p>", hashlib.sha256(b"one").hexdigest())
    assert (fresh(order).version, events(order)) == (1, ["created", "noted"])


def test_an_attachment_has_at_most_25_mb(office, stored_files):
    order = office.draft()
    with refused(problems={"/files/1": "too_large", "/body": "max_length"}):
        note(office, order, "x" * 50_001, small=b"x", large=bytes(LIMIT + 1))
    assert (stored_files(), list(notes_on(order))) == ([], [])

    assert note(office, order, large=bytes(LIMIT)).attachments.get().size == LIMIT


def test_a_note_that_says_nothing_is_refused(office):
    with refused(problems={"/body": "required"}):
        note(office, office.draft(), "<p>&nbsp;</p><script>x</script>")


def test_an_auditor_only_reads(office):
    with refused("missing_role"):
        add_order_note(office.draft().pk, actor=office.auditor, body="Hello")


def test_a_file_is_reached_only_through_its_own_order(office):
    attachment = note(office, office.draft(), quote=b"secret").attachments.get()
    with refused("not_found"):
        attachment_on(office.draft(), attachment.pk)


def test_deleting_a_draft_removes_its_files(
    office, stored_files, django_capture_on_commit_callbacks
):
    order = office.draft()
    note(office, order, quote=b"one")
    assert len(stored_files()) == 1

    with django_capture_on_commit_callbacks(execute=True):
        delete_order(order.pk, actor=office.buyer)
    assert stored_files() == []
