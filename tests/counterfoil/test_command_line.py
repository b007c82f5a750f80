"""Commands as real processes. `site.refusal` requires a failing status and no traceback."""

import re
import socket
import sqlite3
from contextlib import closing

import pytest

from tests.support.processes import ADMIN


def test_help_needs_no_installation(site):
    assert "add_api_key" in site.run("--help")
    assert not site.data_dir.exists()


def test_every_bad_setting_is_named_at_once_without_its_value(site):
    message = site.refusal(
        "serve", DATABASE_URL="hunter2", EMAIL_URL="hunter2", COUNTERFOIL_API_RATE="fast"
    )

    names = re.findall(r"- (\w+) should look like", message)
    assert names == ["DATABASE_URL", "EMAIL_URL", "COUNTERFOIL_API_RATE"]
    assert "hunter2" not in message


def test_a_command_that_cannot_start_says_why(site):
    assert "REDIS_URL is not set" in site.refusal("worker")
    assert "is not set up" in site.refusal("verify")
    assert "1 to 65535" in site.refusal("serve", "--port", "http")

    file = site.working_dir / "file"
    file.touch()
    assert "data directory cannot be used" in site.refusal("serve", COUNTERFOIL_DATA_DIR=str(file))

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in site.refusal("serve", "--port", taken.getsockname()[1])

    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"postgres://nobody@127.0.0.1:{deaf.getsockname()[1]}/books"
        assert "database books cannot be used" in site.refusal("migrate", DATABASE_URL=url)


@pytest.mark.slow
def test_a_demo_that_cannot_be_filled_leaves_the_installation_empty(site):
    site.environment["COUNTERFOIL_ADMIN_PASSWORD"] = "short"
    server = site.serve("--demo", wait=False)

    assert server.wait() == 1
    assert "too short" in server.output
    assert "Traceback" not in server.output
    assert "is not set up" in site.refusal("add_user", "pat@example.com")


def test_a_script_sets_up_an_installation_and_hears_of_each_mistake(site):
    wrong = ["--company", "Example", "--currency", "DOLLAR", "--country", "US"]
    message = site.refusal("setup", *wrong, "--admin-email", "nobody", "--timezone", "Mars")
    assert set(re.findall(r"^- ([\w ]+):", message, re.MULTILINE)) == {
        "currency",
        "timezone",
        "admin email",
    }

    assert f"Sign in as {ADMIN}" in site.set_up()
    assert "“boss” is not one of" in site.refusal("add_user", "pat@example.com", "--role", "boss")
    assert "There is no user" in site.refusal("add_api_key", "pat@example.com")
    assert re.fullmatch(r"\S{40,}\n", site.run("add_api_key", ADMIN))

    with closing(sqlite3.connect(site.data_dir / "counterfoil.sqlite3")) as database, database:
        database.execute("UPDATE organization_company SET allow_self_approval = 1")
    result = site.attempt("verify")
    assert result.returncode == 1
    assert "company Example Ltd: allow_self_approval is True" in result.stdout
    assert result.stderr.startswith("CommandError: Found 1 difference.")
