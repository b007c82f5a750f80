"""Admin classes that write.

Django's own add, change and delete views save models and log to `LogEntry`, and have no way to
show a refusal that comes after validation. These replace them, and keep their templates.
"""

from collections.abc import Callable
from copy import copy
from typing import Any, ClassVar

from django.contrib.admin.helpers import AdminErrorList, AdminForm
from django.contrib.admin.templatetags.admin_urls import add_preserved_filters
from django.contrib.admin.utils import flatten_fieldsets
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from foundation.admin.forms import ParsingForm, RowFormSet, Submission, admin_field
from foundation.admin.reading import ReadOnlyAdmin, Rows
from foundation.errors import Forbidden, Invalid, Refusal
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import posted_version, submit_once


class EditableRows(Rows):
    """Rows that are saved with their record, so whoever may change it may change them."""

    form = ParsingForm
    formset = RowFormSet
    extra = 0
    # Keeps a page within Django's limit of 1,000 fields. With more, the rows are left as they are.
    max_num: int = 40

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        return admin_field(db_field, request, self.admin_site, **kwargs)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    has_view_permission = has_change_permission = has_delete_permission = has_add_permission


class AddressRows(EditableRows):
    template = "admin/edit_inline/stacked.html"
    fields: ClassVar[Any] = (
        ("code", "name"),
        "line1",
        ("line2", "line3"),
        ("city", "region"),
        ("postal_code", "country"),
    )


