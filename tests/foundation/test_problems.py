import pytest

from foundation.errors import Problem


@pytest.mark.parametrize(
    ("path", "text"),
    [
        (("lines", 0, "unit_price"), "line 1, unit price: Wrong."),
        (("lines", 2, "allocations", 1, "amount"), "line 3, allocation 2, amount: Wrong."),
        (("addresses", 0, "city"), "address 1, city: Wrong."),
        (("companies", 1), "company 2: Wrong."),
        (("lines",), "lines: Wrong."),
        ((), "Wrong."),
    ],
)
def test_a_problem_names_its_place_as_a_person_would(path, text):
    assert str(Problem(path, "invalid", "Wrong.")) == text
