from django.apps import AppConfig


class InvoicesConfig(AppConfig):
    name = "invoices"

    def ready(self) -> None:
        from invoices.merging import FOLLOWER
        from vendors.merging import follow_merges

        follow_merges(FOLLOWER)
