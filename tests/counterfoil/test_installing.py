"""The wheel and the scripts. Nothing here downloads anything."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from contextlib import closing
from itertools import chain

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.processes import CHECKOUT, Site
from tests.support.visitor import Visitor


def install_wheel(folder):
    """Into a new environment that borrows this one's dependencies, but not its checkout."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder / "dist"]
    subprocess.run(build, cwd=CHECKOUT, check=True)
    (wheel,) = (folder / "dist").iterdir()

    venv.create(folder / "venv", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python"]
    subprocess.run([*pip, "install", "--no-index", "--no-deps", "--no-compile", wheel], check=True)

    (packages,) = folder.glob("venv/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "venv/bin/counterfoil"


@pytest.mark.slow
def test_a_wheel_serves_pages_and_static_files_away_from_the_checkout(tmp_path):
    with closing(Site(tmp_path, program=[install_wheel(tmp_path)])) as site:
        site.environment.pop("PYTHONPATH", None)
        assets = site.shell("from django.conf import settings; print(settings.ASSETS_DIR)")
        assert assets.startswith(str(tmp_path.resolve()))

        # The demo renders PDFs and emails, so their templates and fonts are tried as well.
        visitor = Visitor(site.serve("--demo")).sign_in()
        linked = re.findall(r'"(/static/[^"]+)"', visitor.open("/orders/new/").text)

        assert {path.rpartition(".")[2] for path in linked} >= {"css", "js"}
        for path in [*linked, "/static/admin/css/base.css"]:
            assert visitor.open(path).body


def test_every_dependency_is_pinned_by_name_and_version_alone():
    rows = (CHECKOUT / "constraints.txt").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", row) for row in rows)

    pins = {canonicalize_name(name): pin for name, pin in (row.split("==") for row in rows)}
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    for text in chain(project["dependencies"], *project["optional-dependencies"].values()):
        wanted = Requirement(text)
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier, text


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout"
    shutil.copytree(CHECKOUT / "scripts", folder / "scripts")
    for name in ("pyproject.toml", "constraints.txt"):
        shutil.copy(CHECKOUT / name, folder)
    return folder


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def script(path, *arguments, **variables):
    environment = {**os.environ, **variables}
    return subprocess.run([path, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("python", "expected"),
    [
        ('[ "$1" = --version ] && echo Python 3.9.2', "3.11 or later, and .* is Python 3.9.2"),
        ('case "$2" in *ensurepip*) exit 1 ;; esac', "apt-get install python3-venv"),
    ],
)
def test_an_unfit_python_is_named_before_anything_is_made(checkout, python, expected):
    result = script(checkout / "scripts/run", PYTHON=stand_in(checkout / "python", python))

    assert result.returncode == 1
    assert re.search(expected, result.stderr)
    assert not (checkout / ".venv").exists()


def test_pip_runs_again_only_after_a_change_or_a_failure(checkout):
    stand_in(checkout / ".venv/bin/python", '[ "$2" != pip ] || exit "${PIP_STATUS:-0}"')
    stand_in(checkout / ".venv/bin/counterfoil", 'echo "$@"')

    def installs():
        result = script(checkout / "scripts/run", "--port", "9000")
        assert result.stdout == "serve --port 9000\n"
        return "Installing" in result.stderr

    assert script(checkout / "scripts/run", PIP_STATUS="1").returncode == 1
    assert [installs(), installs()] == [True, False]
    for name in ("pyproject.toml", "constraints.txt"):
        (checkout / name).write_text("changed")
        assert [installs(), installs()] == [True, False]
