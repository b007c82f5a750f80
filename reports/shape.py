"""What a report is: figures, ways to group them, and a source of facts to add up.

The documents behind a figure are the same facts grouped by document, so the two cannot disagree.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from reports.groupings import COST_CENTER, SKU, Grouping, Key


class Unit(Enum):
    MONEY = auto()
    COUNT = auto()
    # The only unit that is not added up: a group has the greatest of its members'.
    DAYS = auto()
    PERCENT = auto()


@dataclass(frozen=True, slots=True)
class Figure:
    name: str
    label: StrOrPromise
    unit: Unit = Unit.MONEY
    # For a percentage: the names of the part and of the whole.
    ratio: tuple[str, str] | None = None
    # For a sum of other figures: their names.
    adds: tuple[str, ...] = ()
    # Whether documents make it up. They do not make up a budget's amount.
    has_documents: bool = True


class Fact(NamedTuple):
    """A contribution to one figure of one row."""

    key: Key
    figure: str
    value: Decimal
    # For an amount that has no exchange rate: the currency that it is still in.
    without_rate: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    """What a source is asked for."""

    actor: Actor
    company: Company
    by: Grouping
    only: tuple[tuple[Grouping, Key], ...] = ()
    since: date
    until: date
    day: date

    @property
    def looks_at_lines(self) -> bool:
        return not {SKU, COST_CENTER}.isdisjoint([self.by, *dict(self.only)])

    def narrow(self, records: QuerySet[Any], paths: Mapping[Grouping, str]) -> QuerySet[Any]:
        """Apply those of the filters that `paths` has a field for."""
        for grouping, key in self.only:
            if grouping in paths:
                records = records.filter(**{paths[grouping]: key})
        return records

    def admits(self, keys: Mapping[Grouping, UUID | date | None]) -> bool:
        return all(keys[grouping] == key for grouping, key in self.only)


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    slug: str
    title: StrOrPromise
    about: StrOrPromise
    needs: tuple[Permission, ...]
    source: Callable[[Scope], Iterable[Fact]]
    # The first is the default.
    groupings: tuple[Grouping, ...]
    # Names of fields of `forms.ReportForm`.
    filters: tuple[str, ...]
    figures: tuple[Figure, ...]
    # The figure whose largest rows come first.
    ranked_by: str
    # One figure is charted row by row; several are charted by their totals.
    charted: tuple[str, ...]

    def figure(self, name: str) -> Figure:
        return next(each for each in self.figures if each.name == name)

    def is_open_to(self, actor: Actor) -> bool:
        return all(map(actor.can, self.needs))

    def require(self, actor: Actor) -> None:
        for permission in self.needs:
            actor.require(permission)
