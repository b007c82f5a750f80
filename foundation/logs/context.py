"""What this thread is working on."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_labels: ContextVar[Mapping[str, object]] = ContextVar("log_labels")


def current_labels() -> Mapping[str, object]:
    return _labels.get({})


@contextmanager
def labeled(**labels: object) -> Iterator[None]:
    """Add `labels` to every line that is logged inside the block."""
    earlier = _labels.set({**current_labels(), **labels})
    try:
        yield
    finally:
        _labels.reset(earlier)
