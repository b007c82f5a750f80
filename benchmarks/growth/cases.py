"""What to ask of one installation, and what the answers must hold."""

from dataclasses import dataclass
from typing import Any

ORDER_PAGE = "An order's page"


@dataclass(frozen=True, slots=True)
class Call:
    path: str
    expected: str
    # With a body it is a POST, and what it creates is deleted again.
    body: dict[str, Any] | None = None


@dataclass(frozen=True, slots=True)
class Case:
    name: str
    # Taken in turn, so that not every request finds the rows of the last one in a cache.
    calls: list[Call]
    is_report: bool = False


@dataclass(frozen=True, slots=True)
class Export:
    name: str
    path: str
    min_rows: int


@dataclass(frozen=True, slots=True)
class Script:
    cookie: str
    api_key: str
    cases: list[Case]
    exports: list[Export]
