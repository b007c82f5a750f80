import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation.api.parsing import MAX_JSON_BYTES, parse_json
from foundation.errors import Refusal


def code_for(raw):
    with pytest.raises(Refusal) as refused:
        parse_json(raw)
    return refused.value.code


def test_no_number_passes_through_a_float():
    numbers = parse_json(b"[0.1, 99999999999999.9999999999, 1e2, 7]")

    assert numbers == [Decimal("0.1"), Decimal("99999999999999.9999999999"), 100, 7]
    assert [type(number) for number in numbers] == [Decimal, Decimal, Decimal, int]


@pytest.mark.parametrize(
    "raw",
    [b"NaN", b"[-Infinity]", b"{", b"", b'"\xff"', b"1e" + b"9" * 30, b"9" * 5000, b'"\x00"'],
    ids=lambda raw: repr(raw[:12]),
)
def test_what_is_not_json_is_refused(raw):
    assert code_for(raw) == "malformed_json"


def test_a_byte_order_mark_is_no_obstacle():
    assert parse_json(b'\xef\xbb\xbf{"a": 1}') == {"a": 1}


def test_the_limits_are_ten_megabytes_and_32_levels():
    assert parse_json(b"1".ljust(MAX_JSON_BYTES)) == 1
    assert code_for(b"1".ljust(MAX_JSON_BYTES + 1)) == "request_too_large"
    assert code_for(b"[" * 5_000_000) == "json_too_deep"


@given(st.text('[]{}"\\a'), st.integers(30, 34))
def test_brackets_and_quotes_in_text_never_count_as_nesting(text, depth):
    value = text
    for level in range(depth):
        value = [text, value, text] if level % 2 else {text: value}
    raw = json.dumps(value).encode()

    if depth <= 32:
        assert parse_json(raw) == value
    else:
        assert code_for(raw) == "json_too_deep"
