"""The data guard, on copies of the source that would work well with a new database."""

import pytest

from tests.guards.copies import FIRST_RELEASE, Copy, assert_reported

pytestmark = [pytest.mark.any_database, pytest.mark.slow]


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


@pytest.fixture
def guard(copy, tmp_path, smtp):
    def run(*, database_url="", from_backup=False):
        variables = {"EMAIL_URL": smtp.url, "DATABASE_URL": database_url}
        return FIRST_RELEASE.data_breaks(
            tmp_path, variables, from_backup=from_backup, tree=copy.tree
        )

    return run


def test_each_piece_of_open_work_that_is_stranded_is_reported(copy, guard):
    copy.replace("procurement/tasks.py", ".tasks.send_delivery", ".send")
    copy.replace("imports/tasks.py", ".tasks.import_upload", ".upload")
    copy.replace("procurement/models/suppliers.py", '"supplier link"', '"link"')
    copy.replace("foundation/api/replays.py", '"foundation.api.replays"', '"replays"')
    copy.replace("compat/exsited/tokens.py", 'f"compat.exsited.', 'f"exsited.')
    copy.replace("organization/views/two_factor.py", '"organization.two_factor"', '"two_factor"')
    copy.replace("organization/links.py", ':{sent}"', '"')
    copy.replace("foundation/audit/models.py", "            self.key_name,\n", "")
    # Migrations that forget what is under way, and one that loses data.
    copy.add_migration(
        "procurement",
        """RunSQL([
            "UPDATE procurement_approval SET state = 'withdrawn' WHERE state = 'pending'",
            "UPDATE procurement_purchaseorder SET delivery_phone = ''",
        ])""",
    )
    copy.add_migration("invoices", "RunSQL('DELETE FROM invoices_invoiceorder')")

    breaks = guard()

    assert_reported(breaks, "The queued email no longer works", "'queued', and should be 'sent'")
    assert_reported(breaks, "The outbox no longer works", "procurement.tasks.send_delivery")
    assert_reported(breaks, "The waiting import no longer works")
    assert_reported(breaks, "The waiting approval no longer works")
    assert_reported(breaks, "The waiting amendment no longer works")
    assert_reported(breaks, "The held invoice no longer works")
    assert_reported(breaks, "The supplier's link no longer works", "404")
    assert_reported(breaks, "The idempotency key no longer works", "422")
    assert_reported(breaks, "The Exsited refresh token no longer works")
    assert_reported(breaks, "Signing in no longer works")
    assert_reported(breaks, "The invitation no longer works")
    assert_reported(breaks, "/purchase-orders/", "delivery_phone is '', and was '+1 608 555 0102'")
    assert_reported(breaks, "`verify` fails as it was stored", "audit entry 1 was altered")


def test_keys_that_are_hashed_another_way_are_reported(copy, guard):
    copy.replace("organization/queries.py", "hashlib.sha256(", "hashlib.sha3_256(")

    assert_reported(guard(), "The API key no longer works", "401")


def test_a_migration_that_needs_empty_tables_is_reported(copy, guard):
    one_country_each = "models.UniqueConstraint(fields=['country'], name='one')"
    copy.add_migration("vendors", f"AddConstraint('vendor', {one_country_each})")

    assert_reported(guard(), "The database does not migrate", "UNIQUE")


def test_a_migration_that_only_postgresql_refuses_is_reported(copy, guard, postgres_url):
    copy.add_migration("vendors", "AlterField('contact', 'name', models.CharField(max_length=5))")

    assert_reported(guard(database_url=postgres_url), "The database does not migrate", "too long")


def test_another_layout_of_backups_is_reported(copy, guard):
    copy.replace("counterfoil/backups/archive.py", '"manifest.json"', '"contents.json"')

    assert_reported(guard(from_backup=True), "The backup does not restore")
