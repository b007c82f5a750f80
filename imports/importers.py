"""What each kind of import has to provide."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, ClassVar, TypeVar

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from foundation.errors import Problem
from foundation.tabular.fields import Layout
from foundation.tabular.findings import Remark, RowProblem, listed
from imports.options import Options
from imports.reports import Report
from imports.staging import Stage
from organization.access import Actor
from organization.roles import Permission

if TYPE_CHECKING:
    from foundation.tabular.tables import Row, Table

T = TypeVar("T")

# How many rows share their look-ups, and are in memory together.
BATCH_SIZE = 500
MAX_PROBLEMS_KEPT = 200_000


@dataclass
class Run:
    """One pass of an importer over a table, and all that it turns up."""

    table: "Table"
    stage: Stage
    # What the audit trail says about where the records came from.
    comment: str
    on_rows_done: Callable[[int], None]
    report: Report = field(default_factory=Report)
    problems: dict[tuple[int, str], RowProblem] = field(default_factory=dict)
    problem_count: int = 0
    _remarked: dict[Remark, list[int]] = field(default_factory=lambda: defaultdict(list))

    def add_problems(self, problems: Iterable[RowProblem]) -> None:
        """Only a cell's first problem is kept: the rest usually follow from it."""
        for problem in problems:
            self.stage.stop_keeping()
            place = (problem.row, problem.column or problem.message)
            self.problem_count += place not in self.problems
            if len(self.problems) < MAX_PROBLEMS_KEPT:
                self.problems.setdefault(place, problem)

    def refuse(self, row: "Row", fields: str, code: str, message: str, option: str = "") -> None:
        """Blame the column of the first of `fields`, separated by spaces, that the file has."""
        column = self.table.column_of(*fields.split())
        self.add_problems([RowProblem(row.number, column, code, message, option)])

    def refuse_for(self, row: "Row", problem: Problem, fields: str) -> None:
        """Pass on a service's problem. Where no column is to blame, it names its field."""
        if self.table.column_of(*fields.split()):
            self.refuse(row, fields, problem.code, problem.message)
        else:
            subject = Problem(problem.path[-1:], problem.code, problem.message)
            self.refuse(row, "", problem.code, str(subject))

    def remark(self, row: "Row", message: str, option: str = "") -> None:
        """Something to say once, with the rows that it applies to."""
        self._remarked[Remark(message, option)].append(row.number)

    @property
    def remarks(self) -> Iterator[Remark]:
        yield from self.table.remarks
        for remark, rows in self._remarked.items():
            where = _("Rows: %s.") % listed(sorted(set(rows)), most=5)
            yield Remark(f"{remark.message} {where}", remark.option)


class Importer:
    layout: ClassVar[Layout]
    permission: ClassVar[Permission]
    # The names in `Options` that apply, besides those for reading the file.
    options: ClassVar[tuple[str, ...]] = ()
    # For the upload page: what the file should hold.
    advice: ClassVar[StrOrPromise]

    def __init__(self, actor: Actor, given: Options) -> None:
        """Refuses an actor who may not do this, before any file is read."""
        actor.require(self.permission)
        self.actor, self.given = actor, given

    @property
    def destination(self) -> tuple[str, str]:
        """The label and the address of the page that shows what is imported."""
        raise NotImplementedError

    def check(self) -> None:
        """Refuse now what no file could make possible."""

    def prepare(self, run: Run) -> None:
        """Check every row, and stage what would be stored. Nothing may be written."""
        raise NotImplementedError


def importer_class(kind: str) -> type[Importer]:
    return import_string(settings.IMPORTERS[kind])


def in_batches(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH_SIZE)):
        yield batch
