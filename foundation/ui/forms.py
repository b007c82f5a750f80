"""Forms parse and show. Services validate and save."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from django import forms
from django.db import models
from django.forms.models import construct_instance
from django.forms.renderers import TemplatesSetting
from django.urls import reverse_lazy
from django.utils.text import capfirst

from foundation.errors import Invalid, Problem, Refusal
from foundation.records.models import Record
from foundation.records.services import record_problems
from foundation.records.validation import field_problems

M = TypeVar("M", bound=models.Model)


class Renderer(TemplatesSetting):
    form_template_name = "ui/form.html"
    field_template_name = "ui/field.html"


class TextField(forms.CharField):
    """Browsers post line breaks as CRLF, which would make untouched text look edited."""

    widget = forms.Textarea(attrs={"rows": 3})

    def to_python(self, value: Any) -> str | None:
        return super().to_python(value and str(value).replace("\r\n", "\n"))


class Typeahead(forms.TextInput):
    """Holds a code. The script shows its label instead, and offers what the named route finds."""

    def __init__(self, route: str, label_for: Callable[[str], object]) -> None:
        super().__init__({"data-typeahead": reverse_lazy(route), "autocomplete": "off"})
        self.label_for = label_for

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        label = self.label_for(value) if value and value.isprintable() else None
        return super().get_context(name, value, {**(attrs or {}), "data-label": label or ""})


def form_field(field: "models.Field[Any, Any]", **kwargs: Any) -> forms.Field | None:
    """A model field's form field, in the product's style."""
    if isinstance(field, models.TextField):
        kwargs.update(form_class=TextField, widget=TextField.widget)
    elif isinstance(field, models.DateField):
        kwargs.update(widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"))

    made = field.formfield(**kwargs)
    if made:
        made.label, made.show_hidden_initial = capfirst(field.verbose_name), False
    if isinstance(made, forms.TypedChoiceField) and field.blank:
        made.choices = field.get_choices(blank_choice=[("", "")])
    return made


class RecordForm(forms.ModelForm[M]):
    """Fills its instance and checks it as the service will, so that all problems show at once."""

    class Meta:
        formfield_callback = form_field

    def _post_clean(self) -> None:
        construct_instance(self, self.instance)
        is_record = isinstance(self.instance, Record)
        problems = record_problems(self.instance) if is_record else field_problems(self.instance)  # type: ignore[arg-type]
        show_problems(
            self, (each for each in problems if each.path and each.path[0] in self.fields)
        )


def offer_active(form: RecordForm[Any], name: str) -> None:
    """Leave archived records out of a field's choices, except the one already chosen."""
    field: Any = form.fields[name]
    chosen = models.Q(pk=getattr(form.instance, f"{name}_id"))
    field.queryset = field.queryset.filter(models.Q(is_active=True) | chosen)
    field.empty_label = ""


def row_forms(
    form: type[RecordForm[Any]],
    data: Any,
    rows: Iterable[models.Model],
    prefix: str,
    first: Mapping[str, Any] | None = None,
) -> "forms.BaseFormSet[Any]":
    """A formset for a record's parts. It has values and no ids, since a save replaces them all.

    If there are no rows, one with the `first` values is offered. It counts only once it is edited.
    """
    initial = [forms.model_to_dict(row, list(form.base_fields)) for row in rows]
    extra = int(bool(first) and not initial)
    factory = forms.formset_factory(
        form, extra=extra, can_delete=True, max_num=200, validate_max=True
    )

    formset = factory(data, initial=initial, prefix=prefix)
    for offered in formset.forms[:extra]:
        offered.initial.update(first or {})
    return formset


def show_refusal(
    form: forms.BaseForm, refusal: Refusal, rows: Mapping[str, list[Any]] | None = None
) -> None:
    """Put each problem at its field. `rows` are the forms behind each list that was passed."""
    is_at_a_field = any(each.message == refusal.message for each in refusal.problems)
    if not isinstance(refusal, Invalid) and not is_at_a_field:
        form.add_error(None, refusal.message)

    for problem in refusal.problems:
        match problem.path:
            case (str(name), int(index), *rest) if rows and name in rows:
                show_problems(
                    rows[name][index], [Problem(tuple(rest), problem.code, problem.message)]
                )
            case _:
                show_problems(form, [problem])


def show_problems(form: forms.BaseForm, problems: Iterable[Problem]) -> None:
    for problem in problems:
        name = str(problem.path[0]) if problem.path else ""
        if name not in form.fields:
            form.add_error(None, capfirst(str(problem)))
        elif not form.has_error(name):
            form.add_error(name, problem.message)


def kept_rows(formset: "forms.BaseFormSet[Any]") -> list[Any]:
    """A valid formset's forms, without those that were removed or left empty."""
    initial_count = formset.initial_form_count()
    return [
        form
        for index, form in enumerate(formset.forms)
        if form not in formset.deleted_forms and (index < initial_count or form.has_changed())
    ]
