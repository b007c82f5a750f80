from django.urls import include, path

from vendors.views import banking, directory, merging, quick

_one_account = [
    path("replace/", banking.account_form, name="replace_account"),
    path("confirm/", banking.account_confirm, name="confirm_account"),
    path("retire/", banking.account_retire, name="retire_account"),
]

app_name = "vendors"
urlpatterns = [
    path("", directory.VendorList.as_view(), name="list"),
    path("new/", directory.vendor_form, name="new"),
    path("quick/", quick.quick_vendor, name="quick"),
    path("suggest/", directory.suggest_vendors, name="suggest"),
    path("<uuid:pk>/", directory.vendor_detail, name="detail"),
    path("<uuid:pk>/edit/", directory.vendor_form, name="edit"),
    path("<uuid:pk>/archive/", directory.vendor_archive, name="archive"),
    path("<uuid:pk>/delete/", directory.vendor_delete, name="delete"),
    path("<uuid:pk>/merge/", merging.vendor_merge, name="merge"),
    path("<uuid:pk>/accounts/new/", banking.account_form, name="new_account"),
    path("<uuid:pk>/accounts/<uuid:account_id>/", include(_one_account)),
]
