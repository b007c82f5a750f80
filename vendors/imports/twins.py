"""Remarking on imported vendors that look like others, and keeping their keys."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from django.utils.translation import gettext as _

from foundation.parties.likeness import Key, KeyKind
from foundation.tabular.tables import Row
from imports.importers import Run
from vendors.models import Vendor
from vendors.services.keys import store_keys
from vendors.twins import holders_of, key_rows

# After so many, the remarks no longer name the vendors, and so become one.
_MOST_NAMED = 20

# A vendor that has been staged from a row, with the keys that it had before.
Staged = tuple[Row, Vendor, set[Key]]


class TwinWatch:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._in_file: dict[str, list[tuple[Key, str]]] = defaultdict(list)
        self._remarks = 0

    def check(self, batch: Sequence[Staged]) -> None:
        keys = [vendor.likeness_keys for _row, vendor, _earlier in batch]
        holders = holders_of(set().union(*keys))

        for (row, vendor, earlier), now in zip(batch, keys, strict=True):
            if vendor._state.adding:
                self.run.stage.add(*key_rows(vendor.pk, now))
            elif now != earlier:
                self.run.stage.add_step(partial(store_keys, vendor.pk))

            twins: dict[str, str] = {}
            for key in sorted(now - earlier, reverse=True):
                stored = (each.with_code for each in holders[key] if each != vendor)
                above = (name for other, name in self._in_file[key.value] if key.matches(other))
                if twin := next(stored, None) or next(above, None):
                    twins.setdefault(twin, key.kind)

            for twin, kind in twins.items():
                self._remark(row, vendor, twin, kind)
            for key in now - earlier:
                self._in_file[key.value].append((key, vendor.with_code))

    def _remark(self, row: Row, vendor: Vendor, twin: str, kind: str) -> None:
        self._remarks += 1
        if self._remarks > _MOST_NAMED:
            self.run.remark(row, _("More vendors may be there twice. Their pages say with which."))
            return

        message = _("%(vendor)s has the tax ID of %(twin)s. If they are one business, merge them.")
        if kind == KeyKind.NAME:
            message = _("%(vendor)s is named like %(twin)s. If they are one business, merge them.")
        self.run.remark(row, message % {"vendor": vendor.with_code, "twin": twin})
