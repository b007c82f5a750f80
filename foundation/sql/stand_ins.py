"""What a describing function is given in place of values, to find out where it puts them."""

from typing import Any, NoReturn

from django.db.models import Expression

from foundation.sql.signatures import NeedsOrm


class StandIn:
    """Passes for a value of its kind, but stops whatever asks which value it is."""

    def __init__(self, place: int, kind: type) -> None:
        self.argument_place, self.argument_kind = place, kind

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` leads down the same branch as it does for the value."""
        return self.argument_kind

    def resolve_expression(self, *args: Any, **kwargs: Any) -> "Mark":
        return Mark(self.argument_place)

    def __getattr__(self, name: str) -> NoReturn:
        if hasattr(self.argument_kind, name):
            raise NeedsOrm
        raise AttributeError(name)

    def _stop(self, *args: Any) -> NoReturn:
        raise NeedsOrm

    # Any object answers these. Other operators fail by themselves.
    __bool__ = __eq__ = __ne__ = __hash__ = __str__ = __repr__ = __format__ = _stop


class Mark(Expression):
    """Where a stand-in came to rest in a query."""

    def __init__(self, place: int) -> None:
        super().__init__()
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> NoReturn:
        """Reached only if no condition has taken its place."""
        raise NeedsOrm
