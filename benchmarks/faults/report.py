"""A run's figures, as text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from benchmarks.faults.evidence import Evidence, Part
from benchmarks.faults.judge import approvals_during
from benchmarks.faults.repeats import repeats_in

BREACHES_SHOWN = 10


def report(evidence: Evidence, breaches: Mapping[str, list[str]]) -> Iterator[str]:
    yield _row("Operations acknowledged", len(set(evidence.acknowledged)))
    yield _row("Answers replayed", sum(each.is_replay for each in evidence.attempts))
    failures = (each.code or "no answer" for each in evidence.attempts if not each.succeeded)
    yield from _tally("Requests that failed", failures)
    yield from _tally("Faults", (fault.name for fault in evidence.faults))

    for part in (Part.REDIS, Part.MAIL):
        if outages := [fault for fault in evidence.faults if part in fault.down]:
            approvals = sum(approvals_during(fault, evidence) for fault in outages)
            yield _row(f"Approvals while {part} was down", approvals)

    yield _row("Orders placed", len(evidence.placed_numbers))
    yield _row("Emails taken, to suppliers and staff", len(evidence.mail))
    yield from _tally("Repeats", (each.cause or "unexplained" for each in repeats_in(evidence)))

    yield ""
    for name, lines in breaches.items():
        yield _row(name, len(lines))
        yield from (f"  {line}" for line in lines[:BREACHES_SHOWN])


def _tally(title: str, names: Iterable[str]) -> Iterator[str]:
    counts = Counter(names)
    yield _row(title, counts.total())
    yield from (_row(f"  {name}", count) for name, count in sorted(counts.items()))


def _row(name: str, count: int) -> str:
    return f"{name:<48}{count:>8,}"
