"""Where the refusal of impossible values ends, and sound input begins."""

import pytest

from tests.support.api import problems, refusal, url


def test_each_number_that_json_cannot_hold_is_named(buyer):
    body = b'{"total": NaN, "lines": [{"quantity": 0}, {"quantity": %s}]}' % (b"9" * 5000)
    response = buyer.post("purchase-orders/", body)

    assert refusal(response) == (400, "malformed_json")
    assert [each["pointer"] for each in response.json()["errors"]] == [
        "/total",
        "/lines/1/quantity",
    ]


def test_broken_json_after_nan_is_still_placed(buyer):
    assert "column 15" in buyer.post("vendors/", b'{"code": NaN, ]').json()["detail"]


def test_a_text_may_say_nan_in_any_alphabet(buyer):
    vendor = buyer.create("vendors/", {"code": "NAN", "name": "NaN Müller 1e999"})

    assert buyer.rows("vendors/?search=NaN+M%C3%BCller+1e999") == [vendor]


def test_a_repeated_parameter_hides_no_broken_value(buyer):
    assert problems(buyer.get("vendors/?code=%FF&code=A")) == {"/code": "bad_character"}


def test_only_an_id_is_named_in_a_path(office, buyer):
    path = url(office.draft(), "lines/%00/close/")

    assert problems(buyer.post(path)) == {"/line_id": "invalid"}
    assert refusal(buyer.get("%00/")) == (404, "unknown_route")


@pytest.mark.parametrize("charset", ["utf-7", "unicode_escape"])
def test_another_charset_brings_no_surrogate_into_a_query(buyer, charset):
    content_type = f"application/json; charset={charset}"
    response = buyer.send("GET", "vendors/?code=%2B2AA-%5Cud800", b"{}", content_type)

    assert problems(response) == {"/code": "bad_character"}


@pytest.mark.parametrize("charset", ["hex", "idna", "undefined"])
def test_a_charset_that_is_none_is_refused(buyer, charset):
    response = buyer.send("POST", "vendors/", b"{}", f"application/json; charset={charset}")

    assert problems(response) == {"/Content-Type": "invalid"}
