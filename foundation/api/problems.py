"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Iterable
from http import HTTPStatus
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions

from foundation.api.credentials import CHALLENGE, Unauthenticated
from foundation.api.envelope import path_problems
from foundation.api.parsing import MAX_JSON_BYTES, TooLarge
from foundation.api.rates import TooManyRequests
from foundation.api.responses import json_response
from foundation.errors import Invalid, Problem, Refusal

logger = logging.getLogger(__name__)

PROBLEM_JSON = "application/problem+json"
_PROBLEMS_IN_DETAIL = 3


def problem_response(
    status: int, code: str, detail: str, problems: Iterable[Problem] = (), **facts: object
) -> HttpResponse:
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": code,
        "detail": detail,
        "errors": [
            {"pointer": each.pointer, "code": each.code, "detail": each.message}
            for each in problems
        ],
        **facts,
    }
    return json_response(document, status, PROBLEM_JSON)


def refusal_response(refusal: Refusal) -> HttpResponse:
    response = problem_response(
        refusal.status, refusal.code, _detail(refusal), refusal.problems, **refusal.facts
    )
    return with_refusal_headers(response, refusal)


def with_refusal_headers(response: HttpResponse, refusal: Refusal) -> HttpResponse:
    if isinstance(refusal, Unauthenticated):
        response["WWW-Authenticate"] = CHALLENGE
    if isinstance(refusal, TooManyRequests):
        response["Retry-After"] = refusal.retry_after
    return response


def handle_exception(error: Exception, context: dict[str, Any]) -> HttpResponse:
    """DRF's EXCEPTION_HANDLER."""
    return refusal_response(as_refusal(error, context))


def as_refusal(error: Exception, context: dict[str, Any]) -> Refusal:
    """Whatever a view raised, as something that a caller can be told. A fault is logged."""
    match error:
        case Refusal():
            return error
        case exceptions.ParseError() if isinstance(error.__context__, Refusal):
            return error.__context__
        case RequestDataTooBig():
            return TooLarge(MAX_JSON_BYTES)
        case exceptions.UnsupportedMediaType():
            accepted = " or ".join(parser.media_type for parser in context["view"].parser_classes)
            message = _("Send the body as %s, and say so in Content-Type.") % accepted
            return _refusal(error.status_code, error.default_code, message)
        case exceptions.MethodNotAllowed():
            message = _("This route takes only %s.") % ", ".join(context["view"].allowed_methods)
            return _refusal(error.status_code, error.default_code, message)
        case exceptions.APIException():
            return _refusal(error.status_code, error.default_code, str(error.detail))
        case SuspiciousOperation() | UnreadablePostError():
            message = _("The request is cut short, or has too many parts to read.")
            return _refusal(400, "malformed_request", message)
    return _fault(error, context["request"]._request)


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest) -> HttpResponse:
    if problems := path_problems(request):
        return refusal_response(Invalid(problems))

    message = _("There is no such route. Routes end with a slash, and name a record by its UUID.")
    return problem_response(404, "unknown_route", message)


def _detail(refusal: Refusal) -> str:
    """Many clients show only this, so it has the first problems too."""
    untold = [each for each in refusal.problems if each.message not in refusal.message]
    is_input = isinstance(refusal, Invalid)
    sentences = [
        f"{each.pointer}: {each.message}" if is_input and each.path else each.message
        for each in untold[:_PROBLEMS_IN_DETAIL]
    ]
    if len(untold) > _PROBLEMS_IN_DETAIL:
        sentences.append(_("See `errors` for %d more.") % (len(untold) - _PROBLEMS_IN_DETAIL))
    return " ".join([refusal.message, *sentences])


def _fault(error: Exception, request: HttpRequest) -> Refusal:
    logger.error("%s %r failed", request.method, request.path, exc_info=error)
    got_request_exception.send(sender=None, request=request)

    if isinstance(error, OperationalError | InterfaceError):
        message = _("The database is busy or out of reach. Try again in a moment.")
        return _refusal(503, "database_unavailable", message)
    message = _("Something went wrong in Counterfoil. The server's log has the cause.")
    return _refusal(500, "server_error", message)


def _refusal(status: int, code: str, message: str) -> Refusal:
    refusal = Refusal(code, message)
    refusal.status = status
    return refusal
