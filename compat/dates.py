"""Reading a date that comes with a time of day."""

import re
from contextlib import suppress
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.records.validation import validate_year

_MOMENT = re.compile(r"\d{4}-\d{2}-\d{2}([T ].+)?", re.ASCII)


def date_as_written(value: object) -> date:
    """No time zone moves it."""
    if isinstance(value, str) and _MOMENT.fullmatch(value):
        with suppress(ValueError):
            day = datetime.fromisoformat(value).date()
            validate_year(day)
            return day
    raise ValidationError(_("Give a date that exists, as YYYY-MM-DD."), "invalid")
