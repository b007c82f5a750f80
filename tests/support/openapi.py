"""A wire format's OpenAPI description."""

from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema

from compat.schema import describe


def valid_schema(name, module="urls"):
    """What the format's schema route answers, which must be valid and made without a warning."""
    GENERATOR_STATS.reset()
    describe(f"compat.{name}.{module}", name, {}, ())
    assert not GENERATOR_STATS, "drf-spectacular warned: see the captured stderr."

    schema = Client().get(f"/compat/{name}/schema/").json()
    validate_schema(schema)
    return schema
