"""The whole order form: its header and its lines."""

from functools import cached_property
from typing import Any

from foundation.errors import Invalid, Problem, Refusal
from foundation.records.validation import problems_of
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
