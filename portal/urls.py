from django.urls import path

from portal import views

app_name = "portal"
urlpatterns = [
    path("<token>/", views.order_page, name="order"),
    path("<token>/confirm/", views.confirm, name="confirm"),
    path("<token>/decline/", views.decline, name="decline"),
    path("<token>/dates/", views.dates, name="dates"),
    path("<token>/invoice/", views.invoice, name="invoice"),
    path("<token>/pdf/", views.pdf, name="pdf"),
    path("<token>/logo/", views.logo, name="logo"),
]
