from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("organization", "0004_ubl_and_standard_prices")]

    operations = [
        migrations.AddField(
            model_name="company",
            name="has_webhooks",
            field=models.BooleanField(default=False, editable=False),
        ),
    ]
