"""gunicorn, with the embedded worker in each of its processes."""

import gc
import signal
import socket
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.config import Config
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from foundation.outbox.embedded import EmbeddedWorker
from foundation.requests.charsets import refusing_false_charsets

# Time to finish the requests and the job in hand. A mail server gets 30 seconds to answer.
GRACE_SECONDS = 45


def run_web_server(
    listener: socket.socket, *, workers: int, threads: int, on_ready: Callable[[], None]
) -> None:
    """Serve until told to stop, then end the process."""

    def after_start(process: ThreadWorker) -> None:
        # Processes are numbered as they start, so this is the last of the first set.
        if process.age == workers:
            on_ready()

    application = _Application(
        bind=f"fd://{listener.detach()}",
        workers=workers,
        threads=threads,
        worker_class=f"{__name__}.WebProcess",
        post_worker_init=after_start,
        # Loaded once and shared, which saves each process its start-up time and memory.
        preload_app=True,
        graceful_timeout=GRACE_SECONDS,
        # A long PDF can keep a process from showing that it is alive.
        timeout=120,
        keepalive=5,
        limit_request_line=8190,
        control_socket_disable=True,
        logger_class=f"{__name__}.SharedLog",
    )
    _Supervisor(application).run()


class SharedLog(Logger):
    def setup(self, cfg: Config) -> None:
        """gunicorn's own lines go where all others do, in the same form."""
        self.error_log.propagate = True


class WebProcess(ThreadWorker):
    def init_signals(self) -> None:
        super().init_signals()
        # A terminal signals every process. The supervisor passes it on as a request to finish.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    def run(self) -> None:
        self.outbox = None if settings.REDIS_URL else EmbeddedWorker()
        if self.outbox:
            self.outbox.start()
        super().run()
        if self.outbox:
            self.outbox.stop(GRACE_SECONDS)

    def is_parent_alive(self) -> bool:
        if super().is_parent_alive():
            return True

        self.alive = False
        # Nobody is left to end this process if its work never does.
        signal.alarm(GRACE_SECONDS)
        return False

    def set_accept_enabled(self, enabled: bool) -> None:
        """gunicorn calls this as it begins to finish its requests, among other times."""
        super().set_accept_enabled(enabled)
        if self.alive or enabled:
            return

        # Left open, the port would hold new callers unanswered, and keep the next server out.
        for listener in self.sockets:
            listener.close()
        self.sockets: list[Any] = []
        # A job begun now would have only what is left of the grace period.
        if self.outbox:
            self.outbox.take_no_more()


class _Supervisor(Arbiter):
    def init_signals(self) -> None:
        self.is_under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
        super().init_signals()

    def handle_int(self) -> None:
        """gunicorn would drop the work in hand. A second Ctrl-C still does."""
        self.handle_term()

    def handle_hup(self) -> None:
        """gunicorn would reload, and so outlive a terminal that is closed."""
        if not self.is_under_nohup:
            self.handle_term()


class _Application(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Callable[..., Any]:
        application = refusing_false_charsets(get_wsgi_application())
        get_resolver().url_patterns  # noqa: B018 - imports every view before the first request

        # Processes must not share a connection.
        connections.close_all()

        # What is loaded by now stays for good, so the collector need never look through it again.
        # It also looks at young objects less often, as a large order makes many that all live on,
        # but at old ones as often as usual, or a long export's garbage would pile up.
        gc.collect()
        gc.freeze()
        gc.set_threshold(20_000, 1, 1)
        return application
