from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("procurement", "0007_supplier_links"),
    ]

    operations = [
        migrations.AddField(
            model_name="purchaseorder",
            name="stated_provincial_tax_id",
            field=models.CharField(
                blank=True, max_length=255, verbose_name="vendor's provincial tax ID, as stated"
            ),
        ),
        migrations.AddField(
            model_name="purchaseorder",
            name="stated_tax_id",
            field=models.CharField(
                blank=True, max_length=255, verbose_name="vendor's tax ID, as stated"
            ),
        ),
    ]
