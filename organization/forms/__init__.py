from organization.forms.setup import SetupForm

__all__ = ["SetupForm"]
