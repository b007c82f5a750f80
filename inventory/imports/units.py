"""The unit that a row names. One that is not there yet is added."""

from foundation.errors import Problem
from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from foundation.records.validation import field_problems
from foundation.tabular.tables import Row
from imports.importers import Run
from inventory.models import Sku, Unit, VendorPrice
from organization.access import Actor

UNIT_WORDINGS = "uom, unit of measure, units, einheit, unite, unidad"


class Units:
    def __init__(self, run: Run, actor: Actor) -> None:
        self.run, self.actor = run, actor
        self.index = CodeIndex(Unit.objects.all(), [])
        self.codes_by_name = {}
        for unit in Unit.objects.all():
            self.index.add(unit)
            self.codes_by_name[unit.name.upper()] = unit.code

    def assign(self, record: Sku | VendorPrice, row: Row) -> list[Problem]:
        code = row.values.get("unit")
        if code is None:
            return []
        if self.index.get(code) is None:
            code = self.codes_by_name.get(code.upper(), code)

        if self.index.get(code) is None:
            unit = Unit(code=code, name=code)
            if problems := field_problems(unit):
                return [Problem(("unit",), problems[0].code, problems[0].message)]
            self.index.add(unit)
            self.run.stage.add_record(unit, {}, author=self.actor, comment=self.run.comment)
            self.run.report.count("units")
        return refer(record, "unit", code, self.index)
