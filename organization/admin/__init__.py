"""Importing these modules registers their admin classes."""

from organization.admin import accounting, companies, forms, trail, users

__all__ = ["accounting", "companies", "forms", "trail", "users"]
