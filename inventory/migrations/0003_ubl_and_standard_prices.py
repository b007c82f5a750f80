import django.core.validators
from django.db import migrations, models

import foundation.money.fields
import foundation.money.validators


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0002_receiving_and_matching"),
    ]

    operations = [
        migrations.AddField(
            model_name="sku",
            name="currency",
            field=foundation.money.fields.CurrencyField(
                blank=True,
                help_text="Of the standard price.",
                max_length=3,
                verbose_name="currency",
            ),
        ),
        migrations.AddField(
            model_name="sku",
            name="standard_price",
            field=foundation.money.fields.NumberField(
                blank=True,
                help_text="For one unit, without tax. It prefills a line whose vendor has no price.",
                null=True,
                validators=[foundation.money.validators.validate_not_negative],
                verbose_name="standard price",
            ),
        ),
        migrations.AddField(
            model_name="unit",
            name="un_code",
            field=models.CharField(
                blank=True,
                help_text="For UBL orders: from Recommendation 20, such as KGM. Common units need none.",
                max_length=3,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[A-Z0-9]{2,3}\\Z", "Use 2 or 3 capitals or digits, such as KGM."
                    )
                ],
                verbose_name="UN/ECE code",
            ),
        ),
    ]
