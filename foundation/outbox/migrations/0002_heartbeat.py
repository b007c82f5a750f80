from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("outbox", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Heartbeat",
            fields=[
                ("worker", models.CharField(max_length=300, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("embedded", "Inside the web server"), ("celery", "Celery")],
                        max_length=10,
                    ),
                ),
                ("seen_at", models.DateTimeField()),
            ],
        ),
    ]
