import json
from collections.abc import Iterator
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from foundation.tabular.findings import RowProblem
from imports.models import Import
from organization.access import Actor


def imports_visible_to(actor: Actor) -> QuerySet[Import]:
    """Only one's own: a file may hold anything, and has passed no check of who may see it."""
    return Import.objects.filter(user=actor.user_id) if actor.user_id else Import.objects.none()


def find_import(imports: QuerySet[Import], import_id: UUID) -> Import:
    if upload := imports.filter(pk=import_id).first():
        return upload
    raise NotFound("not_found", _("There is no such import, or it is not yours to see."))


def all_problems(upload: Import) -> Iterator[RowProblem]:
    if upload.problems_file:
        with upload.problems_file.open("rb") as lines:
            yield from (RowProblem(**json.loads(line)) for line in lines)
