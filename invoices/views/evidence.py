from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from foundation.files.downloads import zip_response
from invoices.evidence.archive import archive_behind
from invoices.evidence.chain import chain_behind
from organization.views.session import actor_of


def evidence_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    chain = chain_behind(pk, actor=actor_of(request))
    context = {"invoice": chain.invoice, "links": chain.links}
    return render(request, "invoices/evidence/page.html", context)


def evidence_archive(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    return zip_response(*archive_behind(pk, actor=actor_of(request)))
