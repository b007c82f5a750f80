"""Django replaces a validator's message when the field has one for the same code."""

import pytest

from foundation.errors import Invalid


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"cc_emails": ["pat"]}, "“pat” is not an email address."),
        ({"custom_attributes": {"floor": 3}}, "Give a text for each attribute's name."),
    ],
)
def test_a_bad_value_in_a_json_column_is_not_called_bad_json(office, fields, expected):
    with pytest.raises(Invalid) as refusal:
        office.draft(**fields)

    assert [problem.message for problem in refusal.value.problems] == [expected]
