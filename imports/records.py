"""What the imports of master data share: a row adds a record, or changes the one it names."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, ClassVar

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.records.models import Record
from foundation.records.snapshots import Snapshot
from foundation.records.validation import field_problems
from foundation.tabular.tables import Row
from imports.fingerprints import digest_of
from imports.importers import Importer, Run, in_batches


class RecordImporter(Importer):
    """An empty cell leaves a stored value as it is."""

    # The name in the report of how many were added.
    counted_as: ClassVar[str]

    def prepare(self, run: Run) -> None:
        self.run = run
        self._seen: dict[Hashable, tuple[int, str]] = {}
        self.begin()

        done = 0
        run.report.count(self.counted_as, 0)
        for rows in in_batches(run.table):
            for row in rows:
                run.add_problems(row.problems)
            self.prepare_batch(rows)
            done += len(rows)
            run.on_rows_done(done)

    def begin(self) -> None:
        """Look up whatever all batches need."""

    def prepare_batch(self, rows: list[Row]) -> None:
        raise NotImplementedError

    def is_first(self, row: Row, key: Hashable, columns: str) -> bool:
        """False for a record that an earlier row named, which is an error if the two differ."""
        digest = digest_of([row.values])[:16]
        first_row, first_digest = self._seen.setdefault(key, (row.number, digest))
        if first_row == row.number:
            return True

        if digest == first_digest:
            self.run.remark(row, _("A row that repeats an earlier one was left out."))
        else:
            message = _("Row %d has the same, with other values. Keep one of the two.")
            self.run.refuse(row, columns, "conflicting_rows", message % first_row)
        return False

    def take(
        self, row: Row, record: Record, before: Snapshot, problems: Iterable[Problem] = ()
    ) -> None:
        """Check a filled record and stage it. `before` is empty for a new one."""
        for problem in [*problems, *field_problems(record)]:
            self.run.refuse_for(row, problem, self.columns_of(problem))
        if self.run.problem_count:
            return

        if self.run.stage.add_record(record, before, author=self.actor, comment=self.run.comment):
            self.run.report.count("changed" if before else self.counted_as)
        else:
            self.run.report.count("unchanged")

    def columns_of(self, problem: Problem) -> str:
        return str(problem.path[-1])


def fill(instance: object, values: Mapping[str, Any], names: Iterable[str]) -> None:
    for name in names:
        if name in values:
            setattr(instance, name, values[name])
