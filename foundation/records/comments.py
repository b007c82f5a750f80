"""The reason or comment that goes with an action."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import Invalid
from foundation.records.validation import problems_of, validate_storable

MAX_COMMENT_LENGTH = 2000


def clean_comment(text: str, field: str, *, required: bool = False) -> str:
    text = text.strip()
    if required and not text:
        raise Invalid.field(field, "required", _("Give a reason."))
    if len(text) > MAX_COMMENT_LENGTH:
        message = _("Use at most %d characters.") % MAX_COMMENT_LENGTH
        raise Invalid.field(field, "max_length", message)

    try:
        validate_storable(text)
    except ValidationError as error:
        raise Invalid(problems_of(error, (field,))) from None
    return text
