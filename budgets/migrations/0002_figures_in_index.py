from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("budgets", "0001_initial")]

    operations = [
        migrations.RemoveIndex(model_name="ledgerentry", name="ledger_by_place"),
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(
                fields=[
                    *("company", "cost_center", "day"),
                    *("pending", "committed", "spent", "without_rate"),
                ],
                name="ledger_by_place",
            ),
        ),
    ]
