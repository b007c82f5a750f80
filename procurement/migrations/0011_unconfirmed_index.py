from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("procurement", "0010_search_texts")]

    operations = [
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                condition=models.Q(
                    ("billing_status", "none"),
                    ("confirmation", "unconfirmed"),
                    ("receipt_status", "none"),
                    ("status", "ordered"),
                ),
                fields=["ordered_at"],
                name="order_unconfirmed",
            ),
        ),
    ]