class ServiceAdmin(ReadOnlyAdmin):
    """Adds `change_permission`, `save_service` and, if it can be deleted, `delete_service`."""

    change_permission: ClassVar[str]
    save_service: ClassVar[Callable[..., Any]]
    delete_service: ClassVar[Callable[..., None] | None] = None

    form = ParsingForm
    change_form_template = "admin/record_form.html"

    def save(self, posted: Submission) -> Any:
        """Call the services, and return the record.

        This also runs for a form that could not be parsed in full, so that every problem is named
        at once. Its transaction is then rolled back.
        """
        return type(self).save_service(posted.record(), actor=posted.actor, **posted.related())

    def after_saving(self, request: HttpRequest, form: Any, redirect: HttpResponse) -> HttpResponse:
        return redirect

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        return admin_field(db_field, request, self.admin_site, **kwargs)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_change_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.actor(request).can(self.change_permission)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.delete_service is not None and self.has_change_permission(request, obj)

    # Adding and changing

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        is_posted = request.method == "POST"
        stored = None if object_id is None else self.find(request, object_id)
        if stored is None:
            may_write = self.has_add_permission(request)
        else:
            # If its state has changed under a posted form, the service says so on that form.
            may_write = self.has_change_permission(request, None if is_posted else stored)
        if not may_write:
            return super().changeform_view(request, object_id)

        form = self._form(request, stored)
        formsets = self._formsets(request, stored)
        if not is_posted:
            return self._form_page(request, stored, form, formsets)

        posted = Submission(
            actor=self.actor(request),
            form=form,
            rows={formset.prefix: formset.kept_forms() for formset in formsets.values()},
            version=posted_version(request),
            is_parsed=all([form.is_valid(), *(each.is_valid() for each in formsets.values())]),
        )
        try:
            redirect = submit_once(request, lambda: self._store(request, posted), _("Saved."))
        except Refusal as refusal:
            show_refusal(form, refusal, posted.rows)
            return self._form_page(request, stored, form, formsets)
        return self.after_saving(request, form, redirect)

    def _store(self, request: HttpRequest, posted: Submission) -> str:
        record = self.save(posted)
        if not posted.is_parsed:
            raise Invalid([])

        if "_continue" in request.POST:
            return self._keeping_filters(request, self.url("change", record.pk))
        page = "add" if "_addanother" in request.POST else "changelist"
        return self._keeping_filters(request, self.url(page))

    def _keeping_filters(self, request: HttpRequest, url: str) -> str:
        context: Any = {"opts": self.opts, "preserved_filters": self.get_preserved_filters(request)}
        return add_preserved_filters(context, url)

    def _form(self, request: HttpRequest, stored: Any) -> Any:
        names = flatten_fieldsets(self.get_fieldsets(request, stored))
        form_class = self.get_form(request, stored, fields=names)
        if request.method == "POST":
            # A copy, so that a refused page is still headed by what is stored.
            return form_class(request.POST, request.FILES, instance=copy(stored))

        initial = None if stored else self.get_changeform_initial_data(request)
        return form_class(instance=stored, initial=initial)

    def _formsets(self, request: HttpRequest, stored: Any) -> dict[Any, Any]:
        """By inline, without those whose rows are too many for one form."""
        formsets = {}
        for formset_class, inline in self.get_formsets_with_inlines(request, stored):
            if request.method == "POST":
                formset = formset_class(request.POST, instance=stored)
                is_on_page = formset.add_prefix("TOTAL_FORMS") in request.POST
            else:
                formset = formset_class(instance=stored)
                is_on_page = formset.queryset.count() <= inline.max_num
            if is_on_page:
                formsets[inline] = formset
        return formsets

    def _form_page(
        self, request: HttpRequest, stored: Any, form: Any, formsets: dict[Any, Any]
    ) -> HttpResponse:
        fieldsets: Any = list(self.get_fieldsets(request, stored))
        read_only = self.get_readonly_fields(request, stored)
        admin_form = AdminForm(form, fieldsets, {}, read_only, model_admin=self)
        inlines = self.get_inline_formsets(request, list(formsets.values()), list(formsets), stored)
        shown = {type(inline) for inline in formsets}

        context = {
            **self.admin_site.each_context(request),
            "title": (_("Change %s") if stored else _("Add %s")) % self.opts.verbose_name,
            "subtitle": stored and str(stored),
            "original": stored,
            "version": posted_version(request) if form.is_bound else form.instance.version,
            "adminform": admin_form,
            "inline_admin_formsets": inlines,
            "left_out": [
                inline.verbose_name_plural
                for inline in self.get_inline_instances(request, stored)
                if type(inline) not in shown
            ],
            "media": sum((each.media for each in inlines), self.media + admin_form.media),
            "errors": AdminErrorList(form, list(formsets.values())),
            "is_popup": False,
        }
        response = self.render_change_form(
            request, context, add=stored is None, change=stored is not None, obj=stored
        )
        response.status_code = 400 if form.is_bound else 200
        return response

    # Deleting

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        delete, actor = type(self).delete_service, self.actor(request)
        if delete is None:
            return super().delete_view(request)
        if not self.has_delete_permission(request):
            raise Forbidden("read_only", _("You can read this here, but not delete it."))

        object_id = kwargs["object_id"]
        is_archiving = "_archive" in request.POST and hasattr(self.model, "is_active")

        def act() -> str:
            # Found in here, so that a repeat is answered although the record has gone.
            record = self.find(request, object_id)
            record.version = posted_version(request)
            if is_archiving:
                record.is_active = False
                type(self).save_service(record, actor=actor)
            else:
                delete(record.pk, actor=actor, version=record.version)
            return self._keeping_filters(request, self.url("changelist"))

        refusal = None
        if request.method == "POST":
            try:
                return submit_once(request, act, _("Archived.") if is_archiving else _("Deleted."))
            except Refusal as raised:
                refusal = raised

        record, status = self.find(request, object_id), refusal.status if refusal else 200
        return self.page(
            request, "admin/delete.html", record, status, title=_("Delete"), refusal=refusal
        )


class CodedAdmin(ServiceAdmin):
    """For master data with a code, a name and an active flag."""

    list_display: Any = ("code", "name", "is_active")
    list_filter: ClassVar[Any] = ("is_active",)
    search_fields: ClassVar[Any] = ("code", "name")
