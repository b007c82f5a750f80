from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("procurement", "0005_delegation_and_reminders"),
    ]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="has_ubl",
            field=models.BooleanField(default=False, verbose_name="carries UBL"),
        ),
        migrations.AddField(
            model_name="delivery",
            name="ubl_problem",
            field=models.TextField(blank=True, verbose_name="why the UBL is missing"),
        ),
        migrations.AddField(
            model_name="orderdocument",
            name="ubl_file",
            field=models.FileField(blank=True, upload_to=""),
        ),
        migrations.AddField(
            model_name="orderdocument",
            name="ubl_sha256",
            field=models.CharField(blank=True, max_length=64),
        ),
    ]
