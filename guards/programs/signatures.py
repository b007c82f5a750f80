"""Arguments as text, such as "(order_id, *, actor, version=)", and what breaks a call."""

from collections.abc import Iterable, Iterator
from inspect import Parameter

_BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
_STARS: dict[object, str] = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}


def as_text(parameters: Iterable[Parameter]) -> str:
    words: list[str] = []
    previous: object = None
    for each in parameters:
        if previous == Parameter.POSITIONAL_ONLY and each.kind != previous:
            words.append("/")
        if each.kind == Parameter.KEYWORD_ONLY and previous in (None, *_BY_POSITION):
            words.append("*")

        has_default = each.default is not Parameter.empty
        words.append(_STARS.get(each.kind, "") + each.name + ("=" if has_default else ""))
        previous = each.kind

    if previous == Parameter.POSITIONAL_ONLY:
        words.append("/")
    return f"({', '.join(words)})"


def from_text(text: str) -> list[Parameter]:
    parameters: list[Parameter] = []
    is_after_star = False
    for word in filter(None, text.strip("()").split(", ")):
        name = word.strip("*=")
        if word == "/":
            parameters = [each.replace(kind=Parameter.POSITIONAL_ONLY) for each in parameters]
        elif word.startswith("**"):
            parameters.append(Parameter(name, Parameter.VAR_KEYWORD))
        elif word.startswith("*"):
            is_after_star = True
            parameters += [Parameter(name, Parameter.VAR_POSITIONAL)] if name else []
        else:
            kind = Parameter.KEYWORD_ONLY if is_after_star else Parameter.POSITIONAL_OR_KEYWORD
            default = None if word.endswith("=") else Parameter.empty
            parameters.append(Parameter(name, kind, default=default))
    return parameters


def call_breaks(old: list[Parameter], new: list[Parameter]) -> Iterator[str]:
    """Each way in which a call that fitted `old` fails with `new`, as the end of a sentence."""
    places = [each for each in new if each.kind in _BY_POSITION]
    names = {each.name: each for each in new if each.kind in _BY_NAME}
    kinds = {each.kind for each in new}
    always_given = set()

    for index, was in enumerate(old):
        if was.kind in _STARS:
            is_displaced = was.kind == Parameter.VAR_POSITIONAL and len(places) > index
            if was.kind not in kinds or is_displaced:
                yield f"no longer takes {_STARS[was.kind]}{was.name}"
            continue

        in_place = places[index] if was.kind in _BY_POSITION and index < len(places) else None
        by_name = names.get(was.name) if was.kind in _BY_NAME else None
        if was.default is Parameter.empty:
            always_given |= {each.name for each in (in_place, by_name) if each}

        if was.kind in _BY_NAME and not by_name and Parameter.VAR_KEYWORD not in kinds:
            yield f"no longer takes the argument {was.name}"
        elif was.kind in _BY_POSITION:
            has_place = in_place or Parameter.VAR_POSITIONAL in kinds
            has_moved = was.kind in _BY_NAME and in_place is not by_name
            if not has_place or has_moved:
                yield f"no longer takes {was.name} as argument {index + 1}"

    for each in new:
        is_required = each.default is Parameter.empty and each.kind not in _STARS
        if is_required and each.name not in always_given:
            yield f"now requires the argument {each.name}"
