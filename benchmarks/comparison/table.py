"""The results beside their targets, in Markdown."""

from collections.abc import Iterator

from benchmarks.comparison.timing import Result, Times, Work

TIMES_TRYTONS_SPEED = {
    Work.CREATE: 6,
    Work.CREATE_LARGE: 40,
    Work.READ: 6,
    Work.LIST: 3,
    Work.PLACE: 10,
}
TIMES_THE_FLOOR = 1.5


def table(ours: Result, tryton: Result, floor: Result) -> Iterator[str]:
    yield "| Median (p95), ms | Counterfoil | Tryton | Floor | Tryton ÷ ours | Ours ÷ floor |"
    yield "|---|--:|--:|--:|---|---|"

    for work, target in TIMES_TRYTONS_SPEED.items():
        our, their, bare = ours.times[work], tryton.times[work], floor.times.get(work)
        speed = their.median / our.median
        against_tryton = f"{speed:.1f}×, target {target}× {_verdict(speed >= target)}"
        against_floor = ""
        if bare:
            cost = our.median / bare.median
            against_floor = f"{cost:.2f}×, {_verdict(cost <= TIMES_THE_FLOOR)}"
        yield _row(work, _shown(our), _shown(their), _shown(bare), against_tryton, against_floor)

    systems = (ours, tryton, floor)
    yield _row(
        Work.LIST_DRAFTS, *(_shown(each.times[Work.LIST_DRAFTS]) for each in systems), "", ""
    )
    for title, sizes in [
        ("A worker's memory, MB", [each.megabytes for each in systems]),
        ("The same after the large orders", [each.megabytes_after_large for each in systems]),
    ]:
        yield _row(
            title, *map(str, sizes), f"less than Tryton: {_verdict(sizes[0] < sizes[1])}", ""
        )


def _shown(times: Times | None) -> str:
    if times is None:
        return ""
    places = 1 if times.median < 100 else 0
    return f"{times.median:,.{places}f} ({times.percentile(95):,.{places}f})"


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
