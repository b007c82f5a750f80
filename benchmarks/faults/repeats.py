"""Emails that arrived more than once, and the fault that accounts for each."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

from benchmarks.faults.evidence import JOBS_AT_ONCE, Evidence, Fault, Mail

# The longest that recording a sent email can take: SQLite's wait for its write lock.
RECORDING_SECONDS = 30
LOST_CONFIRMATION = "the mail server took it and did not say so"


@dataclass(frozen=True, slots=True)
class Repeat:
    earlier: Mail
    again: Mail
    cause: str | None


def repeats_in(evidence: Evidence) -> list[Repeat]:
    # Not by Message-ID, which would miss the worst kind of repeat.
    copies: dict[object, list[Mail]] = defaultdict(list)
    for mail in sorted(evidence.mail, key=lambda mail: mail.at):
        copies[mail.recipients, mail.subject].append(mail)

    blamed: Counter[Fault] = Counter()
    return [
        Repeat(earlier, again, _cause(earlier, again, evidence.faults, blamed))
        for each in copies.values()
        for earlier, again in pairwise(each)
    ]


def _cause(earlier: Mail, again: Mail, faults: list[Fault], blamed: Counter[Fault]) -> str | None:
    if not earlier.was_confirmed:
        return LOST_CONFIRMATION

    for fault in faults:
        was_in_hand = (
            earlier.sender in fault.interrupted
            and fault.began - RECORDING_SECONDS <= earlier.at <= fault.ended
            and fault.began < again.at
        )
        if was_in_hand and blamed[fault] < JOBS_AT_ONCE * len(fault.interrupted):
            blamed[fault] += 1
            return fault.name
    return None
