"""An SMTP server that misbehaves on request, and can hold a sender at a chosen moment."""

import asyncio
import hashlib
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from enum import Enum, auto

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session

from benchmarks.faults.evidence import SUPPLIER, Mail
from benchmarks.faults.loopback import HOST, reserved_port
from benchmarks.faults.programs import PATIENCE_SECONDS


class Behavior(Enum):
    WORK = auto()
    REFUSE = auto()
    HANG = auto()
    DROP_BEFORE_TAKING = auto()
    DROP_AFTER_TAKING = auto()
    # These two hold one order's email, and let all others pass.
    HOLD_BEFORE_TAKING = auto()
    HOLD_AFTER_TAKING = auto()


@dataclass(slots=True)
class Spell:
    """A time during which the server behaves in one way."""

    behavior: Behavior
    # The sender of each message that met with the behavior.
    victims: list[str] = field(default_factory=list)
    is_over: bool = False
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def catches(self, sender: str) -> bool:
        """True for the first to ask."""
        with self._lock:
            if self.victims:
                return False
            self.victims.append(sender)
            return True

    async def end(self) -> None:
        while not self.is_over:
            await asyncio.sleep(0.05)


class MailServer:
    def __init__(self, taken: list[Mail], cleanup: ExitStack) -> None:
        self.taken = taken
        self.spell = Spell(Behavior.WORK)
        self._cleanup = cleanup

    def url_for(self, sender: str) -> str:
        """Each sender has a port of its own, which tells whose message is in hand."""
        port = reserved_port(self._cleanup)
        controller = Controller(
            _Handler(self, sender),
            hostname=HOST,
            port=port,
            server_hostname="localhost",
            ready_timeout=PATIENCE_SECONDS,
        )
        controller.start()
        self._cleanup.callback(controller.stop)
        return f"smtp://{HOST}:{port}"

    @contextmanager
    def behaving(self, behavior: Behavior) -> Iterator[Spell]:
        spell = self.spell = Spell(behavior)
        try:
            yield spell
        finally:
            self.spell = Spell(Behavior.WORK)
            spell.is_over = True


class _Handler:
    def __init__(self, server: MailServer, sender: str) -> None:
        self._server = server
        self._sender = sender
        self._held: dict[Session, Spell] = {}

    async def handle_DATA(self, smtp: SMTP, session: Session, envelope: Envelope) -> str:
        spell, is_order = self._server.spell, SUPPLIER in envelope.rcpt_tos

        match spell.behavior:
            case Behavior.REFUSE:
                spell.victims.append(self._sender)
                return "451 Try again later"
            case Behavior.HANG:
                spell.victims.append(self._sender)
                await spell.end()
                return _drop(smtp)
            case Behavior.DROP_BEFORE_TAKING:
                spell.victims.append(self._sender)
                return _drop(smtp)
            case Behavior.DROP_AFTER_TAKING if is_order and spell.catches(self._sender):
                self._take(envelope, is_confirmed=False)
                return _drop(smtp)
            case Behavior.HOLD_BEFORE_TAKING if is_order and spell.catches(self._sender):
                await spell.end()
                return _drop(smtp)
            case Behavior.HOLD_AFTER_TAKING if is_order:
                self._held[session] = spell

        self._take(envelope, is_confirmed=True)
        return "250 OK"

    async def handle_QUIT(self, smtp: SMTP, session: Session, envelope: Envelope) -> str:
        """A sender that says goodbye has read that its message was taken."""
        spell = self._held.pop(session, None)
        if spell and spell.catches(self._sender):
            await spell.end()
        return "221 Bye"

    def _take(self, envelope: Envelope, *, is_confirmed: bool) -> None:
        message = message_from_bytes(envelope.original_content or b"", policy=policy.default)
        payloads = (part.get_payload(decode=True) for part in message.walk())
        parts = [payload for payload in payloads if isinstance(payload, bytes)]

        mail = Mail(
            at=time.monotonic(),
            sender=self._sender,
            recipients=tuple(envelope.rcpt_tos),
            subject=str(message["Subject"]),
            message_id=str(message["Message-ID"]),
            digest=hashlib.sha256(b"".join(parts)).hexdigest(),
            has_pdf=any(part.startswith(b"%PDF-") and b"%%EOF" in part[-16:] for part in parts),
            was_confirmed=is_confirmed,
        )
        self._server.taken.append(mail)


def _drop(smtp: SMTP) -> str:
    if isinstance(smtp.transport, asyncio.WriteTransport):
        smtp.transport.abort()
    return "421 Nobody reads this"
