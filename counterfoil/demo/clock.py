"""The demo's past. Services stamp the present on all they do, so the present is moved instead."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any
from unittest.mock import patch
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("America/Chicago")

_MORNING = time(8, 20)
_SATURDAY = 5


class Clock:
    def __init__(self) -> None:
        self._now = datetime.now(ZONE)
        self._real_today = self._now.date()

    @property
    def today(self) -> date:
        return self._now.date()

    def go_to(self, *, working_days_ago: int) -> None:
        day = _working_days_from(self._real_today, -working_days_ago)
        self._now = datetime.combine(day, _MORNING, ZONE)
        # So that no two days keep the same hours.
        self.wait(minutes=working_days_ago * 37 % 120)

    def wait(self, *, minutes: int) -> None:
        self._now += timedelta(minutes=minutes)

    def working_days_ahead(self, count: int) -> date:
        return _working_days_from(self.today, count)

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        """Answer for `timezone.now` in the whole process, which must not be serving yet."""
        read = self._read

        # Field defaults hold `timezone.now` itself, so what it calls has to be replaced.
        class Past(datetime):
            @classmethod
            def now(cls, tz: tzinfo | None = None) -> Any:
                return read()

        with patch("django.utils.timezone.datetime", Past):
            yield

    def _read(self) -> datetime:
        # Time must pass, or events would have no order.
        self._now += timedelta(milliseconds=1)
        return self._now.astimezone(UTC)


def _working_days_from(day: date, count: int) -> date:
    step = timedelta(days=1 if count > 0 else -1)
    for _each in range(abs(count)):
        day += step
        while day.weekday() >= _SATURDAY:
            day += step
    return day
