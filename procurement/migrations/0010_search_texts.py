from typing import Any

from django.db import migrations

from foundation.search.indexing import add_trigram_index, fill


def add_texts(apps: Any, editor: Any) -> None:
    fill(
        apps.get_model("procurement", "OrderText"),
        apps.get_model("procurement", "PurchaseOrder"),
        ["number", "title", "reference", "vendor_reference"],
        ["lines__description", "lines__item_code", "lines__part_number"],
    )


class Migration(migrations.Migration):
    dependencies = [("procurement", "0009_search_and_indexes")]

    operations = [
        migrations.RunPython(add_texts, migrations.RunPython.noop),
        add_trigram_index("procurement_ordertext"),
    ]
