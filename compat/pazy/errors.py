"""Refusals in the format's envelope. Its documented messages are compared, so never translated."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.conf import settings
from django.http import HttpResponse

from compat.encoding import exact_response
from compat.pazy.vocabulary import LINE_NAMES
from foundation.errors import Forbidden, Invalid, Problem, Refusal

_ERROR = {
    "type": "object",
    "properties": {"code": {"type": "string"}, "message": {"type": "string"}},
    "required": ["code", "message"],
}
ERROR_SCHEMA = {
    "type": "object",
    "properties": {
        "ok": {"const": False},
        "error": _ERROR,
        "errors": {"type": "array", "items": _ERROR, "description": "All, if there are several."},
    },
    "required": ["ok", "error"],
}

# The code of a problem that is about a value's JSON type or length, whichever its field.
SHAPE = "shape"


@dataclass(frozen=True, slots=True)
class Error:
    code: str
    message: str
    status: int = 400


INTERNAL = Error("INTERNAL_ERROR", "Internal error", 500)
CREATION_FAILED = Error("PROCUREMENT_CREATION_FAILED", "Error creating procurement", 500)
_FORBIDDEN = Error(
    "INSUFFICIENT_PERMISSIONS", "Permission check failed - PERMISSION_CHECK_FAILED", 403
)
_BY_CODE = {
    "key_required": Error("MISSING_CREDENTIALS", "Missing Credentials", 401),
    "invalid_key": Error("INVALID_API_KEY", "Invalid API Key", 401),
}
_BY_FIELD = {
    "poType": Error("INVALID_PROCUREMENT_TYPE", "Invalid procurement type"),
    "matchingType": Error("INVALID_MATCHING_TYPE", "Invalid matching type"),
    "poDate": Error("INVALID_DATE", "Invalid date"),
    "deliveryDate": Error("INVALID_EXPECTED_DELIVERY_DATE", "Invalid expected delivery date"),
    "vendorId": Error("VENDOR_NOT_FOUND", "Vendor not found", 404),
    "gstin": Error("INVALID_GSTIN", "Invalid GSTIN"),
    "state": Error("INVALID_STATE", "Invalid state"),
}


def error_response(refusal: Refusal, names: Mapping[str, str], fault: Error) -> HttpResponse:
    """`names` gives the request's name for each field of the service that refused."""
    errors = _errors(refusal, names, fault)
    shown = [{"code": each.code, "message": each.message} for each in errors]
    others = {"errors": shown} if len(shown) > 1 else {}
    return exact_response({"ok": False, "error": shown[0], **others}, errors[0].status)


def place_of(problem: Problem, names: Mapping[str, str]) -> str:
    """As in lineItems/0/rate."""
    steps = [str(step) for step in problem.path]
    head = [names.get(step, step) for step in steps[:1]]
    return "/".join([*head, *(LINE_NAMES.get(step, step) for step in steps[1:])])


def _errors(refusal: Refusal, names: Mapping[str, str], fault: Error) -> list[Error]:
    if isinstance(refusal, Invalid):
        return [_input_error(problem, place_of(problem, names)) for problem in refusal.problems]
    if isinstance(refusal, Forbidden):
        return [_FORBIDDEN]
    if refusal.status == INTERNAL.status:
        return [fault]

    message = " ".join([refusal.message, *(problem.message for problem in refusal.problems)])
    return [_BY_CODE.get(refusal.code) or Error(refusal.code.upper(), message, refusal.status)]


def _input_error(problem: Problem, place: str) -> Error:
    if problem.code in ("required", "null"):
        return Error("MISSING_REQUIRED_FIELD", f"{place} is required")
    if problem.code != SHAPE and place == "currency":
        return _invalid_currency()
    if problem.code not in (SHAPE, "bad_character") and place in _BY_FIELD:
        return _BY_FIELD[place]

    pointer = f"/body/{place}".rstrip("/")
    return Error("VALIDATION_ERROR", f"Validation failed: {pointer}: {problem.message}")


def _invalid_currency() -> Error:
    allowed = settings.PAZY_CURRENCIES
    subject = f"{', '.join(allowed)} {'are' if len(allowed) > 1 else 'is'}"
    return Error("INVALID_CURRENCY", f"Invalid currency Only {subject} supported at the moment")
