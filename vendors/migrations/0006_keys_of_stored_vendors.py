from typing import Any

from django.db import migrations

from foundation.parties.likeness import keys_of


def fill(apps: Any, editor: Any) -> None:
    keys = apps.get_model("vendors", "VendorKey").objects
    columns = ("pk", "name", "legal_name", "tax_id", "peppol_id", "other_tax_ids")
    vendors = apps.get_model("vendors", "Vendor").objects.values_list(*columns)

    rows = [
        keys.model(vendor_id=pk, **key._asdict())
        for pk, name, legal_name, tax_id, peppol_id, others in vendors
        for key in keys_of([name, legal_name], [tax_id, peppol_id, *others])
    ]
    keys.all().delete()
    keys.bulk_create(rows, batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("vendors", "0005_twins_and_merging")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
