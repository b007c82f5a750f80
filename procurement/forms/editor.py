"""The whole order form: its header and its lines."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from foundation.errors import Invalid, Problem, Refusal
from foundation.records.inputs import KEEP, given
from foundation.records.validation import problems_of
from foundation.ui.doubts import ask_first, date_doubts
from foundation.ui.forms import show_problems
from procurement.forms.header import AmendmentForm, HeaderForm
from procurement.forms.lines import Row, posted_rows, read_rows, row_of
from procurement.inputs import OrderInput
from procurement.models import PurchaseOrder


class OrderEditor:
    """`problems` are those of reading the form; the services find the rest."""

    header_form: type[HeaderForm] = HeaderForm

    def __init__(self, data: Any, *, order: PurchaseOrder) -> None:
        self.order = order
        self.header = self.header_form(data, order=order)
        self.problems: list[Problem] = []
        self.marked_problems: list[Problem] = []
        self.rows = self.stored_rows

        if data is not None:
            self.input = self._read(data)

    @cached_property
    def stored_rows(self) -> list[Row]:
        return [row_of(line, self.order.currency) for line in self.order.line_list]

    def show(self, refusal: Refusal) -> None:
        if not isinstance(refusal, Invalid):
            self.header.add_error(None, refusal.message)

        self.marked_problems = [each for each in refusal.problems if is_for_script(each)]
        show_problems(self.header, (each for each in refusal.problems if not is_for_script(each)))

    def ask_about_dates(self) -> None:
        """Raises Invalid, once, if a date that was typed now is probably a slip."""
        ask_first(self.header, list(self._date_doubts()))

    def _date_doubts(self) -> Iterator[Problem]:
        today = self.order.company.today()
        for name, value in given(self.input).items():
            if isinstance(value, date):
                yield from date_doubts(name, value, today)

        stored = {line.pk: line.delivery_date for line in self.order.line_list}
        for index, line in enumerate(() if self.input.lines is KEEP else self.input.lines):
            day = line.delivery_date
            if isinstance(day, date) and not (line.id and day == stored.get(line.id)):
                for doubt in date_doubts("delivery_date", day, today):
                    yield replace(doubt, path=("lines", index, *doubt.path))

    def _read(self, data: Any) -> OrderInput:
        for name, errors in self.header.errors.as_data().items():
            self.problems += problems_of(errors[0], (name,))
        values = {"company": str(self.order.company_id), **self.header.given_values()}

        try:
            self.rows = posted_rows(data.get("lines", ""))
        except Invalid as error:
            self.problems += error.problems
        else:
            stored = {row["id"]: row for row in self.stored_rows}
            values["lines"], problems = read_rows(self.rows, stored)
            self.problems += problems
        return OrderInput(**values)


class AmendmentEditor(OrderEditor):
    header_form = AmendmentForm

    @property
    def reason(self) -> str:
        return str(self.header.cleaned_data["reason"])


def is_for_script(problem: Problem) -> bool:
    """Whether its field is one that the script draws, and so marks."""
    return is_of_a_line(problem) or problem.path[:1] == ("custom_attributes",)


def is_of_a_line(problem: Problem) -> bool:
    return len(problem.path) > 2 and problem.path[0] == "lines"
