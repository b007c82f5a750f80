"""The suite's own workings: which tests a tier runs, the seed, and the kept database."""

import os
import re
import subprocess
import sys

import pytest

from tests.support.databases import CHECKOUT, schema_digest

TIERED = """
import pytest
from tests.support.tiers import only_when_slow

@pytest.fixture
def browser(): pass

@pytest.fixture
def db(): pass

def test_quick(db): pass

@pytest.mark.slow
def test_marked(): only_when_slow("a server")

def test_in_a_browser(browser): pass

def test_unmarked(): only_when_slow("a server")
"""

RANDOM = """
from hypothesis import given, settings, strategies
from tests.support.chance import dice

@settings(max_examples=5)
@given(strategies.integers())
def test_property(number): print("drew", number)

def test_dice(): print("threw", dice().random())
"""


@pytest.fixture
def run(tmp_path):
    def output_of(source, *options):
        (tmp_path / "test_sample.py").write_text(source)
        plugins = ["_hypothesis_pytestplugin", "tests.support.tiers", "tests.support.chance"]
        command = [sys.executable, "-m", "pytest", *(f"-p{each}" for each in plugins), *options]
        environment = {"PYTHONPATH": os.fspath(CHECKOUT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        ).stdout

    return output_of


def outcomes(output):
    return dict(re.findall(r"::test_(\w+) (PASSED|FAILED)", output))


def test_the_quick_tier_leaves_out_slow_tests_and_refuses_an_unmarked_one(run):
    output = run(TIERED, "-v")

    assert outcomes(output) == {"quick": "PASSED", "unmarked": "FAILED"}
    assert "This test uses a server, so mark it" in output
    assert "Slow tests left out: 2." in output


def test_slow_tests_run_with_full_or_when_nothing_else_was_chosen(run):
    assert len(outcomes(run(TIERED, "-v", "--full"))) == 4
    assert outcomes(run(TIERED, "-v", "-k", "test_marked")) == {"marked": "PASSED"}


def test_a_slow_test_that_is_named_runs(run):
    named = ["test_sample.py::test_quick", "test_sample.py::test_marked"]
    assert outcomes(run(TIERED, "-v", *named)) == {"quick": "PASSED", "marked": "PASSED"}


def test_only_tests_that_open_the_database_are_for_a_second_one(run):
    assert outcomes(run(TIERED, "-v", "--full", "-m", "not any_database")) == {"quick": "PASSED"}


def test_a_random_run_differs_from_the_usual_one_and_can_be_repeated(run):
    def draws(output):
        return re.findall(r"drew (\S+)", output), re.findall(r"threw (\S+)", output)

    usual, explored = run(RANDOM, "-s"), run(RANDOM, "-s", "--seed", "random")
    seed = re.search(r"To repeat this run, add --seed (\d+)", explored)[1]

    assert draws(run(RANDOM, "-s", "--seed", seed)) == draws(explored)
    assert all(one != other for one, other in zip(draws(usual), draws(explored), strict=True))


def test_the_kept_database_is_made_anew_when_a_migration_would_do_otherwise(tmp_path):
    digests = [schema_digest(tmp_path)]
    for name, text in [
        ("shop/migrations/0001_initial.py", "from shop.fields import Price"),
        ("shop/migrations/0001_initial.py", "from shop.fields import Price, Size"),
        ("shop/fields.py", "Price = 1"),
        ("foundation/audit/migrations/0002_more.py", ""),
    ]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        digests.append(schema_digest(tmp_path))
    assert len(set(digests)) == 5

    (tmp_path / "shop/views.py").write_text("")
    assert schema_digest(tmp_path) == digests[-1]
