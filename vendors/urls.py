from django.urls import path

from vendors import views

app_name = "vendors"
urlpatterns = [
    path("", views.VendorList.as_view(), name="list"),
    path("new/", views.vendor_form, name="new"),
    path("suggest/", views.suggest_vendors, name="suggest"),
    path("<uuid:pk>/", views.vendor_detail, name="detail"),
    path("<uuid:pk>/edit/", views.vendor_form, name="edit"),
    path("<uuid:pk>/archive/", views.vendor_archive, name="archive"),
    path("<uuid:pk>/delete/", views.vendor_delete, name="delete"),
]
