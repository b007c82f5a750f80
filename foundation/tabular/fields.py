"""What a caller wants from a file, and what the user has said about reading it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from django_stubs_ext import StrOrPromise

# As the field in `ReadOptions.columns`: leave this column out.
IGNORE = "ignore"


class Kind(Enum):
    TEXT = auto()
    # Text that may run over several lines.
    PROSE = auto()
    CODE = auto()
    NUMBER = auto()
    MONEY = auto()
    PERCENT = auto()
    DATE = auto()
    YES_NO = auto()


FIGURES = frozenset({Kind.NUMBER, Kind.MONEY, Kind.PERCENT})


@dataclass(frozen=True, slots=True)
class Field:
    """`wordings` are other headers that mean it, separated by commas, the surest first."""

    name: str
    label: StrOrPromise
    kind: Kind = Kind.TEXT
    wordings: str = ""


@dataclass(frozen=True, slots=True)
class Layout:
    """The fields of one kind of file. It needs a column for one field of each `required` group."""

    fields: Sequence[Field]
    required: Sequence[Sequence[str]] = ()

    def field(self, name: str) -> Field | None:
        return next((each for each in self.fields if each.name == name), None)


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Whatever is left empty is worked out from the file."""

    # From a column's header or letter to a field's name.
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    # Zero if the file has no header.
    header_row: int | None = None
    encoding: str = ""
    date_order: str = ""
    decimal_mark: str = ""
