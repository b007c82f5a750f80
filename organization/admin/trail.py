"""The audit trail and the outbox. They are here because this package says who may see them."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foundation.admin.reading import ReadOnlyAdmin
from foundation.audit.display import changes_of
from foundation.audit.models import AuditEntry
from foundation.outbox.models import Job
from organization.queries import audit_entries_visible_to, jobs_visible_to
from organization.roles import Permission


@admin.register(AuditEntry)
class AuditEntryAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_AUDIT
    visible_to = audit_entries_visible_to

    list_display = ("at", "record_label", "record_type", "action", "author", "door")
    list_filter = ("at", "door", "record_type", "action")
    search_fields = ("record_label", "author", "comment")
    ordering = ("-id",)
    fields = (*list_display, "key_name", "comment", "details", "sequence", "digest")
    view_template = "admin/audit_entry.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuditEntry]:
        # One entry of a long order holds all of its lines.
        return super().get_queryset(request).defer("content")

    @admin.display(description=_("details"))
    def details(self, entry: AuditEntry) -> dict[str, Any]:
        return entry.details

    def page(
        self, request: HttpRequest, template: str, record: Any, *args: Any, **context: Any
    ) -> Any:
        return super().page(request, template, record, *args, changes=changes_of(record), **context)


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    view_permission = Permission.VIEW_AUDIT
    visible_to = jobs_visible_to

    list_display = ("id", "task", "state", "attempts", "created_at", "finished_at")
    list_filter = ("state", "task")
    ordering = ("-id",)
    fields = (*list_display, "run_at", "leased_until", "payload", "last_error")
