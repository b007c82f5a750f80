"""What a describing function is given in place of values, to find out where it puts them."""

from typing import Any, NoReturn

from django.db.models import Expression

from foundation.sql.signatures import NeedsOrm


class StandIn:
    """Passes for a value of its kind, but stops whatever asks which value it is."""

    def __init__(self, place: int, kind: type) -> None:
        self.argument_place, self.argument_kind = place, kind
        # Remembered, in case the function catches the exception.
        self.was_looked_at = False

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that `isinstance` leads down the same branch as it does for the value."""
        return self.argument_kind

    def resolve_expression(self, *args: Any, **kwargs: Any) -> "Mark":
        return Mark(self.argument_place)

    def __getattr__(self, name: str) -> NoReturn:
        has_own_attributes = self.argument_kind.__dictoffset__ != 0
        if has_own_attributes or hasattr(self.argument_kind, name):
            self._stop()
        raise AttributeError(name)

    def _stop(self, *args: Any) -> NoReturn:
        self.was_looked_at = True
        raise NeedsOrm

    __bool__ = __eq__ = __ne__ = __hash__ = __str__ = __repr__ = __format__ = _stop
    __int__ = __index__ = __float__ = __lt__ = __le__ = __gt__ = __ge__ = _stop


class Mark(Expression):
    """Where a stand-in came to rest in a query."""

    def __init__(self, place: int) -> None:
        super().__init__()
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> NoReturn:
        """Reached only if no condition has taken its place."""
        raise NeedsOrm
