from collections.abc import Sequence
from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from approvals.api import serializers
from approvals.queries import waiting as queries
from approvals.queries.briefing import briefing_on
from approvals.services.deciding import Seen, approve_several, require_approver
from approvals.services.reassigning import reassign_step
from foundation.api.filters import AnyCaseFilter
from foundation.api.paging import OldestFirst
from foundation.api.responses import json_response
from foundation.api.versions import expected_version
from foundation.api.views import ApiViewSet
from organization.api.users import users_named
from organization.roles import Permission
from procurement.models import Approval
from procurement.queries.approvals import with_people


class ApprovalFilters(django_filters.FilterSet):
    company = AnyCaseFilter("company__code")
    show = django_filters.ChoiceFilter(method="filter_by_concern", choices=queries.Show.choices)

    def filter_by_concern(self, pending: QuerySet[Approval], name: str, concern: str) -> Any:
        return queries.narrowed(pending, concern, self.request.auth)


class ApprovalViewSet(ApiViewSet):
    """Orders, amendments and accepted invoices that wait. The `id` is the document's."""

    model = Approval
    serializer_class = serializers.WaitingSerializer
    filterset_class = ApprovalFilters
    pagination_class = OldestFirst
    read_permission = Permission.VIEW_OWN_ORDERS

    def list(self, request: Request) -> HttpResponse:
        """Oldest first, each with who has it now."""
        found: dict[Approval, queries.Waiting] = {}

        def prepare(page: Sequence[Approval]) -> None:
            found.update((each.approval, each) for each in queries.with_documents(page))

        return self.answer_page(
            with_people(queries.pending_visible_to(self.actor)),
            lambda approval: serializers.WaitingSerializer.render(found[approval]),
            prepare=prepare,
        )

    @extend_schema(responses=serializers.BriefingSerializer)
    def retrieve(self, request: Request, pk: UUID) -> HttpResponse:
        """What the decision page shows: the lines, the last prices paid and what changed."""
        briefing = briefing_on(queries.find_document(pk, self.actor), self.actor)
        response = json_response(serializers.BriefingSerializer.render(briefing))
        return self.describe(response, briefing.waiting.document, created=False)

    @extend_schema(
        request=serializers.SeveralSerializer, responses=serializers.ApprovalResultsSerializer
    )
    @action(["POST"], detail=False)
    def approve(self, request: Request) -> HttpResponse:
        """Approve several, each at the version given. One refusal does not stop the others."""
        require_approver(self.actor)
        parsed = serializers.SeveralSerializer.parse(request.data)
        parsed.refuse()

        documents = [Seen(**each) for each in parsed.values.pop("documents")]
        outcomes = approve_several(documents, actor=self.actor, **parsed.values)
        return json_response(serializers.ApprovalResultsSerializer.render(outcomes))

    @extend_schema(request=serializers.ReassignSerializer)
    @action(["POST"], detail=True)
    def reassign(self, request: Request, pk: UUID) -> HttpResponse:
        """Give a step that nobody can decide to other approvers. It is for admins."""
        self.actor.require(Permission.CHANGE_SETTINGS)
        queries.find_document(pk, self.actor)

        parsed = serializers.ReassignSerializer.parse(request.data)
        emails = parsed.values.get("approvers", [])
        users = {user.email: user for user in users_named(emails, "approvers", parsed.problems)}
        parsed.refuse()

        waiting = reassign_step(
            pk,
            actor=self.actor,
            step_id=parsed.values["step"],
            approvers=[users[email.lower()] for email in emails],
            reason=parsed.values.get("reason", ""),
            version=expected_version(request),
        )
        return json_response(serializers.WaitingSerializer.render(waiting))
