from importlib import import_module

from django.apps import AppConfig
from django.contrib.admin import apps as admin


class CounterfoilConfig(AppConfig):
    name = "counterfoil"

    def ready(self) -> None:
        import_module("counterfoil.celery")


class AdminConfig(admin.AdminConfig):
    default = False
    default_site = "counterfoil.admin_site.Site"
