"""What a later version may do without troubling either guard."""

import pytest

from tests.guards.copies import FIRST_RELEASE, Copy

pytestmark = [pytest.mark.any_database, pytest.mark.slow]

NEW_COLUMN = "    added_later = models.IntegerField(null=True, blank=True)\n"
NEW_FIELD = "    added_later: int | None = None\n"


def move_and_re_export(copy):
    (copy.tree / "foundation/records/comments.py").rename(copy.tree / "foundation/remarks.py")
    copy.append(
        "foundation/records/comments.py",
        "from foundation.remarks import MAX_COMMENT_LENGTH, clean_comment",
    )


def add_column(copy, file, before):
    copy.replace(file, before, NEW_COLUMN + before)


def test_moved_code_and_new_optional_things_break_nothing(tmp_path, smtp):
    copy = Copy(tmp_path)
    move_and_re_export(copy)
    copy.replace("foundation/remarks.py", "bool = False", "bool = False, limit: int = 0")
    copy.replace("procurement/tasks.py", "(delivery_id: str)", "(delivery_id: str, tries: int = 1)")

    # In a record, a part of a record, a part of a line, an address and the audit trail itself.
    add_column(copy, "vendors/models.py", before="    order_emails = ")
    add_column(copy, "vendors/models.py", before="    role = ")
    add_column(copy, "procurement/models/lines.py", before="    percent = ")
    add_column(copy, "foundation/audit/models.py", before="    digest = ")
    copy.replace("foundation/parties/values.py", "= False\n", "= False\n" + NEW_FIELD)
    add_column(copy, "foundation/parties/models.py", before="    line3 = ")
    copy.replace("vendors/api.py", '"attach_ubl", ', '"attach_ubl", "added_later", ')
    copy.make_migrations()

    assert FIRST_RELEASE.program_breaks(tmp_path / "programs", tree=copy.tree) == []
    assert FIRST_RELEASE.data_breaks(tmp_path, {"EMAIL_URL": smtp.url}, tree=copy.tree) == []
