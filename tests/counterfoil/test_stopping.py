"""Stopping and killing the server and the worker, with work in hand."""

import asyncio
import json
import signal
import socket
import threading
from http.client import HTTPConnection

import pytest

from tests.support.processes import PATIENCE_SECONDS, wait_until
from tests.support.smtp import SmtpServer
from tests.support.visitor import Visitor

pytestmark = pytest.mark.slow

LIST_WORK = """
from foundation.outbox.models import Heartbeat, Job
print(list(Job.objects.order_by("pk").values_list("state", "attempts")), Heartbeat.objects.count())
"""


class SlowSmtpServer(SmtpServer):
    """Keeps the sender waiting for its reply until `may_answer` is set."""

    def __init__(self):
        super().__init__()
        self.is_busy, self.may_answer = threading.Event(), threading.Event()

    async def handle_DATA(self, server, session, envelope):
        self.is_busy.set()
        while not self.may_answer.is_set():
            await asyncio.sleep(0.05)
        return await super().handle_DATA(server, session, envelope)


@pytest.fixture
def slow_smtp(site):
    server = SlowSmtpServer()
    server.start()
    site.environment["EMAIL_URL"] = server.url
    yield server
    server.may_answer.set()
    server.stop()


def begin_an_email(server, smtp):
    """Gives the status page as it is while a worker has the email in hand."""
    admin = Visitor(server).sign_in()
    admin.submit("/status/test-email/", found_on="/status/")
    assert smtp.is_busy.wait(PATIENCE_SECONDS)
    return admin.open("/status/").text


def begin_a_request(server, key, body):
    """One that the server has begun to read, and whose body has yet to be sent."""
    connection = HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE_SECONDS)
    headers = {
        "Authorization": f"Api-Key {key}",
        "Content-Type": "application/json",
        "Content-Length": str(len(body)),
        "Expect": "100-continue",
    }
    connection.request("POST", "/api/v1/vendors/", headers=headers)
    assert b"100 Continue" in connection.sock.recv(100, socket.MSG_PEEK)
    return connection


def is_listening(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) == 0


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL], ids=["TERM", "KILL"])
def test_the_server_frees_its_port_finishes_its_work_and_leaves_nobody(site, slow_smtp, number):
    site.set_up()
    key, server = site.api_key(), site.serve()
    assert "Inside the web server" in begin_an_email(server, slow_smtp)
    body = json.dumps({"code": "ACME", "name": "Acme"}).encode()
    request = begin_a_request(server, key, body)

    server.popen.send_signal(number)
    wait_until(lambda: not is_listening(server), "the port to be free for the next server")
    request.send(body)
    assert request.getresponse().status == 201
    request.close()
    slow_smtp.may_answer.set()

    assert server.wait() == (0 if number == signal.SIGTERM else -number)
    wait_until(lambda: not server.family, "every process to end")
    assert len(slow_smtp.received) == 1
    assert site.shell(LIST_WORK) == "[('done', 1)] 0"


def test_a_server_killed_while_it_fills_the_demo_stops_filling_it(site):
    server = site.serve("--demo", wait=False)
    wait_until(lambda: len(server.family) > 1, "the demo's process")

    server.popen.kill()

    wait_until(lambda: not server.family, "every process to end")
    assert "Added a demo company" not in server.output


def test_a_celery_worker_finishes_the_job_in_hand(site, slow_smtp, redis_url):
    site.environment["REDIS_URL"] = redis_url
    site.set_up()
    server, worker = site.serve("--workers", "1"), site.worker()
    admin = Visitor(server).sign_in()
    wait_until(lambda: "Celery" in admin.open("/status/").text, "the worker's heartbeat")
    begin_an_email(server, slow_smtp)

    worker.popen.terminate()
    worker.wait_for("Warm shutdown")
    slow_smtp.may_answer.set()

    assert worker.wait() == 0
    wait_until(lambda: not worker.family, "every process to end")
    assert len(slow_smtp.received) == 1
    assert site.shell(LIST_WORK) == "[('done', 1)] 0"
