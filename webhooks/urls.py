from django.urls import path
from django.utils.translation import gettext_lazy as _

from webhooks import services, views

_ACTIONS = {
    "ping": ("ping/", services.send_ping, _("A test message is queued.")),
    "new_secret": ("new-secret/", services.replace_secret, _("It has a new secret.")),
    "replay": (
        "messages/<uuid:message_id>/replay/",
        services.replay_message,
        _("The message is queued again."),
    ),
}

app_name = "webhooks"
urlpatterns = [
    path("", views.endpoint_list, name="list"),
    path("new/", views.endpoint_form, name="new"),
    path("<uuid:pk>/", views.endpoint_detail, name="detail"),
    path("<uuid:pk>/edit/", views.endpoint_form, name="edit"),
    path("<uuid:pk>/delete/", views.endpoint_delete, name="delete"),
    *(
        path(
            f"<uuid:pk>/{route}",
            views.endpoint_action,
            {"service": service, "done": done},
            name=name,
        )
        for name, (route, service, done) in _ACTIONS.items()
    ),
]
