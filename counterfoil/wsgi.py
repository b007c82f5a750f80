"""The WSGI application."""

import os

from django.core.wsgi import get_wsgi_application

from foundation.requests.charsets import refusing_false_charsets

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "counterfoil.settings")

application = refusing_false_charsets(get_wsgi_application())
