"""Custom forms and code lists. A change applies to each order when it is next saved."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.records.fields import MAX_ATTRIBUTES
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.models import (
    AccountCode,
    Company,
    CustomField,
    CustomForm,
    ExpenseType,
    FieldType,
)
from organization.roles import Permission


def save_custom_form(
    form: CustomForm, *, actor: Actor, fields: Sequence[CustomField] | None = None
) -> CustomForm:
    actor.require(Permission.CHANGE_SETTINGS)
    problems = [*_default_problems(form), *_field_problems(fields or ())]
    save_record(form, author=actor, owned={"fields": fields}, problems=problems)
    return form


def delete_custom_form(form_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(CustomForm.objects.all(), form_id, author=actor, version=version)


def save_expense_type(expense_type: ExpenseType, *, actor: Actor) -> ExpenseType:
    actor.require(Permission.CHANGE_SETTINGS)
    save_record(expense_type, author=actor)
    return expense_type


def delete_expense_type(type_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(ExpenseType.objects.all(), type_id, author=actor, version=version)


def save_account_code(account_code: AccountCode, *, actor: Actor) -> AccountCode:
    actor.require(Permission.CHANGE_SETTINGS)
    save_record(account_code, author=actor)
    return account_code


def delete_account_code(code_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(AccountCode.objects.all(), code_id, author=actor, version=version)


def _default_problems(form: CustomForm) -> Iterator[Problem]:
    """Every new order takes its company's default, which must therefore stay usable."""
    switched_off = [name for name in ("is_active", "is_for_orders") if not getattr(form, name)]
    if switched_off and (company := Company.objects.filter(custom_form=form.pk).first()):
        message = _("This is the default form of %s. Give the company another first.") % company
        yield from (Problem((name,), "in_use", message) for name in switched_off)


def _field_problems(fields: Sequence[CustomField]) -> Iterator[Problem]:
    if len(fields) > MAX_ATTRIBUTES:
        yield Problem(("fields",), "too_many", _("A form has at most %d fields.") % MAX_ATTRIBUTES)

    earlier: dict[tuple[str, str], CustomField] = {}
    for index, field in enumerate(fields):
        if (field.level, field.name) in earlier:
            message = _("An earlier field at this level has the same name.")
            yield Problem(("fields", index, "name"), "duplicate", message)
        if ": " in f"{field.name} ":
            message = _("Leave out the colon: it ends the name where fields are typed as text.")
            yield Problem(("fields", index, "name"), "invalid", message)
        parent = earlier.get((field.level, field.depends_on))
        yield from (each.under("fields", index) for each in _list_problems(field, parent))
        earlier[field.level, field.name] = field


def _list_problems(field: CustomField, parent: CustomField | None) -> Iterator[Problem]:
    if field.type != FieldType.LIST:
        if field.options or field.depends_on:
            yield Problem(("type",), "invalid", _("Only a list has values, or depends on another."))
        return

    if not field.options or not all(all(values) for values in field.options.values()):
        message = _("Give one value a line, as “parent value > value” in a dependent list.")
        yield Problem(("values",), "required", message)
    if field.depends_on and (parent is None or parent.type != FieldType.LIST):
        yield Problem(("depends_on",), "unknown", _("Name an earlier list at the same level."))
    elif parent and field.depends_on:
        known = {value for values in parent.options.values() for value in values}
        if strays := sorted(field.options.keys() - known):
            message = _("“%(value)s” is not a value of %(parent)s.")
            yield Problem(("values",), "unknown", message % {"value": strays[0], "parent": parent})
