from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("organization", "0003_custom_forms"),
    ]

    operations = [
        migrations.AddField(
            model_name="taxcode",
            name="category",
            field=models.CharField(
                blank=True,
                choices=[
                    ("S", "Standard or reduced rate"),
                    ("Z", "Zero rated"),
                    ("E", "Exempt"),
                    ("AE", "Reverse charge"),
                    ("K", "Supply within the EEA"),
                    ("G", "Export"),
                    ("O", "Outside the scope of tax"),
                    ("L", "Canary Islands tax (IGIC)"),
                    ("M", "Ceuta and Melilla tax (IPSI)"),
                ],
                help_text="For UBL orders. A rate above zero needs none.",
                max_length=2,
                verbose_name="category",
            ),
        ),
    ]
