import smtplib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.smtp import EmailBackend as SmtpBackend
from django.core.mail.message import sanitize_address

from foundation.mail.backends import SavedMailBackend, wire_form
from foundation.mail.headers import header_text


class Result(StrEnum):
    ACCEPTED = "accepted"
    SAVED = "saved"
    DEFERRED = "deferred"
    REFUSED = "refused"


@dataclass(frozen=True, slots=True)
class Outcome:
    result: Result
    reason: str = ""


def has_mail_server() -> bool:
    return not isinstance(get_connection(), SavedMailBackend)


def send(message: EmailMessage, recipients: Sequence[str]) -> dict[str, Outcome]:
    """Send to `recipients` only, whoever the headers name, so a retry repeats nobody's copy."""
    backend = get_connection()
    if not isinstance(backend, SmtpBackend):
        backend.send_messages([message])
        result = Result.SAVED if isinstance(backend, SavedMailBackend) else Result.ACCEPTED
        return dict.fromkeys(recipients, Outcome(result))

    try:
        backend.open()
    except (OSError, smtplib.SMTPException) as error:
        # A wrong password or host is ours to mend; the message itself has not been refused.
        outcomes = dict.fromkeys(recipients, _unreachable(error))
    else:
        outcomes = _transmit(backend, message, recipients)

    # A rude goodbye changes nothing about what the server has accepted.
    with suppress(OSError, smtplib.SMTPException):
        backend.close()
    return outcomes


def _transmit(
    backend: SmtpBackend, message: EmailMessage, recipients: Sequence[str]
) -> dict[str, Outcome]:
    """Django's own send() discards the list of refused recipients, so call smtplib directly."""
    assert backend.connection is not None
    envelope = {address: sanitize_address(address, "utf-8") for address in recipients}
    sender = sanitize_address(message.from_email, "utf-8")
    content = wire_form(message)

    try:
        refused = backend.connection.sendmail(sender, list(envelope.values()), content)
    except smtplib.SMTPRecipientsRefused as error:
        # Nothing was sent. A 421 ends the list early, so some recipients may have no reply.
        cut_off = (421, b"The connection was closed")
        refused = {wire: error.recipients.get(wire, cut_off) for wire in envelope.values()}
    except smtplib.SMTPResponseException as error:
        return dict.fromkeys(recipients, _reply(error.smtp_code, error.smtp_error))
    except (OSError, smtplib.SMTPException) as error:
        return dict.fromkeys(recipients, _unreachable(error))

    return {
        address: _reply(*refused[wire]) if wire in refused else Outcome(Result.ACCEPTED)
        for address, wire in envelope.items()
    }


def _reply(code: int, text: bytes | str) -> Outcome:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    result = Result.REFUSED if 500 <= code < 600 else Result.DEFERRED
    return Outcome(result, header_text(f"{code} {words}")[:300])


def _unreachable(error: Exception) -> Outcome:
    reason = header_text(f"The mail server could not be used: {error}")
    return Outcome(Result.DEFERRED, reason[:300])
