from organization.models.accounting import (
    CostCenter,
    ExchangeRate,
    TaxCategory,
    TaxCode,
    TaxComponent,
)
from organization.models.companies import Company, CompanyAddress, Installation, NumberSequence
from organization.models.forms import (
    OPEN_FORM,
    AccountCode,
    CustomField,
    CustomForm,
    ExpenseType,
    FieldType,
    Level,
)
from organization.models.users import ApiKey, User

__all__ = [
    "OPEN_FORM",
    "AccountCode",
    "ApiKey",
    "Company",
    "CompanyAddress",
    "CostCenter",
    "CustomField",
    "CustomForm",
    "ExchangeRate",
    "ExpenseType",
    "FieldType",
    "Installation",
    "Level",
    "NumberSequence",
    "TaxCategory",
    "TaxCode",
    "TaxComponent",
    "User",
]
