"""What a load balancer, a log collector and a proxy see."""

import json
import logging
from io import StringIO

import pytest
from django.db import OperationalError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder

from foundation.logs.formatting import JsonFormatter
from foundation.mail.tasks import queue_message
from foundation.outbox.models import Job
from foundation.outbox.runner import run_job
from tests.support.smtp import free_port

TOKEN = "s3cr3t-T0ken"


@pytest.fixture
def log(caplog):
    """Gives the lines so far."""
    caplog.set_level(logging.INFO, "foundation")
    stream = StringIO()
    handler = logging.StreamHandler(stream)
    handler.setFormatter(JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


def database_down():
    def refuse(*_arguments):
        raise OperationalError("connection refused")

    return connection.execute_wrapper(refuse)


def test_without_its_database_a_server_is_alive_but_not_ready(db, client):
    probes = ["/livez", "/readyz", "/healthz"]
    assert [client.get(path).status_code for path in probes] == [200, 200, 200]

    with database_down():
        assert [client.get(path).status_code for path in probes] == [200, 503, 503]


def test_a_server_is_not_ready_on_an_older_database(db, client):
    MigrationRecorder.Migration.objects.filter(app="outbox").delete()

    assert client.get("/readyz").json() == {"status": "database_not_migrated"}
    assert client.get("/healthz").status_code == 200


@pytest.mark.parametrize(("given", "is_kept"), [("proxy-1234", True), ('a "b" c d e', False)])
def test_an_answer_and_its_line_share_an_id(db, client, log, given, is_kept):
    answer = client.get("/orders/?q=private", headers={"X-Request-ID": given})

    (line,) = log()
    assert line["request_id"] == answer["X-Request-ID"]
    assert (line["request_id"] == given) == is_kept
    assert (line["method"], line["path"], line["status"]) == ("GET", "/orders/", 302)


@pytest.mark.parametrize(
    "path",
    [
        f"/setup/{TOKEN}/",
        f"/setup/{TOKEN}",
        f"/supplier/{TOKEN}/pdf/",
        f"/supplier/{TOKEN}/mistyped",
        f"/accounts/password/reset/key/1-{TOKEN}/",
        f"/accounts/login/?next=/setup/{TOKEN}/",
    ],
)
def test_the_token_of_a_link_is_never_logged(db, client, log, path):
    client.get(path)

    assert log()
    assert TOKEN not in str(log())


def test_a_crash_is_logged_with_its_request_and_without_its_token(db, client, log):
    client.raise_request_exception = False
    with database_down():
        answer = client.get(f"/setup/{TOKEN}/")

    crash, request = log()
    assert "connection refused" in crash["exception"]
    assert crash["request_id"] == request["request_id"] == answer["X-Request-ID"]
    assert TOKEN not in str(log())


def test_a_password_in_a_url_is_never_logged(log):
    logging.getLogger("kombu").error("Cannot connect to redis://:%s@cache:6379/0", TOKEN)

    assert log()[0]["message"] == "Cannot connect to redis://:[hidden]@cache:6379/0"


def test_a_job_is_followed_by_its_id(db, smtp, log, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True), transaction.atomic():
        queue_message(["ann@example.com"], subject="Hello", body=TOKEN)
    job = Job.objects.get()
    run_job(job.pk)

    assert [line["message"] for line in log() if line.get("job_id") == job.pk] == [
        f"{job} is queued.",
        f"{job} is done, on attempt 1.",
    ]
    assert TOKEN not in str(log())


@pytest.mark.slow
def test_behind_a_proxy_with_redis_and_mail_down(site):
    site.environment.update(
        COUNTERFOIL_BASE_URL="https://purchasing.example.com",
        COUNTERFOIL_LOG_LEVEL="info",
        REDIS_URL=f"redis://127.0.0.1:{free_port()}/0",
        EMAIL_URL=f"smtp://127.0.0.1:{free_port()}",
    )
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING")
    server = site.serve("--workers", "1")

    assert [server.get(path).status for path in ("/livez", "/readyz", "/healthz")] == [200] * 3
    assert server.get("/orders/").headers["Location"] == "https://purchasing.example.com/orders/"

    path = server.setup_link.removeprefix("https://purchasing.example.com")
    page = server.get(path, **{"X-Forwarded-Proto": "https"})
    assert page.status == 200
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]

    lines = [json.loads(line) for line in server.output.splitlines() if line.startswith("{")]
    assert [line["path"] for line in lines] == ["/orders/", "/setup/[hidden]/"]
