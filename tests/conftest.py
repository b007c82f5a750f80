import pytest

from tests.support.books import Books, assert_verified
from tests.support.databases import (  # noqa: F401 - here, they take the place of pytest-django's
    django_db_keepdb,
    django_db_modify_db_settings,
    migrated_database,
)
from tests.support.office import Office
from tests.support.smtp import SmtpServer


@pytest.fixture
def office(db):
    return Office()


@pytest.fixture
def books(office):
    return Books(office)


@pytest.fixture
def verified_afterwards(office):
    yield
    assert_verified()


@pytest.fixture
def smtp(settings):
    server = SmtpServer()
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    server.stop()
