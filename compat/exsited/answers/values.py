"""How the format writes a value. What is not there is ""."""

from collections.abc import Mapping
from datetime import UTC, date, datetime
from typing import Any
from uuid import NAMESPACE_URL, uuid5

from organization.models import OPEN_FORM, CustomForm

Json = dict[str, Any]


def day(value: date | None) -> str:
    return f"{value.isoformat()}T00:00:00Z" if value else ""


def moment(value: datetime | None) -> str:
    return value.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ") if value else ""


def flag(value: bool) -> str:
    return "true" if value else "false"


def text(value: object) -> str:
    return "" if value is None else str(value)


def attributes(values: Mapping[str, str]) -> list[Json]:
    return [{"name": name, "value": value} for name, value in values.items()]


def custom_form(form: CustomForm | None) -> Json:
    if form is None:
        return {"uuid": fixed_uuid(OPEN_FORM), "name": OPEN_FORM}
    return {"uuid": str(form.pk), "name": form.name}


def fixed_uuid(name: str) -> str:
    """For what has a UUID in the format and is no record here, such as a currency."""
    return str(uuid5(NAMESPACE_URL, f"counterfoil:{name}"))
