"""Facts about an interface, and which differences between two sets of them are breaks.

A fact is a thing followed by what it has, each part belonging to the one before:

    command add_user | flag --role
    command add_user | requires --role

What a release had must stay, and a thing that it had must require nothing new. A last part such as
"any method" stands for every "method ...", and is itself no promise.
"""

from collections.abc import Iterable, Iterator

Fact = tuple[str, ...]

_SEPARATOR = " | "


def as_lines(facts: Iterable[Fact]) -> list[str]:
    return [_SEPARATOR.join(fact) for fact in sorted(set(facts))]


def from_lines(lines: Iterable[str]) -> set[Fact]:
    return {tuple(line.split(_SEPARATOR)) for line in lines}


def breaks_between(released: set[Fact], current: set[Fact]) -> Iterator[str]:
    for fact in sorted(released - current):
        owner, kind = fact[:-1], fact[-1].partition(" ")[0]
        if not owner:
            yield f"The {fact[0]} is gone."
        elif kind in ("any", "requires") or (*owner, f"any {kind}") in current:
            continue
        elif owner in current:
            yield f"The {_name(owner)} no longer has the {fact[-1]}."

    for fact in sorted(current - released):
        if fact[-1].startswith("requires ") and fact[:-1] in released:
            yield f"The {_name(fact[:-1])} now {fact[-1]}."


def _name(fact: Fact) -> str:
    """Fields within fields are written as a path, such as results[].contacts."""
    parts: list[str] = []
    for part in fact:
        is_inner = parts and parts[-1].startswith("field ")
        if is_inner and part in ("items", "entries"):
            parts[-1] += "[]"
        elif is_inner and part.startswith("field "):
            parts[-1] += "." + part.removeprefix("field ")
        elif part != "application/json body":
            parts.append(part)
    return " of the ".join(reversed(parts))
