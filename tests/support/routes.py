"""Every URL pattern, and the table that says who may use it."""

import re
from dataclasses import dataclass

from django.urls import get_resolver

_PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
_METHODS = ("get", "post", "put", "patch", "delete")


@dataclass(frozen=True)
class Route:
    pattern: str
    view: object

    @property
    def shape(self):
        """As the table writes it."""
        return self.address(lambda name: "*")

    def address(self, value_of):
        filled = _PARAMETER.sub(lambda found: str(value_of(found[1] or found[2])), self.pattern)
        return filled.replace("^", "").replace("$", "")

    @property
    def takes_keys(self):
        return self.pattern.startswith(("api/", "compat/"))

    @property
    def declared_methods(self):
        """None for a function, which gets every method."""
        if actions := getattr(self.view, "actions", None):
            return [method for method in _METHODS if method in actions]
        if view_class := getattr(self.view, "view_class", None):
            return [method for method in _METHODS if hasattr(view_class, method)]
        return None


def all_routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            yield from all_routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield Route(prefix + str(each.pattern), each.callback)


def read_table(path):
    """Each route's readers and writers, as sets of letters, or None where it says n/a."""
    table = {}
    for row in path.read_text().splitlines():
        if row and not row.startswith("#"):
            routes, *columns = row.split()
            people = [None if text == "n/a" else set(text) - {"."} for text in columns]
            for shape in _expanded(routes):
                assert shape not in table, f"{shape} is in the table twice."
                table[shape] = people
    return table


def _expanded(text):
    if not (braces := re.search(r"\{(.*?)\}", text)):
        yield text
        return
    for choice in braces[1].split(","):
        yield from _expanded(text[: braces.start()] + choice + text[braces.end() :])
