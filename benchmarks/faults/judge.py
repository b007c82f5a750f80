"""The promises. Each check yields a line for every breach of its own."""

from collections import Counter
from collections.abc import Callable, Iterator

from benchmarks.faults.evidence import SUPPLIER, Attempt, Evidence, Fault, Part, Step
from benchmarks.faults.repeats import repeats_in

LOCKED = "database is locked"

# The only failures that a client may meet, each while its part is down.
_EXCUSES = {
    (None, ""): Part.WEB,
    (503, "database_unavailable"): Part.DATABASE,
    (503, "file_store_unavailable"): Part.FILES,
}


def lost_writes(evidence: Evidence) -> Iterator[str]:
    for write in set(evidence.acknowledged) - set(evidence.stored):
        yield f"{write} is not stored as it was acknowledged."


def doubled_writes(evidence: Evidence) -> Iterator[str]:
    allowed = {(write.step, write.reference) for write in evidence.acknowledged}
    stored = Counter((write.step, write.reference) for write in evidence.stored)

    for (step, reference), times in stored.items():
        if (step, reference) not in allowed:
            yield f"'{step}' of {reference} is stored, but was never acknowledged."
        elif times > 1:
            yield f"'{step}' of {reference} is stored {times} times."


def undelivered_orders(evidence: Evidence) -> Iterator[str]:
    subjects = {
        mail.subject for mail in evidence.mail if SUPPLIER in mail.recipients and mail.has_pdf
    }
    due = {f"Purchase order {number} from Example" for number in evidence.placed_numbers}

    for subject in due - subjects:
        yield f"The supplier never got '{subject}' with its PDF."
    for subject in subjects - due:
        yield f"The supplier got '{subject}', which is no placed order."


def forbidden_repeats(evidence: Evidence) -> Iterator[str]:
    for repeat in repeats_in(evidence):
        earlier, again = repeat.earlier, repeat.again
        if (earlier.message_id, earlier.digest) != (again.message_id, again.digest):
            yield f"'{again.subject}' came again with another Message-ID or other content."
        elif repeat.cause is None:
            yield f"'{again.subject}' came again, and no fault accounts for that."


def blocked_approvals(evidence: Evidence) -> Iterator[str]:
    for fault in evidence.faults:
        if {Part.REDIS, Part.MAIL} & set(fault.down) and not approvals_during(fault, evidence):
            yield f"No order was approved during '{fault.name}'."


def unexplained_failures(evidence: Evidence) -> Iterator[str]:
    for attempt in evidence.attempts:
        if attempt.succeeded:
            continue

        part = _EXCUSES.get((attempt.status, attempt.code))
        if not any(part in each.down and _overlap(attempt, each) for each in evidence.faults):
            yield f"'{attempt.step}' got {attempt.status or 'no answer'}: {attempt.text[:300]}"


def lock_errors(evidence: Evidence) -> Iterator[str]:
    for attempt in evidence.attempts:
        if LOCKED in attempt.text:
            yield f"'{attempt.step}' was answered '{LOCKED}'."

    for name, log in evidence.logs.items():
        yield from (f"{name} logged: {line[:300]}" for line in log.splitlines() if LOCKED in line)


def unfinished_jobs(evidence: Evidence) -> Iterator[str]:
    yield from evidence.unfinished_jobs


def verify_findings(evidence: Evidence) -> Iterator[str]:
    if evidence.verify_status != 0:
        yield from evidence.verify_output.splitlines() or ["It did not finish."]


CHECKS: dict[str, Callable[[Evidence], Iterator[str]]] = {
    "Acknowledged writes lost or altered": lost_writes,
    "Writes doubled": doubled_writes,
    "Orders not delivered": undelivered_orders,
    "Repeats that the design does not allow": forbidden_repeats,
    "Redis or mail outages with no approval": blocked_approvals,
    "Failed requests that no fault explains": unexplained_failures,
    f'"{LOCKED}"': lock_errors,
    "Jobs failed or left waiting": unfinished_jobs,
    "Findings of `counterfoil verify`": verify_findings,
}


def breaches_in(evidence: Evidence) -> dict[str, list[str]]:
    return {name: sorted(check(evidence)) for name, check in CHECKS.items()}


def approvals_during(fault: Fault, evidence: Evidence) -> int:
    """Those that were both asked for and granted while it lasted."""
    return sum(
        each.step == Step.APPROVE and each.succeeded and not each.is_replay
        for each in evidence.attempts
        if fault.began <= each.began and each.ended <= fault.ended
    )


def _overlap(attempt: Attempt, fault: Fault) -> bool:
    return attempt.began <= fault.ended and fault.began <= attempt.ended
