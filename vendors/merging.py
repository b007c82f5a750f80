"""The hook by which each app makes its records follow a vendor that is merged."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.locales import for_anyone
from foundation.records.inspection import BATCH_SIZE
from foundation.records.models import Record
from foundation.records.queries import R
from organization.access import Actor
from vendors.models import Vendor

MOVED = "merged_its_vendor"


@dataclass(frozen=True, slots=True)
class Merge:
    """The records of every company follow, but `actor` is told only of those that they may see."""

    old: Vendor
    kept: Vendor
    actor: Actor
    # The codes that the old vendor's addresses have in the kept vendor's address book.
    address_codes: Mapping[str, str] = field(default_factory=dict)

    @property
    def comment(self) -> str:
        words = {"old": self.old.with_code, "kept": self.kept.with_code}
        with for_anyone():
            return _("%(old)s was merged into %(kept)s.") % words

    def moving(self, record: Record, action: str = MOVED) -> AbstractContextManager[None]:
        """Save and log what the block does to one of the records that follow."""
        return logged(record, action, author=self.actor, comment=self.comment)

    def records_of_old(self, records: QuerySet[R]) -> Iterator[R]:
        """Each one locked, in the order of their ids, with all that its audit entry names."""
        ids = list(records.filter(vendor=self.old).order_by("pk").values_list("pk", flat=True))
        links = [each.name for each in records.model._meta.concrete_fields if each.is_relation]

        for start in range(0, len(ids), BATCH_SIZE):
            batch = records.filter(vendor=self.old, pk__in=ids[start : start + BATCH_SIZE])
            yield from batch.order_by("pk").select_for_update(no_key=True).prefetch_related(*links)


def _nothing(*arguments: Any) -> tuple[()]:
    return ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Follower:
    """One app's part in a merge."""

    # Its place in the order of locks, and of everything else. The lowest is first.
    rank: int
    # The foreign keys that `move` sees to, such as "invoices.Invoice.vendor".
    links: tuple[str, ...]
    move: Callable[[Merge], None]
    # Given the old vendor's id, before the vendors themselves are locked.
    lock: Callable[[UUID], object] = _nothing
    # Sentences that say why the merge is refused, and what it would do.
    obstacles: Callable[[Merge], Iterable[str]] = _nothing
    effects: Callable[[Merge], Iterable[str]] = _nothing


_FOLLOWERS: set[Follower] = set()


def follow_merges(follower: Follower) -> None:
    """For an app's `ready`."""
    _FOLLOWERS.add(follower)


def followers() -> list[Follower]:
    return sorted(_FOLLOWERS, key=lambda each: each.rank)
