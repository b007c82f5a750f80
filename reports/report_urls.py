from django.urls import path

from reports.views.reports import report_list, report_page

app_name = "reports"
urlpatterns = [
    path("", report_list, name="list"),
    path("<slug:slug>/", report_page, name="report"),
    path("<slug:slug>/documents/", report_page, {"lists_documents": True}, name="documents"),
]
