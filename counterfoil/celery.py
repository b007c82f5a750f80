"""The Celery app. Its tasks are the `@outbox_task` functions in each app's `tasks` module."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "counterfoil.settings")

app = Celery("counterfoil")
app.config_from_object("django.conf:settings", namespace="CELERY")
# `current_app` is per thread; threads other than this one must find the same app.
app.set_default()
