"""Settings. Every variable is optional; docs/settings.md lists them."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from counterfoil.api import settings as api
from counterfoil.keys import stored_key
from counterfoil.oidc import oidc_providers

django_stubs_ext.monkeypatch()
env = environ.Env()

# Places

_package = Path(__file__).resolve().parent
_in_checkout = (_package.parent / "manage.py").exists() and not (_package / "templates").exists()
# A wheel carries templates/ and static/ inside this package.
ASSETS_DIR = _package.parent if _in_checkout else _package

_default_data_dir = _package.parent / "data" if _in_checkout else "~/.local/share/counterfoil"
DATA_DIR = Path(env.str("COUNTERFOIL_DATA_DIR", "") or _default_data_dir).expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
FONTS_DIR = DATA_DIR / "fonts"
SAVED_MAIL_DIR = DATA_DIR / "mail"
MEDIA_ROOT = DATA_DIR / "files"

BASE_URL = (env.str("COUNTERFOIL_BASE_URL", "") or "http://127.0.0.1:8000").rstrip("/")
_base = urlsplit(BASE_URL)

# Security

DEBUG = env.bool("COUNTERFOIL_DEBUG", False)
SECRET_KEY = env.str("COUNTERFOIL_SECRET_KEY", "") or stored_key(DATA_DIR / "keys" / "secret")
AUDIT_KEY = env.str("COUNTERFOIL_AUDIT_KEY", "") or stored_key(DATA_DIR / "keys" / "audit")

ALLOWED_HOSTS = [
    _base.hostname or "localhost",
    "localhost",
    "127.0.0.1",
    "[::1]",
    *env.list("COUNTERFOIL_ALLOWED_HOSTS", default=[]),
]
CSRF_TRUSTED_ORIGINS = [f"{_base.scheme}://{_base.netloc}"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _base.scheme == "https"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Icons in stylesheets, and the QR code for an authenticator app.
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    },
}
PROXY_COUNT = int(env.str("COUNTERFOIL_PROXY_COUNT", "") or 0)

if _base.scheme == "https":
    # gunicorn reads X-Forwarded-Proto, and only from the proxies in FORWARDED_ALLOW_IPS.
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = _base.netloc
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|livez|readyz)$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    # Joining browsers' preload list binds a whole domain for years. That is its owner's choice.
    SILENCED_SYSTEM_CHECKS = ["security.W021"]

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
FILE_UPLOAD_HANDLERS = [
    "foundation.requests.uploads.StrictUploadHandler",
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "django.core.files.uploadhandler.TemporaryFileUploadHandler",
]

# Django

INSTALLED_APPS = [
    "counterfoil",
    "compat",
    "webhooks",
    "portal",
    "reports",
    "approvals",
    "invoices",
    "procurement",
    "budgets",
    "inventory",
    "vendors",
    "imports",
    "organization",
    "foundation.audit",
    "foundation.idempotency",
    "foundation.mail",
    "foundation.notes",
    "foundation.outbox",
    "foundation.ui",
    "counterfoil.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "lucide",
    "rest_framework",
]

MIDDLEWARE = [
    "foundation.logs.requests.RequestLogMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "organization.views.two_factor.EnrollmentMiddleware",
    "organization.views.session.LocalTimeMiddleware",
    "foundation.ui.middleware.RefusalPageMiddleware",
    "organization.views.preferences.LocaleMiddleware",
]

ROOT_URLCONF = "counterfoil.urls"
WSGI_APPLICATION = "counterfoil.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# One for everybody, since comments, emails and PDFs are written once and read by many.
LANGUAGE_CODE = env.str("COUNTERFOIL_LANGUAGE", "") or "en"
LOCALE_PATHS = [DATA_DIR / "locale"]
TIME_ZONE = "UTC"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "organization.views.session.permissions",
            ],
            "builtins": ["django.templatetags.i18n", "foundation.ui.templatetags.ui"],
        },
    },
]

FORM_RENDERER = "foundation.ui.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# Serving straight from the packages spares every installation a collectstatic step.
WHITENOISE_USE_FINDERS = True

STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "foundation.files.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

S3_BUCKET = env.str("COUNTERFOIL_S3_BUCKET", "")
if S3_BUCKET:
    _bucket = {
        "bucket_name": S3_BUCKET,
        "endpoint_url": env.str("COUNTERFOIL_S3_ENDPOINT", "") or None,
        "region_name": env.str("COUNTERFOIL_S3_REGION", "") or "us-east-1",
        "access_key": env.str("COUNTERFOIL_S3_ACCESS_KEY"),
        "secret_key": env.str("COUNTERFOIL_S3_SECRET_KEY"),
    }
    for _alias, _folder in [("default", "files"), ("mail", "mail")]:
        STORAGES[_alias] = {
            "BACKEND": "foundation.files.buckets.BucketStorage",
            "OPTIONS": {**_bucket, "location": _folder},
        }

_log_level = (env.str("COUNTERFOIL_LOG_LEVEL", "") or "warning").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "foundation.logs.formatting.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        # Ours alone: libraries say too much at this level, and some of it is secret.
        "counterfoil": {"level": _log_level},
        "foundation": {"level": _log_level},
    },
}

# Database

_database: dict[str, Any] = (
    env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "counterfoil.sqlite3"}
)
if _database.get("ENGINE") == "django.db.backends.sqlite3":
    _database["ENGINE"] = "foundation.sqlite"
    _database["OPTIONS"] = {
        # A deferred transaction that reads and then writes fails at once if another has written.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DATABASES = {"default": {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **_database}}
PLAIN_ORM = env.bool("COUNTERFOIL_PLAIN_ORM", False)

CACHES = {
    # Sign-in limits are shared by all processes, and must hold while Redis is down.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        # A full cache forgets entries, and with them someone's failed attempts.
        "OPTIONS": {"MAX_ENTRIES": 1_000_000},
    },
}

# Signing in

AUTH_USER_MODEL = "organization.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
ACCOUNT_ADAPTER = "organization.views.accounts.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_DEFAULT_HTTP_PROTOCOL = _base.scheme
ACCOUNT_FORMS = {"reset_password": "organization.views.accounts.ResetForm"}
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "organization.links.LinkTokens"
ACCOUNT_RATE_LIMITS = {
    "login": "60/m/ip",
    "login_failed": "10/m/ip,5/5m/key",
    "reset_password": "20/m/ip,5/h/key",
}
# For an invitation. `organization.links` gives a reset less.
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600

MFA_ADAPTER = "organization.views.two_factor.TwoFactorAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "Counterfoil"
MFA_TOTP_TOLERANCE = 1
MFA_RECOVERY_CODES_SHOW_ONCE = True
# Only admins give out addresses, so nobody can squat on another's.
MFA_ALLOW_UNVERIFIED_EMAIL = True

SOCIALACCOUNT_ADAPTER = "organization.views.sso.ProviderAdapter"
# A link, since `form-action` would stop a form's redirect to the provider.
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_PROVIDERS = oidc_providers(os.environ)

# REST API

REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS
API_RATE = env.str("COUNTERFOIL_API_RATE", "") or "6000/min"
PAZY_CURRENCIES = (
    (env.str("COUNTERFOIL_PAZY_CURRENCIES", "") or "INR").upper().replace(",", " ").split()
)

# Imports

# By name, so that a process loads the readers only when it meets a file.
IMPORTERS = {
    "orders": "procurement.imports.orders.OrderImporter",
    "lines": "procurement.imports.draft_lines.LineImporter",
    "vendors": "vendors.imports.vendors.VendorImporter",
    "skus": "inventory.imports.skus.SkuImporter",
    "prices": "inventory.imports.prices.PriceImporter",
}
WEBHOOKS_ALLOW_PRIVATE = env.bool("COUNTERFOIL_WEBHOOKS_ALLOW_PRIVATE", False)

# Mail

if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
# Well inside the outbox's lease, so a silent server cannot hold a job.
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("COUNTERFOIL_FROM_EMAIL", "") or "counterfoil@localhost"
FROM_EMAIL_IS_SET = bool(env.str("COUNTERFOIL_FROM_EMAIL", ""))
# 0 leaves the link to the supplier's page out of emails, and closes the page.
SUPPLIER_LINK_DAYS = int(env.str("COUNTERFOIL_SUPPLIER_LINK_DAYS", "") or 120)

# Background work

JOB_LEASE_SECONDS = int(env.str("COUNTERFOIL_JOB_LEASE_SECONDS", "") or 120)
REDIS_URL = env.str("REDIS_URL", "")
# With a bucket, the servers may have no directory in common to keep the counts in.
RATES_REDIS_URL = REDIS_URL if S3_BUCKET else ""
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_timeout": 5,
    "socket_connect_timeout": 5,
    # An acknowledgment that Redis fails to take costs the worker one of its slots for good.
    # None is needed: the sweep finds whatever a dead worker had in hand.
    "ack_emulation": False,
}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "foundation.outbox.sweep", "schedule": 5, "options": {"expires": 5}},
}
