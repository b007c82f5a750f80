"""Custom fields in a cell, written as in the order form."""

from django.core.exceptions import ValidationError

from foundation.tabular.tables import Row
from foundation.ui.fields import AttributesField
from imports.importers import Run

_PARSER = AttributesField()


def attributes_in(run: Run, row: Row, column: str) -> dict[str, str]:
    try:
        return _PARSER.clean(row.values[column])
    except ValidationError as error:
        run.refuse(row, column, "invalid", error.messages[0])
        return {}
