"""The base of the import commands."""

import sys
from argparse import ArgumentTypeError
from dataclasses import fields
from io import TextIOWrapper
from pathlib import Path
from typing import Any, ClassVar

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.commands import ServiceCommand, not_set_up_message
from foundation.errors import Invalid
from foundation.tabular.dates import DATE_ORDERS
from foundation.tabular.fields import IGNORE
from foundation.tabular.findings import Unsettled
from foundation.tabular.numbers import DECIMAL_MARKS
from imports.engine import Progress, import_file
from imports.importers import importer_class
from imports.options import Options, OrderStatus, column_and_field
from imports.reports import BadRows, Report
from organization.access import Actor
from organization.queries import is_set_up, users_by_email

_BAR_WIDTH = 30

_OWN_OPTIONS: dict[str, dict[str, Any]] = {
    "order": {"metavar": "NUMBER", "required": True, "help": "The draft that takes the lines."},
    "company": {"metavar": "CODE", "help": "Needed where there are several companies."},
    "create_vendors": {"action": "store_true", "help": "Add the vendors that are not there yet."},
    "currency": {"metavar": "CODE", "help": "The currency of rows that name none."},
    "vendor": {"metavar": "CODE", "help": "The vendor of rows that name none."},
    "status": {
        "choices": OrderStatus.values,
        "help": "Import past orders as already placed or closed. This skips approval.",
    },
}


def _pair(text: str) -> tuple[str, str]:
    if pair := column_and_field(text):
        return pair
    raise ArgumentTypeError(_('write it as "COLUMN=FIELD"'))


def _flag(option: object) -> str:
    return f"--{str(option).replace('_', '-')}"


def _hint(option: object = "") -> str:
    is_option = option == "map" or option in {field.name for field in fields(Options)}
    return f" ({_flag(option)})" if is_option else ""


class ImportCommand(ServiceCommand):
    kind: ClassVar[str]

    def add_arguments(self, parser: CommandParser) -> None:
        importer = importer_class(self.kind)
        names = ", ".join(field.name for field in importer.layout.fields)

        parser.add_argument("file", metavar="FILE", help="CSV, TSV, XLSX, XLS or ODS.")
        for name in importer.options:
            parser.add_argument(_flag(name), **_OWN_OPTIONS[name])
        parser.add_argument(
            "--map",
            metavar='"COLUMN=FIELD"',
            type=_pair,
            action="append",
            default=[],
            help=f"Say what a column holds, by its header or letter. Fields: {names}, {IGNORE}.",
        )
        parser.add_argument("--date-order", choices=DATE_ORDERS, help="For a date like 01/02/2027.")
        parser.add_argument(
            "--decimal-mark", choices=DECIMAL_MARKS, help="For a number like 1,234."
        )
        parser.add_argument("--encoding", help="Of a text file, such as cp1252 or cp850.")
        parser.add_argument("--sheet", help="Of a workbook.")
        parser.add_argument("--header-row", type=int, metavar="ROW", help="0 if there is none.")
        parser.add_argument("--user", metavar="EMAIL", help="Import as this user.")
        parser.add_argument("--dry-run", action="store_true", help="Check it and store nothing.")

    def handle(self, *, file: str, user: str | None, dry_run: bool, **given: Any) -> None:
        if not is_set_up():
            raise CommandError(not_set_up_message())

        if isinstance(sys.stdout, TextIOWrapper):
            # A terminal that cannot show a header must not turn a finished import into a failure.
            sys.stdout.reconfigure(errors="replace")

        names = [field.name for field in fields(Options) if given.get(field.name) is not None]
        options = Options(columns=dict(given["map"]), **{name: given[name] for name in names})
        try:
            report = self._import(Path(file), self._actor(user), options, dry_run)
        except BadRows as refusal:
            self._describe(refusal.report)
            lines = [f"- {each}{_hint(each.option)}" for each in refusal.rows]
            raise CommandError("\n".join([refusal.message, *lines])) from refusal
        except (Unsettled, Invalid) as refusal:
            lines = [f"- {each.message}{_hint(*each.path[:1])}" for each in refusal.problems]
            raise CommandError("\n".join([refusal.message, *lines])) from refusal

        self._describe(report)
        self.stdout.write(_("Dry run: nothing was stored.") if dry_run else _("Imported."))

    def _actor(self, email: str | None) -> Actor:
        if not email:
            return Actor.system(Door.IMPORT)
        if user := users_by_email([email]).get(email.lower()):
            return Actor(user, Door.IMPORT)
        raise CommandError(_("There is no user %s. Add one with `counterfoil add_user`.") % email)

    def _import(self, path: Path, actor: Actor, options: Options, dry_run: bool) -> Report:
        try:
            with path.open("rb") as file:
                return import_file(
                    self.kind,
                    file,
                    name=path.name,
                    actor=actor,
                    options=options,
                    dry_run=dry_run,
                    on_progress=self._show_progress,
                )
        finally:
            self._overwrite_line("")

    def _show_progress(self, progress: Progress) -> None:
        if not progress.total:
            self._overwrite_line(_("Reading the file…"))
            return

        bar = "#" * (_BAR_WIDTH * progress.done // progress.total)
        counts = {"done": f"{progress.done:,}", "total": f"{progress.total:,}"}
        self._overwrite_line(f"[{bar:-<{_BAR_WIDTH}}] " + _("%(done)s of %(total)s rows") % counts)

    def _overwrite_line(self, text: str) -> None:
        if self.stderr.isatty():
            self.stderr.write(f"\r\x1b[K{text}", style_func=str, ending="")
            self.stderr.flush()

    def _describe(self, report: Report) -> None:
        used = ", ".join(f"{column} as {field}" for column, field in report.columns.items())
        self.stdout.write(_("Columns read: %s") % used)
        if report.ignored_columns:
            self.stdout.write(_("Columns ignored: %s") % ", ".join(report.ignored_columns))

        for remark in report.remarks:
            self.stdout.write(_("Note: %s") % remark.message + _hint(remark.option))
        for label, figure in report.figures:
            self.stdout.write(f"{label}: {figure}")
