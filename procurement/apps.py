from django.apps import AppConfig


class ProcurementConfig(AppConfig):
    name = "procurement"

    def ready(self) -> None:
        from procurement.merging import FOLLOWER
        from vendors.merging import follow_merges

        follow_merges(FOLLOWER)
