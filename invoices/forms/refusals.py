from django import forms

from foundation.errors import Invalid, Refusal
from foundation.ui.forms import show_problems


def show_once(form: forms.BaseForm, refusal: Refusal) -> None:
    """Like `show_refusal`, where a conflict may repeat its message at a field."""
    is_repeated = any(each.message == refusal.message for each in refusal.problems)
    if not isinstance(refusal, Invalid) and not is_repeated:
        form.add_error(None, refusal.message)
    show_problems(form, refusal.problems)
