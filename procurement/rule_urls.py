from django.urls import path

from procurement.views import rules

app_name = "rules"
urlpatterns = [
    path("", rules.rule_list, name="list"),
    path("new/", rules.rule_form, name="form"),
    path("<uuid:pk>/", rules.rule_form, name="form"),
    path("<uuid:pk>/delete/", rules.rule_delete, name="delete"),
]
