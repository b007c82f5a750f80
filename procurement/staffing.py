"""Whether an approval can be seen through when nobody may decide two steps."""

from collections.abc import Hashable, Iterable, Set
from functools import cache

# A rule's step number, and the people who could approve it.
Need = tuple[int, Set[Hashable]]


def can_be_staffed(needs: Iterable[Need]) -> bool:
    """One person may approve several rules of one step, but then no rule of another step."""
    ordered = sorted(needs, key=lambda need: need[0])

    @cache
    def solve(index: int, spent: frozenset[Hashable], in_step: frozenset[Hashable]) -> bool:
        if index == len(ordered):
            return True

        step, people = ordered[index]
        if index and step != ordered[index - 1][0]:
            spent, in_step = spent | in_step, frozenset()
        if not in_step.isdisjoint(people):
            return solve(index + 1, spent, in_step)

        # Try first those whom later steps need least; that nearly always succeeds at once.
        def demand(person: Hashable) -> int:
            return sum(person in later for _step, later in ordered[index + 1 :])

        free = sorted((person for person in people if person not in spent), key=demand)
        return any(solve(index + 1, spent, in_step | {person}) for person in free)

    return all(people for _step, people in ordered) and solve(0, frozenset(), frozenset())
