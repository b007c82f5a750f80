"""Where a running installation's mail goes."""

from ipaddress import ip_address

from django.conf import settings
from django.utils.translation import gettext as _

from organization.models import Installation

_SAVED = "foundation.mail.backends.SavedMailBackend"


def route_mail() -> str:
    """Keep a demo's mail on this machine, and say where mail goes. Call it before forking."""
    folder = f"s3://{settings.S3_BUCKET}/mail/" if settings.S3_BUCKET else settings.SAVED_MAIL_DIR
    if settings.EMAIL_BACKEND == _SAVED:
        return _("EMAIL_URL is not set, so mail is not sent. It is saved in %s") % folder

    if not _is_loopback(settings.EMAIL_HOST) and Installation.objects.filter(is_demo=True).exists():
        # Its addresses do not exist, and bounces would count against the real server.
        settings.EMAIL_BACKEND = _SAVED
        return _("A demo sends no mail to other machines. It is saved in %s") % folder

    return _("Mail goes to the server at %s.") % settings.EMAIL_HOST


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
