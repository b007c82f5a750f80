from collections.abc import Sequence
from uuid import uuid4

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import storages
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone

from foundation.files.storage import DurableStorage


def wire_form(message: EmailMessage) -> bytes:
    return message.message().as_bytes(linesep="\r\n")  # type: ignore[call-arg]


class SavedMailBackend(BaseEmailBackend):
    """Stands in while no mail server is set: each message becomes an .eml file."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = storages["mail"] if settings.S3_BUCKET else DurableStorage(settings.SAVED_MAIL_DIR)
        for message in email_messages:
            name = f"{timezone.now():%Y%m%d-%H%M%S}-{uuid4().hex[:8]}.eml"
            folder.save(name, ContentFile(wire_form(message)))
        return len(email_messages)
