import errno
import os
import socket
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.db import connection
from django.urls import reverse
from django.utils.translation import gettext as _

from counterfoil.management.base import Password, count
from counterfoil.serving.address import Address, interface_addresses
from counterfoil.serving.mail import route_mail
from counterfoil.serving.startup import migrate, one_at_a_time, require_writable_data_dir, run_apart
from counterfoil.serving.web import run_web_server
from foundation.commands import ServiceCommand
from foundation.errors import Conflict
from organization.queries import is_set_up, setup_token


class Command(ServiceCommand):
    help = "Migrate the database and serve. Without REDIS_URL, do the background work too."
    requires_migrated_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        Address.add_arguments(parser)
        parser.add_argument(
            "--demo", action="store_true", help="Fill an empty installation with a demo company."
        )
        parser.add_argument(
            "--workers", type=count, default=2, help="Web processes. Default: %(default)s."
        )
        parser.add_argument(
            "--threads", type=count, default=4, help="Threads in each. Default: %(default)s."
        )

    def handle(
        self, *, host: str, port: int, demo: bool, workers: int, threads: int, **options: Any
    ) -> None:
        require_writable_data_dir()
        address = Address(host, port)
        # First, so that a port in use stops us before anything has changed.
        listener = _listen(address)

        # Every web process would carry all the migrations' models otherwise.
        run_apart(migrate)
        if demo:
            # Making a PDF starts threads. A web process forked later would wait for them forever.
            run_apart(self._fill_demo)

        welcome = "\n".join(_welcome(address))
        run_web_server(
            listener, workers=workers, threads=threads, on_ready=lambda: self._say(welcome)
        )

    def _fill_demo(self) -> None:
        # Every web process would carry these otherwise.
        from counterfoil.demo import fill_demo
        from counterfoil.demo.suppliers import link_to_try

        password = Password.from_environment("COUNTERFOIL_ADMIN_PASSWORD")
        try:
            with one_at_a_time():
                users = fill_demo(password=password.text)
        except Conflict as refusal:
            if refusal.code != "not_empty":
                raise
            self._say(f"{refusal}\n")
            return

        lines = [_("Added a demo company. Everything in it is invented. Sign in as any of:")]
        lines += [f"  {user.email:<23} {', '.join(user.roles)}" for user in users]
        lines.append(password.announcement)
        if settings.SUPPLIER_LINK_DAYS:
            lines += [_("See an order as its supplier does:"), f"  {link_to_try()}"]
        self._say("\n".join([*lines, "\n"]))

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _listen(address: Address) -> socket.socket:
    try:
        return address.listen()
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _("%s is in use. Stop what is listening there, or choose another --port.")
            raise CommandError(message % address) from error

        message = _("Cannot listen on %(address)s: %(reason)s. Check --host and --port.")
        is_system_error = error.errno and error.errno > 0
        reason = os.strerror(error.errno or 0) if is_system_error else _("Unknown host")
        raise CommandError(message % {"address": address, "reason": reason}) from error


def _welcome(address: Address) -> Iterator[str]:
    yield _("Counterfoil is running at %s") % settings.BASE_URL
    if address.url != settings.BASE_URL:
        yield _("It listens on %s.") % address
    elif address.is_every_interface:
        yield from _advice_for_other_machines(address)

    yield _("Data directory: %s") % settings.DATA_DIR
    if connection.vendor != "sqlite":
        yield _("Database: %s, in PostgreSQL") % connection.settings_dict["NAME"]
    if settings.S3_BUCKET:
        yield _("Files: in the bucket %s") % settings.S3_BUCKET
    yield route_mail()

    if settings.REDIS_URL:
        yield _("REDIS_URL is set, so mail and other background work need `counterfoil worker`.")
    if settings.DEBUG:
        yield _("COUNTERFOIL_DEBUG is on. Error pages show internals: never use it in production.")

    if not is_set_up():
        yield _("\nSet up your company with this link. It works once:")
        yield f"  {settings.BASE_URL}{reverse('setup', args=[setup_token()])}"
    yield _("\nPress Ctrl-C to stop.")


def _advice_for_other_machines(address: Address) -> Iterator[str]:
    for host in interface_addresses():
        if not host.startswith("127."):
            yield _("Other machines can try %s") % Address(host, address.port).url
    yield _("Set COUNTERFOIL_BASE_URL to the address that people use: links in emails need it.")
