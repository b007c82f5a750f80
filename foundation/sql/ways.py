"""Whether calls take the quick way, or go through the plain ORM."""

import django
from django.conf import settings

# By feature release. A patch release only mends faults, and a security patch must not cost speed.
TESTED_DJANGO = frozenset({(5, 2)})


def is_quick() -> bool:
    is_tested = django.VERSION[:2] in TESTED_DJANGO and django.VERSION[3] == "final"
    return is_tested and not settings.PLAIN_ORM
