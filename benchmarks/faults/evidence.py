"""What the judge is shown. Times are those of `time.monotonic`."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

SUPPLIER = "orders@supplier.example"
# For each web server with its embedded workers, or each Celery worker.
JOBS_AT_ONCE = 2


class Step(StrEnum):
    CREATE = "create"
    ATTACH = "attach"
    SUBMIT = "submit"
    APPROVE = "approve"
    RECEIVE = "receive"
    INVOICE = "invoice"


class Part(StrEnum):
    WEB = "web"
    WORKER = "worker"
    DATABASE = "database"
    REDIS = "redis"
    MAIL = "mail"
    FILES = "files"


@dataclass(frozen=True, slots=True)
class Write:
    """One step of one purchase, as a client was told it or as the database has it."""

    step: Step
    # The client's own name for the purchase, which it puts in every document.
    reference: str
    record_id: str
    # A total, a quantity, a file's hash, or the status that the order has reached.
    content: Decimal | str


@dataclass(frozen=True, slots=True)
class Attempt:
    """One HTTP request."""

    step: Step
    began: float
    ended: float
    # None if no whole answer came.
    status: int | None
    # Of an answer that is no success: the problem's code, and the whole text.
    code: str = ""
    text: str = ""
    is_replay: bool = False

    @property
    def succeeded(self) -> bool:
        return self.status in (200, 201)


@dataclass(frozen=True, slots=True)
class Mail:
    """A message that the mail server has taken."""

    at: float
    sender: str
    recipients: tuple[str, ...]
    subject: str
    message_id: str
    # Of its text and attachments.
    digest: str
    has_pdf: bool
    # False if the server dropped the connection instead of saying that it had taken it.
    was_confirmed: bool = True


@dataclass(frozen=True, slots=True)
class Fault:
    name: str
    began: float
    ended: float
    down: tuple[Part, ...] = ()
    # The senders that lost the jobs they had in hand.
    interrupted: tuple[str, ...] = ()


@dataclass(slots=True)
class Evidence:
    attempts: list[Attempt] = field(default_factory=list)
    acknowledged: list[Write] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    mail: list[Mail] = field(default_factory=list)

    stored: list[Write] = field(default_factory=list)
    placed_numbers: list[str] = field(default_factory=list)
    unfinished_jobs: list[str] = field(default_factory=list)
    logs: dict[str, str] = field(default_factory=dict)
    verify_status: int | None = None
    verify_output: str = ""
