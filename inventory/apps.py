from django.apps import AppConfig


class InventoryConfig(AppConfig):
    name = "inventory"

    def ready(self) -> None:
        from inventory.merging import FOLLOWER
        from vendors.merging import follow_merges

        follow_merges(FOLLOWER)
