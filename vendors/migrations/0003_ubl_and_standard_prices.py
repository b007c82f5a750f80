from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("vendors", "0002_receiving_and_matching"),
    ]

    operations = [
        migrations.AddField(
            model_name="vendor",
            name="attach_ubl",
            field=models.BooleanField(
                default=False,
                help_text="A Peppol order document goes with the PDF. Both sides need a Peppol ID.",
                verbose_name="attach orders as UBL",
            ),
        ),
    ]
