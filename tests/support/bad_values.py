"""Values that no door may take."""

from contextlib import contextmanager

from django.db import transaction

CHARACTERS = ["a\x00b", "a\ud800b"]
FIGURES = ["NaN", "-Infinity", "1e999999999", "1e-999999999"]
DATES = ["99999-01-01"]
# It equals zero, so it may be taken. But adding it to anything makes a billion digits.
LONG_ZERO = "0e-999999999"

BROKEN = "NUL or a broken character"


def raw(text):
    return text.encode(errors="surrogatepass")


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
