from django.urls import path
from django.utils.translation import gettext_lazy as _

from counterfoil.status import services, views
from procurement.services.deliveries import retry_delivery
from webhooks.services import replay_message

_ACTIONS = {
    "test_email": ("test-email/", services.send_test_email, _("A test email is queued.")),
    "retry_job": ("jobs/<int:job_id>/retry/", services.retry_job, _("The job is queued again.")),
    "retry_email": (
        "orders/<uuid:order_id>/emails/<uuid:delivery_id>/retry/",
        retry_delivery,
        _("The email is queued again."),
    ),
    "retry_webhook": (
        "webhooks/<uuid:endpoint_id>/messages/<uuid:message_id>/retry/",
        replay_message,
        _("The message is queued again."),
    ),
}

app_name = "status"
urlpatterns = [
    path("", views.status_page, name="page"),
    *(
        path(route, views.status_action, {"service": service, "done": done}, name=name)
        for name, (route, service, done) in _ACTIONS.items()
    ),
]
