"""Custom forms and code lists to tell stories with."""

from organization.models import AccountCode, CustomField, CustomForm, ExpenseType
from organization.services.forms import save_account_code, save_custom_form, save_expense_type
from tests.support.office import SYSTEM


def custom_form(code, *fields, **settings):
    """Each field is a dict of CustomField's arguments."""
    form = CustomForm(code=code, **{"name": code.title(), **settings})
    return save_custom_form(form, actor=SYSTEM, fields=[CustomField(**each) for each in fields])


def capital_form(**settings):
    """A form with every type of field and every level."""
    return custom_form(
        "CAPITAL",
        {"name": "project", "label": "Project", "is_required": True, "max_length": 8},
        {"name": "region", "label": "Region", "type": "list", "values": "North\nSouth"},
        {
            "name": "site",
            "label": "Site",
            "type": "list",
            "depends_on": "region",
            "values": "North > Leeds\nNorth > York\nSouth > Dover",
        },
        {"name": "live", "label": "In service on", "type": "date"},
        {"name": "leased", "label": "Leased", "type": "boolean"},
        {"level": "line", "name": "life", "label": "Years", "type": "integer", "is_required": True},
        {"level": "allocation", "name": "area", "label": "Floor area", "type": "number"},
        **settings,
    )


def expense_type(code, name=None):
    return save_expense_type(ExpenseType(code=code, name=name or code), actor=SYSTEM)


def account_code(code, name=None):
    return save_account_code(AccountCode(code=code, name=name or code), actor=SYSTEM)
