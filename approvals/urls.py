from django.urls import path

from approvals.views import deciding, delegations, lists, reassigning

app_name = "approvals"
urlpatterns = [
    path("", lists.approval_list, name="list"),
    path("delegations/", delegations.delegation_list, name="delegations"),
    path("delegations/<uuid:pk>/end/", delegations.delegation_end, name="end_delegation"),
    path("<uuid:pk>/", deciding.decision, name="decide"),
    path("<uuid:pk>/approve/", deciding.approve, name="approve"),
    path("<uuid:pk>/reject/", deciding.reject, name="reject"),
    path("<uuid:pk>/steps/<int:step_id>/reassign/", reassigning.reassignment, name="reassign"),
]
