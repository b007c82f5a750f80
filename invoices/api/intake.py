"""What `invoices/import/` takes."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from foundation.api.fields import Text
from foundation.api.notes import Upload
from foundation.api.serializers import Serializer
from foundation.errors import Invalid, Problem

DRY_RUN = OpenApiParameter("dry_run", bool, description="Answer the same, and store nothing.")

_SWITCH = {"true": True, "1": True, "false": False, "0": False}


class InvoiceFileSerializer(Serializer):
    file = Upload(required=True, help_text="UBL or CII XML, or a PDF with or without XML.")
    company = Text(help_text="Its code or id, for a file that does not say whose it is.")


def intake_arguments(request: Request) -> dict[str, Any]:
    """`take_in`'s. A misspelled `dry_run` is refused, as it would otherwise store the file."""
    form: Any = request.data
    parsed = InvoiceFileSerializer.parse({name: form[name] for name in form})

    problems = [
        Problem((name,), "unknown", _("The only parameter is dry_run."))
        for name in request.query_params
        if name != "dry_run"
    ]
    dry_run = _SWITCH.get(request.query_params.get("dry_run", "false").lower())
    if dry_run is None:
        problems.append(Problem(("dry_run",), "invalid", _("Give true or false.")))
    if len(request.FILES.getlist("file")) > 1:
        problems.append(Problem(("file",), "too_many", _("Send one file in each request.")))

    if problems := [*parsed.problems, *problems]:
        raise Invalid(problems)
    return {**parsed.values, "dry_run": dry_run}
