"""Work that Python and Django would do around every test, and that no test looks at."""

import gc

import pytest


def pytest_configure():
    # By default the collector walks every loaded module again and again.
    gc.set_threshold(50_000, 5, 20)


def pytest_collection_finish():
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _without_unread_work(django_test_environment):
    from django.db.models.signals import post_migrate
    from django.template import Template
    from django.test.utils import _TestState

    # The test client would copy the context of each of a page's hundreds of templates.
    Template._render = _TestState.saved_data.template_render
    # Roles take the place of Django's permissions, which it makes again after each committed test.
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
