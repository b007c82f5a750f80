"""An email in text and in HTML. The HTML is made from the text, so the two cannot disagree."""

import re
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from typing import Any

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from foundation.mail.headers import header_text

_FACT = re.compile(r"([^:“]{1,30}): (.+)")


class Kind(StrEnum):
    TEXT = "text"
    ITEM = "item"
    FACT = "fact"
    LINK = "link"


@dataclass(frozen=True, slots=True)
class Line:
    kind: Kind
    text: str
    label: str = ""


def email(subject: str, body: str, *, heading: str = "", **options: Any) -> EmailMultiAlternatives:
    """`body` is plain text. Nothing in it becomes markup, and only our own addresses are links."""
    subject, body = header_text(subject), body.strip() + "\n"
    blocks = [
        (kind, list(lines))
        for paragraph in re.split(r"\n\s*\n", body.strip())
        for kind, lines in groupby(map(_line, paragraph.splitlines()), lambda line: line.kind)
    ]
    context = {"subject": subject, "heading": heading, "blocks": blocks}

    message = EmailMultiAlternatives(subject, body, **options)
    message.attach_alternative(render_to_string("mail/message.html", context), "text/html")
    return message


def _line(text: str) -> Line:
    label, _colon, address = text.rpartition(": ")
    if re.fullmatch(rf"{re.escape(settings.BASE_URL)}/\S*", address):
        return Line(Kind.LINK, address, label)
    if text.startswith("- "):
        return Line(Kind.ITEM, text.removeprefix("- "))
    if fact := _FACT.fullmatch(text):
        return Line(Kind.FACT, fact[2], fact[1])
    return Line(Kind.TEXT, text)
