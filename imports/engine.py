"""Carrying out an import. Commands, pages and the API all come here."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import IO

from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.files.downloads import safe_filename
from foundation.tabular.findings import Unreadable, Unsettled
from foundation.tabular.reader import open_table
from foundation.tabular.tables import Table
from imports.importers import Importer, Run, importer_class
from imports.options import Options
from imports.reports import BadRows, Report
from imports.staging import Stage
from organization.access import Actor


@dataclass(frozen=True, slots=True)
class Progress:
    """`total` is zero while the file is being opened. With all rows done, they are being stored."""

    done: int = 0
    total: int = 0


def import_file(
    kind: str,
    file: IO[bytes],
    *,
    name: str,
    actor: Actor,
    options: Options | None = None,
    dry_run: bool = False,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    on_commit: Callable[[Report], None] = lambda report: None,
) -> Report:
    """Store all of a file or none of it. `on_commit` is called in the transaction that does."""
    options = options or Options()
    importer = importer_class(kind)(replace(actor, door=Door.IMPORT), options)
    importer.check()

    on_progress(Progress())
    with open_table(file, importer.layout, options) as table:
        return import_table(
            importer,
            table,
            name=name,
            dry_run=dry_run,
            on_progress=on_progress,
            on_commit=on_commit,
        )


def import_table(
    importer: Importer,
    table: Table,
    *,
    name: str,
    dry_run: bool,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    on_commit: Callable[[Report], None] = lambda report: None,
) -> Report:
    if table.questions:
        raise Unsettled(table.questions)
    if not len(table):
        raise Unreadable("empty_file", _("The file has no rows below its header."))

    with closing(Stage()) as stage:
        if dry_run:
            stage.stop_keeping()

        comment = _("Imported from %s.") % safe_filename(name)
        run = Run(table, stage, comment, lambda done: on_progress(Progress(done, len(table))))
        run.on_rows_done(0)
        importer.prepare(run)

        report = _finished_report(run)
        if not dry_run:
            stage.add_step(lambda: on_commit(report))
            stage.commit()
        return report


def _finished_report(run: Run) -> Report:
    table, report = run.table, run.report
    report.count("rows", len(table))
    report.remarks = list(run.remarks)
    report.columns = {str(each): each.field.name for each in table.columns if each.field}
    report.ignored_columns = [str(column) for column in table.ignored]

    if run.problem_count:
        places = {str(column): column.index for column in table.columns}
        problems = sorted(run.problems.values(), key=lambda p: (p.row, places.get(p.column, -1)))
        raise BadRows(problems, run.problem_count, replace(report, counts={}, totals={}))
    return report
