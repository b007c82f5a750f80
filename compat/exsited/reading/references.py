"""The services take codes. The format may also name a record by its UUID, name or rate."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from uuid import UUID

from django.utils.translation import gettext as _

from compat.exsited.reading.names import Values
from foundation.errors import FieldPath, Problem
from foundation.money.formats import format_number
from foundation.records.inputs import KEEP, Maybe
from foundation.records.models import CodedRecord
from foundation.records.queries import CodeIndex
from foundation.records.references import printable
from inventory.models import Sku, Warehouse
from organization.models import CustomForm, TaxCode
from organization.queries import taxes_by_id


def as_uuid(text: str) -> UUID | None:
    with suppress(ValueError):
        return UUID(text)
    return None


class References:
    """One query for each kind of record, however many lines. What is wrong goes in `problems`."""

    def __init__(self, lines: Sequence[Values], problems: list[Problem]) -> None:
        self.lines, self.problems = lines, problems

    def sku(self, line: Values, path: FieldPath) -> Sku | None:
        """A UUID beside a code may be another system's, so only one of ours can contradict it."""
        named = self._skus_by_id.get(as_uuid(line.get("item_uuid", "")))
        if "item_id" not in line:
            if "item_uuid" in line and named is None:
                self._add((*path, "item_uuid"), "unknown", _("There is no SKU with this UUID."))
            return named

        coded = self._skus_by_code.get(line["item_id"])
        if named and coded and named != coded:
            message = _("This is the UUID of %s, which is not the item_id.") % named.code
            self._add((*path, "item_uuid"), "mismatch", message)
        return coded

    def tax_code(self, tax: Values, path: FieldPath) -> Maybe[str | None]:
        name, rate = tax.get("code") or tax.get("uuid"), tax.get("rate")
        if not name:
            return KEEP if rate is None else self._code_with_rate(rate, path)

        code = self._code_of(name, self._tax_codes, path)
        actual = self._rates.get(code)
        if rate is not None and actual is not None and rate != actual:
            message = _("The tax code %(code)s has the rate %(actual)s%%, not %(rate)s%%.")
            words = {"code": code, "actual": format_number(actual), "rate": format_number(rate)}
            self._add((*path, "rate"), "mismatch", message % words)
        return code

    def warehouse(self, name: str, path: FieldPath) -> str:
        return self._code_of(name, self._warehouses, path)

    def form(self, name: str, path: FieldPath) -> str:
        return self._code_of(name, _codes_by_name(CustomForm.objects.all()), path)

    def _code_of(self, name: str, index: dict[str, list[str]], path: FieldPath) -> str:
        """A name that nothing has is handed on as a code, for the service to refuse."""
        codes = index.get(name.casefold(), [name])
        if len(codes) > 1:
            message = _("Several are called “%(name)s”. Give one of their codes: %(codes)s.")
            words = {"name": printable(name), "codes": ", ".join(codes)}
            self._add(path, "ambiguous", message % words)
        return codes[0]

    def _code_with_rate(self, rate: Decimal, path: FieldPath) -> str | None:
        codes = [code for code, each in self._rates.items() if each == rate]
        if len(codes) == 1:
            return codes[0]
        if rate:
            message = _("%(count)d tax codes have the rate %(rate)s%%. Give the code.")
            words = {"count": len(codes), "rate": format_number(rate)}
            self._add((*path, "code"), "required", message % words)
        return None

    def _add(self, path: FieldPath, code: str, message: str) -> None:
        self.problems.append(Problem(path, code, message))

    @cached_property
    def _skus_by_id(self) -> dict[UUID | None, Sku]:
        ids = {pk for line in self.lines if (pk := as_uuid(line.get("item_uuid", "")))}
        return {sku.pk: sku for sku in Sku.objects.filter(pk__in=ids)}

    @cached_property
    def _skus_by_code(self) -> CodeIndex[Sku]:
        return CodeIndex(Sku.objects.all(), [line.get("item_id") for line in self.lines])

    @cached_property
    def _warehouses(self) -> dict[str, list[str]]:
        return _codes_by_name(Warehouse.objects.all())

    @cached_property
    def _tax_codes(self) -> dict[str, list[str]]:
        return _codes_by_name(TaxCode.objects.all())

    @cached_property
    def _rates(self) -> dict[str, Decimal]:
        active = TaxCode.objects.filter(is_active=True).values_list("pk", flat=True)
        return {tax.code: tax.rate for tax in taxes_by_id(active).values()}


def _codes_by_name(records: Iterable[CodedRecord]) -> dict[str, list[str]]:
    """By name, UUID and code. A code outranks another record's name."""
    exact, named = {}, defaultdict(list)
    for record in records:
        exact[record.code.casefold()] = exact[str(record.pk)] = [record.code]
        if record.is_active:
            named[record.name.casefold()].append(record.code)
    return {**named, **exact}
