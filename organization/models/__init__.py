from organization.models.accounting import CostCenter, ExchangeRate, TaxCode, TaxComponent
from organization.models.companies import Company, CompanyAddress, Installation, NumberSequence
from organization.models.users import ApiKey, User

__all__ = [
    "ApiKey",
    "Company",
    "CompanyAddress",
    "CostCenter",
    "ExchangeRate",
    "Installation",
    "NumberSequence",
    "TaxCode",
    "TaxComponent",
    "User",
]
