"""Routes for master data. Each app names its query and its services."""

from collections.abc import Callable
from typing import Any, ClassVar
from uuid import UUID

from django.http import HttpResponse
from rest_framework.request import Request

from foundation.api.responses import no_content
from foundation.api.serializers import Parsed
from foundation.api.versions import expected_version
from foundation.api.views import ApiViewSet
from foundation.errors import Problem, Stale
from foundation.records.queries import CodeIndex
from foundation.records.references import refer


class ReadViewSet(ApiViewSet):
    def list(self, request: Request) -> HttpResponse:
        return self.answer_page(self.visible(), self.serializer_class.render)

    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        return self.answer(self.find(pk))


class EditViewSet(ReadViewSet):
    save_service: ClassVar[Callable[..., Any]]

    def create(self, request: Request) -> HttpResponse:
        record = self.model()
        self._save(record, self.serializer_class.parse(request.data))
        return self.answer(record, created=True)

    def update(self, request: Request, pk: UUID) -> HttpResponse:
        return self._change(pk, partial=False)

    def partial_update(self, request: Request, pk: UUID) -> HttpResponse:
        return self._change(pk, partial=True)

    def assign(
        self, record: Any, values: dict[str, Any], problems: list[Problem]
    ) -> dict[str, Any]:
        """Put the values on the record, and return those that its service takes as arguments."""
        arguments = {}
        for name, value in values.items():
            field = record._meta.get_field(name)
            if field.one_to_many:
                arguments[name] = [field.related_model(**row) for row in value]
            elif field.many_to_one:
                index = CodeIndex(field.related_model.objects.all(), [value])
                problems += refer(record, name, value, index)
            else:
                setattr(record, name, value)
        return arguments

    def _change(self, pk: UUID, *, partial: bool) -> HttpResponse:
        version = expected_version(self.request)
        while True:
            record = self.find(pk)
            if version not in (None, record.version):
                raise Stale(record)

            try:
                self._save(record, self.serializer_class.parse(self.request.data, partial=partial))
            except Stale:
                # Someone saved since we read it. Start again from what they left.
                continue
            return self.answer(record)

    def _save(self, record: Any, parsed: Parsed) -> None:
        arguments = self.assign(record, parsed.values, parsed.problems)
        with parsed.applied():
            type(self).save_service(record, actor=self.actor, **arguments)


class RecordViewSet(EditViewSet):
    delete_service: ClassVar[Callable[..., None]]

    def destroy(self, request: Request, pk: UUID) -> HttpResponse:
        """Refused with 409 while anything refers to it."""
        type(self).delete_service(pk, actor=self.actor, version=expected_version(request))
        return no_content()
