"""Importing these modules registers their admin classes."""

from organization.admin import accounting, companies, trail, users

__all__ = ["accounting", "companies", "trail", "users"]
