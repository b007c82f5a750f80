"""The page for a request that Django will not read."""

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponseBadRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from foundation.errors import Refusal


def unreadable_request(request: HttpRequest, exception: Exception) -> HttpResponseBadRequest:
    """Drawn without the request, which may have failed before it had a session or a host."""
    return HttpResponseBadRequest(render_to_string("400.html", {"cause": _cause(exception)}))


def _cause(error: Exception) -> str:
    match error:
        case Refusal():
            return error.message
        case RequestDataTooBig():
            megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 1024**2
            return _("A form holds at most %d MB of text.") % megabytes
        case TooManyFilesSent():
            return _("Send at most %d files at a time.") % settings.DATA_UPLOAD_MAX_NUMBER_FILES
        case TooManyFieldsSent():
            return _("A form holds at most %d fields.") % settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
    return _("It is damaged, or its address is not the one that this server is set up for.")
