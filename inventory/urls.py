from django.urls import path

from inventory import views

app_name = "skus"
urlpatterns = [
    path("", views.SkuList.as_view(), name="list"),
    path("new/", views.sku_form, name="new"),
    path("suggest/", views.suggest_skus, name="suggest"),
    path("<uuid:pk>/", views.sku_detail, name="detail"),
    path("<uuid:pk>/edit/", views.sku_form, name="edit"),
    path("<uuid:pk>/archive/", views.sku_archive, name="archive"),
    path("<uuid:pk>/delete/", views.sku_delete, name="delete"),
    path("<uuid:pk>/prices/new/", views.price_form, name="new_price"),
    path("<uuid:pk>/prices/<uuid:price_id>/", views.price_form, name="edit_price"),
    path("<uuid:pk>/prices/<uuid:price_id>/delete/", views.price_delete, name="delete_price"),
]
