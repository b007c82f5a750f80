"""Which text can be stored. The command line asks before settings are loaded: no Django here."""

import re

# PostgreSQL cannot store NUL, and a lone surrogate cannot be encoded at all.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)
