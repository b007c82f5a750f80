from django.urls import path

from imports import views

app_name = "imports"
urlpatterns = [
    path("new/<slug:kind>/", views.new_import, name="new"),
    path("<uuid:pk>/", views.import_detail, name="detail"),
    path("<uuid:pk>/review/", views.review_import, name="review"),
    path("<uuid:pk>/start/", views.import_as_checked, name="start"),
    path("<uuid:pk>/problems/", views.import_problems, name="problems"),
]
