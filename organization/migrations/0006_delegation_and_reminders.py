import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("organization", "0005_company_has_webhooks"),
    ]

    operations = [
        migrations.AddField(
            model_name="company",
            name="reminder_days",
            field=models.PositiveSmallIntegerField(
                default=3,
                help_text="For as long as an approval waits. With 0, nobody is reminded.",
                validators=[django.core.validators.MaxValueValidator(365)],
                verbose_name="remind approvers every (days)",
            ),
        ),
    ]
