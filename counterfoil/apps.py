from importlib import import_module

from django.apps import AppConfig, apps
from django.contrib.admin import apps as admin
from django.contrib.admin import sites


class CounterfoilConfig(AppConfig):
    name = "counterfoil"

    def ready(self) -> None:
        import_module("counterfoil.celery")


class AdminConfig(admin.AdminConfig):
    default = False
    default_site = "counterfoil.admin_site.Site"

    def ready(self) -> None:
        super().ready()

        # Django and allauth register these, which would be saved past the services.
        for label in (
            "auth.Group",
            "account.EmailAddress",
            "mfa.Authenticator",
            "socialaccount.SocialAccount",
            "socialaccount.SocialApp",
            "socialaccount.SocialToken",
        ):
            sites.site.unregister(apps.get_model(label))
