"""`Idempotency-Key`: a repeated request gets the first one's answer, and changes nothing."""

import hashlib
import json
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.core.files import File
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from foundation.errors import Problem, Refusal
from foundation.idempotency.services import Answer, once

MAX_KEY_LENGTH = 255


class OneTimeResponse(HttpResponse):
    """An answer with a secret in it. What is stored, and so replayed, is `later_content`."""

    later_content: bytes


def answer_once(
    request: HttpRequest, act: Callable[[], HttpResponse], *, user_id: UUID, data: Any
) -> HttpResponse:
    """`data` is the parsed body. `act` raises its refusals, so that they leave the key unused."""
    key = request.META.get("HTTP_IDEMPOTENCY_KEY")
    if key is None:
        return act()
    if not (0 < len(key) <= MAX_KEY_LENGTH and key.isascii() and key.isprintable()):
        message = _("An Idempotency-Key is 1 to %d printable ASCII characters, such as a UUID.")
        problem = Problem(("Idempotency-Key",), "invalid", message % MAX_KEY_LENGTH)
        raise Refusal("invalid_idempotency_key", problem.message, [problem])

    first: list[HttpResponse] = []

    def act_and_record() -> Answer:
        first.append(act())
        return _as_answer(first[0])

    answer = once(act_and_record, user_id=user_id, key=key, fingerprint=_fingerprint(request, data))
    if not answer.is_replay:
        return first[0]

    headers = {**answer.headers, "Idempotent-Replayed": "true"}
    return HttpResponse(answer.body, status=answer.status, headers=headers)


def _as_answer(response: HttpResponse) -> Answer:
    body = response.later_content if isinstance(response, OneTimeResponse) else response.content
    return Answer(status=response.status_code, headers=dict(response.headers), body=body)


def _fingerprint(request: HttpRequest, data: Any) -> str:
    """Of what the request means, since a retry may order keys or draw its boundary differently."""
    if isinstance(data, MultiValueDict):
        data = dict(data.lists())
    meaning = [request.method, request.get_full_path(), data]
    text = json.dumps(meaning, sort_keys=True, default=_as_text)

    # Keyed, because a body may hold a password.
    return salted_hmac("foundation.api.replays", text, algorithm="sha256").hexdigest()


def _as_text(value: Any) -> str:
    if not isinstance(value, File):
        return str(value)

    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    return f"{value.name} {digest.hexdigest()}"
