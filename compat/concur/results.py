"""The format's answer to a write, and its error code for each of our problems."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from django.utils.translation import gettext as _

from compat.concur import names
from foundation.errors import Conflict, FieldPath, Invalid, Problem, Refusal
from foundation.records.references import printable

Result = dict[str, str]

RESULT_FIELDS = (
    *("Status", "PurchaseOrderNumber", "Message"),
    *("ErrorCode", "ErrorMessage", "FieldCode", "LineItemExternalID"),
)
_PROBLEMS_IN_MESSAGE = 20
_LONGEST_ECHO = 255


class Error(IntEnum):
    ORDER_NUMBER = 1000
    VENDOR = 2000
    CURRENCY = 3000
    NO_POLICY = 4000
    POLICY_NOT_FOR_ORDERS = 4001
    POLICY_FIXED = 4002
    NO_LINES = 5000
    ONE_CODING = 5001
    EXPENSE_TYPE = 5002
    ACCOUNT_CODE = 5003
    TAX_SIGN = 5004
    NO_ALLOCATION_FORM = 5500
    OVER_ALLOCATED = 5501
    ALLOCATION_SIGN = 5502
    ZERO_ALLOCATION = 5503
    REPEATED_LINE = 5600
    SHIP_TO = 6000
    BILL_TO = 6001
    REQUIRED = 8000
    TOO_LONG = 8001
    WRONG_TYPE = 8002
    NOT_IN_LIST = 8003
    NOT_IN_CONNECTED_LIST = 8004
    COUNTRY = 8005
    NOT_ON_FORM = 8006
    OTHER = 9999


# The first of these tables that knows a problem decides.
_BY_FIELD_AND_CAUSE = {
    ("PolicyExternalID", "not_for_orders"): Error.POLICY_NOT_FOR_ORDERS,
    ("PolicyExternalID", "fixed"): Error.POLICY_FIXED,
    ("LineItem", "required"): Error.NO_LINES,
    ("ExpenseType", "unknown"): Error.EXPENSE_TYPE,
    ("AccountCode", "unknown"): Error.ACCOUNT_CODE,
    ("Tax", "wrong_sign"): Error.TAX_SIGN,
    ("Amount", "wrong_sign"): Error.ALLOCATION_SIGN,
    ("Amount", "zero"): Error.ZERO_ALLOCATION,
    ("ExternalID", "duplicate"): Error.REPEATED_LINE,
    ("VendorCode", "fixed"): Error.OTHER,
    ("CurrencyCode", "fixed"): Error.OTHER,
    ("CurrencyCode", "no_rate"): Error.OTHER,
}
_BY_FIELD = {
    "PurchaseOrderNumber": Error.ORDER_NUMBER,
    "VendorCode": Error.VENDOR,
    "VendorAddressCode": Error.VENDOR,
    "CurrencyCode": Error.CURRENCY,
    "PolicyExternalID": Error.NO_POLICY,
    "CountryCode": Error.COUNTRY,
}
_BY_ADDRESS = {"ShipToAddress": Error.SHIP_TO, "BillToAddress": Error.BILL_TO}
_BY_CAUSE = {
    "one_coding": Error.ONE_CODING,
    "no_allocation_form": Error.NO_ALLOCATION_FORM,
    "over_allocated": Error.OVER_ALLOCATED,
    "required": Error.REQUIRED,
    "max_length": Error.TOO_LONG,
    "not_in_list": Error.NOT_IN_LIST,
    "not_in_dependent_list": Error.NOT_IN_CONNECTED_LIST,
    **dict.fromkeys(["not_on_form", "unknown_field"], Error.NOT_ON_FORM),
    **dict.fromkeys(
        [
            *("invalid", "wrong_type", "bad_character", "date_out_of_range", "negative"),
            *("too_large", "too_many_decimals", "not_a_percentage", "max_value"),
        ],
        Error.WRONG_TYPE,
    ),
}

_WIRE_NAMES = {
    **{
        ours: name
        for fields in (
            *(names.HEADER_TEXTS, names.HEADER_VALUES, names.HEADER_CODES, names.ADDRESSES),
            *(names.LINE_TEXTS, names.LINE_VALUES),
        )
        for name, ours in fields.items()
    },
    **{ours: name for name, fields in names.TERMS.items() for ours in fields},
    "company": "LedgerCode",
    "number": "PurchaseOrderNumber",
    "shipping_cost": "Shipping",
    "stated_tax": "Tax",
    "lines": "LineItem",
    "allocations": "Allocation",
    "amount": "Amount",
}


class Failure(Refusal):
    """A message that was read and not carried out, which the format answers with a 200."""

    status = 200

    def __init__(self, result: Result) -> None:
        super().__init__(result["ErrorCode"], result["ErrorMessage"])
        self.result = result


def success(number: str, message: str) -> Result:
    return {"Status": "SUCCESS", "PurchaseOrderNumber": number, "Message": message}


def failure(message: str, error: Error = Error.OTHER) -> Result:
    return {
        "Status": "FAILURE",
        "Message": message,
        "ErrorCode": str(error.value),
        "ErrorMessage": message,
    }


@contextmanager
def as_failure(
    number: Any,
    line_ids: Sequence[Any] = (),
    *,
    line_id: Any = None,
    renamed: Mapping[FieldPath, FieldPath] | None = None,
) -> Iterator[None]:
    """Turn bad input and conflicts into a `Failure`.

    `line_ids` names the lines in the problems' paths; `line_id` is for a message about one line.
    """
    try:
        yield
    except (Invalid, Conflict) as refusal:
        problems = [
            Problem((renamed or {}).get(each.path) or _wire_path(each), each.code, each.message)
            for each in refusal.problems
        ]
        result = _describe(problems, line_ids) if problems else failure(refusal.message)
        if line_id:
            result["LineItemExternalID"] = _echo(line_id)
        raise Failure({**result, "PurchaseOrderNumber": _echo(number)}) from refusal


def _describe(problems: Sequence[Problem], line_ids: Sequence[Any]) -> Result:
    """The format has room for one error, so the lowest code leads and the message has the rest."""
    problems = sorted(problems, key=_error_for)
    sentences = [_sentence(each, line_ids) for each in problems[:_PROBLEMS_IN_MESSAGE]]
    if untold := len(problems) - len(sentences):
        sentences.append(_("There are %d more problems.") % untold)

    first = problems[0]
    place = {
        "FieldCode": _field_code(first.path),
        "LineItemExternalID": _line(first.path, line_ids),
    }
    result = failure(" ".join(sentences), _error_for(first))
    return result | {name: text for name, text in place.items() if text}


def _wire_path(problem: Problem) -> FieldPath:
    path = problem.path
    if problem.code == "unknown_field":
        return path
    if "custom_attributes" in path[:-1]:
        return (*_translated(path[:-2]), path[-1])
    return ("ID",) if path == ("external_id",) else _translated(path)


def _translated(path: FieldPath) -> FieldPath:
    return tuple(_WIRE_NAMES.get(part, part) if isinstance(part, str) else part for part in path)


def _error_for(problem: Problem) -> Error:
    top, field = (str(problem.path[0]), str(problem.path[-1])) if problem.path else ("", "")
    by_cause = _BY_CAUSE.get(problem.code, Error.OTHER)
    if by_cause == Error.NOT_ON_FORM:
        return by_cause
    return (
        _BY_FIELD_AND_CAUSE.get((field, problem.code))
        or _BY_FIELD.get(field)
        or (None if by_cause == Error.TOO_LONG else _BY_ADDRESS.get(top))
        or by_cause
    )


def _field_code(path: FieldPath) -> str:
    steps = [part for part in path if isinstance(part, str)]
    if not steps:
        return ""
    level = steps[-2].removesuffix("Address") if len(steps) > 1 else "Header"
    return f"{level}|{steps[-1]}"


def _line(path: FieldPath, line_ids: Sequence[Any]) -> str:
    match path:
        case ("LineItem", int(index), *_rest) if index < len(line_ids):
            return _echo(line_ids[index])
    return ""


def _sentence(problem: Problem, line_ids: Sequence[Any]) -> str:
    steps: list[str] = []
    for part in problem.path:
        if isinstance(part, str):
            steps.append(part)
        elif steps == ["LineItem"] and (line := _line(problem.path, line_ids)):
            steps[-1] += f" “{line}”"
        else:
            steps[-1] += f" {part + 1}"
    return f"{', '.join(steps)}: {problem.message}" if steps else problem.message


def _echo(value: Any) -> str:
    return printable(str(value)[:_LONGEST_ECHO]) if isinstance(value, str | int) else ""
