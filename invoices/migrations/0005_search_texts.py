from typing import Any

from django.db import migrations

from foundation.search.indexing import add_trigram_index, fill


def add_texts(apps: Any, editor: Any) -> None:
    fill(
        apps.get_model("invoices", "InvoiceText"),
        apps.get_model("invoices", "Invoice"),
        ["number", "seller_name", "payment_reference"],
        ["links__order__number"],
        ["lines__description", "lines__part_number"],
    )


class Migration(migrations.Migration):
    dependencies = [("invoices", "0004_search_and_indexes")]

    operations = [
        migrations.RunPython(add_texts, migrations.RunPython.noop),
        add_trigram_index("invoices_invoicetext"),
    ]
