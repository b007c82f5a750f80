"""Asking before a page stores something that is allowed, but is probably a slip."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from django import forms
from django.utils.translation import gettext as _

from foundation.errors import Invalid, Problem
from foundation.locales import format_day

_FAR_AHEAD, _FAR_BEHIND = timedelta(366), timedelta(5 * 366)


def ask_first(form: forms.BaseForm, doubts: Sequence[Problem]) -> None:
    """Raises Invalid the first time. Sending the form again with the same doubts is the answer.

    The page must include `ui/errors.html` inside its form.
    """
    words = "\n".join(each.message for each in doubts)
    question = hashlib.sha256(words.encode()).hexdigest()[:16]

    if doubts:
        vars(form)["doubts_shown"] = question
    if doubts and form.data.get("answered") != question:
        advice = _("If that is right, save again.")
        raise Invalid(
            [Problem(each.path, each.code, f"{each.message} {advice}") for each in doubts]
        )


def date_doubts(name: str, day: date | None, today: date) -> Iterator[Problem]:
    if day and day - today > _FAR_AHEAD:
        yield Problem((name,), "unlikely", _("%s is more than a year ahead.") % format_day(day))
    if day and today - day > _FAR_BEHIND:
        yield Problem((name,), "unlikely", _("%s is more than five years ago.") % format_day(day))
