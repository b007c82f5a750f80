"""The vendor that a row of orders or prices names."""

from collections.abc import Iterable
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Invalid
from foundation.records.validation import field_problems
from foundation.tabular.findings import Unsettled, question, quoted
from foundation.tabular.tables import Row
from imports.importers import Run
from imports.options import Options
from imports.staging import changed_meanwhile, hold_parts
from organization.access import Actor
from organization.roles import Permission
from vendors.imports.directory import Directory, Listing
from vendors.imports.twins import TwinWatch
from vendors.models import Vendor

_COLUMNS = "vendor_code vendor"


class VendorFinder:
    """With `create_vendors`, it stages those that are not there yet."""

    def __init__(self, run: Run, actor: Actor, options: Options) -> None:
        if options.create_vendors:
            actor.require(Permission.CHANGE_VENDORS)
        self.run, self.actor, self.options = run, actor, options
        self.directory = Directory()
        self.twins = TwinWatch(run)
        self._used: set[UUID] = set()
        run.stage.add_step(self._require_none_merged)

        if (
            options.vendor
            and not options.create_vendors
            and not self.directory.find(options.vendor)
        ):
            message = _("There is no vendor %s.") % quoted(options.vendor)
            raise Invalid.field("vendor", "unknown", message)
        if not options.vendor and not run.table.column_of(*_COLUMNS.split()):
            message = _("Say which column holds “vendor”, or choose one vendor for all rows.")
            raise Unsettled([question("map", "missing_column", message)])

    def is_named_in(self, row: Row) -> bool:
        return "vendor" in row.values or "vendor_code" in row.values

    def find(self, row: Row) -> Listing | None:
        """None once the row has been refused."""
        code = row.values.get("vendor_code", "")
        name = row.values.get("vendor", "" if code else self.options.vendor)
        try:
            listing = self._known(code, name) or self._create(row, code, name)
        except Invalid as refusal:
            problem = refusal.problems[0]
            columns = _COLUMNS if code and problem.path != ("name",) else "vendor vendor_code"
            option = "create_vendors" if problem.code == "unknown" else ""
            self.run.refuse(row, columns, problem.code, problem.message, option)
            return None

        self._used.add(listing.id)
        return listing

    def unstored(self, listings: Iterable[Listing | None]) -> list[Vendor]:
        """Stand-ins for those that are only staged."""
        return [_vendor(each) for each in set(listings) if each and not each.is_stored]

    def _require_none_merged(self) -> None:
        merged = Vendor.objects.exclude(merged_into=None).values_list("pk", flat=True)
        if not self._used.isdisjoint(merged):
            raise changed_meanwhile()

    def _known(self, code: str, name: str) -> Listing | None:
        if not code and not name:
            raise Invalid.field("vendor", "required", _("Enter the vendor."))
        if not code:
            return self.directory.find(name)

        # The code may be another system's, so the name can still tell.
        found = self.directory.with_code(code)
        if found is None and name and (namesake := self.directory.with_name(name)):
            return namesake if namesake.is_stored else None
        return found

    def _create(self, row: Row, code: str, name: str) -> Listing:
        if not self.options.create_vendors:
            message = _("There is no vendor %s. Add it first, or let the import create vendors.")
            raise Invalid.field("vendor", "unknown", message % quoted(code or name))

        vendor = Vendor(code=code or self.directory.free_code(name), name=name or code)
        if problems := field_problems(vendor):
            raise Invalid(problems)

        hold_parts(vendor)
        self.run.stage.add_record(vendor, {}, author=self.actor, comment=self.run.comment)
        self.run.report.count("vendors")
        self.twins.check([(row, vendor, set())])

        listing = Listing(vendor.pk, vendor.code, vendor.name, is_stored=False)
        self.directory.add(listing)
        return listing


def _vendor(listing: Listing) -> Vendor:
    vendor = Vendor(id=listing.id, code=listing.code, name=listing.name)
    hold_parts(vendor)
    return vendor
