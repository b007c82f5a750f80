from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _


class OutboxConfig(AppConfig):
    name = "foundation.outbox"
    verbose_name = _("Background work")

    def ready(self) -> None:
        # Every process that publishes must know who subscribes.
        autodiscover_modules("tasks")
