import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("organization", "0007_sign_in"),
        ("procurement", "0008_stated_tax_ids"),
        ("vendors", "0003_ubl_and_standard_prices"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="OrderText",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveIndex(
            model_name="purchaseorder",
            name="order_newest",
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["-created_at", "-id", "order_date"], name="order_newest"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["vendor", "-created_at"], name="order_by_vendor"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["created_by", "-created_at"], name="order_by_author"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["order_date", "id"], name="order_by_date"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["currency", "total", "id"], name="order_by_total"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["updated_at"], name="order_by_update"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["external_id"], name="order_by_external_id"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(fields=["mail_state"], name="order_by_mail_state"),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                condition=models.Q(
                    ("status__in", ("approved", "ordered")),
                    models.Q(("receipt_status", "full"), _negated=True),
                ),
                fields=["delivery_date", "number"],
                name="order_expected",
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                condition=models.Q(("status", "ordered")),
                fields=["status", "confirmation", "ordered_at"],
                name="order_by_answer",
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                condition=models.Q(("credit_due__gt", 0)),
                fields=["-created_at", "-id"],
                name="order_owed_credit",
            ),
        ),
        migrations.AddIndex(
            model_name="purchaseorder",
            index=models.Index(
                condition=models.Q(("pending_revision__isnull", False)),
                fields=["-created_at", "-id"],
                name="order_being_amended",
            ),
        ),
        migrations.AddField(
            model_name="ordertext",
            name="document",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="procurement.purchaseorder",
            ),
        ),
        migrations.AddField(
            model_name="ordertext",
            name="vendor",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="vendors.vendor",
            ),
        ),
    ]
