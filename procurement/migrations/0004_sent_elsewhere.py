from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("procurement", "0003_custom_forms"),
    ]

    operations = [
        migrations.AddField(
            model_name="purchaseorder",
            name="sent_elsewhere",
            field=models.BooleanField(
                default=False,
                help_text="The system that it came from gives it to the supplier.",
                verbose_name="sent by another system",
            ),
        ),
    ]
