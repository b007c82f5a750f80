from importlib import import_module

from django.apps import AppConfig


class CounterfoilConfig(AppConfig):
    name = "counterfoil"

    def ready(self) -> None:
        import_module("counterfoil.celery")
