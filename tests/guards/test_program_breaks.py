"""The program guard, on a copy of the source with real breaks in it."""

import pytest

from guards.trees import ProbeFailed
from tests.guards.copies import FIRST_RELEASE, Copy, assert_reported

pytestmark = [pytest.mark.any_database, pytest.mark.slow]

PRICING = "foundation/money/pricing.py"
ADD_USER = "counterfoil/management/commands/add_user.py"

# Each is an edit, and then the words that must be in one sentence of the report.
BREAKS = {
    "a module is removed": (
        lambda copy: (copy.tree / "counterfoil/wsgi.py").unlink(),
        "module counterfoil.wsgi is gone",
    ),
    "a function is renamed": (
        lambda copy: copy.replace("foundation/outbox/runner.py", "retry_delay", "next_delay"),
        "function foundation.outbox.runner.retry_delay is gone",
    ),
    "a class is renamed": (
        lambda copy: copy.replace("vendors/api.py", "VendorFilters", "SupplierFilters"),
        "class vendors.api.VendorFilters is gone",
    ),
    "an argument is renamed": (
        lambda copy: copy.replace(PRICING, "def line_amount(item:", "def line_amount(line:"),
        "line_amount no longer takes the argument item",
    ),
    "an optional argument becomes required": (
        lambda copy: copy.replace("foundation/records/comments.py", "bool = False", "bool"),
        "clean_comment now requires the argument required",
    ),
    "a command is removed": (
        lambda copy: (copy.tree / "counterfoil/management/commands/reset_two_factor.py").unlink(),
        "command reset_two_factor is gone",
    ),
    "a flag is renamed": (
        lambda copy: copy.replace(ADD_USER, '"--company"', '"--companies"'),
        "command add_user no longer has the flag --company",
    ),
    "a flag becomes required": (
        lambda copy: copy.replace(ADD_USER, '"--name",', '"--name", required=True,'),
        "command add_user now requires --name",
    ),
    "a setting is no longer read": (
        lambda copy: copy.replace("counterfoil/settings.py", "_PROXY_COUNT", "_PROXIES"),
        "setting COUNTERFOIL_PROXY_COUNT no longer has",
    ),
    "a route moves": (
        lambda copy: copy.replace("vendors/urls.py", '"quick/"', '"fast/"'),
        "route /vendors/quick/ is gone",
    ),
    "an API field is removed": (
        lambda copy: copy.replace("vendors/api.py", '"attach_ubl", ', ""),
        "GET /api/v1/vendors/*/",
        "no longer has the field attach_ubl",
    ),
    "an API field becomes required": (
        lambda copy: copy.replace("vendors/models.py", "100, blank=True", "100"),
        "POST /api/v1/vendors/",
        "now requires the field role",
    ),
    "an API field may be null": (
        lambda copy: copy.replace(
            "invoices/api/serializers.py", "payable = Money(", "payable = Money(allow_null=True, "
        ),
        "field payable of the 200 response of the operation GET /api/v1/invoices/*/",
        "promise not to be null",
    ),
    "a task is renamed": (
        lambda copy: copy.replace("procurement/tasks.py", ".tasks.send_delivery", ".send"),
        "task procurement.tasks.send_delivery is gone",
    ),
    "a task needs a new argument": (
        lambda copy: copy.replace("webhooks/tasks.py", "deliver(message", "deliver(url, message"),
        "task webhooks.tasks.deliver now requires the argument url",
    ),
    "a released migration is edited": (
        lambda copy: copy.replace("vendors/migrations/0001_initial.py", "=255", "=200"),
        "migration vendors/migrations/0001_initial.py no longer has the released text",
    ),
}


def test_every_kind_of_break_is_reported(tmp_path):
    """In one test, because they share a process that takes seconds to start."""
    copy = Copy(tmp_path)
    for edit, *_words in BREAKS.values():
        edit(copy)

    breaks = FIRST_RELEASE.program_breaks(tmp_path, tree=copy.tree)

    for _edit, *words in BREAKS.values():
        assert_reported(breaks, *words)


def test_a_setting_that_becomes_required_stops_the_guard(tmp_path):
    copy = Copy(tmp_path)
    copy.replace("counterfoil/settings.py", '"COUNTERFOIL_BASE_URL", ""', '"COUNTERFOIL_BASE_URL"')

    with pytest.raises(ProbeFailed, match="Set the COUNTERFOIL_BASE_URL"):
        FIRST_RELEASE.program_breaks(tmp_path, tree=copy.tree)
