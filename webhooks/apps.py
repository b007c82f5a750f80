from django.apps import AppConfig


class WebhooksConfig(AppConfig):
    name = "webhooks"

    def ready(self) -> None:
        from foundation.audit.services import LISTENERS
        from webhooks.announcing import announce

        LISTENERS.append(announce)
