from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from counterfoil.management.base import count, require_set_up
from counterfoil.serving.mail import route_mail
from counterfoil.serving.startup import require_writable_data_dir
from counterfoil.serving.worker import run_worker
from foundation.commands import ServiceCommand, require_migrated_database


class Command(ServiceCommand):
    help = "Run the Celery worker and its schedule. It needs REDIS_URL."
    # Checked below: without REDIS_URL, that is the more useful thing to say.
    requires_migrated_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=count, default=2, help="Jobs at once. Default: %(default)s."
        )

    def handle(self, *, concurrency: int, **options: Any) -> None:
        if not settings.REDIS_URL:
            message = _(
                "REDIS_URL is not set. Set it, such as to redis://127.0.0.1:6379/0, for the worker "
                "and the server alike. Without it, `counterfoil serve` does the work itself."
            )
            raise CommandError(message)

        require_writable_data_dir()
        require_migrated_database()
        require_set_up()

        welcome = [
            _("The worker is ready."),
            route_mail(),
            _("Links in emails start with %s") % settings.BASE_URL,
        ]
        run_worker(concurrency=concurrency, on_ready=lambda: self._say(welcome))

    def _say(self, lines: list[str]) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
