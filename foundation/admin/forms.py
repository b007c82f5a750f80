"""The admin's forms only parse. The rules are the services'."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib.admin import widgets
from django.core.exceptions import ValidationError
from django.db import models
from django.forms.models import construct_instance

from foundation.admin.cells import choice_label
from foundation.ui.forms import form_field


class ParsingForm(forms.ModelForm[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            if isinstance(field, forms.ModelChoiceField):
                self._leave_out_archived(field, self.initial.get(name))

    def _post_clean(self) -> None:
        construct_instance(self, self.instance)

    def _leave_out_archived(self, field: Any, chosen: Any) -> None:
        """Those that the record already has may stay."""
        if hasattr(field.queryset.model, "is_active"):
            kept = [] if self.instance._state.adding else chosen
            ids = [each.pk for each in kept] if isinstance(kept, list) else [kept]
            field.queryset = field.queryset.filter(models.Q(is_active=True) | models.Q(pk__in=ids))


class RowFormSet(forms.BaseInlineFormSet[Any, Any, Any]):
    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        # In a table, a box has only its column's heading, which a screen reader does not say.
        for field in form.fields.values():
            if field.label:
                field.widget.attrs["aria-label"] = field.label

    def clean(self) -> None:
        """Duplicates are the service's to find."""

    def get_queryset(self) -> Any:
        # The page draws one form for each of these, and a stale form may have more than are stored.
        if self.is_bound and "forms" in vars(self):
            return [form.instance for form in self.initial_forms]
        return super().get_queryset()

    def kept_forms(self) -> list[Any]:
        """Without those that were removed or left empty, whether or not the rest are valid."""
        self.is_valid()
        added = [form for form in self.extra_forms if form.has_changed()]
        return [form for form in self.initial_forms + added if not form.cleaned_data.get("DELETE")]


@dataclass(frozen=True, slots=True)
class Submission:
    """A posted form. A field that could not be parsed is missing from its `cleaned_data`."""

    actor: Any
    form: ParsingForm
    # By the name of the relation. One that was not on the page is left out.
    rows: dict[str, list[Any]]
    version: int
    is_parsed: bool

    def record(self) -> Any:
        record = self.form.instance
        if not record._state.adding:
            record.version = self.version
        return record

    def related(self) -> dict[str, list[models.Model]]:
        """Rows and many-to-many choices, as the keywords that the `save_` services take."""
        related = {name: [form.instance for form in rows] for name, rows in self.rows.items()}
        for field in self.form.instance._meta.many_to_many:
            if field.name in self.form.cleaned_data:
                related[field.name] = list(self.form.cleaned_data[field.name])
        return related


class _Search(widgets.AutocompleteMixin):
    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        """Django looks up what was posted, and fails on whatever is no id."""
        ids = []
        for each in value:
            with suppress(ValidationError):
                ids.append(str(self.field.target_field.to_python(each or None) or ""))
        return super().optgroups(name, ids, attr)


class _SearchOne(_Search, forms.Select):
    pass


class _SearchMany(_Search, forms.SelectMultiple):
    pass


def admin_field(field: Any, request: Any, site: Any, **kwargs: Any) -> forms.Field | None:
    """A model field's form field. A relation offers only what the user may see in its own list."""
    if not field.is_relation:
        return form_field(field, **kwargs)
    if not site.is_registered(field.related_model):
        return None

    choices = site.get_model_admin(field.related_model).get_queryset(request)
    widget = (_SearchMany if field.many_to_many else _SearchOne)(field, site)
    made = field.formfield(queryset=choices, widget=widget, **kwargs)
    made.label_from_instance = choice_label
    return made
