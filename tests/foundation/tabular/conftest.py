import io
from dataclasses import dataclass

import pytest

from foundation.tabular.fields import Field, Kind, Layout, ReadOptions
from foundation.tabular.findings import Unsettled
from foundation.tabular.reader import open_table

LAYOUT = Layout(
    [
        Field("code", "code", Kind.CODE, "item number"),
        Field("vendor", "vendor", Kind.TEXT, "vendor name"),
        Field("day", "day", Kind.DATE, "date"),
        Field("quantity", "quantity", Kind.NUMBER),
        Field("price", "price", Kind.MONEY, "unit price"),
        Field("discount", "discount", Kind.PERCENT),
    ]
)


@dataclass
class Reading:
    rows: list
    problems: dict
    remarks: str
    ignored: list

    def column(self, name):
        assert not self.problems
        return [row.get(name) for row in self.rows]


def _read(content, **options):
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    with open_table(file, LAYOUT, ReadOptions(**options)) as table:
        if table.questions:
            raise Unsettled(table.questions)
        rows = list(table)
        return Reading(
            [row.values for row in rows],
            {f"{p.column[:1]}{p.row}": p.code for row in rows for p in row.problems},
            " ".join(remark.message for remark in table.remarks),
            [column.header for column in table.ignored],
        )


@pytest.fixture(scope="session")
def read():
    return _read


@pytest.fixture
def question(read):
    """The option that a file needs, and the sentence that asks for it."""

    def ask(content, **options):
        with pytest.raises(Unsettled) as refusal:
            read(content, **options)
        return refusal.value.problems[0].path[0], refusal.value.problems[0].message

    return ask
