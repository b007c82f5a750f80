"""Uploading suppliers' files, and working through those that wait in the inbox."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, Stale
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from foundation.ui.submissions import posted_version, submit_once
from invoices.forms.inbox import LinkForm, UploadForm
from invoices.models import Invoice
from invoices.outcomes import Result, outcome_of
from invoices.queries.invoices import get_invoice, inbox, invoices_visible_to
from invoices.queries.originals import next_in_inbox
from invoices.services.entry import link_invoice
from invoices.views.originals import original_context
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of


def upload(request: HttpRequest) -> HttpResponse:
    """It needs no one-time token, since a file that is sent again adds nothing."""
    actor = actor_of(request, Permission.ENTER_INVOICES)
    form = UploadForm(posted(request), request.FILES or None, actor=actor)
    if not form.is_valid():
        status = 400 if form.is_bound else 200
        return render(request, "invoices/inbox/upload.html", {"form": form}, status=status)

    company = form.cleaned_data.get("company")
    outcomes = [
        outcome_of(file, actor=actor, company=company) for file in form.cleaned_data["uploads"]
    ]
    waiting = [each.invoice for each in outcomes if each.invoice and each.result == Result.INBOX]

    first = outcomes[0]
    if len(outcomes) == 1 and first.invoice and first.result != Result.REPEATED:
        messages.success(request, _("%s is taken in.") % first.name)
        return redirect("invoices:link", first.invoice.pk) if waiting else redirect(first.invoice)

    context = {
        "form": UploadForm(None, None, actor=actor),
        "outcomes": outcomes,
        "waiting": waiting,
    }
    return render(request, "invoices/inbox/upload.html", context)


def first_in_inbox(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request, Permission.ENTER_INVOICES)
    if first := inbox(invoices_visible_to(actor)).first():
        return redirect("invoices:link", first.pk)

    messages.info(request, _("The inbox is empty."))
    return redirect("invoices:list")


def link(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request, Permission.ENTER_INVOICES)
    invoice = get_invoice(pk, actor=actor)
    if request.method != "POST":
        if not invoice.is_held:
            return redirect(invoice)
        if not invoice.number or not invoice.line_list:
            return redirect("invoices:form", pk)

    context = original_context(invoice)
    form = LinkForm(
        posted(request), invoice, context["document"], actor=actor, page=request.GET.get("page")
    )
    # The script posts without `save` to draw the choices anew, and so does a changed order.
    is_saving = "save" in request.POST
    if is_saving and form.is_valid() and (form.was_seen or not form.orders):
        try:
            return submit_once(request, lambda: _save(request, form, actor))
        except (Invalid, Conflict, Stale) as refusal:
            show_refusal(form, refusal)

    invoices = invoices_visible_to(actor)
    context |= {
        "form": form,
        "version": posted_version(request) if form.is_bound else invoice.version,
        "is_saving": is_saving,
        "inbox_count": inbox(invoices).count(),
        "next": next_in_inbox(invoices, after=invoice),
    }
    status = 400 if is_saving and form.errors else 200
    return render(request, "invoices/inbox/link.html", context, status=status)


def onward_from(invoice: Invoice, actor: Actor) -> str:
    """Where a clerk goes after seeing to an invoice from the inbox."""
    following = next_in_inbox(invoices_visible_to(actor), after=invoice)
    return (
        reverse("invoices:link", args=[following.pk]) if following else invoice.get_absolute_url()
    )


def _save(request: HttpRequest, form: LinkForm, actor: Actor) -> str:
    version = posted_version(request)
    invoice = link_invoice(form.invoice.pk, form.link_input(), actor=actor, version=version)
    if not invoice.is_held:
        messages.success(request, _("%s is linked, and matches.") % invoice.title)
    elif form.line_choices and form.page.has_next():
        return f"{request.path}?page={form.page.next_page_number()}"
    else:
        words = {"title": invoice.title, "reason": invoice.discrepancies[0].message}
        messages.info(request, _("%(title)s is saved, and held: %(reason)s") % words)
    return onward_from(invoice, actor)
