"""Refusals: how a service says no. Each door turns one into its own kind of answer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

FieldPath = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong. `path` locates it in the input, as in ("lines", 0, "quantity")."""

    path: FieldPath
    code: str
    message: str

    @property
    def pointer(self) -> str:
        """The path as a JSON pointer (RFC 6901)."""
        parts = (str(part).replace("~", "~0").replace("/", "~1") for part in self.path)
        return "".join(f"/{part}" for part in parts)

    def under(self, *prefix: str | int) -> "Problem":
        return replace(self, path=(*prefix, *self.path))

    def __str__(self) -> str:
        """The problem for a reader who has no form in front of them."""
        steps: list[str] = []
        for part in self.path:
            if isinstance(part, int):
                steps.append(f"{_singular(steps.pop()) if steps else _('row')} {part + 1}")
            else:
                steps.append(part.replace("_", " "))
        return f"{', '.join(steps)}: {self.message}" if steps else self.message


def _singular(name: str) -> str:
    """Of a list's name in an input, which is always a regular English plural."""
    if name.endswith("ies"):
        return f"{name.removesuffix('ies')}y"
    return name.removesuffix("es" if name.endswith("sses") else "s")


class Refusal(Exception):
    """A request that was understood and not carried out. `code` is stable; `message` is not."""

    status = 400
    # Figures for programs, which an API answer carries beside the message.
    facts: Mapping[str, object] = {}

    def __init__(self, code: str, message: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.problems = tuple(problems)

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"- {problem}" for problem in self.problems)])


class Invalid(Refusal):
    """Bad input. Only the first problem of each field is kept: the rest usually follow from it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        first: dict[FieldPath | str, Problem] = {}
        for problem in problems:
            first.setdefault(problem.path or problem.message, problem)
        super().__init__("invalid", _("Nothing was saved. Correct the following."), first.values())

    @classmethod
    def field(cls, name: str, code: str, message: str) -> "Invalid":
        return cls([Problem((name,), code, message)])


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    """Also raised for a record that exists but is not the actor's to see."""

    status = 404


class Conflict(Refusal):
    """The document's state does not allow it."""

    status = 409


class Stale(Refusal):
    """Someone else changed the record after the caller read it."""

    status = 412

    def __init__(self, record: object) -> None:
        message = _("%(record)s changed after you opened it. Reload it, check it and try again.")
        super().__init__("stale_version", message % {"record": record})
