from django.urls import path

from budgets import views

app_name = "budgets"
urlpatterns = [
    path("", views.BudgetList.as_view(), name="list"),
    path("new/", views.budget_form, name="new"),
    path("<uuid:pk>/", views.budget_detail, name="detail"),
    path("<uuid:pk>/edit/", views.budget_form, name="edit"),
    path("<uuid:pk>/delete/", views.budget_delete, name="delete"),
]
