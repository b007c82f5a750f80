from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from foundation.mail.sending import has_mail_server
from foundation.mail.tasks import send_message
from foundation.outbox.registry import GiveUp, outbox_task
from organization.links import password_link
from organization.models import User
from organization.services.invitations import LINK_REQUESTED


@outbox_task(LINK_REQUESTED, name="organization.tasks.mail_password_link")
def mail_password_link(user_id: str, message_id: str) -> None:
    """The link is made only now, so that the outbox never holds one."""
    user = User.objects.filter(pk=user_id, is_active=True).first()
    if user is None:
        return
    if not has_mail_server():
        raise GiveUp("No mail server is set.")

    subject = _("You are invited") if user.is_invited else _("Choose a new password")
    context = {"person": user, "link": password_link(user)}
    body = render_to_string("organization/mail/password_link.txt", context)
    send_message(user.email, f"Counterfoil: {subject}", body, message_id)
