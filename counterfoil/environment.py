"""What is wrong with the environment's variables. Settings are not loaded yet, nor translations.

No message repeats a URL, because it may hold a password.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from urllib.parse import urlsplit

from environ import Env
from iso4217 import raw_table

from counterfoil import oidc


@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    is_valid: Callable[[str], object]
    expected: str


def _is_database(value: str) -> bool:
    scheme = value.partition("://")[0]
    if scheme not in ("postgres", "postgresql", "sqlite"):
        return False
    if scheme == "sqlite" and urlsplit(value).netloc:
        return False
    return Env.db_url_config(value)["NAME"] not in ("", ":memory:")


def _is_server(value: str, *schemes: str) -> bool:
    url = urlsplit(value)
    return url.scheme in schemes and bool(url.hostname) and url.port != 0


def _is_mail_server(value: str) -> bool:
    # django-environ knows more schemes, but those would report mail as sent that nobody gets.
    return _is_server(value, "smtp", "smtp+tls", "smtp+ssl")


def _is_redis(value: str) -> bool:
    path = urlsplit(value).path
    if value.startswith("redis+socket://"):
        return bool(path)
    return _is_server(value, "redis", "rediss") and bool(re.fullmatch(r"/?\d*", path))


def _is_site(value: str) -> bool:
    return _is_server(value, "http", "https") and bool(re.fullmatch(r"\w+://[^\s/?#@]+/*", value))


def _is_issuer(value: str) -> bool:
    # Only TLS vouches for the provider's answers.
    is_local = urlsplit(value).hostname in ("localhost", "127.0.0.1", "::1")
    return _is_server(value, "https") or (is_local and _is_server(value, "http"))


def _are_currencies(value: str) -> bool:
    return all(code.strip() in raw_table for code in value.upper().split(","))


_ESCAPING = " Percent-encode any / ? # or @ in a password."

VARIABLES = (
    Variable(
        "DATABASE_URL",
        _is_database,
        "postgres://USER:PASSWORD@HOST:5432/NAME or sqlite:////PATH." + _ESCAPING,
    ),
    Variable("COUNTERFOIL_PLAIN_ORM", re.compile("(?i)true|false|1|0").fullmatch, "true or false."),
    Variable("REDIS_URL", _is_redis, "redis://HOST:6379/0, or rediss:// for TLS." + _ESCAPING),
    Variable(
        "EMAIL_URL",
        _is_mail_server,
        "smtp://HOST:25, smtp+tls://USER:PASSWORD@HOST:587 or smtp+ssl://USER:PASSWORD@HOST:465."
        + _ESCAPING,
    ),
    Variable("COUNTERFOIL_BASE_URL", _is_site, "https://purchasing.example.com, with no path."),
    Variable(
        "COUNTERFOIL_FROM_EMAIL",
        re.compile(r"[!-;=?A-~]+@[\w.-]+", re.ASCII).fullmatch,
        "purchasing@example.com, with no name.",
    ),
    Variable(
        "COUNTERFOIL_API_RATE",
        re.compile(r"[1-9]\d*/(s|sec|second|m|min|minute|h|hour|d|day)", re.ASCII).fullmatch,
        "6000/min. The period is sec, min, hour or day.",
    ),
    Variable(
        "COUNTERFOIL_SUPPLIER_LINK_DAYS",
        re.compile(r"\d{1,4}", re.ASCII).fullmatch,
        "120: a number of days, or 0 for no links.",
    ),
    Variable(
        "COUNTERFOIL_JOB_LEASE_SECONDS",
        lambda value: 10 <= int(value) <= 3600,
        "120: a number of seconds from 10 to 3600.",
    ),
    Variable(
        "COUNTERFOIL_PROXY_COUNT",
        re.compile(r"\d", re.ASCII).fullmatch,
        "1: the number of proxies in front of Counterfoil.",
    ),
    Variable("COUNTERFOIL_OIDC_ISSUER", _is_issuer, "https://id.example.com, with https."),
    Variable(
        "COUNTERFOIL_S3_BUCKET",
        re.compile(r"[\w.-]{3,255}", re.ASCII).fullmatch,
        "counterfoil-files: the bucket's name alone.",
    ),
    Variable("COUNTERFOIL_S3_ENDPOINT", _is_site, "https://s3.example.com, with no path."),
    Variable("COUNTERFOIL_S3_REGION", re.compile(r"[A-Za-z0-9-]{1,63}").fullmatch, "eu-west-1."),
    Variable("COUNTERFOIL_LOG_LEVEL", re.compile("(?i)info|warning").fullmatch, "info or warning."),
    Variable("COUNTERFOIL_PAZY_CURRENCIES", _are_currencies, "INR,USD: ISO 4217 codes."),
)


def environment_problems(environment: Mapping[str, str]) -> Iterator[str]:
    for variable in VARIABLES:
        value = environment.get(variable.name)
        if value and not _passes(variable, value):
            yield f"{variable.name} should look like {variable.expected}"

    missing = [name for name in oidc.REQUIRED if not environment.get(name)]
    if 0 < len(missing) < len(oidc.REQUIRED):
        yield f"OpenID Connect also needs {' and '.join(missing)}."

    if environment.get("COUNTERFOIL_S3_BUCKET"):
        yield from _bucket_problems(environment)
    elif environment.get("COUNTERFOIL_S3_ENDPOINT"):
        yield "COUNTERFOIL_S3_ENDPOINT needs COUNTERFOIL_S3_BUCKET, or files stay on this disk."


def _bucket_problems(environment: Mapping[str, str]) -> Iterator[str]:
    if not (find_spec("storages") and find_spec("boto3")):
        yield "COUNTERFOIL_S3_BUCKET needs the s3 extra. In the checkout: scripts/install s3"

    for name in ("COUNTERFOIL_S3_ACCESS_KEY", "COUNTERFOIL_S3_SECRET_KEY"):
        if not environment.get(name):
            yield f"{name} must be set, to reach the bucket."

    # Each machine would generate its own, and take the others' audit entries for forgeries.
    for name in ("COUNTERFOIL_SECRET_KEY", "COUNTERFOIL_AUDIT_KEY"):
        if not environment.get(name):
            yield (
                f"{name} must be set with a bucket, and be the same on every machine. "
                "An existing installation has it under keys/, in its data directory or a backup."
            )


def unusable_data_dir(error: OSError) -> str:
    return (
        f"The data directory cannot be used: {error.filename}: {error.strerror}. "
        "Set COUNTERFOIL_DATA_DIR to a directory that this user can write to."
    )


def _passes(variable: Variable, value: str) -> bool:
    try:
        return bool(variable.is_valid(value))
    except ValueError:  # A port that is no number, or half an IPv6 address.
        return False
